//! Proves that some keys have no best value, from a part of the model and from what the rules do with a better number.
//!
//! A rule *carries* a number if it passes on at least what that number gains, to the same key, and no guard can stop it.
//! Where carrying instances lead from a value to a better one of the same key, that one can take the first one's place,
//! and so on for ever.

use crate::progress::atoms_followed;
use crate::prover::{Column, Pace, Proof, Prover};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_eval::Session;
use tabfuzz_eval::bottom_up::{BottomUp, Model};
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_program::{Term, Terms, View, sym};

/// No more of a table's numbers than this are looked at.
const MOST_COLUMNS: usize = 4;
/// A gain of floats that is less than this share of their size may be only their rounding.
const LEAST_GAIN: f64 = 1e-9;

/// One rule instance of a cycle.
#[derive(Clone, Copy, Debug)]
pub struct LapStep {
    /// A position in the program's clauses.
    pub rule: u32,
    pub premise: Term,
    pub head: Term,
    /// The head's number less the premise's.
    pub added: f64,
}

#[derive(Clone, Debug)]
pub struct Lap {
    pub steps: Vec<LapStep>,
    /// What going round once adds to the first premise's number.
    pub added: f64,
}

#[derive(Clone, Debug)]
pub struct Unbounded {
    /// Each key as an atom with `inf` or `-inf` for its number, and a variable for any other part of its value.
    pub keys: Vec<Term>,
    pub lap: Lap,
    /// The answers of all the stratum's other keys, if the run shows that those are all, and final.
    pub others: Option<Vec<Term>>,
    /// A longer run would show more.
    pub is_partial: bool,
}

/// A value of one number of one key.
#[derive(Clone, Copy)]
struct Point {
    atom: u32,
    key: u32,
    column: usize,
    /// The number, negated where less is better.
    merit: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Link {
    /// A carrying instance, by its place in the model's log, with the atom that it reads.
    Carries(usize, Term),
    /// A better value can take the place of a worse.
    Replaces,
}

/// The numbers that could improve for ever, and what each rule does when they do.
struct Paces {
    columns: Vec<(TableId, Column)>,
    /// For each column, each rule with its table and its first clause.
    rules: Vec<Vec<(TableId, u32, Pace)>>,
}

struct Gains<'a> {
    model: &'a Model,
    paces: Paces,
    graph: DiGraph<Point, Link>,
}

/// The keys of a stratum that are proved to have no best value. The evaluation must keep that stratum's model.
pub fn find_unbounded(
    session: &mut Session,
    prover: &mut Prover,
    evaluation: &BottomUp,
    stratum: StratumId,
) -> Option<Unbounded> {
    let gains = Gains::new(session, prover, &evaluation.model, stratum, false);
    let pumps = gains.pumps();
    let lap = gains.lap(*pumps.first()?)?;
    let endless = gains.carried_from(pumps.iter().map(|&(better, _)| better));
    let keys = gains.keys(session, &endless);
    let is_fixed = gains.paces.rules.iter().flatten().all(|(.., pace)| pace.is_untested);
    let endless_keys = endless.iter().map(|point| point.key).collect();
    let (others, is_partial) = other_answers(session, evaluation, stratum, &endless_keys);
    let is_alone = session.plan.strata[stratum].tables.iter().all(|&table| {
        let scheme = session.plan.scheme(table);
        scheme.is_plain() || scheme.limit() == 1 && gains.paces.columns.iter().any(|(own, _)| *own == table)
    });
    let others = others.filter(|_| is_fixed && is_alone && prover.prove(stratum) == Proof::Exact);
    Some(Unbounded { keys, lap, others, is_partial })
}

/// A cycle that would improve a value for ever if its floats were reals. It proves nothing: rounding ends it some day.
pub fn find_gaining_lap(
    session: &Session,
    prover: &mut Prover,
    evaluation: &BottomUp,
    stratum: StratumId,
) -> Option<Lap> {
    let gains = Gains::new(session, prover, &evaluation.model, stratum, true);
    let is_real = |&(better, worse): &(NodeIndex, NodeIndex)| {
        let (better, worse) = (gains.graph[better].merit, gains.graph[worse].merit);
        better - worse > LEAST_GAIN * better.abs().max(worse.abs()).max(1.0)
    };
    gains.lap(gains.pumps().into_iter().find(is_real)?)
}

/// The number at a place of an atom. Only an integer that a float holds exactly will do, unless `takes_floats`.
fn number_at(terms: &Terms, atom: Term, place: &[usize], takes_floats: bool) -> Option<f64> {
    match terms.view(place.iter().try_fold(atom, |term, &index| terms.args(term).get(index).copied())?) {
        View::Int(value) if value.unsigned_abs() < 1 << 52 => Some(value as f64),
        View::Float(value) if takes_floats && value.is_finite() => Some(value),
        _ => None,
    }
}

impl Paces {
    fn new(prover: &mut Prover, tables: &[TableId], ignores_rounding: bool) -> Paces {
        let mut columns = Vec::new();
        for &table in tables {
            columns.extend(prover.columns(table).into_iter().take(MOST_COLUMNS).map(|column| (table, column)));
        }
        let rules = columns.iter().map(|(table, column)| prover.paces(*table, column, ignores_rounding)).collect();
        Paces { columns, rules }
    }

    fn of_table(&self, table: TableId) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&column| self.columns[column].0 == table)
    }

    /// Whether a clause of a table carries one number into another.
    fn carries(&self, clause: u32, from: usize, to: usize) -> bool {
        let (table, column) = &self.columns[to];
        let rule = self.rules[from].iter().rfind(|(own, first, _)| own == table && *first <= clause);
        rule.is_some_and(|(.., pace)| pace.carried.contains(column))
    }
}

impl<'a> Gains<'a> {
    fn new(
        session: &Session,
        prover: &mut Prover,
        model: &'a Model,
        stratum: StratumId,
        takes_floats: bool,
    ) -> Gains<'a> {
        let paces = Paces::new(prover, &session.plan.strata[stratum].tables, takes_floats);
        let (mut graph, mut by_value, mut by_atom) = (DiGraph::new(), FxHashMap::default(), FxHashMap::default());
        let carries_any = paces.rules.iter().flatten().any(|(.., pace)| !pace.carried.is_empty());
        for (own, atom) in model.atoms().iter().zip(0..).filter(|_| carries_any) {
            for column in paces.of_table(own.table) {
                let Column { place, up } = &paces.columns[column].1;
                let Some(number) = number_at(session.terms(), own.atom, place, takes_floats) else { continue };
                let point = Point { atom, key: own.key, column, merit: if *up { number } else { -number } + 0.0 };
                let node =
                    *by_value.entry((own.key, column, point.merit.to_bits())).or_insert_with(|| graph.add_node(point));
                by_atom.insert((own.atom, column), node);
            }
        }
        for (index, instance) in model.instances().iter().enumerate().filter(|_| carries_any) {
            let points = |atom| {
                (0..paces.columns.len()).filter_map(|column| by_atom.get(&(atom, column)).copied()).collect::<Vec<_>>()
            };
            for (head, premise) in points(instance.head)
                .into_iter()
                .flat_map(|head| model.premises(instance).iter().map(move |it| (head, it.atom)))
            {
                for read in points(premise) {
                    if paces.carries(instance.rule, graph[read].column, graph[head].column) {
                        graph.add_edge(read, head, Link::Carries(index, premise));
                    }
                }
            }
        }
        let mut nodes: Vec<NodeIndex> = graph.node_indices().collect();
        let line = |point: Point| (point.key, point.column);
        nodes.sort_by(|&a, &b| line(graph[a]).cmp(&line(graph[b])).then(graph[b].merit.total_cmp(&graph[a].merit)));
        for pair in nodes.windows(2) {
            if line(graph[pair[0]]) == line(graph[pair[1]]) {
                graph.add_edge(pair[0], pair[1], Link::Replaces);
            }
        }
        Gains { model, paces, graph }
    }

    /// The values that come of the next worse one of their key, each with that one. The earliest come first.
    fn pumps(&self) -> Vec<(NodeIndex, NodeIndex)> {
        let mut component = vec![0; self.graph.node_count()];
        for (number, members) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            members.into_iter().for_each(|node| component[node.index()] = number);
        }
        let replacements = self.graph.edge_references().filter(|edge| *edge.weight() == Link::Replaces);
        let mut pumps: Vec<_> = replacements.map(|edge| (edge.source(), edge.target())).collect();
        pumps.retain(|(better, worse)| component[better.index()] == component[worse.index()]);
        pumps.sort_by_key(|&(better, worse)| better.max(worse));
        pumps
    }

    /// A cycle of keys that gains, out of the shortest way from a value to the better one.
    fn lap(&self, (better, worse): (NodeIndex, NodeIndex)) -> Option<Lap> {
        let (_, way) = astar(&self.graph, worse, |node| node == better, |_| 1, |_| 0)?;
        let sign = |point: &Point| if self.paces.columns[point.column].1.up { 1.0 } else { -1.0 };
        let mut walked: Vec<(Point, f64, LapStep)> = Vec::new();
        for pair in way.windows(2) {
            let carrying = self.graph.edges_connecting(pair[0], pair[1]).filter_map(|edge| match *edge.weight() {
                Link::Carries(index, premise) => Some((index, premise)),
                Link::Replaces => None,
            });
            let Some((index, premise)) = carrying.min_by_key(|&(index, _)| index) else { continue };
            let (from, to, instance) = (self.graph[pair[0]], self.graph[pair[1]], self.model.instances()[index]);
            let added = sign(&to) * to.merit - sign(&from) * from.merit;
            walked.push((
                from,
                to.merit - from.merit,
                LapStep { rule: instance.rule, premise, head: instance.head, added },
            ));
            if let Some(start) = walked.iter().position(|(it, ..)| (it.key, it.column) == (to.key, to.column)) {
                let cycle = walked.split_off(start);
                let gain: f64 = cycle.iter().map(|(_, gain, _)| gain).sum();
                if gain > 0.0 {
                    return Some(Lap {
                        steps: cycle.into_iter().map(|(.., step)| step).collect(),
                        added: sign(&to) * gain,
                    });
                }
            }
        }
        None
    }

    /// One point of each number that these values are carried to. Any value of such a number can be outdone.
    fn carried_from(&self, starts: impl Iterator<Item = NodeIndex>) -> Vec<Point> {
        let mut best = FxHashMap::default();
        for edge in self.graph.edge_references().filter(|edge| *edge.weight() == Link::Replaces) {
            best.entry((self.graph[edge.source()].key, self.graph[edge.source()].column)).or_insert(edge.source());
        }
        let (mut search, mut seen, mut found) = (Dfs::empty(&self.graph), FxHashSet::default(), Vec::new());
        search.stack.extend(starts);
        while let Some(node) = search.next(&self.graph) {
            let point = self.graph[node];
            if seen.insert((point.key, point.column)) {
                search.stack.extend(best.get(&(point.key, point.column)));
                found.push(point);
            }
        }
        found.sort_by_key(|point| (point.key, point.column));
        found
    }

    fn keys(&self, session: &mut Session, endless: &[Point]) -> Vec<Term> {
        let (plan, terms) = (session.plan, session.terms_mut());
        let infinity = terms.atom("inf");
        let limits = [terms.compound(sym::MINUS, &[infinity]), infinity];
        let mut keys = Vec::new();
        for points in endless.chunk_by(|a, b| a.key == b.key) {
            let own = self.model.atoms()[points[0].atom as usize];
            let columns: Vec<&Column> = points.iter().map(|point| &self.paces.columns[point.column].1).collect();
            let (scheme, mut args, mut next_var) = (plan.scheme(own.table), terms.args(own.atom).to_vec(), 0);
            terms.each_var(own.atom, |number| next_var = next_var.max(number + 1));
            for &position in &scheme.moded {
                args[position] = at_limit(terms, args[position], &[position], &columns, limits, &mut next_var);
            }
            keys.push(terms.compound(scheme.functor.name, &args));
        }
        terms.sort_set(&mut keys);
        keys
    }
}

/// The part of a value at `place`, with a limit for each of these numbers and a variable for the rest.
fn at_limit(
    terms: &mut Terms,
    part: Term,
    place: &[usize],
    columns: &[&Column],
    limits: [Term; 2],
    next_var: &mut u32,
) -> Term {
    match (columns.iter().find(|column| column.place.starts_with(place)), terms.functor(part)) {
        (Some(column), _) if column.place.len() == place.len() => limits[usize::from(column.up)],
        (Some(_), Some(functor)) => {
            let mut args = terms.args(part).to_vec();
            for (index, arg) in args.iter_mut().enumerate() {
                *arg = at_limit(terms, *arg, &[place, &[index]].concat(), columns, limits, next_var);
            }
            terms.compound(functor.name, &args)
        }
        _ if part == Term::NIL && place.len() > 1 => part,
        _ => Term::var(std::mem::replace(next_var, *next_var + 1)),
    }
}

/// The best atoms of the keys that are not endless, if no rule instance is left to improve them, and whether one is.
/// They are the answers if the rules lose nothing and have the same instances whatever the values.
fn other_answers(
    session: &Session,
    evaluation: &BottomUp,
    stratum: StratumId,
    endless: &FxHashSet<u32>,
) -> (Option<Vec<Term>>, bool) {
    let (plan, model) = (session.plan, &evaluation.model);
    let followed = atoms_followed(plan, model, stratum);
    let (mut answers, mut is_partial) = (Vec::new(), false);
    for (own, id) in model.atoms().iter().zip(0..) {
        if plan.stratum_of(own.table) == stratum && model.of_key(own.key).next() == Some(id) {
            let best = if endless.contains(&own.key) { Default::default() } else { evaluation.best_of_key(id) };
            is_partial |= id >= followed || best.iter().any(|&atom| model.id_of(atom).is_none_or(|id| id >= followed));
            answers.extend(best);
        }
    }
    let is_endless = |atom| model.id_of(atom).is_some_and(|id| endless.contains(&model.atoms()[id as usize].key));
    let is_fed = model.instances().iter().any(|instance| {
        !is_endless(instance.head) && model.premises(instance).iter().any(|premise| is_endless(premise.atom))
    });
    session.terms().sort_set(&mut answers);
    (Some(answers).filter(|_| !is_partial && !is_fed), is_partial && !is_fed)
}
