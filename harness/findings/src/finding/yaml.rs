//! The only module that knows `serde_yaml`.
//!
//! `serde_yaml` holds every event of a document at once and expands aliases without a bound on size, so each
//! text is first measured by [`super::limits`].

use super::{limits, located};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_yaml::Value;
use tabfuzz_program::{InputError, Source};

pub fn read<T: DeserializeOwned>(source: &Source) -> Result<T, InputError> {
    if limits::measure(source)?.has_merge_keys {
        // Only a tree can apply `<<`. Positions in the text written from it would mislead, so they are dropped.
        let flat = Source::new("", write(&tree(source)?)?);
        limits::measure(&flat).map_err(|error| InputError::new(error.message))?;
        return serde_yaml::from_str(&flat.text).map_err(|error| InputError::new(message(&error)));
    }
    serde_yaml::from_str(&source.text).map_err(|error| input_error(source, &error))
}

pub fn write(value: &impl Serialize) -> Result<String, InputError> {
    serde_yaml::to_string(value).map_err(|error| InputError::new(message(&error)))
}

/// `source` reads as `before`. Gives the text that reads as `after` and still has the fields that `T` ignores.
pub fn rewrite<T: Serialize>(source: &Source, before: &T, after: &T) -> Result<String, InputError> {
    let to_tree = |value| serde_yaml::to_value(value).map_err(|error| InputError::new(message(&error)));
    limits::measure(source)?;
    write(&carry_over(tree(source)?, &to_tree(before)?, to_tree(after)?))
}

fn tree(source: &Source) -> Result<Value, InputError> {
    let mut tree: Value = serde_yaml::from_str(&source.text).map_err(|error| input_error(source, &error))?;
    tree.apply_merge().map_err(|error| input_error(source, &error))?;
    Ok(tree)
}

/// `after`, with whatever `written` has and `before` lacks.
fn carry_over(written: Value, before: &Value, after: Value) -> Value {
    match (written, after) {
        (Value::Mapping(written), Value::Mapping(mut after)) => {
            for (key, value) in written {
                match (before.get(&key), after.get_mut(&key)) {
                    (Some(old), Some(new)) => *new = carry_over(value, old, std::mem::take(new)),
                    (None, None) => drop(after.insert(key, value)),
                    _ => {}
                }
            }
            Value::Mapping(after)
        }
        (Value::Sequence(written), Value::Sequence(after)) if before.as_sequence() == Some(&after) => {
            let items = written.into_iter().zip(after).enumerate();
            items.map(|(at, (value, new))| carry_over(value, &before[at], new)).collect()
        }
        (_, after) => after,
    }
}

fn input_error(source: &Source, error: &serde_yaml::Error) -> InputError {
    match error.location() {
        Some(at) => located(source, at.line(), at.column(), message(error)),
        None => InputError::new(message(error)),
    }
}

/// The cause alone. It may quote a value of any length.
fn message(error: &serde_yaml::Error) -> String {
    const LONGEST: usize = 400;
    let mut text = error.to_string();
    if let Some(at) = error.location() {
        text = text.replace(&format!(" at line {} column {}", at.line(), at.column()), "");
    }
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
