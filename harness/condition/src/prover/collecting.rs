//! Goals that make a list of a changing value: `findall/3`, and helpers that map a growing set.

use super::analysis::Analysis;
use super::code::{Procedure, Rule, occurrences};
use super::execute::only_if;
use super::movement::Movement;
use super::obstacle::{Proving, Reason, Spot};
use super::path::{Move, Path, Paths, Raise, Slot};
use super::trend::Trends;
use super::types::Type;
use super::value::{Function, Measure, Trend, Value, Values};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::has_cut;
use tabfuzz_program::{Term, Terms, sym};

/// A helper that makes one item of each item of a list, and passes its other arguments on.
struct Map {
    step: Rule,
    /// The goals that make one item.
    goals: Vec<Term>,
    /// The positions of its two lists.
    lists: [usize; 2],
}

fn as_map(terms: &Terms, rules: &[Rule]) -> Option<Map> {
    let [base, step] = rules else { return None };
    let (base, step) = if base.body == Term::TRUE { (base, step) } else { (step, base) };
    let mut goals = terms.conjuncts(step.body);
    let again = goals.pop().filter(|&goal| terms.functor(goal) == terms.functor(step.head))?;
    let count = |var, rule: &Rule| occurrences(terms, var, rule.head) + occurrences(terms, var, rule.body);
    let mut lists = Vec::new();
    for (position, ((&last, &whole), &rest)) in
        terms.args(base.head).iter().zip(terms.args(step.head)).zip(terms.args(again)).enumerate()
    {
        match terms.pair(whole, sym::CONS) {
            Some((_, tail)) if last == Term::NIL && tail == rest && count(tail, step) == 2 => lists.push(position),
            None if whole == rest && count(last, base) == 1 => {}
            _ => return None,
        }
    }
    let is_plain = base.body == Term::TRUE && !has_cut(terms, step.body);
    Some(Map { step: *step, goals, lists: lists.try_into().ok().filter(|_| is_plain)? })
}

impl<'a> Analysis<'a> {
    /// `findall/3`, whose goal leads from `path` to `ends`.
    pub fn collect(
        &mut self,
        mut path: Path<'a>,
        mut ends: Paths<'a>,
        template: &Value,
        result: &Value,
        spot: Spot,
    ) -> Proving<Paths<'a>> {
        let is_counted_alike =
            ends.iter().all(|end| !end.has_changing_guard_since(&path)) || planted(Fault::FindallKeepsLength);
        let (mut item, mut movement) = (Type::Never, Movement::Stays);
        for end in &mut ends {
            end.guards.drain(..path.guards.len());
            end.check_sizes(std::slice::from_ref(template))?;
            self.keep_guards(end)?;
            item = item.join(&end.type_of(template));
            movement = movement.or(&self.movement(end, template));
        }
        if !item.is_ground() {
            return Err(Reason::Unification.into());
        }
        let known = Type::list(item, false);
        path.unknowns += usize::from(is_counted_alike && movement == Movement::Stays);
        let list = if is_counted_alike {
            path.moved(&known, &movement.of_items())
        } else {
            path.variable(Slot::Raised(known))
        };
        // Each solution lasts, so there is still one if there was, and the best is no worse.
        let given = |function| Value::computed(function, [&list]);
        let moves = match movement {
            _ if is_counted_alike => Vec::new(),
            Movement::Stays => vec![(list.clone(), Measure::Inclusion, true)],
            Movement::Moves(Measure::Term | Measure::Number, Trend::Moves { up, .. })
                if path.has_orderly_items(&list) =>
            {
                vec![(given(if up { Function::Greatest } else { Function::Least }), Measure::Number, up)]
            }
            _ => Vec::new(),
        };
        let has_any = (!is_counted_alike).then(|| (given(Function::HasItems), Measure::Number, true));
        path.moves.extend(moves.into_iter().chain(has_any).map(|(value, measure, up)| Move {
            value,
            measure,
            trend: Trend::weakly(up),
        }));
        Ok(only_if(path.give(result, list, spot)?, path))
    }

    /// A helper that maps a list which gains or loses items gives a list that does so too, if it maps each item to one.
    pub fn map_over_set(
        &mut self,
        path: &Path<'a>,
        helper: Procedure,
        args: &[Value],
        spot: Spot,
    ) -> Proving<Option<Paths<'a>>> {
        let rules: Vec<Rule> = self.code.rules(helper).take(3).collect();
        let Some(map) = as_map(self.terms, &rules) else { return Ok(None) };
        let [input, output] = if path.is_free(&args[map.lists[0]]) { [map.lists[1], map.lists[0]] } else { map.lists };
        let is_fixed =
            |at: usize| map.lists.contains(&at) || !path.changes(&args[at]) && path.type_of(&args[at]).is_ground();
        let (known, trend) = (path.type_of(&args[input]), Trends::new(path).of(&args[input], Measure::Inclusion));
        if trend == Trend::Unknown
            || !path.is_free(&args[output])
            || !known.is_ground()
            || !(0..args.len()).all(is_fixed)
        {
            return Ok(None);
        }
        // The item is taken to change, so that each goal which has it is looked into.
        let mut one = Path { raise: Some(Raise::default()), ..path.without_guards() };
        let (item, made) = (one.moved(&known.item(), &Movement::Anyhow), one.variable(Slot::Free));
        let mut call: Values = args.into();
        (call[input], call[output]) =
            (Value::cons(item, one.variable(Slot::Free)), Value::cons(made.clone(), one.variable(Slot::Free)));
        let Some(frame) = self.enter(&mut one, map.step, &call)? else { return Ok(None) };
        let ends = self.solve_all(one, &map.goals, frame)?;
        let is_function =
            |end: &Path| end.guards.is_empty() && end.unknowns == path.unknowns || planted(Fault::MapsNeverFail);
        let [end] = &ends[..] else { return Ok(None) };
        end.check_size(&made)?;
        if !is_function(end) || !end.type_of(&made).is_ground() || known.as_list().is_none() {
            return Ok(None);
        }
        let mut path = path.clone();
        let list = path.moving(Type::list(end.type_of(&made), false), Measure::Inclusion, trend);
        Ok(Some(only_if(path.give(&args[output], list, spot)?, path)))
    }
}
