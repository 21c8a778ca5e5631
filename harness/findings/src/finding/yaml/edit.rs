//! The least changes that make a YAML text read as another value.
//!
//! Comments inside a value that goes move to the lines before it. If it has fields of a person's own, all its text
//! stays there as a comment.

use super::own_fields;
use crate::finding::encoding::{Edit, Piece};
use crate::finding::layout::{Field, Layout, Node, Shape, quoted};
use serde_yaml::{Mapping, Value};
use std::ops::Range;

/// How new values are written among blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Block,
    /// On one line, which no comment or blank line nearby can become a part of.
    Flow,
}

pub enum Edits {
    /// These leave the value as it is. They replace aliases that would otherwise change with what they name.
    Preparing(Vec<Edit>),
    Final(Vec<Edit>),
}

pub fn edits(text: &str, layout: &Layout, [before, after]: [&Value; 2], style: Style) -> Edits {
    let mut editor = Editor { text, layout, style, edits: Vec::new(), shared: Vec::new() };
    editor.descend(&layout.root, before, after);
    let Editor { edits, mut shared, .. } = editor;
    shared.sort_by_key(|alias| alias.span.start);
    shared.dedup_by_key(|alias| alias.span.start);
    let expand = |alias: &Node| Edit { range: alias.span.clone(), pieces: vec![Piece::New(alias.flattened())] };
    if shared.is_empty() { Edits::Final(edits) } else { Edits::Preparing(shared.into_iter().map(expand).collect()) }
}

struct Editor<'a> {
    text: &'a str,
    layout: &'a Layout,
    style: Style,
    edits: Vec<Edit>,
    /// The aliases that are in the way.
    shared: Vec<&'a Node>,
}

/// Whether `node` can become `new` by changes to its parts.
fn has_same_frame(node: &Node, old: &Value, new: &Value) -> bool {
    match (&node.resolved().shape, old, new) {
        (Shape::Mapping(fields), Value::Mapping(_), Value::Mapping(new)) => {
            fields.iter().any(|field| new.contains_key(field.name()) || old.get(field.name()).is_none())
        }
        (Shape::Sequence(items), Value::Sequence(old), Value::Sequence(new)) => {
            let fits = |at: usize| old[at] == new[at] || has_same_frame(&items[at], &old[at], &new[at]);
            items.len() == old.len() && old.len() == new.len() && (0..items.len()).all(fits)
        }
        _ => false,
    }
}

impl<'a> Editor<'a> {
    fn descend(&mut self, node: &'a Node, old: &Value, new: &Value) {
        if old == new {
            return;
        }
        self.detach(|target| std::ptr::eq(target, node));
        match (&node.shape, old, new) {
            (Shape::Alias(_), ..) => self.shared.push(node),
            (Shape::Mapping(_), Value::Mapping(old), Value::Mapping(new)) => self.mapping(node, old, new),
            (Shape::Sequence(items), ..) => {
                items.iter().enumerate().for_each(|(at, item)| self.descend(item, &old[at], &new[at]));
            }
            _ => {}
        }
    }

    fn detach(&mut self, changes: impl Fn(&Node) -> bool) {
        self.shared.extend(self.layout.aliases.iter().map(|alias| &**alias).filter(|alias| changes(alias.resolved())));
    }

    fn mapping(&mut self, node: &'a Node, before: &Mapping, after: &Mapping) {
        let (fields, merged) = (node.written_fields(), node.merged_fields());
        let is_merged = |key: &&Value| merged.iter().any(|field| *key == field.name());
        // What `<<` brings can only be overruled.
        let emptied =
            before.keys().filter(|key| !after.contains_key(key)).filter(is_merged).map(|key| (key, &Value::Null));
        let mut previous = None;
        for (key, new) in after.iter().chain(emptied) {
            let (field, old) = (fields.iter().find(|field| key == field.name()), before.get(key));
            match (field, old) {
                _ if old == Some(new) => {}
                (Some(field), Some(old)) if has_same_frame(&field.value, old, new) => {
                    self.descend(&field.value, old, new)
                }
                (Some(field), _) => self.replace(node, field, old.unwrap_or(&Value::Null), new),
                (None, _) => self.insert(node, previous, key.as_str().unwrap_or_default(), new),
            }
            previous = field.or(previous);
        }
        let goes = |field: &Field| {
            let name = field.name();
            before.contains_key(name) && !after.contains_key(name) && !is_merged(&&name.into())
        };
        for field in fields.iter().filter(|field| goes(field)) {
            self.remove(node, field, &before[field.name()]);
        }
        let last_kept = fields.iter().rposition(|field| !goes(field));
        for (at, pair) in fields.windows(2).enumerate().filter(|_| !node.is_block) {
            if goes(&pair[0]) || Some(at) == last_kept {
                self.remove_comma(pair[0].value.span.end..pair[1].key.span.start);
            }
        }
        if let Some(last) = fields.last().filter(|last| !node.is_block && goes(last)) {
            self.remove_comma(last.value.span.end..node.span.end);
        }
    }

    fn insert(&mut self, node: &Node, previous: Option<&Field>, name: &str, value: &Value) {
        let first = node.written_fields()[0].key.span.start;
        let (indent, field) = (self.indent(first), self.field(node, first, name, value));
        let (at, text) = match previous.map(|previous| previous.value.span.end) {
            Some(end) if node.is_block => (self.line_end(end - 1) + 1, format!("{indent}{field}\n")),
            Some(end) => (end, format!(", {field}")),
            None if node.is_block => (first, format!("{field}\n{indent}")),
            None => (first, format!("{field}, ")),
        };
        self.edits.push(Edit { range: at..at, pieces: vec![Piece::New(text)] });
    }

    fn replace(&mut self, node: &Node, field: &Field, old: &Value, new: &Value) {
        let (start, value) = (field.key.span.start, field.value.span.clone());
        let text = self.field(node, start, field.name(), new);
        let is_simple = !field.value.is_block && !value.is_empty() && !text.contains('\n');
        let mut range = self.extent(node, field, !is_simple);
        let mut pieces = self.rescue(field, old, range.clone());
        match text.split_once(": ").filter(|_| is_simple && pieces.is_empty()) {
            Some((_, alone)) => (range, pieces) = (value, vec![Piece::New(alone.into())]),
            None => pieces.push(Piece::New(text)),
        }
        self.edits.push(Edit { range, pieces });
    }

    fn remove(&mut self, node: &Node, field: &Field, old: &Value) {
        let mut range = self.extent(node, field, true);
        let mut pieces = self.rescue(field, old, range.clone());
        let line_start = self.line_start(range.start);
        if node.is_block && pieces.pop().is_none() && self.text[line_start..range.start].trim().is_empty() {
            range = line_start..range.end + 1;
        }
        self.edits.push(Edit { range, pieces });
    }

    fn remove_comma(&mut self, gap: Range<usize>) {
        let mut commas = self.text[gap.clone()].match_indices(',').map(|(at, _)| gap.start + at);
        if let Some(at) = commas.find(|at| self.layout.comments.iter().all(|comment| !comment.contains(at))) {
            let end = gap.end - self.text[at + 1..gap.end].trim_start_matches(' ').len();
            self.edits.push(Edit { range: at..end, pieces: Vec::new() });
        }
    }

    /// What a person wrote in `range`, as comment lines to stand in its place.
    fn rescue(&mut self, field: &Field, old: &Value, range: Range<usize>) -> Vec<Piece> {
        self.detach(|target| range.contains(&target.span.start));
        let line_end = Piece::New(format!("\n{}", self.indent(range.start)));
        if own_fields(&field.value, old).is_empty() {
            let comments = self.layout.comments.iter().filter(|comment| range.contains(&comment.start));
            return comments.flat_map(|comment| [Piece::Kept(comment.clone()), line_end.clone()]).collect();
        }
        let (mut pieces, mut at) = (Vec::new(), range.start);
        for line in self.text[range.clone()].split('\n') {
            pieces.extend([Piece::New("# ".into()), Piece::Kept(at..at + line.len()), line_end.clone()]);
            at += line.len() + 1;
        }
        pieces
    }

    /// From the key to the end of the value, or in a block perhaps to the end of that line.
    fn extent(&self, node: &Node, field: &Field, whole_line: bool) -> Range<usize> {
        let end = self.text[..field.value.span.end].trim_end_matches([' ', '\n']).len().max(field.key.span.end);
        field.key.span.start..if node.is_block && whole_line { self.line_end(end) } else { end }
    }

    /// `name: value`, for a key that starts at `at`.
    fn field(&self, node: &Node, at: usize, name: &str, value: &Value) -> String {
        let as_block = |value: &Value| serde_yaml::to_string(&Mapping::from_iter([(name.into(), value.clone())])).ok();
        match as_block(value).filter(|text| node.is_block && (self.style == Style::Block || text.lines().count() == 1))
        {
            Some(text) => text.trim_end_matches('\n').replace('\n', &format!("\n{}", self.indent(at))),
            None if node.is_block && name.bytes().all(|byte| byte.is_ascii_lowercase()) => {
                format!("{name}: {}", flow(value))
            }
            None => format!("{}: {}", quoted(name), flow(value)),
        }
    }

    fn indent(&self, at: usize) -> String {
        " ".repeat(self.text[self.line_start(at)..at].chars().count())
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind('\n').map_or(0, |end| end + 1)
    }

    /// The first line end at or after `at`. The text ends with one.
    fn line_end(&self, at: usize) -> usize {
        self.text.as_bytes()[at..].iter().position(|&byte| byte == b'\n').map_or(self.text.len() - 1, |end| at + end)
    }
}

/// As JSON, so that a finding which is JSON stays so.
fn flow(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Sequence(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        Value::Mapping(fields) => {
            let fields = fields.iter().map(|(key, value)| format!("{}: {}", flow(key), flow(value)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
        }
        other => serde_json::json!(other).to_string(),
    }
}
