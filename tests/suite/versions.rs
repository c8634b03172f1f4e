//! The versions of Rust types and programs, and the spot check. `test_versions.py` has classes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use msp_sim::*;

use crate::support::{Folder, column, fixture, widened};

fn is_probe(problem: &Problem) -> bool {
    [6, 256].contains(&problem.n())
}

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Monitor for Warnings {
    fn warn(&self, message: &str) {
        self.0.lock().unwrap().push(message.into());
    }
}

fn plan(name: &'static str, pack: Offline) -> PlanBuilder {
    plan_up_to(1 << 20, name, pack)
}

fn plan_up_to(max_n: u64, name: &'static str, pack: Offline) -> PlanBuilder {
    let (colour, method) = ("#000000", Method::Offline(pack));
    let definition = Definition { name, title: "", help: "", colour, max_n, memory: |_| 0, method };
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

fn version(plan: &PlanBuilder) -> String {
    let folder = Folder::new();
    write(plan, &folder).unwrap();
    column(&folder.read("a.csv"), "program")[0].into()
}

#[test]
fn a_rust_type_is_known_by_its_answers_in_one_strip_and_in_three() {
    static CHANGED_K: AtomicU64 = AtomicU64::new(0);
    let plan = plan("known", |problem, all, _| {
        tower(all, u64::from(problem.k() == CHANGED_K.load(Relaxed)))
    });
    let folder = Folder::new();
    write(&plan, &folder).unwrap();
    let before = folder.files();
    // Frozen, since stored rows carry it.
    assert_eq!(version(&plan), "v-3e09137d01f5");
    for k in [1, 3] {
        CHANGED_K.store(k, Relaxed);
        let refusal = write(&plan.clone().trials(4), &folder).unwrap_err().to_string();
        assert!(refusal.contains("another version of `known`"), "{refusal}");
    }
    assert!(folder.files() == before);

    let other = Folder::new();
    write(&plan.seed(2), &other).unwrap();
    let report = Results::new([folder.path("a.csv"), other.path("a.csv")]).report().unwrap();
    assert_eq!(report.series().len(), 2);
}

#[test]
fn an_error_or_a_panic_in_a_probe_is_an_answer() {
    let fails = plan("fails", |problem, all, _| match is_probe(problem) {
        true => Err(Error::Failure("not for me".into())),
        false => tower(all, 0),
    });
    let panics = plan("panics", |problem, all, _| {
        assert!(!is_probe(problem));
        tower(all, 0)
    });
    assert_eq!(version(&fails), version(&panics));
    assert!(write(&panics, &Folder::new()).unwrap().is_empty());
}

#[test]
fn a_type_is_not_probed_past_its_largest_n_nor_waited_for_for_ever() {
    let exhaustive: Offline = |problem, all, _| {
        while problem.n() > 20 {
            std::thread::park();
        }
        tower(all, 0)
    };
    let modest = version(&plan_up_to(20, "modest", exhaustive));
    assert_eq!((modest.len(), &modest[..6]), (14, &*version(&plan("endless", exhaustive))));
}

#[test]
fn a_type_that_has_become_slow_is_waited_for_if_the_file_has_its_answers() {
    static PAUSE_IN_MS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("slowed", |problem, all, _| {
        if (problem.n(), problem.k()) == (256, 1) {
            std::thread::sleep(Duration::from_millis(PAUSE_IN_MS.load(Relaxed)));
        }
        tower(all, 0)
    });
    let folder = Folder::new();
    write(&plan, &folder).unwrap();
    PAUSE_IN_MS.store(3200, Relaxed);
    write(&plan.trials(4), &folder).unwrap();
    assert_eq!(column(&folder.read("a.csv"), "program"), ["v-3e09137d01f5"; 8]);
}

#[test]
#[cfg(unix)]
fn a_programs_file_of_release_0_1_is_taken_over_only_if_nothing_has_changed() {
    let stem = "format-3/default-names/tower_n-30_k-3_gap-0-5_trials2_seed1_768c15a4";
    let [rows, plan] = ["csv", "run.toml"].map(|end| fixture(&format!("{stem}.{end}")));
    let (folder, script) = (Folder::new(), fixture("format-3/tower.sh"));
    folder.write("a.run.toml", &plan);
    let sweep = "sweep --n 30 --k 3 --algo tower --program tower=sh~tower.sh --param gap=0,5";
    let resume = "resume a.csv --program tower=sh~tower.sh --trials 3";

    folder.write("a.csv", &rows);
    folder.write("tower.sh", format!("{script}# An edit.\n"));
    folder.refuses(resume, &["another version of `tower`, whose code"]);
    // As if a helper had been another when these rows were stored.
    folder.write("a.csv", rows.replace("31.07525628043996", "32.07525628043996"));
    folder.write("tower.sh", script);
    folder.refuses(resume, &["`tower` has changed"]);

    let fresh = folder.ok(&format!("{sweep} --trials 3 --out -")).out;
    let version = column(&fresh, "program")[0];
    assert_eq!(version, "v5e0555cbada28320-73b33b6375e1");
    assert!(fresh.replace(version, "v5e0555cbada28320").starts_with(&widened(&rows)));
    for command in [resume, &format!("{sweep} --trials 3 --out a.csv")] {
        folder.write("a.csv", &rows);
        folder.write("a.run.toml", &plan);
        assert_eq!(folder.ok(command).says(&["Reused 4 rows", "today's version"]).warnings(), 0);
        assert_eq!(folder.read("a.csv"), fresh);
        assert!(folder.read("a.run.toml").contains("format_version = 5"));
        assert!(folder.ok("status a.csv").out.contains("complete"));
    }
}

#[test]
fn a_changed_rule_is_refused_and_an_unchanged_one_repeats_one_trial_a_cell() {
    static FLOOR: AtomicU64 = AtomicU64::new(0);
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("edited", |problem, all, _| {
        TRIALS.fetch_add(u64::from(!is_probe(problem)), Relaxed);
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
        assert!(warning.starts_with("`counts` is not repeatable"), "{warning}");
    }
}

#[test]
fn a_fault_in_the_last_repeat_is_only_a_warning() {
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("tires", |problem, all, _| {
        match TRIALS.fetch_add(u64::from(!is_probe(problem)), Relaxed) {
            ..6 => tower(all, 0),
            _ => Err(Error::Failure("worn out".into())),
        }
    });
    assert!(write(&plan, &Folder::new()).unwrap()[0].contains("then a fault (worn out)"));
}

#[test]
fn a_large_trial_is_not_repeated_in_a_short_run() {
    static TRIALS: AtomicU64 = AtomicU64::new(0);
    let plan = plan("large", |problem, all, _| {
        tower(all, TRIALS.fetch_add(u64::from(!is_probe(problem)), Relaxed))
    });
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
        assert!(
            fault.contains("n 20, k 1") && fault.contains("rectangles 1 and 4 overlap"),
            "{fault}"
        );
    }
}
