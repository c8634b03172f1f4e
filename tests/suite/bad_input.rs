//! Each mistake exits 2, names its argument, cause and fix, and creates nothing.

use crate::support::Folder;

#[test]
fn bad_plans_are_refused() {
    let folder = Folder::new();
    for (plan, parts) in [
        ("--n 0", ["--n", "too small", "from 1 to 1e13"]),
        ("--n 1.5", ["--n", "not a whole number", "from 1 to 1e13"]),
        ("--n -5", ["--n", "negative", "from 1 to 1e13"]),
        ("--n nan", ["--n", "not a number", "write it like"]),
        ("--n 1e30", ["--n", "past the limit", "1e13"]),
        ("--n 2^9999", ["--n", "past the limit", "1e13"]),
        ("--n 1,000", ["--n", "not thousands", "1_000"]),
        ("--n 1e7..1e3", ["--n", "reversed", "smaller end first"]),
        ("--n 1..9:x1", ["--n", "never reaches", "x2"]),
        ("--n 1..9:+0", ["--n", "step `+0`", "from 1"]),
        ("--n 1..1e13:+1", ["--n", "limit of 100,000", "larger step"]),
        ("--k 0", ["--k", "too small", "from 1 to 1e7"]),
        ("--n 1e3-1e7", ["--n", "not a number", "write 1e3..1e7"]),
        ("--k 1-sqrt", ["--k", "not a rule", "write 1..sqrt"]),
        ("--k sqrt..1", ["--k", "reversed", "smaller end first"]),
        ("--k sqr", ["--k", "not a rule", "sqrt/4"]),
        ("--n 10,20 --k 5", ["--k", "k > √N in every cell", "--d"]),
        ("--n 1e13 --k n --algo a --d 2", ["k must be", "1e7", "--k"]),
        ("--n 1e9 --d n", ["d = 999,", "limit of 16,000,000", "smaller --d"]),
        ("--trials 0", ["--trials", "too small", "from 1"]),
        ("--trials 1e8", ["5 cells", "limit of 1e8 rows", "fewer --trials"]),
        ("--threads 1e6", ["--threads", "past the limit", "1024"]),
        ("--seed -1", ["--seed", "negative", "from 0"]),
        ("--shard 0/3", ["--shard", "count from 1", "from 1 to 3"]),
        ("--algo shelv", ["--algo", "unknown algorithm", "did you mean `shelf`"]),
        ("--kernel neon", ["--kernel", "unknown kernel", "scalar"]),
        ("--algo offline --n 1e9", ["`offline`", "to 1e8", "--n"]),
        ("--algo a,shelf --engine leap", ["`shelf`", "no containers", "--engine direct"]),
        ("--config absent.toml", ["absent.toml", "no such file", "check the path"]),
        ("--out .", [".", "is a folder", "name a file"]),
    ] {
        folder.refuses(&format!("sweep {plan}"), &parts);
    }
}

#[test]
fn bad_configs_are_refused() {
    let folder = Folder::new();
    for (config, parts) in [
        ("trails = 5", ["c.toml", "did you mean `trials`"]),
        ("n = 0", ["c.toml: n", "too small"]),
        ("n = true", ["c.toml: n", "give a number"]),
        ("k = 2\nn = 1e3..1e7", ["c.toml, line 2", "in quotes"]),
        ("n = 5\nN = 6", ["c.toml", "twice"]),
        ("[run]\nformat_version = 99", ["newer", "upgrade"]),
        ("n = 5\nout = 'c.toml'", ["c.toml is also an input", "another output"]),
    ] {
        folder.write("c.toml", config);
        folder.refuses("sweep --config c.toml --force", &parts);
    }
}

#[test]
fn bad_pack_arguments_are_refused() {
    let folder = Folder::new();
    folder.write("in.csv", "w,h\n0.5,0.5\n");
    folder.write("notes.txt", "mine");
    for (arguments, parts) in [
        ("--n 100 --engine leap", ["--engine", "no placements"]),
        ("--n 100 --k 11", ["above √N", "--d"]),
        ("--n 1e6 --svg a.svg", ["--svg", "limit of 100,000"]),
        ("--n 10 --d 2e6 --svg a.svg", ["2,000,014 shapes", "smaller --d"]),
        ("--n 10 --k 1e5 --algo shelf --svg a.svg", ["400,010 shapes", "--k"]),
        ("--n 1e8 --out a.csv", ["--out", "limit of 10,000,000"]),
        ("--n 9 --algo lower-bound --out a.csv", ["places nothing", "another --algo"]),
        ("--n 9 --out a --svg ./a", ["same place", "its own"]),
        ("--n 9 --out notes.txt", ["notes.txt exists", "--force"]),
        ("in.csv --out ./in.csv --force", ["also an input", "another output"]),
        ("in.csv --svg in.csv --force", ["also an input", "another output"]),
        ("in.csv --strip-width 0", ["--strip-width", "above 0"]),
    ] {
        folder.refuses(&format!("pack {arguments}"), &parts);
    }
}

#[test]
fn an_unwritable_output_fails_before_the_work_starts() {
    let folder = Folder::new();
    folder.write("file", "");
    folder.run("sweep --n 1e13 --out file/a.csv").exits(1).says(&["cannot write file/a.csv"]);
}
