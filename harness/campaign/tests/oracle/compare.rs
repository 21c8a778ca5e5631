//! Holds each part of a report against the oracle.

use crate::conditions::{Ways, Witnesses};
use crate::modes::{Column, all, any};
use crate::prolog::Prolog;
use crate::strata::{Flaw, Stratum};
use crate::tree::{Opinion, Set, Tree, pass};
use tabfuzz_check::{Class, GoalReport, Report, Schedules, Status, Verdict, WitnessKind, WrittenWitness};

/// What was compared on one program, and what differed.
#[derive(Default)]
pub struct Notes {
    pub compared: Vec<String>,
    pub faults: Vec<String>,
}

impl Notes {
    pub fn expect(&mut self, what: impl Into<String>, holds: bool, detail: impl std::fmt::Debug) {
        let what = what.into();
        if !holds {
            self.faults.push(format!("{what}\n  oracle: {detail:?}"));
        }
        self.compared.push(what);
    }
}

fn atoms(texts: &[String]) -> Set {
    texts.iter().map(|text| Tree::read(text)).collect()
}

pub fn answers(report: &Report, evaluator: &str) -> Opinion<Set> {
    let texts = report.results.get(evaluator).and_then(|outcome| outcome.answers.as_ref());
    texts.map_or(pass(format!("{evaluator} gave no answers")), |texts| Ok(atoms(texts)))
}

fn warns(report: &Report, kind: &str) -> bool {
    report.warnings.iter().any(|warning| warning.kind == kind)
}

/// Compares the report on a program without queries.
pub fn compare(prolog: &Prolog, report: &Report, notes: &mut Notes) -> Opinion<()> {
    let goals = prolog.strata()?;
    // Each stratum stands on the reported answers of those below, so that both sides break ties alike.
    let reported = answers(report, "post-processing");
    let mut facts = reported.clone().unwrap_or_default();
    let mut models = Vec::new();
    for goals in &goals {
        let stratum = Stratum { prolog, goals, facts: &facts };
        let model = match stratum.model()? {
            Ok(model) => model,
            Err(flaw) => return flawed(prolog, flaw, report, notes),
        };
        let expected = prolog.aggregate(&model)?;
        if reported.is_ok() {
            notes.expect("post-processing", prolog.agree(&expected, &stratum.part(&facts))?, &expected);
        } else if stratum.has_ties(&model)? {
            return pass("ties, and no answers to break them by");
        } else {
            facts.extend(expected);
        }
        models.push(model);
    }
    if reported.is_err() {
        // Another evaluator may meet a flaw in values that the model lacks.
        let is_flawed =
            report.class == Class::BadLattice || report.results["post-processing"].status == Status::Undefined;
        let ran_out = report.results["post-processing"].reason.as_ref().is_some_and(|why| why.contains("budget"));
        notes.expect("post-processing stops for a reason", is_flawed || ran_out, &facts);
        return pass("post-processing stopped");
    }
    let strata: Vec<_> = goals.iter().map(|goals| Stratum { prolog, goals, facts: &facts }).zip(models).collect();
    greedy(prolog, &goals, report, notes)?;
    // A leak, a wrong answer or a rule that depends on its call can meet values that no model has.
    let may_leak = strata.len() > 1 && report.results.contains_key("batch");
    if !may_leak && report.disagree.is_empty() && report.warnings.is_empty() {
        notes.expect("lawful", report.class != Class::BadLattice, "no law is broken");
    }
    if [report.condition.verdict, report.per_call.verdict].contains(&Verdict::Unknown) {
        return pass("the checker's budget ran out");
    }
    let has_loss = condition(&strata, report, notes)?;
    for declaration in prolog.tables.values() {
        let kinds = declaration.columns.iter().map(|(_, column)| format!("{column:?}"));
        let mut kinds: Vec<_> = kinds.map(|kind| kind.split('(').next().unwrap().to_lowercase()).collect();
        kinds.extend((kinds.len() > 1).then(|| "several".into()));
        kinds.extend(declaration.entails.then(|| "aggregate".into()));
        kinds.extend((declaration.ranks > Some(1)).then(|| "limit".into()));
        notes.compared.extend(kinds.iter().map(|kind| format!("mode {kind}")));
    }
    per_call(&strata, report, has_loss, notes)?;
    schedules(&strata, report, notes)
}

fn flawed(prolog: &Prolog, flaw: Flaw, report: &Report, notes: &mut Notes) -> Opinion<()> {
    if flaw == Flaw::Lawless {
        if warns(report, "po-keeps-one") {
            return pass("unrelated values under SWI-Prolog's po");
        }
        notes.expect("bad-lattice", report.class == Class::BadLattice, flaw);
        return Ok(());
    }
    let is_undefined =
        ["post-processing", "greedy"].iter().all(|name| report.results[*name].status == Status::Undefined);
    // Another goal may be worse, and a total that was never finished leaves its own open.
    let is_counting = |goal: &GoalReport| {
        let directed = goal.results.get("local").unwrap_or_else(|| &goal.results["batch"]);
        goal.class == Class::Counting || goal.class == Class::Inconclusive && directed.status == Status::Stopped
    };
    notes.expect(
        "counting",
        report.class == Class::BadLattice || (report.goals.iter().any(is_counting) && is_undefined),
        flaw,
    );

    // Without recursion, a table holds the total over derivations, unless batched scheduling leaks into it.
    let reported = answers(report, "local")
        .or_else(|why| if prolog.tables.len() == 1 { answers(report, "batch") } else { Err(why) })?;
    let mut facts = Set::new();
    for goals in prolog.strata()? {
        let stratum = Stratum { prolog, goals: &goals, facts: &facts };
        let heads: Vec<_> = stratum.instances(&Set::new())?.into_iter().map(|instance| instance.head).collect();
        let recurses = stratum.instances(&heads.iter().cloned().collect())?.len() > heads.len();
        let is_orderly = |(_, column): &(usize, Column)| matches!(column, Column::Sum | Column::Min | Column::Max);
        if recurses
            || goals.len() > 1
            || warns(report, "call-dependent")
            || !prolog.declaration(&goals[0]).columns.iter().all(is_orderly)
        {
            return pass("totals that depend on the order");
        }
        let totals = prolog.aggregate(&heads)?;
        notes.expect("totals", totals == stratum.part(&reported), &totals);
        facts.extend(totals);
    }
    Ok(())
}

fn greedy(prolog: &Prolog, strata: &[Vec<Tree>], report: &Report, notes: &mut Notes) -> Opinion<()> {
    let facts = answers(report, "greedy")?;
    for goals in strata {
        let stratum = Stratum { prolog, goals, facts: &facts };
        let (expected, met) = stratum.greedy()?;
        // Where a rule tells tied values apart, the result depends on which was kept.
        let is_determined = !stratum.has_ties(&met)?
            || stratum
                .model()?
                .is_ok_and(|model| stratum.witnesses(&model).is_ok_and(|found| found.exact && found.loss.is_none()));
        if is_determined {
            notes.expect("greedy", prolog.agree(&expected, &stratum.part(&facts))?, &expected);
        }
    }
    Ok(())
}

/// Says whether there is a loss.
fn condition(strata: &[(Stratum, Set)], report: &Report, notes: &mut Notes) -> Opinion<bool> {
    let found = strata.iter().map(|(stratum, model)| stratum.witnesses(model)).collect::<Opinion<Vec<_>>>()?;
    let (verdict, witness) = (report.condition.verdict, report.condition.witness.as_ref());
    let kind = witness.map(|witness| witness.kind);
    let has_loss = found.iter().any(|found| found.loss.is_some());
    if has_loss {
        notes.expect("loss", verdict == Verdict::Violated && kind == Some(WitnessKind::Loss), &found);
    } else if found.iter().any(|found| found.gain.is_some()) {
        notes.expect("gain", verdict == Verdict::Violated, &found);
    } else if found.iter().all(|found| found.exact) {
        notes.expect(format!("{verdict:?}").to_lowercase(), verdict <= Verdict::Holds, &found);
    }
    if let Some(witness) = witness {
        let set = atoms(&witness.atoms);
        let home = strata.iter().position(|(_, model)| !set.is_empty() && set.is_subset(model));
        notes.expect("witness in a model", home.is_some(), &set);
        if let Some(home) = home {
            check_witness(&strata[home].0, witness, &found[home], notes)?;
        }
    }
    Ok(has_loss || kind == Some(WitnessKind::Loss))
}

fn check_witness(stratum: &Stratum, witness: &WrittenWitness, found: &Witnesses, notes: &mut Notes) -> Opinion<()> {
    let prolog = stratum.prolog;
    let set = atoms(&witness.atoms);
    let direct = prolog.aggregate(&stratum.step(&set)?)?;
    notes.expect("witness: direct", prolog.agree(&direct, &atoms(&witness.direct))?, &direct);
    let is_real = any(Ways::new(prolog).of(&set)?, |table| {
        let aggregated = prolog.aggregate(&stratum.step(&table)?)?;
        let (less, more) =
            if witness.kind == WitnessKind::Loss { (&aggregated, &direct) } else { (&direct, &aggregated) };
        Ok(prolog.agree(&aggregated, &atoms(&witness.aggregated))? && !prolog.covers_all(less, more)?)
    })?;
    notes.expect("witness: aggregated", is_real, "no way of breaking ties gives that");
    if let Some(smallest) = if witness.kind == WitnessKind::Loss { &found.loss } else { &found.gain } {
        notes.expect("witness: smallest", smallest.len() == set.len(), smallest);
    }
    Ok(())
}

fn home<'a, 'b>(strata: &'a [(Stratum<'b>, Set)], call: &Tree) -> &'a (Stratum<'b>, Set) {
    strata.iter().find(|(stratum, _)| stratum.owns(call)).expect("a table has a stratum")
}

/// The variants that `goals` reach over the models, and whether one of them depends on how it is called.
pub fn variants(strata: &[(Stratum, Set)], goals: Set) -> Opinion<(Set, bool)> {
    let (prolog, home) = (strata[0].0.prolog, |call: &Tree| home(strata, call));
    let mut variants = Set::new();
    prolog.called.replace(goals);
    loop {
        for call in &variants {
            let (stratum, model) = home(call);
            stratum.solve(call, &|_| Some(model))?;
        }
        if *prolog.called.borrow() == variants {
            break;
        }
        variants = prolog.called.borrow().clone();
    }
    let is_dependent = any(&variants, |call| home(call).0.depends_on_call(call, &home(call).1))?;
    Ok((variants, is_dependent))
}

fn per_call(strata: &[(Stratum, Set)], report: &Report, has_loss: bool, notes: &mut Notes) -> Opinion<()> {
    let home = |call: &Tree| home(strata, call);
    let (variants, is_dependent) = variants(strata, strata.iter().flat_map(|(it, _)| it.goals).cloned().collect())?;
    if is_dependent {
        notes.expect("call-dependent", warns(report, "call-dependent"), &variants);
        return Ok(());
    }
    notes.expect("not call-dependent", !warns(report, "call-dependent"), &variants);
    for call in &variants {
        if let Some(instance) = home(call).0.per_call_loss(call, &home(call).1)? {
            let what = if has_loss { "per-call loss" } else { "per-call loss alone" };
            notes.expect(what, report.per_call.verdict == Verdict::Violated, (call, instance));
            return Ok(());
        }
    }
    notes.expect("per-call holds", report.per_call.verdict <= Verdict::Holds, &variants);
    Ok(())
}

fn schedules(strata: &[(Stratum, Set)], report: &Report, notes: &mut Notes) -> Opinion<()> {
    notes.expect("schedules for benign", report.schedules.is_some() == (report.class == Class::Benign), report.class);
    let Some(verdict) = report.schedules else { return Ok(()) };
    let is_right = |stratum: &Stratum, table: &Set| stratum.prolog.agree(table, &stratum.part(stratum.facts));
    let is_safe = all(strata, |(stratum, _)| all(stratum.endings(Set::new())?, |table| is_right(stratum, &table)))?;
    let expected = if is_safe { Schedules::Safe } else { Schedules::Fragile };
    notes.expect(format!("{expected:?}").to_lowercase(), verdict == expected, expected);
    if verdict == Schedules::Fragile {
        let head = |rule: Tree| if rule.parts().0 == ":-" { rule.args()[0].clone() } else { rule };
        let heads: Vec<_> = report.firing_order.iter().map(|text| head(Tree::read(text))).collect();
        let loses = any(strata, |(stratum, _)| {
            let mut table = Set::new();
            for head in heads.iter().filter(|head| stratum.owns(head)) {
                if !stratum.step(&table)?.contains(head) {
                    return Ok(false);
                }
                table = stratum.prolog.aggregate(table.iter().chain([head]))?;
            }
            Ok(stratum.prolog.covers_all(&table, &stratum.step(&table)?)? && !is_right(stratum, &table)?)
        })?;
        notes.expect("firing order", loses, &heads);
    }
    Ok(())
}
