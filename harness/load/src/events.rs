//! The lines of a record. Terms stay text, in a spelling that reads the same under any operators.

/// A line of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place<'a> {
    pub file: &'a str,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule<'a> {
    pub place: Option<Place<'a>>,
    pub head: &'a str,
    /// Only a `=>` rule has one.
    pub guard: Option<&'a str>,
    pub body: &'a str,
}

/// What was run after loading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Queries,
    Main,
    Tests,
    Tables,
}

/// What the engine was doing when an error reached it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Loading,
    StartingUp,
    Running,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event<'a> {
    Version(u64),
    Operator(&'a str),
    /// Begins a predicate's definition as it now stands.
    Predicate {
        general: &'a str,
        indicator: &'a str,
    },
    Table(Option<Place<'a>>, &'a str),
    Dynamic(&'a str),
    Rule(Rule<'a>),
    /// The predicate is not defined, and a call does this.
    Missing(&'a str),
    Call(&'a str),
    Answer(&'a str),
    Undefined(&'a str),
    Answered {
        inferences: u64,
    },
    /// The call ended in an error, or in an exception that is no fault of the engine's.
    Unanswered {
        inferences: u64,
        is_error: bool,
        message: &'a str,
    },
    /// The last call was answered from the table of an earlier, more general one.
    Subsumed,
    Abolish(&'a str),
    /// The definitions since the last call count, although no call reaches them.
    Declared,
    Incident(Incident<'a>),
}

/// What happened in the run beside the tabled calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Incident<'a> {
    Entered(Entry),
    Error(Stage, Option<Place<'a>>, &'a str),
    Failed(&'a str),
    Redefined(Option<Place<'a>>, &'a str),
    /// The program's data could name either of two predicates.
    Ambiguous(&'a str),
    /// With its place, if that was in the middle of a file.
    Halted(Option<Place<'a>>),
    Unreached(&'a str),
    /// A table without clauses, and the predicate that was probably meant.
    EmptyTable(Option<Place<'a>>, &'a str, &'a str),
    /// The next call has a constraint on a variable, which the record leaves out.
    Constrained(&'a str),
    Waited,
    ReadNothing,
    TooManyCalls,
    TooLarge,
    End,
}

/// A last line without its end was cut short, and is left out.
pub(crate) fn events(record: &str) -> impl Iterator<Item = Event<'_>> {
    record.split_inclusive('\n').filter_map(|line| event(line.strip_suffix('\n')?))
}

fn event(line: &str) -> Option<Event<'_>> {
    let place = |file, line: &str| line.parse().ok().filter(|&line| line > 0).map(|line| Place { file, line });
    let fields: Vec<&str> = line.split('\t').collect();
    Some(match fields[..] {
        ["version", number] => Event::Version(number.parse().ok()?),
        ["operator", declaration] => Event::Operator(declaration),
        ["predicate", general, indicator] => Event::Predicate { general, indicator },
        ["table", file, line, declaration] => Event::Table(place(file, line), declaration),
        ["dynamic", declaration] => Event::Dynamic(declaration),
        ["clause", file, line, head, body] => Event::Rule(Rule { place: place(file, line), head, guard: None, body }),
        ["matching", file, line, head, guard, body] => {
            Event::Rule(Rule { place: place(file, line), head, guard: Some(guard), body })
        }
        ["missing", body] => Event::Missing(body),
        ["call", goal] => Event::Call(goal),
        ["answer", answer] => Event::Answer(answer),
        ["undefined", answer] => Event::Undefined(answer),
        ["answered", inferences] => Event::Answered { inferences: inferences.parse().ok()? },
        [kind @ ("raised" | "interrupted"), inferences, message] => {
            Event::Unanswered { inferences: inferences.parse().ok()?, is_error: kind == "raised", message }
        }
        ["subsumed"] => Event::Subsumed,
        ["declared"] => Event::Declared,
        ["abolish", step] => Event::Abolish(step),
        _ => Event::Incident(match fields[..] {
            ["entry", "queries"] => Incident::Entered(Entry::Queries),
            ["entry", "main"] => Incident::Entered(Entry::Main),
            ["entry", "tests"] => Incident::Entered(Entry::Tests),
            ["entry", "tables"] => Incident::Entered(Entry::Tables),
            ["load_error", file, line, message] => Incident::Error(Stage::Loading, place(file, line), message),
            ["start_up_error", file, line, message] => Incident::Error(Stage::StartingUp, place(file, line), message),
            ["run_error", file, line, message] => Incident::Error(Stage::Running, place(file, line), message),
            ["failed", goal] => Incident::Failed(goal),
            ["redefined", file, line, indicator] => Incident::Redefined(place(file, line), indicator),
            ["ambiguous", indicator] => Incident::Ambiguous(indicator),
            ["halted", file, line] => Incident::Halted(place(file, line)),
            ["unreached", table] => Incident::Unreached(table),
            ["empty_table", file, line, table, meant] => Incident::EmptyTable(place(file, line), table, meant),
            ["constrained", goal] => Incident::Constrained(goal),
            ["waited"] => Incident::Waited,
            ["read_nothing"] => Incident::ReadNothing,
            ["too_many_calls"] => Incident::TooManyCalls,
            ["too_large"] => Incident::TooLarge,
            ["end"] => Incident::End,
            _ => return None,
        }),
    })
}
