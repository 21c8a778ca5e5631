//! Terms as plain trees, with unification and arithmetic.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;
use tabfuzz_program::{Term, Terms, View, read_term};

/// The derived order is the standard order of terms: an atom is a compound of arity 0.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Var(usize),
    Int(i64),
    App { arity: usize, name: Rc<str>, args: Rc<[Tree]> },
}

pub type Set = BTreeSet<Tree>;
pub type Name = (Rc<str>, usize);

/// Why the oracle has no opinion on a program.
#[derive(Clone, Debug)]
pub struct Pass(pub String);
pub type Opinion<T> = Result<T, Pass>;

pub fn pass<T>(why: impl Into<String>) -> Opinion<T> {
    Err(Pass(why.into()))
}

pub fn app(name: &str, args: impl Into<Rc<[Tree]>>) -> Tree {
    let args = args.into();
    Tree::App { arity: args.len(), name: name.into(), args }
}

pub fn list(items: impl IntoIterator<Item = Tree, IntoIter: DoubleEndedIterator>) -> Tree {
    items.into_iter().rfold(app("[]", []), |tail, item| app("[|]", [item, tail]))
}

impl Tree {
    pub fn import(terms: &Terms, term: Term) -> Opinion<Tree> {
        Ok(match terms.view(term) {
            View::Var(number) => Tree::Var(number as usize),
            View::Int(value) => Tree::Int(value),
            View::Atom(name) => app(terms.text(name), []),
            View::Compound(name, args) => {
                app(terms.text(name), args.iter().map(|&arg| Tree::import(terms, arg)).collect::<Opinion<Vec<_>>>()?)
            }
            View::Float(_) | View::Str(_) => return pass("floats or strings"),
            View::Big(_) => return pass("integers beyond 64 bits"),
        })
    }

    pub fn read(text: &str) -> Tree {
        let mut terms = Terms::default();
        let term = read_term(&mut terms, &[], text).unwrap_or_else(|error| panic!("{text}: {error}"));
        Tree::import(&terms, term).expect("an answer of a program without floats has none")
    }

    pub fn parts(&self) -> (&str, &[Tree]) {
        match self {
            Tree::App { name, args, .. } => (name, args),
            _ => ("", &[]),
        }
    }

    pub fn args(&self) -> &[Tree] {
        self.parts().1
    }

    pub fn name(&self) -> Name {
        match self {
            Tree::App { name, arity, .. } => (name.clone(), *arity),
            _ => ("".into(), 0),
        }
    }

    pub fn with_args(&self, args: impl IntoIterator<Item = Tree>) -> Tree {
        let args: Rc<[Tree]> = args.into_iter().collect();
        Tree::App { arity: args.len(), name: self.name().0, args }
    }

    pub fn map_vars(&self, replace: &mut dyn FnMut(usize) -> Tree) -> Tree {
        match self {
            Tree::Var(number) => replace(*number),
            _ if self.is_ground() => self.clone(),
            _ => self.with_args(self.args().iter().map(|arg| arg.map_vars(replace))),
        }
    }

    pub fn is_ground(&self) -> bool {
        !matches!(self, Tree::Var(_)) && self.args().iter().all(Tree::is_ground)
    }

    pub fn size(&self) -> usize {
        1 + self.args().iter().map(Tree::size).sum::<usize>()
    }

    /// The same for all terms that differ only in the names of their variables.
    pub fn variant(&self) -> Tree {
        let mut seen = Vec::new();
        self.map_vars(&mut |number| {
            if !seen.contains(&number) {
                seen.push(number);
            }
            Tree::Var(seen.iter().position(|&other| other == number).unwrap())
        })
    }

    pub fn has_instance(&self, ground: &Tree) -> bool {
        let mut bindings = Bindings::default();
        let pattern = bindings.rename(self);
        bindings.unify(&pattern, ground)
    }

    pub fn items(&self) -> Opinion<Vec<Tree>> {
        match self.parts() {
            ("[]", []) => Ok(Vec::new()),
            ("[|]", [item, tail]) => Ok([vec![item.clone()], tail.items()?].concat()),
            _ => pass("not a list"),
        }
    }

    pub fn evaluate(&self) -> Opinion<i64> {
        if let Tree::Int(value) = self {
            return Ok(*value);
        }
        let values = self.args().iter().map(Tree::evaluate).collect::<Opinion<Vec<_>>>()?;
        let result = match (self.parts().0, &values[..]) {
            ("+", &[a, b]) => a.checked_add(b),
            ("-", &[a, b]) => a.checked_sub(b),
            ("*", &[a, b]) => a.checked_mul(b),
            ("//", &[a, b]) => a.checked_div(b),
            ("mod", &[a, b]) => a.checked_rem(b).map(|rest| (rest + b) % b),
            ("min", &[a, b]) => Some(a.min(b)),
            ("max", &[a, b]) => Some(a.max(b)),
            ("\\/", &[a, b]) => Some(a | b),
            ("/\\", &[a, b]) => Some(a & b),
            ("-", &[a]) => a.checked_neg(),
            ("abs", &[a]) => a.checked_abs(),
            _ => None,
        };
        result.ok_or(Pass("an arithmetic error".into()))
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self, self.items()) {
            (Tree::Var(number), _) => write!(out, "_{number}"),
            (Tree::Int(value), _) => write!(out, "{value}"),
            (_, Ok(items)) => write!(out, "{items:?}"),
            (Tree::App { name, arity: 0, .. }, _) => write!(out, "{name}"),
            (Tree::App { name, args, .. }, _) => {
                write!(out, "{name}({})", args.iter().map(|arg| format!("{arg:?}")).collect::<Vec<_>>().join(","))
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct Bindings(Vec<Option<Tree>>);

impl Bindings {
    /// A copy of `term` with variables that nothing else has.
    pub fn rename(&mut self, term: &Tree) -> Tree {
        let base = self.0.len();
        term.map_vars(&mut |number| {
            self.0.resize(self.0.len().max(base + number + 1), None);
            Tree::Var(base + number)
        })
    }

    pub fn resolve(&self, term: &Tree) -> Tree {
        term.map_vars(&mut |number| self.0[number].as_ref().map_or(Tree::Var(number), |value| self.resolve(value)))
    }

    pub fn unify(&mut self, a: &Tree, b: &Tree) -> bool {
        match (self.resolve(a), self.resolve(b)) {
            (a, b) if a == b => true,
            (Tree::Var(number), other) | (other, Tree::Var(number)) => {
                self.0[number] = Some(other);
                true
            }
            (a @ Tree::App { .. }, b @ Tree::App { .. }) => {
                a.name() == b.name() && a.args().iter().zip(b.args()).all(|(a, b)| self.unify(a, b))
            }
            _ => false,
        }
    }
}
