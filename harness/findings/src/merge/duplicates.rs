//! Which of some duplicates stay, and which of those each other one is counted under. Nothing here touches a file.
//!
//! The choice depends only on the findings, and a copy that a merge wrote is chosen as its source was. So a merge that
//! was cut short ends, when it is run again, as it would have.

use crate::finding::{Handiwork, short_hash};
use crate::{FileError, Finding, Mark, Origin, Stored};
use std::cmp::Reverse;
use std::path::Path;

pub struct Member {
    /// Without its results.
    pub stored: Stored,
    pub bytes: Vec<u8>,
    /// It is in the folder already.
    pub is_resident: bool,
    /// It is among the findings to merge. A resident can be.
    pub is_given: bool,
    handiwork: Handiwork,
    /// A hash of the verdict, the options and the results.
    record: String,
}

/// A member that stays, with those that it stands for.
pub struct Host {
    pub member: Member,
    pub guests: Vec<Member>,
}

impl Member {
    pub fn load(path: &Path, is_resident: bool) -> Result<Member, FileError> {
        let (Stored { path, finding }, bytes) = Stored::load_with_bytes(path)?;
        let stored = Stored { path, finding: finding.without_results() };
        let (handiwork, record) = Default::default();
        Ok(Member { stored, bytes, is_resident, is_given: !is_resident, handiwork, record })
    }

    pub fn finding(&self) -> &Finding {
        &self.stored.finding
    }

    /// With its results.
    pub fn whole(&self) -> Result<Stored, FileError> {
        Stored::from_bytes(&self.stored.path, &self.bytes)
    }

    /// The order in which one run would have met them.
    pub fn rank(&self) -> (u64, Option<u64>, &str) {
        let Finding { origin, id, .. } = self.finding();
        (origin.case.unwrap_or(u64::MAX), origin.seed, id)
    }

    fn inspect(&mut self) -> Result<(), FileError> {
        let Stored { path, finding } = self.whole()?;
        self.handiwork = Handiwork::of(&finding, &self.bytes).map_err(|error| FileError::new(&path, error))?;
        let record =
            Finding { status: Mark::New, note: None, program: String::new(), origin: Origin::default(), ..finding };
        self.record = short_hash(&serde_json::json!(record).to_string());
        Ok(())
    }

    pub fn has_additions(&self) -> bool {
        !self.handiwork.additions.is_empty()
    }

    fn effort(&self) -> Reverse<(usize, bool)> {
        Reverse((self.handiwork.additions.len(), self.handiwork.has_own_program))
    }

    fn has_id_of(&self, other: &Member) -> bool {
        self.finding().id == other.finding().id
    }

    /// Whether nothing that a person wrote is lost if `other` goes, once its status and its note are taken over.
    fn covers(&self, other: &Member) -> bool {
        let (own, theirs) = (&self.handiwork, &other.handiwork);
        (!other.has_additions() || (self.has_id_of(other) && theirs.additions.is_subset(&own.additions)))
            && (!theirs.has_own_program || self.finding().program == other.finding().program)
    }

    /// A resident's id stays, since people refer to it. It gives way to an edited copy of itself, and if `is_merge` to
    /// an earlier case of its own campaign.
    fn displaces(&self, resident: &Member, is_merge: bool) -> bool {
        let campaign = |Finding { origin, dialect, budget, .. }: &Finding| {
            (origin.seed, origin.exhaustive, origin.profile.clone(), *dialect, *budget)
        };
        let (new, old) = (self.finding(), resident.finding());
        let is_better = match self.has_id_of(resident) {
            true => !self.is_resident && self.record == resident.record && !resident.covers(self),
            false => {
                let is_earlier = new.origin.case.zip(old.origin.case).is_some_and(|(new, old)| new < old);
                is_merge && is_earlier && campaign(new) == campaign(old)
            }
        };
        resident.is_resident && is_better && self.covers(resident)
    }
}

impl Host {
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        std::iter::once(&self.member).chain(&self.guests)
    }

    pub fn is_wanted(&self) -> bool {
        self.members().any(|member| member.is_given)
    }
}

/// `members` are duplicates of each other.
pub fn hosts(mut members: Vec<Member>, is_merge: bool) -> Result<Vec<Host>, FileError> {
    if members.len() > 1 {
        members.iter_mut().try_for_each(Member::inspect)?;
    }
    members.sort_by(|a, b| (!a.is_resident, a.effort(), a.rank()).cmp(&(!b.is_resident, b.effort(), b.rank())));
    let mut hosts: Vec<Host> = Vec::new();
    for member in members {
        let fits = |host: &Host| host.member.covers(&member) && !member.displaces(&host.member, is_merge);
        match best_for(&member, &hosts, fits).filter(|_| !member.is_resident) {
            Some(at) => hosts[at].guests.push(member),
            None => hosts.push(Host { member, guests: Vec::new() }),
        }
    }
    // The latest case first, so that none is left behind when the one that displaces it is displaced too.
    hosts.sort_by(|a, b| b.member.rank().cmp(&a.member.rank()));
    let mut at = 0;
    while at < hosts.len() {
        let resident = &hosts[at].member;
        match best_for(resident, &hosts, |host| host.is_wanted() && host.member.displaces(resident, is_merge)) {
            Some(better) => {
                let Host { member, guests } = hosts.remove(at);
                hosts[better - usize::from(better > at)].guests.extend(std::iter::once(member).chain(guests));
            }
            None => at += 1,
        }
    }
    hosts.reverse();
    Ok(hosts)
}

/// The position of the host that is most like `member`, among those that fit.
fn best_for(member: &Member, hosts: &[Host], fits: impl Fn(&Host) -> bool) -> Option<usize> {
    (0..hosts.len()).filter(|&at| fits(&hosts[at])).min_by_key(|&at| {
        let host = &hosts[at].member;
        (!host.has_id_of(member), !member.covers(host), host.rank(), &host.handiwork, &host.finding().program)
    })
}
