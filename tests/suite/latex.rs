//! The labels and the captions of LaTeX tables. `tests/with_latex.py` compiles them.

use std::collections::BTreeMap;

use crate::support::{Folder, fixture};

/// Each label, with the caption of its table.
fn labels_in(latex: &str) -> BTreeMap<String, String> {
    let mut labels = BTreeMap::new();
    for table in latex.split("\\caption{").skip(1) {
        let caption = table.split(['\n']).next().unwrap().split("\\label").next().unwrap();
        for label in table.split("\\label{").skip(1).map(|rest| rest.split('}').next().unwrap()) {
            assert!(
                labels.insert(label.to_owned(), caption.to_owned()).is_none(),
                "{label} is used twice"
            );
        }
    }
    labels
}

fn latex_of(plan: &str, flags: &str) -> String {
    let folder = Folder::new();
    folder.ok(&format!("sweep {plan} --trials 3 --seed 7 --out a.csv"));
    folder.ok(&format!("report a.csv --format latex {flags}")).out
}

#[test]
fn a_label_stays_with_its_series_as_the_sweep_grows() {
    for plan in [
        "--n 100 --k sqrt",
        "--n 100,1e3 --k 2,sqrt",
        "--n 100,1e3 --k 1,2,sqrt --widths uniform,power:2",
    ] {
        let caption = &labels_in(&latex_of(plan, ""))["tab:msp-waste:a:k=sqrt"];
        assert!(caption.starts_with(r"Algorithm A, $k = \sqrt{N}$: the mean waste"), "{caption}");
    }
    let shared = labels_in(&latex_of("--n 100 --k 1,2 --d 2*sqrt --param forecast=2", ""));
    let [one, two] =
        [1, 2].map(|k| &shared[&format!("tab:msp-overflow:a:k={k}:d=2*sqrt:params=forecast=2")]);
    assert_eq!(one, two);
}

#[test]
fn two_reports_with_prefixes_share_no_label_and_every_caption_gives_trials_and_seed() {
    let labels = labels_in(&latex_of("--n 10..1e3 --k 1,2 --algo a,shelf", "--label-prefix laws"));
    assert!(labels.len() > 20 && labels.keys().all(|label| label.starts_with("tab:laws-")));
    assert!(labels.values().all(|caption| caption.contains("3 trials at each $N$, seed 7.")));
    let folder = Folder::new();
    folder.ok("sweep --n 9 --out a.csv");
    folder
        .refuses("report a.csv --format latex --label-prefix a}b", &["--label-prefix", "letters"]);
    folder.refuses("report a.csv --label-prefix a", &["--format latex"]);
}

/// The fixture has what the release of format 3 wrote for each plan: a label, a tab and a caption on each line.
#[test]
fn every_released_label_is_on_the_table_that_had_it() {
    for part in fixture("format-3/latex-labels.txt").split("\n\n") {
        let (plan, released) = part.split_once('\n').unwrap();
        let labels = labels_in(&latex_of(plan, ""));
        for (label, caption) in released.lines().map(|line| line.split_once('\t').unwrap()) {
            let words =
                |text: &str| text.replace("\\cdot", "").replace(|c: char| !c.is_alphanumeric(), "");
            let subject = |caption: &str| {
                caption
                    .split_once(": ")
                    .map(|(series, rest)| (words(series), rest[..14].to_owned()))
            };
            assert!(
                subject(caption).is_none() || subject(&labels[label]) == subject(caption),
                "{plan}: {label}"
            );
            assert!(labels.contains_key(label), "{plan}: {label}");
        }
    }
}

#[test]
fn a_table_that_can_be_whole_is_not_split() {
    let plan = "--n 100..1e4 --k 1,sqrt --algo a,shelf,storeys,on-demand --widths uniform,power:2,uniform:0.2:0.4";
    assert!(!latex_of(plan, "").contains("continued"));
    assert!(latex_of("--n 1e4 --k 1..60:+1 --algo shelf", "--only waste").contains("continued"));
}
