//! What a table that may lose answers can end with, whatever the order of work.

use super::{BottomUp, Site, SiteId};
use crate::scheme::Shape;
use crate::{NONE, Session};
use tabfuzz_program::Term;

impl BottomUp {
    /// Appends, for each key of a site, the model atom that the session's choices take, or none. A key is sure to be
    /// there if a rule derives it without reading its own stratum. A spared goal gets just those keys.
    #[inline(never)]
    pub(super) fn answer_in_doubt(&self, session: &mut Session, site: SiteId) {
        let Site { table, bucket, .. } = self.sites[site];
        let (scheme, owner) = (session.plan.scheme(table), session.solver.owner());
        let Some(choices) = &mut session.choices else { return };
        let is_spared = choices.is_spared(owner);
        choices.is_partial |= !self.keeps_model(session.plan.stratum_of(table))
            || !is_spared && !matches!(scheme.shape, Shape::Plain | Shape::Joined(_)) && !scheme.is_total();
        if choices.is_partial {
            return;
        }
        for key in self.buckets.links(bucket).filter_map(|link| self.model.key_begun_by(link.entry)) {
            let atoms = || self.model.of_key(key).map(|id| self.model.atoms()[id as usize]);
            let reads_nothing = |instance: u32| {
                self.model.premises(&self.model.instances()[instance as usize]).iter().all(|it| it.reader == NONE)
            };
            let is_sure = atoms().any(|atom| atom.origin.is_ok_and(reads_nothing));
            let options: Vec<Option<Term>> =
                (!is_sure).then_some(None).into_iter().chain(atoms().map(|it| Some(it.atom))).collect();
            session.lists.extend(options[if is_spared { 0 } else { choices.decide(options.len()) }]);
        }
    }
}
