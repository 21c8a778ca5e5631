//! What is said about the run itself: why it gives nothing to judge, or what the verdict leaves out.

use crate::events::{Entry, Incident, Place, Stage};
use crate::history::{History, Outcome};
use crate::places::Files;
use crate::run::Request;
use tabfuzz_check::{Note, NoteKind, WarningKind};
use tabfuzz_engines::Ending;
use tabfuzz_program::InputError;

/// Something that kept the program from running as it would, or to its end.
pub(crate) struct Trouble<'a> {
    pub message: String,
    pub place: Option<Place<'a>>,
}

/// The first such thing. Later ones are mostly its consequences.
pub(crate) fn trouble<'a>(history: &History<'a>, ending: Ending, request: &Request) -> Option<Trouble<'a>> {
    let has = |incident| history.incidents.contains(&incident);
    let no_input =
        "the program reads standard input, and none was given; redirect it from a file, or name a goal with --query";
    let found = history.incidents.iter().find_map(|&incident| {
        let (message, place) = match incident {
            Incident::Waited => (
                "the program waits for standard input; redirect it from a file, or name a goal with --query".into(),
                None,
            ),
            Incident::Error(Stage::StartingUp | Stage::Running, place, _) if has(Incident::ReadNothing) => {
                (no_input.into(), place)
            }
            Incident::Error(Stage::Loading, place, error) => (format!("swipl cannot load the program: {error}"), place),
            Incident::Error(Stage::StartingUp, place, error) => {
                (format!("a start-up goal ended in an error: {error}"), place)
            }
            Incident::Error(Stage::Running, place, error) => (format!("the run ended in an error: {error}"), place),
            Incident::Halted(place @ Some(_)) if !request.queries.is_empty() || history.outcomes.is_empty() => (
                "the program halts here, while it is being loaded; move halt/0 into `:- initialization(main, main).`"
                    .into(),
                place,
            ),
            Incident::TooManyCalls => (
                format!(
                    "the run was stopped after {} different tabled calls; raise --load-calls to go on",
                    request.calls
                ),
                None,
            ),
            Incident::TooLarge => {
                ("the run was stopped, since its clauses and answers fill 32 MiB; try a smaller input".into(), None)
            }
            _ => return None,
        };
        Some(Trouble { message, place })
    });
    let is_in_call = matches!(history.outcomes.last(), Some(Outcome::Unfinished));
    let message = match ending {
        _ if found.is_some() => return found,
        _ if history.is_redeclared => "the program declares a table again with other modes".into(),
        _ if has(Incident::End) && is_in_call => "the program halted in the middle of a tabled call".into(),
        _ if has(Incident::End) && has(Incident::ReadNothing) && history.outcomes.is_empty() => no_input.into(),
        _ if has(Incident::End) => return None,
        Ending::Hung => format!(
            "the program was still running after {} s; raise --load-time, or name a goal that ends with --query",
            request.time.as_secs_f64()
        ),
        Ending::OutOfMemory => "swipl ran out of memory; try a smaller input".into(),
        Ending::Cancelled => "the run was cancelled".into(),
        Ending::EndlessLine | Ending::EndlessNoise => "the program wrote a line without end".into(),
        Ending::Killed(signal) => format!("swipl was ended by signal {signal}"),
        Ending::Exited(status) => format!("swipl exited with status {status} before the run was over"),
    };
    Some(Trouble { message, place: None })
}

/// Why the record cannot be judged at all.
pub(crate) fn refusal(history: &History, trouble: Option<&Trouble>, files: &mut Files) -> Option<InputError> {
    let mut failed = None;
    for &incident in &history.incidents {
        match incident {
            Incident::Error(Stage::Loading, place, error) => {
                return Some(InputError::at(format!("swipl cannot load the program: {error}"), files.locate(place)));
            }
            Incident::Ambiguous(name) => {
                return Some(InputError::new(format!(
                    "a table calls closures that it gets as data, and two modules define {name}; rename one of them"
                )));
            }
            Incident::Failed(goal) => _ = failed.get_or_insert(goal),
            _ => {}
        }
    }
    if !history.outcomes.is_empty() {
        return None;
    }
    let what = match failed {
        Some(goal) => format!("`{goal}` failed before it called a table"),
        None if history.incidents.iter().any(|it| matches!(it, Incident::Halted(_))) => {
            "the program halted before it called a table".into()
        }
        None if trouble.is_none() && history.has_no_table() => {
            return Some(InputError::new("nothing to check: the program declares no table"));
        }
        None => "the run called no table".into(),
    };
    let slip = history.incidents.iter().find_map(|&incident| match incident {
        Incident::EmptyTable(place, table, meant) => Some((place, table, meant)),
        _ => None,
    });
    Some(match (slip, trouble) {
        (Some((place, table, meant)), _) => InputError::at(
            format!(
                "{}: the table {table} has no clauses, and the run called no table; {meant} was probably meant, so \
                 correct the declaration",
                WarningKind::EmptyTable.name()
            ),
            files.locate(place),
        ),
        (None, Some(trouble)) => InputError::at(&trouble.message, files.locate(trouble.place)),
        (None, None) => InputError::new(format!("{what}; name a goal that calls one with --query")),
    })
}

/// What was run, and what a person might not expect of it.
pub(crate) fn notes(history: &History, files: &mut Files) -> Vec<Note> {
    let note = |message, location| Note { kind: NoteKind::Note, message, location };
    let entry = history.incidents.iter().rev().find_map(|incident| match incident {
        Incident::Entered(entry) => Some(entry),
        _ => None,
    });
    let ran = match entry {
        None => "its start-up goals",
        Some(Entry::Queries) => "the --query goals",
        Some(Entry::Main) => "its main goal",
        Some(Entry::Tests) => "its unit tests",
        Some(Entry::Tables) => "the most general call of each table, since the program itself calls none",
    };
    let calls = match history.outcomes.len() {
        1 => "1 outermost tabled call".to_owned(),
        count => format!("{count} different outermost tabled calls"),
    };
    let mut notes = vec![note(format!("swipl loaded the program and ran {ran}: {calls}"), None)];
    notes.extend(history.incidents.iter().filter_map(|&incident| match incident {
        Incident::Halted(place) => Some(note("the program halted".into(), files.locate(place))),
        Incident::Failed("main") => Some(note(
            "`main` failed; if it takes arguments, give them with --query 'main([first,second])'".into(),
            None,
        )),
        Incident::Failed(goal) => Some(note(format!("`{goal}` failed"), None)),
        Incident::Redefined(place, name) => {
            Some(note(format!("this defines {name} again, and swipl forgets its earlier clauses"), files.locate(place)))
        }
        _ => None,
    }));
    notes.extend(history.incidents.iter().find_map(|incident| match incident {
        Incident::Constrained(goal) => Some(note(
            format!(
                "{goal} was called with a constraint on a variable, and is judged without it; a constraint can change \
                 what the table keeps, so post it after the call"
            ),
            None,
        )),
        _ => None,
    }));
    let unreached = history.incidents.iter().filter_map(|incident| match incident {
        Incident::Unreached(table) => Some((*table).to_owned()),
        _ => None,
    });
    notes.extend(Note::unreached(unreached.collect()));
    notes
}
