//! Moves a script's clauses and declarations to the lines of the user's files that they came from.

use crate::events::Place;
use crate::script::Script;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tabfuzz_program::{Clause, ClauseDetail, Location, Outline, Program, Source, Span, Terms, read_source};

struct File {
    source: Source,
    line_starts: Vec<usize>,
}

/// The user's files, by the paths that the engine gives them. Each is read when it is first needed.
pub(crate) struct Files<'a> {
    given: Vec<&'a PathBuf>,
    read: IndexMap<String, Option<File>>,
}

impl<'a> Files<'a> {
    pub fn new(given: impl IntoIterator<Item = &'a PathBuf>) -> Files<'a> {
        Files { given: given.into_iter().collect(), read: IndexMap::new() }
    }

    /// As the command line names it, or else from the working folder.
    fn name(&self, path: &Path) -> String {
        let real = path.canonicalize().ok();
        let given = self.given.iter().find(|given| real.is_some() && given.canonicalize().ok() == real);
        let relative = std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok());
        given.map(|given| given.as_path()).or(relative).unwrap_or(path).to_string_lossy().into_owned()
    }

    /// The text of the line, as a span of the file's source among [`sources`](Self::sources).
    fn span(&mut self, Place { file, line }: Place) -> Option<Span> {
        if !self.read.contains_key(file) {
            let read = read_source(Path::new(file)).ok().map(|source| {
                let line_starts =
                    [0].into_iter().chain(source.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
                File { source: Source { name: self.name(Path::new(file)), ..source }, line_starts }
            });
            self.read.insert(file.to_owned(), read);
        }
        let (source, _, read) = self.read.get_full(file)?;
        let File { source: Source { text, .. }, line_starts } = read.as_ref()?;
        let start = *line_starts.get(line - 1)?;
        let whole = &text[start..line_starts.get(line).map_or(text.len(), |&next| next)];
        let (start, end) = (start + whole.len() - whole.trim_start().len(), start + whole.trim_end().len());
        Some(Span { source: source as u32, start: start.min(end) as u32, end: end as u32 })
    }

    pub fn locate(&mut self, place: Option<Place>) -> Option<Location> {
        let span = self.span(place?)?;
        Some(self.read[span.source as usize].as_ref()?.source.locate(span))
    }

    fn sources(&self) -> Vec<Source> {
        let source = |(path, read): (&String, &Option<File>)| {
            read.as_ref().map_or(Source::new(path, ""), |it| it.source.clone())
        };
        self.read.iter().map(source).collect()
    }
}

impl<'a> Script<'a> {
    /// Where the sentence at an offset of the text came from.
    pub fn origin(&self, offset: usize) -> Option<Place<'a>> {
        self.lines[self.lines.partition_point(|&(start, _)| start <= offset).checked_sub(1)?].1
    }
}

/// `program` was read from `script`. What has no line of its own, such as an asserted fact, is left with no place.
pub(crate) fn relocate(program: &mut Program, script: &Script, files: &mut Files) {
    let mut moved =
        |span: Span| script.origin(span.start as usize).and_then(|place| files.span(place)).unwrap_or_default();
    program.tables.iter_mut().for_each(|table| table.span = moved(table.span));
    program.dynamic.iter_mut().for_each(|dynamic| dynamic.span = Span::default());
    for clause in &mut program.clauses {
        clause.span = moved(clause.span);
        clause.detail = None;
    }
    for index in 0..program.queries.len() {
        let table = program.terms.functor(program.queries[index].body).and_then(|functor| program.table(functor));
        program.queries[index].span = table.map_or(Span::default(), |table| table.span);
        program.queries[index].detail = None;
    }
    program.sources = files.sources();

    // The files are read in a store of their own, since the budget grows with the program's.
    let mut terms = program.terms.clone();
    let mut written: FxHashMap<u32, Vec<Clause>> = FxHashMap::default();
    for clause in program.clauses.iter_mut().filter(|clause| !clause.is_fact() && clause.span != Span::default()) {
        let Span { source, start, end } = clause.span;
        let outline = written.entry(source).or_insert_with(|| {
            let mut clauses =
                Outline::read(&program.sources[source as usize], source, &mut terms, &program.operators).clauses;
            clauses.retain(|clause| !clause.is_fact());
            clauses
        });
        let on_line = &outline[outline.partition_point(|it| it.span.start < start)..];
        let on_line = &on_line[..on_line.partition_point(|it| it.span.start < end)];
        let same = on_line.iter().find(|it| (it.head, it.body) == (clause.head, clause.body));
        if let Some(original) = same.or(on_line.first()) {
            clause.span = original.span;
            clause.detail = Some(Arc::new(detail(&mut program.terms, clause, &terms, original, same.is_some())));
        }
    }
    place_at_callers(program);
}

/// A rule that is not the user's, such as a library's, takes the place of the first goal that leads to it.
/// Callers are recorded before what they call.
fn place_at_callers(program: &mut Program) {
    let (terms, mut first_calls) = (&program.terms, FxHashMap::default());
    for clause in program.clauses.iter_mut().filter(|clause| !clause.is_fact()) {
        if clause.span == Span::default() {
            clause.span =
                terms.functor(clause.head).and_then(|head| first_calls.get(&head.name).copied()).unwrap_or_default();
        }
        terms.walk(clause.body, |part| {
            if let Some(functor) = terms.functor(part) {
                first_calls.entry(functor.name).or_insert_with(|| clause.span_of(part));
            }
            true
        });
    }
}

/// A clause that expansion or renaming has changed has each goal at the first one of its name, and no variable names.
fn detail(own: &mut Terms, clause: &Clause, terms: &Terms, original: &Clause, is_same: bool) -> ClauseDetail {
    let Some(written) = &original.detail else { return ClauseDetail::default() };
    let mut goal_spans = Vec::new();
    own.walk(clause.body, |part| {
        let found = (written.goal_spans.iter().find(|&&(goal, _)| goal == part))
            .or_else(|| written.goal_spans.iter().find(|&&(goal, _)| terms.functor(goal) == own.functor(part)));
        goal_spans.extend(found.map(|&(_, span)| (part, span)));
        !part.is_ground()
    });
    let names = written.var_names.iter().filter(|_| is_same);
    ClauseDetail { var_names: names.map(|name| name.map(|name| own.import_sym(terms, name))).collect(), goal_spans }
}
