//! A Rust type has no version, so only its behaviour can show that it has changed.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use msp_sim::*;

use crate::support::Folder;

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Monitor for Warnings {
    fn warn(&self, message: &str) {
        self.0.lock().unwrap().push(message.into());
    }
}

fn plan(name: &'static str, pack: Offline) -> PlanBuilder {
    let (colour, method) = ("#000000", Method::Offline(pack));
    let definition =
        Definition { name, title: "", help: "", colour, max_n: 1 << 20, memory: |_| 0, method };
    let algorithm = Algorithm::register(Box::leak(definition.into())).unwrap();
    Plan::builder().n([10, 20]).k([Rule::fixed(1)]).algorithms([algorithm]).trials(3)
}

fn tower(rectangles: &[Rectangle], floor: u64) -> Result<Vec<Position>> {
    let position = |index| Position { strip: 0, x: 0, y: (index + u128::from(floor)) << 24 };
    Ok((0..rectangles.len() as u128).map(position).collect())
}

fn write(plan: &PlanBuilder, folder: &Folder) -> Result<Vec<String>> {
    let warnings = Warnings::default();
    Sweep::new(plan.clone().build()?).monitor(&warnings).write(folder.path("a.csv"))?;
    Ok(warnings.0.into_inner().unwrap())
}

#[test]
fn a_changed_rule_is_refused_and_an_unchanged_one_repeats_one_trial_a_cell() {
    static FLOOR: AtomicU64 = AtomicU64::new(0);
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("edited", |problem, all, _| {
        TRIALS.fetch_add(1, Relaxed);
        tower(all, FLOOR.load(Relaxed) * u64::from(problem.n() == 20))
    });
    let folder = Folder::new();
    for expected in [2 * 3 + 1, 2] {
        assert!(write(&plan, &folder).unwrap().is_empty());
        assert_eq!(TRIALS.swap(0, Relaxed), expected);
    }
    let files = || [folder.read("a.csv"), folder.read("a.run.toml")];
    let before = files();
    FLOOR.store(5, Relaxed);
    let Err(Error::Input(refusal)) = write(&plan.trials(9), &folder) else { panic!("it grew") };
    for part in ["trial 0 of algo edited", "n 20", "height of 19.", "height of 24.", "`overwrite`"]
    {
        assert!(refusal.contains(part), "{refusal}");
    }
    assert_eq!(files(), before);
}

#[test]
fn state_that_outlives_a_trial_brings_a_warning_on_every_run() {
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("counts", |_, all, _| tower(all, TRIALS.fetch_add(1, Relaxed)));
    let folder = Folder::new();
    for trials in [3, 5] {
        let [warning] = &write(&plan.clone().trials(trials), &folder).unwrap()[..] else {
            panic!("one warning is due")
        };
        assert!(warning.starts_with("`counts` is not repeatable: trial 0"), "{warning}");
    }
}

#[test]
fn a_fault_in_the_last_repeat_is_only_a_warning() {
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("tires", |_, all, _| match TRIALS.fetch_add(1, Relaxed) {
        ..6 => tower(all, 0),
        _ => Err(Error::Failure("worn out".into())),
    });
    assert!(write(&plan, &Folder::new()).unwrap()[0].contains("then a fault (worn out)"));
}

#[test]
fn a_large_trial_is_not_repeated_in_a_short_run() {
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("large", |_, all, _| tower(all, TRIALS.fetch_add(1, Relaxed)));
    assert!(write(&plan.n([100_001]), &Folder::new()).unwrap().is_empty());
    assert_eq!(TRIALS.load(Relaxed), 3);
}

#[test]
fn the_first_trial_of_every_cell_and_shard_is_checked_for_overlaps() {
    // The area still fits, so only a look at the placements can find this.
    let plan = plan("slips", |problem, all, _| {
        let mut positions = tower(all, 0)?;
        positions[3].y *= u128::from(problem.n() == 10);
        Ok(positions)
    });
    for shard in [1, 2] {
        let fault = write(&plan.clone().shard(shard, 2), &Folder::new()).unwrap_err().to_string();
        assert!(fault.contains("n 20, k 1: rectangles 1 and 4 overlap"), "{fault}");
    }
}
