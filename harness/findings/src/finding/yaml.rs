//! The only module that knows `serde_yaml`.
//!
//! `serde_yaml` holds every event of a document at once and expands aliases without a bound on size, so each
//! text is first measured by [`super::limits`].

mod edit;

use super::layout::{Layout, Node, Shape};
use super::{encoding, limits, located};
use edit::{Edits, Style};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_yaml::Value;
use tabfuzz_program::{InputError, Source};

pub fn read<T: DeserializeOwned>(source: &Source) -> Result<T, InputError> {
    if limits::measure(source)?.has_merge_keys {
        // `serde_yaml` applies `<<` only to a tree, in which text that looks like a number has become one.
        // Positions in the flattened text would mislead, so they are dropped.
        let flat = Layout::of(source)?.root.flattened();
        return serde_yaml::from_str(&flat).map_err(|error| InputError::new(message(&error)));
    }
    serde_yaml::from_str(&source.text).map_err(|error| input_error(source, &error))
}

pub fn write(value: &impl Serialize) -> Result<String, InputError> {
    serde_yaml::to_string(value).map_err(|error| InputError::new(message(&error)))
}

/// Changes the bytes of a file just enough that they read as `after`.
pub fn rewrite<T>(name: &str, original: &[u8], after: &T) -> Result<Vec<u8>, InputError>
where
    T: Serialize + DeserializeOwned + PartialEq,
{
    let trees = [tree(&read::<T>(&encoding::decode(name, original)?)?)?, tree(after)?];
    if trees[0] == trees[1] {
        return Ok(original.to_vec());
    }
    let mut cause = "its layout does not allow the change".to_owned();
    for style in [Style::Block, Style::Flow] {
        let edited = edited(name, original, trees.each_ref(), style);
        match edited.and_then(|bytes| Ok((read::<T>(&encoding::decode(name, &bytes)?)?, bytes))) {
            Ok((again, bytes)) if again == *after => return Ok(bytes),
            Ok(_) => {}
            Err(error) => cause = format!("it could not be read back: {}", error.message),
        }
    }
    Err(InputError::new(format!("the finding is left as it is, since {cause}")))
}

fn edited(name: &str, original: &[u8], trees: [&Value; 2], style: Style) -> Result<Vec<u8>, InputError> {
    let mut bytes = original.to_vec();
    // Each round but the last leaves fewer aliases.
    loop {
        let source = encoding::decode(name, &bytes)?;
        limits::measure(&source)?;
        match edit::edits(&source.text, &Layout::of(&source)?, trees, style) {
            Edits::Preparing(edits) => bytes = encoding::apply(&bytes, &source.text, edits),
            Edits::Final(edits) => return Ok(encoding::apply(&bytes, &source.text, edits)),
        }
    }
}

/// The fields under `root` that `known` does not have, each as its path and its value.
pub fn unknown_fields(root: &Node, known: &impl Serialize) -> Result<Vec<String>, InputError> {
    Ok(own_fields(root, &tree(known)?))
}

fn own_fields(node: &Node, known: &Value) -> Vec<String> {
    let under = |name: &str, found: Vec<String>| -> Vec<String> {
        found.iter().map(|field| format!("{name}/{field}")).collect()
    };
    match &node.resolved().shape {
        Shape::Sequence(items) => {
            let of_item = |(at, item): (usize, &Node)| under(&at.to_string(), own_fields(item, &known[at]));
            items.iter().map(|item| &**item).enumerate().flat_map(of_item).collect()
        }
        _ => (node.fields().into_iter())
            .flat_map(|field| match known.get(field.name()) {
                Some(known) => under(field.name(), own_fields(&field.value, known)),
                None => vec![format!("{}: {}", field.name(), field.value.flattened())],
            })
            .collect(),
    }
}

fn tree(value: &impl Serialize) -> Result<Value, InputError> {
    serde_yaml::to_value(value).map_err(|error| InputError::new(message(&error)))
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
