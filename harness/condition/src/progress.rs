//! How far a model that was cut short can be relied on.

use tabfuzz_eval::Plan;
use tabfuzz_eval::bottom_up::{Instance, Model};
use tabfuzz_eval::plan::StratumId;

/// Every rule instance of the stratum that reads only atoms before this one is in the model's log.
///
/// An atom is read only in the rounds after its own. So an atom that has been read is of a finished round, and what that
/// atom was derived from had been offered to every rule by then, with all that came before it.
pub(crate) fn atoms_followed(plan: &Plan, model: &Model, stratum: StratumId) -> u32 {
    let is_own = |id: &u32| model.atoms().get(*id as usize).is_some_and(|it| plan.stratum_of(it.table) == stratum);
    let latest_read = |instance: &Instance| model.premises(instance).iter().map(|it| it.entry).filter(is_own).max();
    let Some(finished) = model.instances().iter().filter_map(latest_read).max() else { return 0 };
    let origins = model.atoms()[..=finished as usize].iter().filter_map(|it| it.origin.ok());
    origins.filter_map(|instance| latest_read(&model.instances()[instance as usize])).max().map_or(0, |id| id + 1)
}
