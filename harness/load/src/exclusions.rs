//! One call that cannot be judged need not cost a program the verdict on its other calls.

use crate::history::{History, Outcome};
use indexmap::IndexMap;
use tabfuzz_check::{CheckError, Class, Examiner, Note, NoteKind, Report, Warning, WarningKind};
use tabfuzz_program::{Functor, InputError, Program, Step, Writer};

/// What the real run made of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fate {
    Evaluated,
    /// It gave no answers, but an exception that the program caught.
    Caught,
    /// It ran no clause, but read the table of an earlier call.
    Subsumed,
}

pub(crate) fn fates(history: &History, has_ended_well: bool) -> Vec<Fate> {
    let fate = |(at, outcome): (usize, &Outcome)| match outcome {
        Outcome::Unanswered { .. } if has_ended_well || at + 1 < history.outcomes.len() => Fate::Caught,
        _ if history.subsumed.binary_search(&at).is_ok() => Fate::Subsumed,
        _ => Fate::Evaluated,
    };
    history.outcomes.iter().enumerate().map(fate).collect()
}

/// The calls of one table that had one fate, and why they cannot be judged.
pub(crate) struct Exclusion {
    table: String,
    calls: usize,
    fate: Fate,
    /// `None` if evaluation ends in an exception here too.
    refusal: Option<InputError>,
}

impl Exclusion {
    pub fn message(&self) -> String {
        let Exclusion { table, calls, fate, refusal } = self;
        let (calls, is) = if *calls == 1 { ("1 call".into(), "is") } else { (format!("{calls} calls"), "are") };
        let cause = refusal.as_ref().map_or(String::new(), |refusal| format!(": {}", refusal.message));
        match fate {
            Fate::Evaluated => format!("{calls} of {table} {is} not judged{cause}"),
            Fate::Caught => format!("{calls} of {table} ended in an exception, and {is} not judged{cause}"),
            Fate::Subsumed => format!("{calls} of {table} only read the table of an earlier call, which is judged"),
        }
    }

    pub fn add_to(&self, report: &mut Report) {
        let message = self.message();
        if self.fate == Fate::Subsumed {
            report.notes.push(Note { kind: NoteKind::Note, message, location: None });
        } else {
            let location = self.refusal.as_ref().and_then(|refusal| refusal.location.as_deref().cloned());
            report.add_warning(Warning::new(WarningKind::PartialRun, message, location));
        }
    }
}

/// The script without the calls that cannot be judged. `None` if that is none of them, or all.
///
/// Answers that are not judged may be wrong. So if any are left out, the refusal stands unless the rest shows a fault.
pub(crate) fn narrow(
    program: &Program,
    fates: &[Fate],
    examiner: &mut Examiner,
) -> Result<Option<(Program, Vec<Exclusion>)>, CheckError> {
    let mut groups: IndexMap<(Option<Functor>, Fate), usize> = IndexMap::new();
    let mut fates = fates.iter();
    let group_of: Vec<Option<usize>> = program
        .steps()
        .map(|(query, step)| {
            let fate = (step == Step::Goal).then(|| fates.next())??;
            let group = groups.entry((program.terms.functor(query.body), *fate));
            let at = group.index();
            *group.or_default() += 1;
            Some(at)
        })
        .collect();
    let mut script = program.clone();
    let mut judge = |is_kept: &dyn Fn(usize) -> bool| {
        let steps = program.queries.iter().zip(&group_of).filter(|(_, group)| group.is_none_or(is_kept));
        script.queries = steps.map(|(query, _)| query.clone()).collect();
        match examiner.judge(&script) {
            Err(CheckError::Input(error)) => Ok(Err(error)),
            judged => judged.map(|judgement| Ok(judgement.class)),
        }
    };
    let (writer, mut exclusions) = (Writer::new(&program.terms, &program.operators), IndexMap::new());
    for (at, (&(table, fate), &calls)) in groups.iter().enumerate().filter(|_| groups.len() > 1) {
        let judged = judge(&|group| group == at)?;
        if judged.is_err() || (fate == Fate::Caught && judged == Ok(Class::Inconclusive)) {
            let table = table.map(|table| writer.functor(table)).unwrap_or_default();
            exclusions.insert(at, Exclusion { table, calls, fate, refusal: judged.err() });
        }
    }
    if exclusions.is_empty() || exclusions.len() == groups.len() {
        return Ok(None);
    }
    let class = judge(&|group| !exclusions.contains_key(&group))??;
    let is_mild =
        matches!(class, Class::Sound | Class::Benign | Class::OrderDependent | Class::Counting | Class::Inconclusive);
    match exclusions.values().find(|exclusion| is_mild && exclusion.fate == Fate::Evaluated) {
        Some(Exclusion { refusal: Some(refusal), .. }) => {
            let message = format!("{} (the calls that can be judged are {class})", refusal.message);
            Err(InputError { message, ..refusal.clone() }.into())
        }
        _ => Ok(Some((script, exclusions.into_values().collect()))),
    }
}
