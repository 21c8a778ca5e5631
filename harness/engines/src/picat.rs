//! A Prolog file in Picat's syntax, since Picat has B-Prolog's engine but not its reader.
//!
//! Picat takes Horn clauses, but reads a compound argument of a goal as a function call unless `$` stands before it.
//! Its own built-ins differ from Prolog's, which it keeps in the module `bp`.

use crate::description::Description;
use crate::syntax::atom_text;
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_program::{Functor, Term, Terms, View, read_term, sym, with_stack};

struct Rewriter<'a> {
    engine: &'a Description,
    terms: Terms,
    defined: FxHashSet<Functor>,
    /// The clauses of predicates that stand for the goals of `findall/3`.
    lifted: Vec<String>,
}

/// In `prolog`, a clause ends at the end of a line, and a comment has a line of its own.
pub fn rewritten(engine: &Description, prolog: &str) -> Result<String, String> {
    let mut rewriter = Rewriter { engine, terms: Terms::default(), defined: FxHashSet::default(), lifted: Vec::new() };
    let (mut clauses, mut tables) = (Vec::new(), FxHashMap::default());
    let (mut comments, mut pending) = (String::new(), String::new());
    for line in prolog.split_inclusive('\n') {
        let is_comment = line.trim().is_empty() || line.trim_start().starts_with('%');
        if is_comment { &mut comments } else { &mut pending }.push_str(line);
        let Some(text) = pending.trim_end().strip_suffix('.') else { continue };
        let terms = &mut rewriter.terms;
        let clause =
            read_term(terms, &[], text).map_err(|error| format!("`{text}` is not Prolog: {}", error.message))?;
        pending.clear();
        if terms.functor(clause) == Some(Functor::new(sym::NECK, 1)) {
            tables.extend([declaration(terms, terms.args(clause)[0]).ok_or("Picat has no directive but `table`")?]);
            continue;
        }
        let (head, body) = terms.pair(clause, sym::NECK).unwrap_or((clause, Term::TRUE));
        rewriter.defined.extend(terms.functor(head));
        clauses.push((std::mem::take(&mut comments), head, body));
    }
    let mut text = String::new();
    for (comments, head, body) in clauses {
        text += &comments;
        text.extend(rewriter.terms.functor(head).and_then(|functor| tables.remove(&functor)));
        text += &rewriter.clause(head, body)?;
    }
    Ok(text + &rewriter.lifted.concat())
}

/// The predicate that a directive tables, and the line that must stand before its first clause.
fn declaration(terms: &Terms, directive: Term) -> Option<(Functor, String)> {
    let (&[spec], "table") = (terms.args(directive), terms.text(terms.functor(directive)?.name)) else { return None };
    if let Some((name, arity)) = terms.pair(spec, sym::SLASH) {
        return Some((Functor::new(name.as_atom()?, usize::try_from(arity.as_small()?).ok()?), "table\n".into()));
    }
    let modes: Option<Vec<&str>> = terms.args(spec).iter().map(|mode| Some(terms.text(mode.as_atom()?))).collect();
    Some((terms.functor(spec)?, format!("table ({})\n", modes?.join(","))))
}

impl Rewriter<'_> {
    fn clause(&mut self, head: Term, body: Term) -> Result<String, String> {
        let head = self.plain(head)?;
        Ok(if body == Term::TRUE { format!("{head}.\n") } else { format!("{head} :- {}.\n", self.goal(body)?) })
    }

    /// Without operators, since Picat's are not Prolog's.
    fn plain(&self, term: Term) -> Result<String, String> {
        let name =
            |name| atom_text(self.engine, &self.terms, name).map(|text| text.trim_matches(['(', ')']).to_owned());
        let items = |items: &[Term]| -> Result<String, String> {
            Ok(items.iter().map(|&item| with_stack(|| self.plain(item))).collect::<Result<Vec<_>, _>>()?.join(","))
        };
        Ok(match self.terms.view(term) {
            View::Var(number) => format!("_V{number}"),
            View::Int(value) => value.to_string(),
            View::Atom(sym::CUT) => "'!'".into(),
            View::Atom(atom) => name(atom)?,
            View::Compound(sym::CONS, [_, _]) => match self.terms.unlist(term) {
                (list, Term::NIL) => format!("[{}]", items(&list)?),
                (list, tail) => format!("[{}|{}]", items(&list)?, items(&[tail])?),
            },
            View::Compound(functor, args) => format!("{}({})", name(functor)?, items(args)?),
            _ => return Err("Picat is given only atoms, integers and compounds".into()),
        })
    }

    fn data(&self, term: Term) -> Result<String, String> {
        let text = self.plain(term)?;
        Ok(if term.as_var().is_some() || term.as_small().is_some() { text } else { format!("$({text})") })
    }

    fn goal(&mut self, goal: Term) -> Result<String, String> {
        let Some(functor) = self.terms.functor(goal) else { return Ok(format!("call({})", self.data(goal)?)) };
        let (name, args) = (self.terms.text(functor.name).to_owned(), self.terms.args(goal).to_vec());
        let mut inner = |goal: Term| with_stack(|| self.goal(goal));
        Ok(match (name.as_str(), &args[..]) {
            ("!" | "true" | "fail" | "false", []) => name,
            (",", &[first, second]) => format!("{}, {}", inner(first)?, inner(second)?),
            (";" | "->", [_, _]) => format!("( {} )", self.branches(goal)?),
            ("\\+", &[negated]) => format!("\\+ ({})", inner(negated)?),
            ("once", &[called]) => format!("( {} -> true ; fail )", inner(called)?),
            ("catch", &[called, ball, recovery]) => {
                format!("catch({}, {}, {})", self.lift(called)?, self.data(ball)?, self.lift(recovery)?)
            }
            ("findall", &[template, called, list]) => {
                format!("findall({}, {}) = {}", self.data(template)?, self.lift(called)?, self.data(list)?)
            }
            ("=", &[left, right]) => format!("{} = {}", self.data(left)?, self.data(right)?),
            _ => {
                let is_own = self.defined.contains(&functor) || matches!(name.as_str(), "call" | "throw");
                let name = format!("{}{}", if is_own { "" } else { "bp." }, self.plain(Term::atom(functor.name))?);
                let args = args.iter().map(|&arg| self.data(arg)).collect::<Result<Vec<_>, _>>()?;
                if args.is_empty() { name } else { format!("{name}({})", args.join(",")) }
            }
        })
    }

    /// A disjunction or a condition, without its brackets. Picat's conditions need an else.
    fn branches(&mut self, goal: Term) -> Result<String, String> {
        let (left, right) = self.terms.pair(goal, sym::SEMICOLON).unwrap_or((goal, Term::atom(sym::FAIL)));
        let (condition, then) = self.terms.pair(left, sym::ARROW).map_or((None, left), |(it, then)| (Some(it), then));
        with_stack(|| {
            let condition = condition.map(|condition| self.goal(condition)).transpose()?;
            let condition = condition.map(|text| text + " -> ").unwrap_or_default();
            Ok(format!("{condition}{} ; {}", self.goal(then)?, self.goal(right)?))
        })
    }

    /// A single call that does what `goal` does.
    fn lift(&mut self, goal: Term) -> Result<String, String> {
        if self.terms.functor(goal).is_some_and(|functor| self.defined.contains(&functor)) {
            return self.goal(goal);
        }
        let mut variables = Vec::new();
        self.terms.each_var(goal, |number| variables.push(number));
        variables.sort_unstable();
        variables.dedup();
        let at = self.lifted.len();
        self.lifted.push(String::new());
        let name = self.terms.sym(&format!("tabfuzz_goal{}", at + 1));
        let head = self.terms.compound(name, &variables.into_iter().map(Term::var).collect::<Vec<_>>());
        self.lifted[at] = self.clause(head, goal)?;
        self.plain(head)
    }
}
