//! Measures a YAML text in one streaming pass, so that loading it is known to be cheap before it begins.

use super::{MAX_FINDING_BYTES, located};
use libyaml_safer::{EventData, Parser};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::io::BufReader;
use tabfuzz_program::{InputError, Source};

const MAX_VALUES: usize = 120_000;
const MAX_DEPTH: usize = 64;
/// The parser compares each `%TAG` directive with all the others.
const MAX_TAG_DIRECTIVES: usize = 100;
/// What `!!` stands for.
const STANDARD_TAGS: &str = "tag:yaml.org,2002:";
/// A list or mapping takes about as much memory as this many scalars.
const COLLECTION_WEIGHT: usize = 5;

pub struct Features {
    pub has_merge_keys: bool,
}

/// The size of part of a document, with its aliases expanded.
#[derive(Clone, Copy, Default)]
struct Size {
    values: usize,
    bytes: usize,
}

#[derive(Default)]
struct Meter {
    total: Size,
    /// For each collection that is still open: its anchor, and the total when it began.
    open: Vec<(Option<String>, Size)>,
    /// For each of them that is a mapping, whether a key comes next.
    wants_key: Vec<Option<bool>>,
    anchors: FxHashMap<String, Size>,
    documents: usize,
    has_merge_keys: bool,
}

pub fn measure(source: &Source) -> Result<Features, InputError> {
    let directives = source.text.match_indices("%TAG").filter(|&(at, _)| !source.text[..at].ends_with(' '));
    if directives.count() > MAX_TAG_DIRECTIVES {
        return Err(InputError::new(format!("more than {MAX_TAG_DIRECTIVES} %TAG directives")));
    }
    let ((text, _), mut parser) = (with_tags_set_apart(&source.text), Parser::new());
    // The parser takes all that its reader has ready, at four bytes a character.
    parser.set_input(BufReader::new(text.as_bytes()));
    let mut meter = Meter::default();
    loop {
        let event = parser.parse().map_err(|error| syntax_error(source, &error))?;
        if matches!(event.data, EventData::StreamEnd) {
            return Ok(Features { has_merge_keys: meter.has_merge_keys });
        }
        let at = event.start_mark;
        meter.add(event.data).map_err(|cause| located(source, at.line as usize + 1, at.column as usize + 1, cause))?;
    }
}

/// The parser panics on a tag that a comma follows, as in `[!x, y]`. A space between them means the same.
///
/// Also gives where the spaces are in the result.
pub fn with_tags_set_apart(text: &str) -> (Cow<'_, str>, Vec<usize>) {
    if !text.contains('!') {
        return (text.into(), Vec::new());
    }
    let (mut spaced, mut spaces, mut in_tag) = (String::with_capacity(text.len()), Vec::new(), false);
    for letter in text.chars() {
        if in_tag && letter == ',' {
            spaces.push(spaced.len());
            spaced.push(' ');
        }
        in_tag = letter == '!' || (in_tag && letter.is_ascii_graphic() && letter != ',');
        spaced.push(letter);
    }
    (spaced.into(), spaces)
}

pub fn syntax_error(source: &Source, error: &libyaml_safer::Error) -> InputError {
    let mut message = format!("not valid YAML: {}", error.problem());
    message.extend(error.context().map(|context| format!(" {context}")));
    let Some(at) = error.problem_mark() else { return InputError::new(message) };
    let mut error = located(source, at.line as usize + 1, at.column as usize + 1, message);
    if error.location.as_ref().is_some_and(|at| at.line_text.trim_start_matches(' ').starts_with('\t')) {
        error.message += "; YAML indents with spaces, not tabs";
    }
    error
}

impl Meter {
    fn add(&mut self, event: EventData) -> Result<(), String> {
        let before = self.total;
        if let EventData::Scalar { tag: Some(tag), .. }
        | EventData::SequenceStart { tag: Some(tag), .. }
        | EventData::MappingStart { tag: Some(tag), .. } = &event
            && !tag.starts_with(STANDARD_TAGS)
        {
            // Reading would ignore the tag, and so miss what it means.
            return Err("a finding cannot have YAML tags of its own; remove this one, or quote the text".into());
        }
        self.refuse_collection_as_key(&event)?;
        match event {
            EventData::DocumentStart { .. } => self.documents += 1,
            EventData::Scalar { anchor, tag, value, .. } => {
                self.has_merge_keys |= value == "<<";
                self.grow(1, value.len() + tag.map_or(0, |tag| tag.len()));
                self.define(anchor, before)?;
            }
            EventData::SequenceStart { anchor, tag, .. } | EventData::MappingStart { anchor, tag, .. } => {
                self.grow(COLLECTION_WEIGHT, tag.map_or(0, |tag| tag.len()));
                self.open.push((anchor, before));
            }
            EventData::SequenceEnd | EventData::MappingEnd => {
                let (anchor, start) = self.open.pop().unwrap_or_default();
                self.define(anchor, start)?;
            }
            EventData::Alias { anchor } => {
                let size = *self.anchors.get(&anchor).ok_or("an alias must come after the value that it names")?;
                self.grow(size.values, size.bytes);
            }
            _ => {}
        }
        if self.documents > 1 {
            Err("a second YAML document begins here; a file holds one finding".into())
        } else if self.open.len() > MAX_DEPTH {
            Err(format!("nested more than {MAX_DEPTH} deep"))
        } else if self.total.values > MAX_VALUES {
            Err(format!("more than {MAX_VALUES} values, with aliases expanded, which is the limit for a finding"))
        } else if self.total.bytes > MAX_FINDING_BYTES {
            Err("more than 4 MiB of text, with aliases expanded, which is the limit for a finding".into())
        } else {
            Ok(())
        }
    }

    /// Such a key can be read, but not always written again.
    fn refuse_collection_as_key(&mut self, event: &EventData) -> Result<(), String> {
        let (is_collection, opens) = match event {
            EventData::Scalar { .. } => (false, None),
            EventData::Alias { anchor } => (self.anchors.get(anchor).is_some_and(|size| size.values > 1), None),
            EventData::SequenceStart { .. } => (true, Some(None)),
            EventData::MappingStart { .. } => (true, Some(Some(true))),
            _ => {
                self.wants_key.pop();
                return Ok(());
            }
        };
        let is_key =
            self.wants_key.last_mut().and_then(Option::as_mut).is_some_and(|wants| std::mem::replace(wants, !*wants));
        self.wants_key.extend(opens);
        if is_key && is_collection {
            Err("a field's name must be text, not a list or a mapping".into())
        } else {
            Ok(())
        }
    }

    fn grow(&mut self, values: usize, bytes: usize) {
        self.total = Size { values: self.total.values + values, bytes: self.total.bytes + bytes };
    }

    fn define(&mut self, anchor: Option<String>, start: Size) -> Result<(), String> {
        let Some(name) = anchor else { return Ok(()) };
        let size = Size { values: self.total.values - start.values, bytes: self.total.bytes - start.bytes };
        // Anchors are kept in tables of their own while a document loads.
        self.grow(1, name.len());
        match self.anchors.insert(name, size) {
            // YAML allows this, but serde_yaml then resolves later aliases to the wrong value.
            Some(_) => Err("this anchor's name is already in use; give it another".into()),
            None => Ok(()),
        }
    }
}
