//! `resume` takes the flags of `sweep`, and their values join the recorded ones.

use crate::support::Folder;

fn with_sizes() -> Folder {
    let folder = Folder::new();
    folder.write("one.csv", "w,h\n0.5,1\n0.25,0.75\n");
    folder.write("two.csv", "w,h\n0.1,1\n0.9,0.5\n");
    folder.write("law.csv", "size,probability\n0,0\n0.5,1\n");
    folder
}

#[test]
fn a_resumed_file_is_that_of_the_joined_plan() {
    for (first, more, joined) in [
        ("--n 10,100", "--n 100..1e3", "--n 10..1e3"),
        ("--n 100", "--n 10", "--n 10,100"),
        ("--n 10..1e3", "--per-decade 2", "--n 10..1e3 --per-decade 2"),
        ("--n 100", "--k 1..4", "--n 100 --k sqrt,1..4"),
        ("--n 100", "--d 2*k", "--n 100 --d paper,2*k"),
        ("--n 100", "--algo shelf", "--n 100 --algo a,shelf"),
        ("--n 100", "--order shuffled", "--n 100 --order given,shuffled"),
        ("--n 100", "--heights grid:3", "--n 100 --heights uniform,grid:3"),
        (
            "--n 100 --widths cdf:law.csv",
            "--widths power:2",
            "--n 100 --widths cdf:law.csv,power:2",
        ),
        ("--n 100", "--widths cdf:law.csv", "--n 100 --widths uniform,cdf:law.csv"),
        (
            "--n 100",
            "--sample x=one.csv --strip-width 2",
            "--n 100 --widths uniform --sample x=one.csv --strip-width 2",
        ),
        (
            "--n 100 --sample x=one.csv",
            "--sample y=two.csv",
            "--n 100 --sample x=one.csv --sample y=two.csv",
        ),
        (
            "--n 100 --sample x=one.csv",
            "--widths grid:2",
            "--n 100 --sample x=one.csv --widths grid:2",
        ),
        ("--n 100 --sample one.csv", "--n 9", "--n 9,100 --sample one.csv"),
        ("--n 100", "--param forecast=2", "--n 100 --param forecast=1,2"),
        ("--n 100 --param forecast=2", "--param forecast=3", "--n 100 --param forecast=2,3"),
        (
            "--n 9 --param forecast=2",
            "--algo on-demand --param row=3",
            "--n 9 --algo a,on-demand --param forecast=2 --param row=3",
        ),
        (
            "--n 9 --strips 1,2 --algo best-fit",
            "--algo admissible",
            "--n 9 --strips 1,2 --algo best-fit,admissible",
        ),
        ("--n 10,20 --trials 5", "--n 30 --trials 2", "--n 10,20,30 --trials 5,5,2"),
        ("--n 10,20 --trials 5", "--n 30 --trials 7", "--n 10,20,30 --trials 7"),
        ("--n 10,20 --trials 5", "--n 40,20 --trials 2,9", "--n 10,20,40 --trials 5,9,2"),
        ("--n 10,20 --trials 5", "--n 30 --trials 6,1,2", "--n 10,20,30 --trials 6,5,2"),
        ("--n 10,20 --trials 5,3", "--n 5,15,30", "--n 5,10,15,20,30 --trials 5,5,5,3,3"),
        ("--n 100 --precision 20%", "--n 200", "--n 100,200 --precision 20%"),
        ("--n 100 --precision 20%", "--precision 10%", "--n 100 --precision 10%"),
        ("--n 100 --precision 10%", "--precision 20% --k 1", "--n 100 --k 1,sqrt --precision 10%"),
        ("--n 100 --trials 2", "--precision 10%", "--n 100 --precision 10%"),
        ("--n 10 --seed 7 --shard 1/3", "--n 20 --seed 7", "--n 10,20 --seed 7 --shard 1/3"),
    ] {
        let folder = with_sizes();
        folder.ok(&format!("sweep {first} --out a.csv"));
        folder.keep_rows("a.csv", 2);
        let grown = folder.ok(&format!("resume a.csv {more}")).says(&["Reused 2 rows"]);
        assert!(!grown.err.contains("narrower"), "{}", grown.err);
        folder.ok(&format!("sweep {joined} --out b.csv"));
        assert_eq!(folder.read("a.csv"), folder.read("b.csv"), "{first}, then {more}");
        // The same flags again ask for nothing new.
        folder.ok(&format!("resume a.csv {more}")).says(&["; 0 to compute"]);
    }
}

#[test]
fn what_cannot_join_a_plan_is_refused() {
    for (first, more, cause) in [
        ("", "--seed 2", "--seed: no one plan"),
        ("", "--engine leap", "--engine: no one plan"),
        ("", "--shard 1/2", "--shard: no one plan"),
        ("", "--strips 1,2", "--strips: no one plan"),
        ("--strips 1,2 --algo best-fit", "--k 3", "--k: no one plan"),
        ("--shard 1/2", "--algo shelf", "merge the shards"),
        ("", "--out b.csv", "its own file"),
        ("", "--n 20,30 --trials 1,2,3,4", "lists 4 numbers"),
        ("", "--algo shelv", "did you mean `shelf`"),
        ("", "--param effort=2", "no chosen algorithm"),
        ("", "--sample one.csv", "name the sample"),
        ("--precision 30%", "--trials 500", "a tighter --precision"),
        ("--sample one.csv", "--widths grid:2", "has no name"),
        ("--sample one.csv", "--sample y=two.csv", "has no name"),
        ("--sample x=one.csv", "--sample x=two.csv", "has changed"),
        ("--sample x=one.csv", "--sample y=two.csv --strip-width 2", "one way of reading"),
    ] {
        let folder = with_sizes();
        folder.ok(&format!("sweep --n 10 {first} --out a.csv"));
        folder.refuses(&format!("resume a.csv {more}"), &[cause]);
    }
}

#[test]
fn a_precision_drops_none_of_the_recorded_trials() {
    let folder = Folder::new();
    folder.ok("sweep --n 10,20 --trials 500 --out a.csv");
    let whole = folder.read("a.csv");
    folder.keep_rows("a.csv", 300);
    folder.refuses("resume a.csv --precision 20%", &["first finish them", "resume a.csv"]);
    folder.ok("resume a.csv");
    folder.ok("resume a.csv --precision 20%");
    assert_eq!(folder.read("a.csv"), whole);
}
