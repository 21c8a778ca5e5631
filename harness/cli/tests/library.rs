//! The library, as someone with an evaluator of their own uses it.

use tabfuzz::{Campaign, Checker, Class, Evaluator, Failure, Finding, Profile, Replay};

const PROGRAM: &str =
    ":- op(700,xfx,costs).\n:- table costs(_,min).\ntea costs 4.\ntea costs 2.\nunused :- shell(x).\n";

type Answers = Result<Vec<Vec<String>>, Failure>;

struct With<F>(F);

impl<F: FnMut(&str, &[String]) -> Answers + Send> Evaluator for With<F> {
    fn answer(&mut self, program: &str, goals: &[String]) -> Answers {
        self.0(program, goals)
    }
}

fn class_with(answer: fn(&str, &[String]) -> Answers) -> Class {
    Checker::new().evaluator("mine", move || With(answer)).check(PROGRAM).unwrap().class()
}

fn panics_on_min(program: &str, _: &[String]) -> Answers {
    assert!(!program.contains("min)"), "min is not ready");
    Err(Failure::Unsupported("nothing else is either".into()))
}

#[test]
fn an_evaluator_gets_standard_text_and_is_judged_by_its_answers() {
    let right = |program: &str, goals: &[String]| {
        assert!(
            program.contains("costs(tea,2).") && !program.contains("shell") && !program.contains("?-"),
            "{program}"
        );
        assert!(goals.len() == 1 && goals[0].starts_with("costs("));
        Ok(vec![vec!["costs(tea, 2)".into()]])
    };
    assert_eq!(class_with(right), Class::Sound);
    assert_eq!(class_with(|_, _| Ok(vec![vec!["costs(tea,4)".into()]])), Class::EngineBug);
    assert_eq!(class_with(|_, _| Ok(Vec::new())), Class::EngineBug);
    assert_eq!(class_with(|_, _| Err(Failure::Timeout("an hour".into()))), Class::EngineBug);
    assert_ne!(class_with(|_, _| Err(Failure::Unsupported("min".into()))), Class::EngineBug);
    assert_eq!(class_with(panics_on_min), Class::EngineBug);
}

#[test]
fn an_evaluator_needs_a_name_of_its_own() {
    let error = Checker::new().evaluator("greedy", || With(panics_on_min)).check(PROGRAM).unwrap_err();
    assert!(error.to_string().contains("`greedy`"));
}

#[test]
fn a_campaign_leaves_findings_that_replay_with_the_evaluator() {
    let folder = tempfile::tempdir().unwrap();
    let campaign =
        Campaign::new(&folder).profile(Profile::Monotone).cases(30).evaluator("mine", || With(panics_on_min));
    let finding = Finding::read(campaign.run().unwrap().new_faults().next().unwrap()).unwrap();
    assert_eq!(finding.class(), Class::EngineBug);
    assert!(matches!(finding.replay().unwrap(), Replay::Skipped(why) if why.contains("mine")));
    assert_eq!(finding.replay_with(&Checker::new().evaluator("mine", || With(panics_on_min))).unwrap(), Replay::Same);
}
