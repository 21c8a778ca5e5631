//! Finds how a program itself calls a table that needs bound inputs: in `main`, a directive or a unit test.

use tabfuzz_program::{Functor, Outline, Program, Span, Table, Term, Terms, Writer};

pub enum Example {
    /// A call whose inputs stand in the text, and where.
    Call(String, Span),
    /// The program runs something by itself, but works its inputs out.
    Entry,
}

pub fn example(program: &Program, wanted: Functor) -> Option<Example> {
    let mut terms = program.terms.clone();
    let (mut bodies, mut has_entry) = (Vec::new(), false);
    for (index, source) in program.sources.iter().enumerate() {
        let outline = Outline::read(source, index as u32, &mut terms, &[]);
        let name = |term| terms.functor(term).map_or("", |functor| terms.text(functor.name));
        let goals = outline.directives.iter().filter(|&&(goal, _)| !matches!(name(goal), "table" | "dynamic"));
        bodies.extend(goals.map(|&(goal, span)| (goal, span)));
        has_entry |= outline.directives.iter().any(|&(goal, _)| matches!(name(goal), "initialization" | "begin_tests"));
        for clause in &outline.clauses {
            has_entry |= name(clause.head) == "main";
            if terms.functor(clause.head).is_some_and(|head| program.table(head).is_none()) {
                bodies.push((clause.body, clause.span));
            }
        }
    }
    let table = program.table(wanted)?;
    let found = |is_wanted: &dyn Fn(Term) -> bool| {
        bodies.iter().find_map(|&(body, span)| {
            let mut call = None;
            terms.walk(body, |part| {
                call = call.or(is_wanted(part).then_some(part));
                call.is_none()
            });
            Some((call?, span))
        })
    };
    let callers = callers(program, wanted);
    let is_wrapper = |goal: Term| {
        terms.functor(goal).is_some_and(|it| callers.contains(&it))
            && terms.args(goal).first().is_some_and(|it| it.is_ground())
    };
    let (call, span) = match found(&|goal| has_inputs(&terms, table, goal)) {
        Some((call, span)) => (with_free_values(&mut terms, table, call), span),
        None => match found(&is_wrapper) {
            Some(found) => found,
            None => return has_entry.then_some(Example::Entry),
        },
    };
    Some(Example::Call(Writer::new(&terms, &program.operators).term(call), span))
}

/// Whether `goal` calls the table with its first index argument given.
fn has_inputs(terms: &Terms, table: &Table, goal: Term) -> bool {
    let mut inputs = table.modes.iter().zip(terms.args(goal)).filter(|(mode, _)| !mode.is_moded());
    terms.functor(goal) == Some(table.functor()) && inputs.next().is_some_and(|(_, input)| input.is_ground())
}

fn with_free_values(terms: &mut Terms, table: &Table, call: Term) -> Term {
    let mut args = terms.args(call).to_vec();
    let mut next = 0;
    terms.each_var(call, |number| next = next.max(number + 1));
    table.moded().zip(next..).for_each(|((position, _), number)| args[position] = Term::var(number));
    terms.compound(table.name, &args)
}

/// The predicates with a rule that calls `wanted`.
fn callers(program: &Program, wanted: Functor) -> Vec<Functor> {
    let terms = &program.terms;
    let calls = |body| terms.conjuncts(body).into_iter().any(|goal| terms.functor(goal) == Some(wanted));
    let heads =
        program.clauses.iter().filter(|clause| calls(clause.body)).filter_map(|clause| terms.functor(clause.head));
    heads.filter(|&head| head != wanted).collect()
}
