//! Whatever a sentence says that an evaluator did, that evaluator's steps on that goal must show.

use crate::{cases, checker};
use tabfuzz_check::{Class, Explanation, Timeline, TraceLine};
use tabfuzz_generators::Profile;
use tabfuzz_program::Dialect;

/// The text between two phrases.
fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

/// The step at which `loser` leaves its table, or fails to enter it, because of `winner`.
fn gives_way<'a>(timeline: &'a Timeline, loser: &str, winner: &str) -> Option<&'a TraceLine> {
    let has = |atoms: &[String], atom: &str| atoms.iter().any(|other| other == atom);
    timeline.steps.iter().enumerate().find_map(|(at, step)| {
        let is_dropped = step.text.starts_with(&format!("{loser} is ")) && !has(&step.added, loser);
        let mut so_far = timeline.steps[..=at].iter().filter(|earlier| earlier.table == step.table);
        let is_held = so_far
            .rfind(|it| has(&it.added, winner) || has(&it.removed, winner))
            .is_some_and(|it| has(&it.added, winner));
        ((is_dropped || has(&step.removed, loser)) && is_held).then_some(step)
    })
}

/// Checks one explanation, and says whether its sentence named a step.
fn is_borne_out(Explanation { report, derivation, timelines }: &Explanation) -> Result<bool, String> {
    let (sentence, goal) = (report.summary.as_str(), &report.goals[report.deciding_goal.ok_or("no goal decides")?]);
    let check = |holds: bool, what: &str| if holds { Ok(()) } else { Err(what.to_owned()) };
    let subject = sentence.split([',', ':']).next().unwrap_or_default().to_lowercase();
    let named = || timelines.iter().filter(|it| subject.split(' ').any(|word| word == it.evaluator));
    let claim = format!(
        "{}, ",
        sentence.split(", because").next().unwrap_or_default().split(", and agg").next().unwrap_or_default()
    );
    for timeline in named() {
        let answers = goal.results[&timeline.evaluator].answers.as_ref().ok_or("an evaluator that stopped is named")?;
        let has = |atom: &str| answers.iter().any(|answer| answer == atom);
        let said = |verbs: [&str; 2]| verbs.iter().find_map(|verb| claim.split_once(verb)?.1.strip_suffix(", "));
        check(said([" miss ", " misses "]).is_none_or(|atom| !has(atom)), "the missed answer is there")?;
        check(said([" give ", " gives "]).is_none_or(has), "the extra answer is not there")?;
    }
    for timeline in timelines {
        let mut goals = timeline.steps.iter().filter(|step| matches!(step.kind, "goal" | "restart"));
        check(goals.nth(1).is_none(), "the steps are of several goals")?;
    }
    for node in derivation.iter().filter(|_| timelines.iter().all(|it| !it.truncated)) {
        let Some(winner) = &node.replaced_by else { continue };
        check(
            *winner != derivation[0].atom || report.class == Class::Leak,
            "an atom is thrown away for the lost answer",
        )?;
        check(
            timelines.iter().any(|it| gives_way(it, &node.atom, winner).is_some()),
            "no run throws the marked atom away",
        )?;
    }
    let pairs = [
        between(sentence, "a rule needs ", ", which")
            .zip(sentence.strip_suffix('.').and_then(|it| it.split_once("gives way to ")).map(|it| it.1)),
        between(sentence, "because ", " gives way to ").zip(between(sentence, " gives way to ", " in the table")),
        between(sentence, " read ", " before ")
            .zip(between(sentence, " before ", " replaced it"))
            .filter(|_| report.class == Class::Leak),
    ];
    let Some((loser, winner)) = pairs.into_iter().flatten().next() else {
        return check(!sentence.contains("gives way"), "the sentence was not understood").map(|()| false);
    };
    for timeline in named().filter(|timeline| !timeline.truncated) {
        let step = gives_way(timeline, loser, winner).ok_or("a named evaluator makes no such replacement")?;
        check(step.decisive || report.class == Class::Leak, "the replacement is not the marked step")?;
        let lost = between(sentence, "because ", " is never derived");
        check(
            lost.is_none_or(|lost| timeline.steps.iter().all(|it| !it.added.iter().any(|atom| atom == lost))),
            "it is derived",
        )?;
    }
    Ok(true)
}

#[test]
fn every_sentence_is_borne_out_by_the_run_that_it_explains() {
    let (mut disputes, mut named_steps) = (0, 0);
    for (profile, dialect) in
        [(Profile::Mixed, Dialect::Reference), (Profile::Lattices, Dialect::Swi), (Profile::Strata, Dialect::Yap)]
    {
        let mut checker = checker(dialect);
        for program in cases(profile, dialect, 1500) {
            let class = checker.judge(&program).unwrap().class;
            if class != Class::Sound {
                let explanation = checker.explain(&program).unwrap();
                let fail = |what| panic!("{what}\n{}\n{}", explanation.report.summary, program.to_text());
                named_steps += usize::from(is_borne_out(&explanation).unwrap_or_else(fail));
                disputes += usize::from(matches!(class, Class::Unsound | Class::Leak));
            }
        }
    }
    assert!(disputes > 150 && named_steps * 10 > disputes * 9, "{named_steps} sentences name a step, of {disputes}");
}
