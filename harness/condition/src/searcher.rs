//! The searches of one stratum, which share what they have worked out of its model.

use crate::logged::Logged;
use crate::raises::Raises;
use tabfuzz_eval::Session;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;

/// It must be given the same evaluation each time. That may grow in between.
pub struct Searcher {
    pub stratum: StratumId,
    /// Each with the number of instances or of atoms that the model had.
    logged: Option<(usize, Logged)>,
    raises: Option<(usize, Raises)>,
}

impl Searcher {
    pub fn new(stratum: StratumId) -> Searcher {
        Searcher { stratum, logged: None, raises: None }
    }

    pub(crate) fn prepare(&mut self, session: &Session, evaluation: &BottomUp, horizon: u32) -> (&Logged, &mut Raises) {
        let (stratum, instances, atoms) =
            (self.stratum, evaluation.model.instances().len(), evaluation.model.atoms().len());
        self.logged.take_if(|(seen, _)| *seen != instances);
        self.raises.take_if(|(seen, raises)| *seen != atoms || raises.horizon != horizon);
        let (_, logged) = self.logged.get_or_insert_with(|| (instances, Logged::new(session, evaluation, stratum)));
        let (_, raises) =
            self.raises.get_or_insert_with(|| (atoms, Raises::within(evaluation.atoms_of(stratum), horizon)));
        (logged, raises)
    }
}
