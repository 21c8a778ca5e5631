//! Closures that are known only at run time. `tabfuzz_call/N` has a clause for each predicate that one may name.

use super::goals::is_implemented;
use super::{Set, Translator, variables};
use tabfuzz_program::{Functor, Sym, Term, sym};

const DISPATCHER: &str = "tabfuzz_call";
const MOST_BUILT_IN_ARGUMENTS: usize = 8;

impl Translator<'_> {
    pub(super) fn dispatched(&mut self, closure: Term, extra: usize) -> Term {
        let name = self.tagged(DISPATCHER);
        self.closure_arities.insert(extra);
        self.terms.compound(name, &[closure])
    }

    pub(super) fn write_dispatchers(&mut self) -> Result<(), String> {
        if self.closure_arities.is_empty() {
            return Ok(());
        }
        self.text.push_str("\n% What a closure may call.\n");
        let targets = self.targets();
        let mut done = 0;
        while let Some(&extra) = self.closure_arities.get_index(done) {
            self.write_dispatcher(&targets, extra as u32)?;
            done += 1;
        }
        Ok(())
    }

    /// The predicates whose names occur in the program's data.
    fn targets(&self) -> Vec<Functor> {
        let names: Set<Sym> = self.data.iter().map(|functor| functor.name).collect();
        let mut targets: Set<Functor> = self.defined.keys().copied().filter(|own| names.contains(&own.name)).collect();
        let has_conditions = names.contains(&sym::ARROW) || names.contains(&sym::SOFT_ARROW);
        // Calling the parts one by one would lose the scope of a cut, and the else of a condition.
        let survives = |&name: &Sym| name != sym::CUT && !(name == sym::SEMICOLON && has_conditions);
        for name in names.iter().copied().filter(survives) {
            let arities = (0..=MOST_BUILT_IN_ARGUMENTS).filter(|&arity| is_implemented(self.terms.text(name), arity));
            targets.extend(arities.map(|arity| Functor::new(name, arity)));
        }
        targets.retain(|&target| target.name != sym::CARET || self.defined.contains_key(&target));
        targets.into_iter().collect()
    }

    fn write_dispatcher(&mut self, targets: &[Functor], extra: u32) -> Result<(), String> {
        let name = self.tagged(DISPATCHER);
        let cut = Term::atom(sym::CUT);
        let refusal = self.decline("a closure is not one that tabfuzz can vouch for");
        let general = self.terms.compound(name, &variables(0..extra + 1));

        let var = self.terms.sym("var");
        let is_unbound = self.terms.compound(var, &[Term::var(0)]);
        let body = self.terms.conjunction(&[is_unbound, cut, refusal]);
        self.write_rule(general, body)?;

        for target in targets.iter().filter(|target| target.arity >= extra) {
            let own = target.arity - extra;
            let goal = self.terms.compound(target.name, &variables(0..target.arity));
            let Ok(goal) = self.closure(goal, 0) else { continue };
            let mut args = vec![self.terms.compound(target.name, &variables(0..own))];
            args.extend(variables(own..target.arity));
            let (head, body) = (self.terms.compound(name, &args), self.terms.conjunction(&[cut, goal]));
            self.write_rule(head, body)?;
        }
        self.write_rule(general, refusal)
    }
}
