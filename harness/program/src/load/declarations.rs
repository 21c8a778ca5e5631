//! `table`, `aggregate` and `dynamic` declarations.

use super::Loader;
use crate::{AsOptions, Declaration, Dynamic, Functor, InputError, Mode, Span, Sym, Table, Term, View, sym};

/// SWI-Prolog's limit for a predicate.
const MAX_ARITY: usize = 1024;

/// The directive that declares a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Table,
    Aggregate,
    AggEntail,
    AggJoin,
}

impl Loader<'_> {
    /// The single declarations in comma lists and lists, without modules, each with its `as` options.
    fn specs(&self, specs: Term, declaration: Declaration) -> Result<Vec<(Term, AsOptions)>, InputError> {
        let mut found = Vec::new();
        let mut pending = vec![(specs, AsOptions::default())];
        while let Some((spec, options)) = pending.pop() {
            match self.parts(spec) {
                ("," | "[|]", &[first, rest]) => pending.extend([(rest, options), (first, options)]),
                ("as", &[inner, more]) => pending.push((inner, options.and(self.as_options(more, declaration)?))),
                (":", &[module, inner]) if module.as_atom().is_some() && inner.as_small().is_none() => {
                    pending.push((inner, options))
                }
                _ if spec == Term::NIL => {}
                _ => found.push((spec, options)),
            }
        }
        Ok(found)
    }

    /// Where `spec` stands. The parser lists each part after those inside it and before it, so a search that goes
    /// on from `searched` finds every span in one pass.
    fn next_span(&self, spec: Term, searched: &mut usize) -> Span {
        *searched += self.parser.spans[*searched..].iter().position(|&(term, _)| term == spec).unwrap_or(0);
        self.parser.spans.get(*searched).filter(|(term, _)| *term == spec).map_or(self.span, |at| at.1)
    }

    /// The predicate of `p/2` or `p//0`; `None` for a term of another shape.
    pub(super) fn indicator(&self, spec: Term) -> Result<Option<Functor>, InputError> {
        let (name, arity, hidden) = match self.parts(spec) {
            ("/", &[name, arity]) => (name, arity, 0),
            ("//", &[name, arity]) => (name, arity, 2),
            _ => return Ok(None),
        };
        let arity = arity.as_small().and_then(|arity| usize::try_from(arity).ok()).map(|arity| arity + hidden);
        match (self.unqualified(name).as_atom(), arity) {
            (Some(name), Some(arity @ ..=MAX_ARITY)) => Ok(Some(Functor::new(name, arity))),
            _ => {
                Err(self.error(spec, format!("`{}` needs a name and an arity from 0 to {MAX_ARITY}", self.shown(spec))))
            }
        }
    }

    /// `properties` is the list of `dynamic/2`.
    pub(super) fn declare_dynamic(&mut self, specs: Term, properties: Term) -> Result<(), InputError> {
        self.takes_effect()?;
        let (common, mut searched) = (self.dynamic_properties(properties)?, 0);
        for (spec, options) in self.specs(specs, Declaration::Dynamic)? {
            let head = self.parser.terms.functor(spec).filter(|functor| functor.arity as usize <= MAX_ARITY);
            let Some(functor) = self.indicator(spec)?.or(head) else {
                return Err(self.error(spec, format!("`dynamic` needs Name/Arity, not `{}`", self.shown(spec))));
            };
            let new = Dynamic { functor, options: common.and(options), span: self.next_span(spec, &mut searched) };
            let position = *self.known.dynamic.entry(functor).or_insert(self.program.dynamic.len());
            match self.program.dynamic.get_mut(position) {
                None => self.program.dynamic.push(new),
                Some(_) if new.options.is_empty() => {}
                Some(old) => *old = Dynamic { options: old.options.and(new.options), ..new },
            }
        }
        Ok(())
    }

    pub(super) fn declare_tables(&mut self, specs: Term, keyword: Keyword) -> Result<(), InputError> {
        self.takes_effect()?;
        let mut searched = 0;
        for (spec, options) in self.specs(specs, Declaration::Table)? {
            let table = Table { options, span: self.next_span(spec, &mut searched), ..self.table(spec, keyword)? };
            let carets = (0..).zip(self.parser.terms.args(spec)).filter(|(_, mode)| mode.as_atom() == Some(sym::CARET));
            let carets = carets.filter(|_| !table.is_plain() && !self.known.tables.contains_key(&table.functor()));
            let carets: Vec<_> = carets.map(|(position, _)| (table.functor(), position)).collect();
            self.known.aggregated_over.extend(carets);
            self.known.ciao_joins.extend((keyword == Keyword::AggJoin).then_some(table.functor()));
            self.known.is_b_prolog |=
                table.limit.is_some() || table.modes.contains(&Mode::NotTabled) || self.keeps_ties(spec);
            let count = self.program.tables.len();
            let position = *self.known.tables.entry(table.functor()).or_insert(count);
            match self.program.tables.get(position) {
                None => self.program.tables.push(table),
                Some(old) if (&old.modes, old.limit, old.aggregate) == (&table.modes, table.limit, table.aggregate) => {
                    if !options.is_empty() {
                        self.program.tables[position] = Table { options: old.options.and(options), ..table };
                    }
                }
                Some(old) => {
                    let writer = self.writer();
                    let (name, old) = (writer.functor(old.functor()), writer.table(old));
                    return Err(
                        self.error_at(table.span, format!("{name} is already declared differently, as `{old}`"))
                    );
                }
            }
        }
        Ok(())
    }

    /// Whether it has Picat's `mmin` or `mmax`, which keep every answer that has the best value.
    fn keeps_ties(&self, head: Term) -> bool {
        self.parser.terms.args(head).iter().any(|&mode| matches!(self.parts(mode), ("mmin" | "mmax", [])))
    }

    fn table(&self, spec: Term, keyword: Keyword) -> Result<Table, InputError> {
        let terms = &*self.parser.terms;
        let (head, limit) = match terms.pair(spec, sym::COLON) {
            Some((head, limit)) => (head, Some(self.cardinality_limit(limit)?)),
            None => (spec, None),
        };
        let (name, modes) = match (self.indicator(head)?, terms.functor(head)) {
            (Some(functor), _) => (functor.name, vec![Mode::Index; functor.arity as usize]),
            (None, Some(functor)) if functor.arity as usize <= MAX_ARITY => {
                let modes = terms.args(head).iter().map(|&mode| self.mode(mode, keyword));
                let keeps_ties = self.keeps_ties(head);
                let modes =
                    modes.map(|mode| mode.map(|it| if keeps_ties && it == Mode::First { Mode::All } else { it }));
                (functor.name, modes.collect::<Result<_, _>>()?)
            }
            _ => {
                let message = format!("a table is declared as Name/Arity or Name(Modes), not `{}`", self.shown(head));
                return Err(self.error(head, message));
            }
        };
        Ok(Table { limit, aggregate: keyword != Keyword::Table, ..Table::new(name, modes) })
    }

    fn cardinality_limit(&self, limit: Term) -> Result<u32, InputError> {
        limit.as_small().and_then(|limit| u32::try_from(limit).ok()).filter(|&limit| limit > 0).ok_or_else(|| {
            let message =
                format!("a cardinality limit is an integer from 1 to {}, not `{}`", u32::MAX, self.shown(limit));
            self.error(limit, message)
        })
    }

    fn mode(&self, mode: Term, keyword: Keyword) -> Result<Mode, InputError> {
        let aggregate = keyword != Keyword::Table;
        let spelled = mode.as_atom().and_then(|atom| Mode::spelled(self.parser.terms.text(atom)));
        if let Some(spelled) = spelled.filter(|&it| !aggregate || it == Mode::Index) {
            return Ok(spelled);
        }
        Ok(match (self.parts(mode), aggregate) {
            _ if mode.as_var().is_some() => Mode::Index,
            _ if keyword == Keyword::AggEntail => Mode::Po(self.closure(mode, mode, 2)?),
            _ if keyword == Keyword::AggJoin => Mode::Lattice(self.closure(mode, mode, 3)?),
            (("lattice", &[join]), false) | (("join", &[join]), true) => Mode::Lattice(self.closure(mode, join, 3)?),
            (("po", &[order]), false) | (("entail", &[order]), true) => Mode::Po(self.closure(mode, order, 2)?),
            _ => {
                let known = if aggregate {
                    "`aggregate` takes _, entail(Order) and join(Join)"
                } else {
                    "`table` takes _, +, index, min, max, lattice(Join/3), po(Order/2), mmin, mmax, all, @, ^, first, -, last, sum and nt"
                };
                return Err(self.error(mode, format!("unknown mode `{}`; {known}", self.shown(mode))));
            }
        })
    }

    /// The name in `j/3`, `j` or `j(_,_,_)`.
    fn closure(&self, mode: Term, closure: Term, arity: usize) -> Result<Sym, InputError> {
        let closure = self.unqualified(closure);
        match (self.indicator(closure)?, self.parser.terms.view(closure)) {
            (Some(functor), _) if functor.arity as usize == arity => Ok(functor.name),
            (None, View::Atom(name)) => Ok(name),
            (None, View::Compound(name, args))
                if args.len() == arity && args.iter().all(|arg| arg.as_var().is_some()) =>
            {
                Ok(name)
            }
            _ => Err(self.error(mode, format!("`{}` must name a predicate of arity {arity}", self.shown(mode)))),
        }
    }
}
