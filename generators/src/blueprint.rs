//! What is settled before any clause is written: features, sizes, and each predicate's arguments and stratum.

use crate::bytes::{Input, MAX_CLAUSES, MAX_PREDICATES, MAX_QUERIES, Slot};
use crate::draft::{Draft, Name};
use crate::features::{Feature, Features};
use crate::kind::Kind;
use crate::profile::{Config, Profile};
use smallvec::SmallVec;
use std::ops::Range;
use tabfuzz_program::{Mode, Table, Term};

/// Its arguments are the input, if the program has one, then its keys, then its values.
#[derive(Clone, Copy)]
pub struct Predicate {
    pub name: Name,
    pub keys: usize,
    pub kind: Kind,
    pub tabled: bool,
    /// It calls no higher level, so every stratum lies within one level.
    pub level: usize,
    pub clauses: usize,
    /// Which clause gives answers without recursion.
    pub base: usize,
    /// Which clause calls the next predicate of the level, and so ties the level into one stratum.
    pub link: usize,
}

pub struct Blueprint {
    features: Features,
    /// In order of level. The first of each level is tabled.
    pub predicates: SmallVec<[Predicate; MAX_PREDICATES]>,
    pub nodes: usize,
    pub edges: usize,
    /// The graph has a cycle through every node.
    pub ring: bool,
    /// Numbers stay within `0..=top`.
    pub top: i32,
    pub queries: usize,
    /// The predicate whose linking rule is the one edit of a `near-monotone` program.
    pub edited: Option<usize>,
}

impl Blueprint {
    pub fn draw(input: Input, config: &Config) -> Blueprint {
        let features = Features::draw(input.features(), config);
        let has = |feature| features.has(feature);
        let mut slot = input.sizes();
        let count = match config.profile {
            _ if has(Feature::Tiny) => slot.pick(&[1]),
            _ if has(Feature::Wide) || has(Feature::Tall) => slot.pick(&[1, 1, 2]),
            Profile::Strata => slot.pick(&[3, 4, 4, 5, 6]),
            Profile::Graphs | Profile::Lattices => slot.pick(&[1, 1, 2, 2, 3]),
            _ => slot.pick(&[1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4]),
        };
        let ring = config.profile == Profile::Graphs || has(Feature::Wide);
        let nodes = match () {
            () if has(Feature::Wide) => slot.between(7, 24) as usize,
            () if ring => slot.pick(&[3, 3, 4, 4, 5]),
            () => slot.pick(&[2, 2, 2, 2, 3, 3, 3, 4]),
        };
        let edges = nodes + if has(Feature::Wide) { slot.below(3 * nodes) } else { slot.below(3) };
        let (tall_top, top) = (slot.between(12, 60), slot.pick(&[3, 2, 3, 4, 4, 5, 6]));
        let most_queries = if config.profile == Profile::Engine { MAX_QUERIES } else { 2 };
        let queries = 1 + slot.below(most_queries);
        let edited = (config.profile == Profile::NearMonotone).then_some(slot.below(count));

        let mut blueprint =
            Blueprint { features, predicates: SmallVec::new(), nodes, edges, ring, top, queries, edited };
        if !blueprint.has(Feature::Queries) && !blueprint.has_input() {
            blueprint.queries = 0;
        }
        for index in 0..count {
            let predicate = blueprint.draw_predicate(input.predicate(index), config);
            blueprint.predicates.push(predicate);
        }
        if !has(Feature::LargeTerms) {
            blueprint.features.drop_if(blueprint.any_kind(Kind::has_compound_values), &[Feature::Tall]);
            if blueprint.any_kind(Kind::has_sets) {
                (blueprint.nodes, blueprint.edges) = (nodes.min(6), edges.min(12));
            }
        }
        if blueprint.has(Feature::Tall) {
            blueprint.top = tall_top;
        } else if config.profile != Profile::Engine {
            blueprint.top = top.min(blueprint.affordable_top());
        }
        blueprint
    }

    fn any_kind(&self, test: fn(&Kind) -> bool) -> bool {
        self.predicates.iter().any(|predicate| test(&predicate.kind))
    }

    /// A rule has as many instances as the product of what its calls read, so the dearer shapes get fewer numbers.
    fn affordable_top(&self) -> i32 {
        let dear = [
            self.has(Feature::NonLinear),
            self.any_kind(Kind::multiplies_values),
            self.predicates.iter().any(|predicate| predicate.keys > 1),
        ];
        [6, 4, 3, 2][dear.into_iter().filter(|&dear| dear).count()]
    }

    fn draw_predicate(&self, mut slot: Slot, config: &Config) -> Predicate {
        let before = self.predicates.last();
        let steep = config.profile == Profile::Strata;
        let rises = slot.chance(if steep { 80 } else { 55 }) && self.has(Feature::Strata);
        let untabled = slot.chance(50) && self.has(Feature::Untabled) && before.is_some() && !rises;
        let own_kind = slot.chance(65) && self.has(Feature::SeveralKinds) && !untabled;
        let keys = match () {
            () if self.has(Feature::Tiny) || self.has_input() => slot.pick(&[0, 1]),
            () if self.has(Feature::Tall) && !self.ring => slot.pick(&[0, 1, 1]),
            () if self.ring => slot.pick(&[1, 1, 2]),
            () if self.has(Feature::Edges) => slot.pick(&[0, 1, 1, 1, 1, 2]),
            () => slot.pick(&[0, 0, 1, 1, 1]),
        };
        let clauses = if untabled { slot.pick(&[1, 2]) } else { slot.pick(&[2, 3, 3, 3, 4, 4, MAX_CLAUSES]) };
        let link = slot.below(clauses);
        let base = (link + 1 + slot.below(clauses - 1)) % clauses;
        let mut kind = match before {
            Some(before) if !own_kind => before.kind,
            _ => Kind::draw(slot, config, self.has(Feature::Subtle)),
        };
        if self.edited.is_some() && !kind.leans() {
            kind = Kind::least_number();
        }
        Predicate {
            name: Name::PREDICATES[self.predicates.len()],
            keys: if kind.columns().next().is_none() { keys.max(1) } else { keys },
            kind,
            tabled: !untabled,
            level: before.map_or(0, |before| before.level + usize::from(rises)),
            clauses,
            base,
            link,
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// Whether every predicate's first argument is one that its caller must bind.
    pub fn has_input(&self) -> bool {
        self.has(Feature::Countdown) || self.has(Feature::Context)
    }

    /// The predicates of one level.
    pub fn level(&self, level: usize) -> Range<usize> {
        let start_of = |level| self.predicates.partition_point(|predicate| predicate.level < level);
        start_of(level)..start_of(level + 1)
    }

    /// The key constants, in the standard order.
    pub fn node(&self, draft: &Draft, index: usize) -> Term {
        if self.has(Feature::NumberKeys) || self.nodes > Name::NODES.len() {
            return Term::small(index as i32);
        }
        draft.atom(Name::NODES[index])
    }

    pub fn table(&self, predicate: &Predicate, draft: &Draft) -> Table {
        let kind = predicate.kind;
        // An `aggregate` declaration has no way to write `nt`.
        let input = if self.has(Feature::Context) && !kind.aggregate { Mode::NotTabled } else { Mode::Index };
        let mut modes = Vec::with_capacity(5);
        modes.extend(self.has_input().then_some(input));
        modes.extend((0..predicate.keys).map(|_| Mode::Index));
        modes.extend(kind.columns().map(|column| column.mode(draft)));
        Table { limit: kind.limit, aggregate: kind.aggregate, ..Table::new(draft.sym(predicate.name), modes) }
    }
}
