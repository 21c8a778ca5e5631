//! Where each value and each comment of a YAML text stands, so that one can change while every other byte stays.

use super::limits::{syntax_error, with_tags_set_apart};
use crate::is_unsafe;
use libyaml_safer::{EventData, MappingStyle, Parser, ScalarStyle, SequenceStyle};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::BufReader;
use std::ops::Range;
use std::rc::Rc;
use tabfuzz_program::{InputError, Source};

pub struct Layout {
    pub root: Rc<Node>,
    pub aliases: Vec<Rc<Node>>,
    /// Each from its `#` to the end of its line.
    pub comments: Vec<Range<usize>>,
}

pub struct Node {
    /// With its anchor and its tag. A literal block takes its last line end and the blank lines after it.
    pub span: Range<usize>,
    /// Written by indentation, not within brackets or on its key's line.
    pub is_block: bool,
    tag: Option<String>,
    pub shape: Shape,
}

pub enum Shape {
    Scalar { value: String, is_plain: bool },
    Alias(Rc<Node>),
    Sequence(Vec<Rc<Node>>),
    Mapping(Vec<Field>),
}

pub struct Field {
    pub key: Rc<Node>,
    pub value: Rc<Node>,
}

/// A collection whose end has not been met.
struct Open {
    start: usize,
    anchor: Option<String>,
    tag: Option<String>,
    is_block: bool,
    children: Vec<Rc<Node>>,
}

impl Layout {
    /// `source` must be within the [limits](super::limits).
    pub fn of(source: &Source) -> Result<Layout, InputError> {
        let ((spaced, spaces), mut parser) = (with_tags_set_apart(&source.text), Parser::new());
        parser.set_input(BufReader::new(spaced.as_bytes()));
        let offset = |mark: libyaml_safer::Mark| {
            let index = mark.index as usize;
            let index = (index - spaces.partition_point(|&at| at < index)).min(source.text.len());
            // The parser does not count a second byte-order mark.
            (0..=index).rfind(|&at| source.text.is_char_boundary(at)).unwrap_or(0)
        };
        let (mut open, mut anchors) = (Vec::<Open>::new(), FxHashMap::<String, Rc<Node>>::default());
        let (mut aliases, mut contents) = (Vec::new(), Vec::new());
        let root = loop {
            let event = parser.parse().map_err(|error| syntax_error(source, &error))?;
            let span = offset(event.start_mark)..offset(event.end_mark);
            let mut opening = |anchor, tag, is_block| {
                open.push(Open { start: span.start, anchor, tag, is_block, children: Vec::new() });
            };
            let (node, anchor) = match event.data {
                EventData::Scalar { anchor, tag, value, style, .. } => {
                    let is_block = matches!(style, ScalarStyle::Literal | ScalarStyle::Folded);
                    contents.push(content(&source.text, span.clone(), is_block));
                    let shape = Shape::Scalar { value, is_plain: style == ScalarStyle::Plain };
                    (Node { span, is_block, tag, shape }, anchor)
                }
                EventData::Alias { anchor } => {
                    let target = anchors.get(&anchor).ok_or_else(|| InputError::new("an alias names no value"))?;
                    (Node { span, is_block: false, tag: None, shape: Shape::Alias(target.clone()) }, None)
                }
                EventData::SequenceStart { anchor, tag, style, .. } => {
                    opening(anchor, tag, style != SequenceStyle::Flow);
                    continue;
                }
                EventData::MappingStart { anchor, tag, style, .. } => {
                    opening(anchor, tag, style != MappingStyle::Flow);
                    continue;
                }
                EventData::SequenceEnd | EventData::MappingEnd => {
                    let Some(closed) = open.pop() else { continue };
                    closed.close(span.end, event.data == EventData::MappingEnd)
                }
                EventData::StreamEnd => return Err(InputError::new("the file holds no finding")),
                _ => continue,
            };
            let node = Rc::new(node);
            anchors.extend(anchor.map(|name| (name, node.clone())));
            aliases.extend(matches!(node.shape, Shape::Alias(_)).then(|| node.clone()));
            match open.last_mut() {
                Some(parent) => parent.children.push(node),
                None => break node,
            }
        };
        Ok(Layout { root, aliases, comments: comments(&source.text, &contents) })
    }
}

impl Open {
    fn close(self, end: usize, is_mapping: bool) -> (Node, Option<String>) {
        let Open { start, anchor, tag, is_block, children } = self;
        // The parser ends a block where the next thing begins, which is after any comments.
        let end = children.last().filter(|_| is_block).map_or(end, |last| last.span.end);
        let field = |pair: &[Rc<Node>]| Field { key: pair[0].clone(), value: pair[1].clone() };
        let shape = match is_mapping {
            true => Shape::Mapping(children.chunks_exact(2).map(field).collect()),
            false => Shape::Sequence(children),
        };
        (Node { span: start..end, is_block, tag, shape }, anchor)
    }
}

/// The part of a scalar in which `#` starts no comment: all but its anchor, its tag and the header of a block.
fn content(text: &str, span: Range<usize>, is_block: bool) -> Range<usize> {
    let mut rest = &text[span.clone()];
    let after_line = |text: &str| text.find('\n').map_or(text.len(), |end| end + 1);
    while rest.starts_with(['&', '!', '#']) {
        let word = rest.find(char::is_whitespace).unwrap_or(rest.len());
        rest = rest[if rest.starts_with('#') { after_line(rest) } else { word }..].trim_start();
    }
    span.end - rest.len() + if is_block { after_line(rest) } else { 0 }..span.end
}

fn comments(text: &str, contents: &[Range<usize>]) -> Vec<Range<usize>> {
    let (mut found, mut from) = (Vec::new(), 0);
    for content in contents.iter().cloned().chain(std::iter::once(text.len()..text.len())) {
        while let Some(start) = text.get(from..content.start).and_then(|gap| gap.find('#')).map(|at| from + at) {
            from = text[start..].find('\n').map_or(text.len(), |end| start + end);
            found.push(start..from);
        }
        from = from.max(content.end);
    }
    found
}

impl Field {
    pub fn name(&self) -> &str {
        match &self.key.resolved().shape {
            Shape::Scalar { value, .. } => value,
            _ => "",
        }
    }

    fn is_merge(&self) -> bool {
        self.name() == "<<"
    }
}

impl Node {
    pub fn resolved(&self) -> &Node {
        match &self.shape {
            Shape::Alias(target) => target,
            _ => self,
        }
    }

    /// The fields that are written in this mapping itself.
    pub fn written_fields(&self) -> &[Field] {
        match &self.resolved().shape {
            Shape::Mapping(fields) => fields,
            _ => &[],
        }
    }

    /// The fields that `<<` brings. Of several with one name, the first counts.
    pub fn merged_fields(&self) -> Vec<&Field> {
        let merged = self.written_fields().iter().filter(|field| field.is_merge());
        merged
            .flat_map(|field| match &field.value.resolved().shape {
                Shape::Sequence(sources) => sources.iter().flat_map(|source| source.fields()).collect(),
                _ => field.value.fields(),
            })
            .collect()
    }

    /// The fields that a reader sees.
    pub fn fields(&self) -> Vec<&Field> {
        let mut fields: Vec<&Field> = self.written_fields().iter().filter(|field| !field.is_merge()).collect();
        let mut names: FxHashSet<&str> = fields.iter().map(|field| field.name()).collect();
        fields.extend(self.merged_fields().into_iter().filter(|field| names.insert(field.name())));
        fields
    }

    /// The same value on one line, with no alias and no `<<`. What looks like a number keeps its spelling.
    pub fn flattened(&self) -> String {
        let node = self.resolved();
        let tag = node.tag.as_ref().map_or(String::new(), |tag| format!("!<{tag}> "));
        let is_word =
            |text: &str| text != "-" && text.chars().all(|it| it.is_ascii_alphanumeric() || "_.+-~".contains(it));
        let or_null = |text: String| if text.is_empty() { "~".into() } else { text };
        tag + &match &node.shape {
            Shape::Scalar { value, is_plain: true } if is_word(value) => value.clone(),
            Shape::Scalar { value, .. } => quoted(value),
            Shape::Sequence(items) => {
                format!("[{}]", items.iter().map(|item| or_null(item.flattened())).collect::<Vec<_>>().join(", "))
            }
            _ => {
                let field = |field: &Field| {
                    let key = or_null(field.key.flattened());
                    // A key without `?` may have 1,024 characters.
                    format!("{}{key}: {}", if key.len() > 1000 { "? " } else { "" }, field.value.flattened())
                };
                format!("{{{}}}", node.fields().into_iter().map(field).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// A string that both YAML and JSON read.
pub fn quoted(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '\n' => "\\n".into(),
        _ if is_unsafe(letter) || letter == '\u{FEFF}' => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
