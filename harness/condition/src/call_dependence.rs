//! Finds a rule that depends on how it is called: two overlapping calls whose rule instances differ.

use crate::witness::body;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use tabfuzz_eval::bottom_up::{BottomUp, Instance, SiteId};
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Session, Stop};
use tabfuzz_program::hash_terms;

#[derive(Clone, Copy, Debug)]
pub struct CallDependence {
    /// A rule instance of one call.
    pub instance: Instance,
    /// A call that matches its head and does not have it.
    pub other: SiteId,
}

/// The first of each stratum that has one. The evaluation must have been explored in full.
pub fn find_call_dependence(
    session: &mut Session,
    evaluation: &BottomUp,
) -> Result<Vec<(StratumId, CallDependence)>, Stop> {
    let instances = evaluation.model.instances();
    let signature =
        |instance: &Instance| hash_terms(instance.head, body(evaluation, instance).map(|premise| premise.atom));
    session.spend(instances.len() as u64)?;
    let mut calls = vec![0; session.plan.tables.len()];
    evaluation.sites().iter().for_each(|site| calls[site.table.index()] += 1);
    let table_of = |instance: &Instance| evaluation.sites()[instance.site].table;
    let shared = instances.iter().filter(|instance| calls[table_of(instance).index()] > 1);
    let mut signed = Vec::with_capacity(instances.len());
    signed.extend(shared.map(|instance| (instance, signature(instance))));
    let derived: FxHashSet<(SiteId, u64)> = signed.iter().map(|&(it, signature)| (it.site, signature)).collect();
    let (mut found, mut others, mut latest) = (BTreeMap::new(), Vec::new(), None);
    for (instance, signature) in signed {
        let table = table_of(instance);
        let stratum = session.plan.stratum_of(table);
        // Calls that are kept apart share nothing but the values of a key.
        let is_apart = evaluation.is_apart(stratum);
        if found.contains_key(&stratum) || is_apart && session.plan.scheme(table).is_plain() {
            continue;
        }
        if latest.replace(instance.head) != Some(instance.head) {
            others.clear();
            others.extend(evaluation.sites_near(session, table, instance.head));
        }
        for &other in others.iter().filter(|&&other| other != instance.site) {
            session.spend(1)?;
            if !derived.contains(&(other, signature))
                && session.terms().subsumes(evaluation.sites()[other].variant, instance.head)
                && !(is_apart && has_generalisation(session, instances, other, instance)?)
            {
                found.insert(stratum, CallDependence { instance: *instance, other });
                break;
            }
        }
    }
    Ok(found.into_iter().collect())
}

/// Whether a site derives, by the same rule, a head of which this instance's is an instance.
fn has_generalisation(
    session: &mut Session,
    instances: &[Instance],
    site: SiteId,
    instance: &Instance,
) -> Result<bool, Stop> {
    session.spend(instances.len() as u64 / 8)?;
    let mut own = instances.iter().filter(|other| (other.site, other.rule) == (site, instance.rule));
    Ok(own.any(|other| session.terms().subsumes(other.head, instance.head)))
}
