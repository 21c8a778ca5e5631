//! Warnings: what a programmer should know whatever the class is.

use super::Analysis;
use super::conditions::Dependence;
use crate::Warning;
use tabfuzz_program::{Term, Writer};

impl Analysis<'_> {
    /// A final answer that no single derivation produced.
    fn invented(&self) -> Option<Term> {
        let plan = self.session.plan;
        if !plan.tables.iter().any(|tabled| tabled.scheme.is_product()) {
            return None;
        }
        let is_invented = |&atom: &Term| {
            self.session.table_of(atom).is_some_and(|it| plan.scheme(it).is_product())
                && self.session.watch.is_invented(atom)
        };
        let specified = self.runs.specified();
        let finals = specified
            .evaluation
            .aggregates
            .history()
            .filter(|&(_, live)| live && specified.run.stop.is_none())
            .map(|(atom, _)| atom);
        let answers = [&specified.run, &self.runs.directed, &self.runs.greedy.run]
            .into_iter()
            .flat_map(|run| run.answers.iter().flatten().copied());
        answers.chain(finals).find(is_invented)
    }

    /// Gives `found` the kind of each warning, and a way to word it.
    fn each_warning(&self, mut found: impl FnMut(&'static str, &dyn Fn(&Writer) -> String)) {
        let (watch, plan) = (&self.session.watch, self.session.plan);
        if let Dependence::Found(dependence) = &self.dependence {
            found("call-dependent", &|writer| {
                let call = |site: tabfuzz_eval::bottom_up::SiteId| {
                    writer.brief(self.runs.specified().evaluation.sites()[site].variant)
                };
                let (head, one, other) =
                    (writer.brief(dependence.instance.head), call(dependence.instance.site), call(dependence.other));
                format!(
                    "a rule depends on how it is called: it derives {head} for the call {one} in a way that it does not for {other}"
                )
            });
        }
        if let Some(atom) = self.invented() {
            found("invented-answer", &|writer| {
                format!(
                    "no single derivation gives {}: its moded arguments are aggregated one by one",
                    writer.brief(atom)
                )
            });
        }
        if let Some((table, first, second)) = watch.varied {
            found("nt-varies", &|writer| {
                let (name, first, second) =
                    (writer.functor(plan.scheme(table).functor), writer.brief(first), writer.brief(second));
                format!(
                    "calls of {name} pass both {first} and {second} as an `nt` argument, which B-Prolog does not tell apart"
                )
            });
        }
        if let Some(read) = watch.partial_total {
            found("partial-total", &|writer| {
                let [reader, atom, replacement] =
                    [read.reader, read.atom, read.replacement].map(|term| writer.brief(term));
                format!(
                    "a rule for {reader} read the total {atom} before it became {replacement}, so parts of it count more than once"
                )
            });
        }
        if let Some((order, old, new)) = watch.unrelated {
            found("po-keeps-one", &|writer| {
                let [order, old, new] = [Term::atom(order), old, new].map(|term| writer.brief(term));
                format!("{order} does not relate {old} and {new}, and SWI-Prolog's `po` keeps only the later of them")
            });
        }
    }

    pub(super) fn warning_kinds(&self) -> Vec<&'static str> {
        let mut kinds = Vec::new();
        self.each_warning(|kind, _| kinds.push(kind));
        kinds
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        self.each_warning(|kind, message| {
            warnings.push(Warning { kind: kind.into(), message: message(&self.session.writer()) })
        });
        warnings
    }
}
