use tabfuzz_campaign::{Shrinker, is_finding};
use tabfuzz_check::{CAMPAIGN_BUDGET, Examiner, Judgement, Options};
use tabfuzz_findings::{Finding, Origin};
use tabfuzz_generators::{Config, case};
use tabfuzz_program::{Clause, Dialect, Mode, Program, Sym, Term, Terms, View};

/// Calls `test` on the first generated programs of each dialect that deserve a finding.
fn each_interesting(count: usize, mut test: impl FnMut(&mut Examiner, &Program, &Judgement)) {
    for &dialect in Dialect::ALL {
        let options = Options { dialect, budget: Some(CAMPAIGN_BUDGET), ..Options::default() };
        let mut examiner = Examiner::new(options, &[]).unwrap();
        let mut tested = 0;
        for program in (0..5000).map(|number| case(11, number, &Config { dialect, ..Config::default() })) {
            let judgement = examiner.judge(&program).unwrap();
            if is_finding(&judgement) {
                test(&mut examiner, &program, &judgement);
                tested += 1;
            }
            if tested == count {
                break;
            }
        }
        assert_eq!(tested, count);
    }
}

fn minimised(examiner: &mut Examiner, program: &Program, judgement: &Judgement) -> Finding {
    Shrinker(examiner).minimise(program, judgement, Origin::default(), &|| false).unwrap().unwrap().finding
}

/// The program without each one of its clauses, and without each one goal of a body.
fn one_part_less(program: &Program) -> Vec<Program> {
    let mut smaller = Vec::new();
    for (at, clause) in program.clauses.iter().enumerate() {
        let mut without = program.clone();
        without.clauses.remove(at);
        smaller.push(without);
        for goal in 0..program.terms.conjuncts(clause.body).len() {
            let (mut without, mut goals) = (program.clone(), program.terms.conjuncts(clause.body));
            goals.remove(goal);
            let body = without.terms.conjunction(&goals);
            without.clauses[at] = Clause::new(&mut without.terms, clause.head, body);
            smaller.push(without);
        }
    }
    smaller
}

#[test]
fn a_finding_keeps_its_verdict_and_has_no_clause_or_goal_to_spare() {
    let mut sizes = Vec::new();
    each_interesting(30, |examiner, program, judgement| {
        let finding = minimised(examiner, program, judgement);
        let small = finding.read_program("finding").unwrap();
        let verdict = |it: &Judgement| (it.class, it.goal_disagree.clone());
        assert_eq!(verdict(&examiner.judge(&small).unwrap()), verdict(judgement));
        assert_eq!(finding.class, judgement.class);
        for smaller in one_part_less(&small) {
            let still = |other: Judgement| verdict(&other) == verdict(judgement);
            assert!(!examiner.judge(&smaller).is_ok_and(still), "{}\n{}", finding.program, smaller.to_text());
        }
        sizes.push(small.clauses.len());
    });
    sizes.sort_unstable();
    assert!(sizes[sizes.len() / 2] <= 4, "{sizes:?}");
}

/// A copy in which the program's own predicates have other names, in another alphabetical order.
fn with_other_names(program: &Program) -> Program {
    let mut copy = program.clone();
    let heads = program.clauses.iter().filter_map(|clause| program.terms.functor(clause.head));
    let own: Vec<_> = heads.chain(program.tables.iter().map(|table| table.functor())).collect();
    let rename = |terms: &mut Terms, name: Sym, arity: usize| match own
        .iter()
        .position(|functor| functor.name == name && functor.arity as usize == arity)
    {
        Some(at) => terms.sym(&format!("other name {}", 999 - at)),
        None => name,
    };
    fn map(terms: &mut Terms, term: Term, rename: &dyn Fn(&mut Terms, Sym, usize) -> Sym) -> Term {
        let (name, args) = match terms.view(term) {
            View::Atom(name) => (name, Vec::new()),
            View::Compound(name, args) => (name, args.to_vec()),
            _ => return term,
        };
        let args: Vec<Term> = args.into_iter().map(|arg| map(terms, arg, rename)).collect();
        let name = rename(terms, name, args.len());
        terms.compound(name, &args)
    }
    let terms = &mut copy.terms;
    for clause in copy.clauses.iter_mut().chain(&mut copy.queries) {
        (clause.head, clause.body) = (map(terms, clause.head, &rename), map(terms, clause.body, &rename));
    }
    for table in &mut copy.tables {
        table.name = rename(terms, table.name, table.modes.len());
        for mode in &mut table.modes {
            match mode {
                Mode::Lattice(name) => *name = rename(terms, *name, 3),
                Mode::Po(name) => *name = rename(terms, *name, 2),
                _ => {}
            }
        }
    }
    copy
}

#[test]
fn renamed_copies_shrink_to_the_same_finding() {
    each_interesting(12, |examiner, program, judgement| {
        let copy = Program::parse(&with_other_names(program).to_text()).unwrap();
        assert!(!copy.same_as(program));
        assert_eq!(minimised(examiner, &copy, judgement), minimised(examiner, program, judgement));
        let mut id = |program| Shrinker(examiner).record(program, Origin::default()).unwrap().id;
        assert_eq!(id(&copy), id(program));
    });
}
