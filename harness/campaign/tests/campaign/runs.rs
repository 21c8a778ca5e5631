use crate::{campaign, findings, run, texts};
use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use tabfuzz_campaign::{Campaign, Cases, Ending, Recorder, Shard, Space, fuzz_case, is_finding};
use tabfuzz_check::{Class, Examiner};
use tabfuzz_findings::{Counts, Replayed, Replayer};
use tabfuzz_generators::{Profile, case_bytes};
use tabfuzz_program::Dialect;
use tempfile::tempdir;

#[test]
fn the_number_of_jobs_changes_nothing_and_every_finding_replays() {
    let folders = [1, 2, 7].map(|jobs| {
        let folder = tempdir().unwrap();
        run(&Campaign { jobs: NonZeroUsize::new(jobs), ..campaign(folder.path(), 1, 600) });
        folder
    });
    let first = folders[0].path();
    for other in &folders[1..] {
        assert_eq!(texts(first), texts(other.path()));
        assert_eq!(Counts::load(first).unwrap(), Counts::load(other.path()).unwrap());
    }
    let (stored, mut replayer) = (findings(first), Replayer::new(Vec::new()));
    assert!(stored.len() > 10);
    for stored in &stored {
        assert!(matches!(replayer.replay("", &stored.finding).unwrap(), Replayed::Same), "{}", stored.finding.program);
    }
    let signatures: HashSet<_> = stored.iter().map(|stored| stored.finding.signature()).collect();
    assert_eq!(signatures.len(), stored.len());
}

#[test]
fn each_program_that_deserves_a_finding_is_counted_under_one() {
    let folder = tempdir().unwrap();
    let campaign = campaign(folder.path(), 2, 500);
    let summary = run(&campaign);
    let mut examiner = Examiner::new(campaign.options, &[]).unwrap();
    let cases = Cases::new(campaign.space, Dialect::Reference, campaign.cases, Shard::WHOLE);
    let judged: Vec<_> = cases.map(|case| examiner.judge(&case.program()).unwrap()).collect();
    for &class in Class::ALL {
        let of_class = || judged.iter().filter(move |judgement| judgement.class == class);
        assert_eq!(summary.tally.of_class(class), of_class().count() as u64, "{class}");
        let causes = summary.causes.iter().filter(|cause| cause.entry.signature.class == class);
        let deserving = of_class().filter(|judgement| is_finding(judgement)).count();
        assert_eq!(causes.map(|cause| cause.count).sum::<u64>(), deserving as u64, "{class}");
    }
    // The lowest case stands for its cause.
    for stored in findings(folder.path()) {
        let case = stored.finding.origin.case.unwrap() as usize;
        let key = |at: usize| (judged[at].class, &judged[at].disagree, &judged[at].cause);
        assert!((0..case).all(|earlier| key(earlier) != key(case)), "case {case}");
    }
}

#[test]
fn a_second_run_adds_only_what_is_new() {
    let (folder, fresh) = (tempdir().unwrap(), tempdir().unwrap());
    let first = run(&campaign(folder.path(), 3, 200));
    let again = run(&campaign(folder.path(), 3, 200));
    assert!(first.written() > 0 && again.written() == 0 && again.causes.iter().all(|cause| cause.known));
    let counts = Counts::load(folder.path()).unwrap();
    let total: u64 = first.causes.iter().map(|cause| counts.count(&cause.entry.id).unwrap()).sum();
    assert_eq!(total, 2 * first.causes.iter().map(|cause| cause.count).sum::<u64>());

    assert!(run(&campaign(folder.path(), 3, 500)).written() > 0);
    run(&campaign(fresh.path(), 3, 500));
    assert_eq!(texts(folder.path()), texts(fresh.path()));
}

#[test]
fn an_interrupted_run_is_a_run_of_fewer_cases() {
    let (stopped, whole) = (tempdir().unwrap(), tempdir().unwrap());
    let flag = AtomicBool::new(false);
    let endless = Campaign { cases: None, ..campaign(stopped.path(), 4, 0) };
    let summary = endless.run(&flag, |progress| flag.store(progress.tally.cases > 100, Ordering::Relaxed)).unwrap();
    assert_eq!(summary.ending, Ending::Interrupted);
    assert_eq!(run(&campaign(whole.path(), 4, summary.tally.cases)).tally, summary.tally);
    assert_eq!(texts(stopped.path()), texts(whole.path()));
}

#[test]
fn shards_together_try_exactly_the_cases_of_one_run() {
    for (space, limit) in
        [(Space::Random { seed: 5, profile: Profile::Graphs }, Some(50)), (Space::Exhaustive { size: 3 }, None)]
    {
        let programs =
            |shard| Cases::new(space, Dialect::Swi, limit, shard).map(|case| (case.number, case.program().to_text()));
        let shards = [1, 2, 3].map(|index| Shard::new(index, 3).unwrap());
        let mut together: Vec<_> = shards.into_iter().flat_map(programs).collect();
        together.sort();
        assert_eq!(together, programs(Shard::WHOLE).collect::<Vec<_>>());
        for shard in shards {
            assert_eq!(programs(shard).count() as u64, shard.share_of(together.len() as u64));
        }
    }
}

#[test]
fn two_campaigns_share_a_folder() {
    let folder = tempdir().unwrap();
    let summaries = std::thread::scope(|scope| {
        let out = folder.path();
        [6, 7].map(|seed| scope.spawn(move || run(&campaign(out, seed, 300)))).map(|thread| thread.join().unwrap())
    });
    let (stored, counts) = (findings(folder.path()), Counts::load(folder.path()).unwrap());
    assert_eq!(stored.iter().map(|stored| stored.finding.signature()).collect::<HashSet<_>>().len(), stored.len());
    assert_eq!(summaries.iter().map(|summary| summary.written()).sum::<usize>(), stored.len());
    let counted: u64 = stored.iter().map(|stored| counts.count(&stored.finding.id).unwrap()).sum();
    assert_eq!(counted, summaries.iter().flat_map(|summary| &summary.causes).map(|cause| cause.count).sum::<u64>());
}

#[test]
fn a_fuzzer_leaves_the_findings_that_a_campaign_would() {
    let (fuzzed, ran) = (tempdir().unwrap(), tempdir().unwrap());
    let mut recorder = Recorder::open(fuzzed.path()).unwrap();
    for case in 0..200 {
        let (program, options) = fuzz_case(&[&[0, 0][..], &case_bytes(8, case)].concat());
        assert_eq!(recorder.record(&program, options).unwrap(), None);
    }
    recorder.save_counts().unwrap();
    run(&campaign(ran.path(), 8, 200));
    assert!(texts(fuzzed.path()).keys().eq(texts(ran.path()).keys()));
    assert_eq!(Counts::load(fuzzed.path()).unwrap(), Counts::load(ran.path()).unwrap());
    assert_eq!(fuzz_case(&[0, 1]).1.dialect, Dialect::Swi);
}
