//! The report as a page: its commands give its rows, and it holds no path of the author's.

use crate::support::{BINARY, Folder, Ran, fixture, project};

const PROMISE: &str = "give exactly the trials of this page";

/// Python is kept away, so the page has no figures.
fn page_of(folder: &Folder, arguments: &str) -> String {
    let arguments = arguments.replace("HERE", folder.path("").to_str().unwrap());
    let mut command = folder.command(&format!("report {arguments} --format html"));
    let page = Ran::of(command.env("PATH", "").env_remove("MSP_SIM_PYTHON")).exits(0).out;
    let page = page.replace("<span>", "").replace("</span>", "");
    for path in [folder.path(""), project("")] {
        let own_name = path.file_name().unwrap().to_str().unwrap();
        assert!(!page.contains(&format!("/{own_name}")), "{page}");
    }
    page
}

/// Runs the page's commands in a folder that holds only `needed`, and returns their rows.
fn rows_from(page: &str, needed: &[(&str, &str)]) -> String {
    let listing = page.split("<pre>").nth(1).unwrap().split("</pre>").next().unwrap();
    let script = listing.replace("&quot;", "\"").replace("&amp;", "&");
    let again = Folder::new();
    needed.iter().for_each(|(name, content)| again.write(name, content));
    again.shell("mkdir bin").exits(0);
    std::os::unix::fs::symlink(BINARY, again.path("bin/msp-sim")).unwrap();
    // Without a Python no figures are drawn, which would take most of the time.
    let setup = "set -e; ln -s $(command -v sh) bin/; PATH=$PWD/bin; unset MSP_SIM_PYTHON";
    again.shell(&format!("{setup}\n{script}")).exits(0);
    assert!(again.read("report.html").contains(PROMISE));
    let files = script.lines().last().unwrap().split(' ').filter(|word| word.ends_with(".csv"));
    again.ok(&format!("merge {} --out -", Vec::from_iter(files).join(" "))).out
}

#[track_caller]
fn assert_reproduced(folder: &Folder, files: &str, needed: &[(&str, &str)]) -> String {
    let page = page_of(folder, files);
    assert!(page.contains(PROMISE), "{files}");
    let files = files.replace("HERE", "./");
    assert_eq!(
        rows_from(&page, needed),
        folder.ok(&format!("merge {files} --out -")).out,
        "{files}"
    );
    page
}

#[test]
fn the_commands_give_the_rows_of_every_kind_of_plan_with_or_without_its_run_toml() {
    for plan in [
        "--n 100,1e3 --k 1..sqrt --algo a,shelf",
        "--n 100 --k 1,100 --d 200,4*sqrt --algo a,a1,storeys --param forecast=0.5,1,2",
        "--n 100 --widths uniform,power:2 --heights grid:3,uniform --algo on-demand --param row=1,2",
        "--n 100 --strips 2x3,1 --algo admissible,best-fit",
        "--n 1e3,5e6 --k n^0.25 --engine leap --seed 18446744073709551615",
        "--n 100 --order given,area-up --algo a,shelf",
    ] {
        let folder = Folder::new();
        folder.ok(&format!("sweep {plan} --trials 3 --out a.csv"));
        assert_eq!(
            assert_reproduced(&folder, "HERE/a.csv", &[]).matches("msp-sim sweep").count(),
            1
        );
        // A frame from Python has no run TOML, and nor has a file that was sent alone.
        folder.write("frame.csv", folder.read("a.csv"));
        assert_reproduced(&folder, "frame.csv", &[]);
    }
}

#[test]
fn the_commands_give_the_rows_of_tables_and_named_samples() {
    let folder = Folder::new();
    let needed = [("law.csv", "size,probability\n0,0\n0.5,1\n"), ("jobs.csv", "w,h\n1,2\n3,1\n")];
    needed.iter().for_each(|(name, content)| folder.write(name, content));
    for widths in ["uniform", "cdf:law.csv,grid:2"] {
        let sizes = format!("--widths {widths} --sample <i>=jobs.csv --strip-width 4");
        folder.ok(&format!("sweep --n 10 {sizes} --trials 3 --out a.csv --force"));
        let page = page_of(&folder, "a.csv");
        assert!(
            page.contains("The sample &lt;i&gt; needs the file jobs.csv") && !page.contains("<i>=")
        );
        let page = page.replace("&lt;i&gt;", "<i>");
        assert_eq!(rows_from(&page, &needed), folder.read("a.csv"));
    }
    folder.write("frame.csv", folder.read("a.csv"));
    assert!(page_of(&folder, "frame.csv").contains("cdf:TABLE-"));
}

#[test]
fn the_commands_give_the_rows_of_grown_unfinished_and_merged_files() {
    let folder = Folder::new();
    folder.ok("sweep --n 100,400 --algo a,shelf --trials 70 --out grown.csv");
    folder.ok("sweep --n 100,400 --algo a,shelf --precision 20% --out grown.csv");
    folder.ok("sweep --n 10,100 --k 1,2 --algo a,shelf --trials 9 --out cut.csv");
    folder.keep_rows("cut.csv", 46);
    folder.ok("sweep --n 100 --k 3 --trials 4 --seed 2 --out other.csv");
    folder.ok("merge grown.csv other.csv --out merged.csv");
    for shard in 1..=3 {
        folder.ok(&format!("sweep --n 10,20 --trials 7 --shard {shard}/3 --out {shard}.csv"));
    }
    for files in [
        "grown.csv",
        "merged.csv",
        "cut.csv other.csv",
        "1.csv 2.csv 3.csv",
        "1.csv 3.csv other.csv",
    ] {
        let is_unfinished = files.contains("cut") || files.contains("1.csv 3");
        assert_eq!(assert_reproduced(&folder, files, &[]).contains("is unfinished"), is_unfinished);
    }
    let chosen = page_of(&folder, "grown.csv --series shelf --series n=100");
    let all = folder.read("grown.csv");
    assert!(
        rows_from(&chosen, &[])
            .lines()
            .skip(1)
            .eq(all.lines().filter(|it| it.starts_with("shelf,direct,100,")))
    );
}

#[test]
fn rows_that_no_sweep_gives_are_not_promised() {
    let folder = Folder::new();
    let rows = folder.ok("sweep --n 100 --trials 5 --out -").out;
    folder.write(
        "picked.csv",
        String::from_iter(rows.split_inclusive('\n').filter(|it| !it.contains(",1,2,"))),
    );
    let page = page_of(&folder, "picked.csv");
    assert!(!page.contains(PROMISE) && page.contains("give them and 1 further row"));
    assert_eq!(rows_from(&page, &[]), rows);

    let seeds =
        (0..70).map(|seed| folder.ok(&format!("sweep --n 9 --trials 1 --seed {seed} --out -")).out);
    folder.write("seeds.csv", String::from_iter(seeds));
    let page = page_of(&folder, "seeds.csv");
    assert!(!page.contains("<pre>") && page.contains("no commands are listed"));
}

#[test]
fn a_sample_and_a_program_are_named_without_their_folders() {
    let (folder, jobs) = (Folder::new(), "nodes;time\n4;30\n9;7\n2;11\n99;1\n");
    let tower = fixture("format-3/tower.sh");
    folder.shell("mkdir data").exits(0);
    folder.write("data/my jobs.csv", jobs);
    folder.write("data/tower.sh", &tower);
    let sweep = "\"$0\" sweep --n 50 --k 1 --trials 3 --sample 'data/my jobs.csv' --strip-width 16 --skip-oversize \
                 --columns width=nodes,height=time --algo shelf,tower --param gap=0,2";
    folder
        .shell(&format!("{sweep} --program \"tower=sh $PWD/data/tower.sh\" --out a.csv"))
        .exits(0);
    let page = assert_reproduced(&folder, "a.csv", &[("my jobs.csv", jobs), ("tower.sh", &tower)]);
    assert!(page.contains("needs the file my jobs.csv") && page.contains("tower is a program"));

    folder
        .shell(&format!(
            "{sweep} --program \"tower=sh -c 'cd $PWD/data; sh tower.sh'\" --out b.csv"
        ))
        .exits(0);
    assert!(page_of(&folder, "b.csv").contains("in place of COMMAND"));
    folder.write("frame.csv", folder.read("a.csv"));
    let page = page_of(&folder, "frame.csv");
    assert!(page.contains("in place of COMMAND") && page.contains("are not on record"));
}

#[test]
fn a_newcomer_is_told_the_terms_and_how_to_cite() {
    let folder = Folder::new();
    folder.ok("sweep --n 100 --algo a,best-fit --widths power:2 --trials 3 --out a.csv");
    let page = page_of(&folder, "a.csv");
    for part in [
        "<dt>Best fit (offline)</dt>",
        "<dt>power:2</dt>",
        "<nav",
        "<details>",
        "figures are left out",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("<img") && !page.contains("<dt>Storeys"));
    let citation = std::fs::read_to_string(project("CITATION.cff")).unwrap();
    for key in ["    doi: ", "    title: ", "    journal: ", "  - name: ", "abstract: "] {
        assert!(
            page.contains(citation.lines().find_map(|line| line.strip_prefix(key)).unwrap()),
            "{key}"
        );
    }
}
