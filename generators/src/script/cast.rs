//! The predicates and constants of a script, and who may call whom.

use super::features::ScriptFeature::*;
use super::features::{ScriptFeature, ScriptFeatures};
use super::layout::{Layout, MAX_TABLES};
use crate::Config;
use crate::bytes::Slot;
use crate::draft::{Draft, Name};
use smallvec::SmallVec;
use tabfuzz_program::{AsOption, AsOptions, Dynamic, Functor, Mode, Table, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Table,
    /// Untabled, with rules.
    Helper,
    /// Dynamic, with facts.
    Facts,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub name: Name,
    pub role: Role,
    pub keys: usize,
    /// A number follows the keys: a moded argument, or a fact's weight.
    pub has_value: bool,
    /// Facts have 0. A rule calls no higher level than its own.
    pub level: usize,
    /// Its keys may hold variables.
    pub is_open: bool,
    pub may_be_undefined: bool,
    pub options: AsOptions,
}

impl Member {
    pub fn is_dynamic(&self) -> bool {
        self.role == Role::Facts || self.options.has(AsOption::Dynamic)
    }

    pub fn may_call(&self, callee: &Member) -> bool {
        match callee.role {
            Role::Facts => !self.options.has(AsOption::Opaque),
            Role::Helper => self.role == Role::Table && callee.level <= self.level,
            Role::Table => callee.level <= self.level,
        }
    }

    pub fn may_negate(&self, callee: &Member) -> bool {
        let is_below = callee.level < self.level + usize::from(self.may_be_undefined);
        callee.role == Role::Table && !callee.has_value && is_below
    }

    pub fn may_seal(&self, callee: &Member) -> bool {
        self.may_call(callee) && callee.level < self.level && !callee.may_be_undefined
    }
}

pub struct Cast {
    features: ScriptFeatures,
    /// The tables first, lowest level first.
    pub members: SmallVec<[Member; 8]>,
    pub tables: usize,
    pub constants: [Term; 3],
    /// Every moded table has this one, so a rule that passes a value on loses nothing.
    pub mode: Mode,
}

impl Cast {
    pub fn draw(layout: Layout, config: &Config, draft: &Draft) -> Cast {
        let features = ScriptFeatures::draw(layout.features(), config);
        let mut sizes = layout.sizes();
        let tables = sizes.pick(&[1, 1, 2, 2, 2, 3, 3, MAX_TABLES]);
        let mode = sizes.pick(&[Mode::Min, Mode::Max]);
        let mut cast = Cast { features, members: SmallVec::new(), tables, constants: constants(features, draft), mode };
        for index in 0..tables {
            let table = cast.table(index, layout.header(index));
            cast.members.push(table);
        }
        let facts = cast.facts_options();
        if cast.has(Helper) {
            let like = cast.members[sizes.below(tables)];
            let options = if sizes.chance(50) { facts } else { AsOptions::default() };
            let helper = Member { name: Name::H, role: Role::Helper, has_value: false, options, ..like };
            cast.members.extend((!like.options.has(AsOption::Opaque)).then_some(helper));
        }
        let arities: &[usize] = if cast.has(Grammar) { &[1] } else { cast.arities() };
        for name in [Name::D, Name::E].into_iter().take(1 + usize::from(sizes.chance(50))) {
            cast.members.push(Member {
                name,
                role: Role::Facts,
                keys: sizes.pick(arities),
                has_value: cast.has(Modes) && name == Name::D,
                level: 0,
                is_open: cast.has(OpenAnswers) && sizes.chance(30),
                may_be_undefined: false,
                options: facts,
            });
        }
        cast
    }

    pub fn has(&self, feature: ScriptFeature) -> bool {
        self.features.has(feature)
    }

    /// Whether the options oblige an engine to keep the tables up to date.
    pub fn is_maintained(&self) -> bool {
        self.has(Incremental) || self.has(Monotonic)
    }

    fn arities(&self) -> &'static [usize] {
        if self.has(Propositional) { &[0] } else { &[1, 1, 1, 1, 2, 2, 2, 0] }
    }

    fn table(&self, index: usize, mut slot: Slot) -> Member {
        let (is_alone, is_last) = (self.tables == 1, index + 1 == self.tables);
        // Modes and sealed calls need a first table that is never undefined.
        let has_floor = (self.has(Modes) || self.has(SealedCalls)) && !is_alone;
        let may_be_undefined = self.has(NegativeCycles) && !(has_floor && index == 0);
        let is_opaque = self.has(Opaque) && index == 0 && !is_alone;
        let is_monotonic = self.has(Monotonic) && !(self.has(Incremental) && is_last && !is_alone);
        let climbs = slot.chance(60) && (self.has(Strata) || self.has(Tnot) && !self.has(NegativeCycles));
        let level = self.members.last().map_or(1, |below| {
            let differs = below.may_be_undefined != may_be_undefined
                || below.options.has(AsOption::Opaque)
                || below.options.has(AsOption::Monotonic) != is_monotonic;
            below.level + usize::from(climbs || differs)
        });
        let has_value = (slot.chance(65) || index == 0) && self.has(Modes) && !may_be_undefined;
        let keys = slot.pick(self.arities()).min(2 - usize::from(has_value));
        // Keys that unify leave a moded table without one right answer, so they are rare.
        let is_open = slot.chance(if has_value { 10 } else { 75 }) && self.has(OpenAnswers);
        let mut mostly = |feature| (slot.chance(65) || is_alone) && self.has(feature);
        let options = [
            (AsOption::Subsumptive, mostly(Subsumptive)),
            // A shared table may not depend on a private one that is kept up to date.
            (AsOption::Shared, mostly(Shared) || self.has(Shared) && is_monotonic),
            (AsOption::Intern, mostly(Intern)),
            (AsOption::Dynamic, mostly(DynamicTables) && !is_opaque),
            (AsOption::Lazy, mostly(Lazy) && is_monotonic),
            (AsOption::Monotonic, is_monotonic),
            (AsOption::Incremental, self.has(Incremental) && !is_monotonic),
            (AsOption::Opaque, is_opaque),
        ];
        let mut options: AsOptions =
            options.into_iter().filter_map(|(option, is_on)| is_on.then_some(option)).collect();
        if mostly(AbstractCalls) {
            options = options.with_size(AsOption::SubgoalAbstract, 1);
        }
        let keys = if self.has(Grammar) { 2 } else { keys };
        Member {
            name: Name::PREDICATES[index],
            role: Role::Table,
            keys,
            has_value,
            level,
            is_open,
            may_be_undefined,
            options,
        }
    }

    fn facts_options(&self) -> AsOptions {
        let options = [
            (AsOption::Incremental, Incremental),
            (AsOption::Monotonic, Monotonic),
            (AsOption::Abstract, AbstractFacts),
        ];
        options.into_iter().filter_map(|(option, feature)| self.has(feature).then_some(option)).collect()
    }

    pub fn declare(&self, draft: &Draft) {
        for member in &self.members {
            let (name, options) = (draft.sym(member.name), member.options);
            let modes = (0..member.keys).map(|_| Mode::Index).chain(member.has_value.then_some(self.mode));
            match member.role {
                Role::Table => draft.declare(Table { options, ..Table::new(name, modes.collect()) }),
                Role::Helper if options.is_empty() => {}
                _ => draft.declare_dynamic(Dynamic { options, ..Dynamic::new(Functor::new(name, modes.count())) }),
            }
        }
        if self.has(Exceptions) {
            draft.declare_dynamic(Dynamic::new(Functor::new(draft.sym(Name::Stop), 0)));
        }
    }

    /// One of the members that `is_wanted` accepts. It takes one byte, whether there is one or not.
    pub fn pick(&self, slot: &mut Slot, is_wanted: impl Fn(&Member) -> bool) -> Option<&Member> {
        let wanted = || self.members.iter().filter(|member| is_wanted(member));
        wanted().nth(slot.below(wanted().count()))
    }
}

fn constants(features: ScriptFeatures, draft: &Draft) -> [Term; 3] {
    let [a, b, c] = [Name::A, Name::B, Name::C].map(|name| draft.atom(name));
    let wrapped = |inner| {
        let name = draft.sym(Name::F);
        draft.constant(|terms| terms.compound(name, &[inner]))
    };
    if features.has(AbstractCalls) {
        [a, wrapped(wrapped(a)), wrapped(wrapped(b))]
    } else if features.has(Compounds) {
        [a, wrapped(a), wrapped(b)]
    } else if features.has(BoxedNumbers) {
        [a, draft.constant(|terms| terms.float(1.5)), draft.constant(|terms| terms.int(1 << 62))]
    } else {
        [a, b, c]
    }
}
