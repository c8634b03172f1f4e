//! Runs the binary in a folder of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use msp_sim::Rectangle;
use proptest::prelude::{Just, Strategy, prop};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_msp-sim");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn fixture(name: &str) -> String {
    fs::read_to_string(project("tests/data").join(name)).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(self.err.contains(part), "`{part}` is not in: {}", self.err);
        }
        self
    }

    pub fn warnings(&self) -> usize {
        self.err.matches("warning: ").count()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// A working folder, and a cache of its own.
pub struct Folder(tempfile::TempDir, tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The plan in the run TOML of a results file.
    pub fn plan_of(&self, results: &str) -> String {
        plan_in(&self.read(&results.replace(".csv", ".run.toml")))
    }

    /// Cuts a results file down to its header and its first rows.
    pub fn keep_rows(&self, name: &str, rows: usize) {
        self.write(name, String::from_iter(self.read(name).split_inclusive('\n').take(rows + 1)));
    }

    pub fn files(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        // A tilde stands for a space within an argument.
        command
            .args(arguments.split_whitespace().map(|word| word.replace('~', " ")))
            .current_dir(self.0.path())
            .env("XDG_CACHE_HOME", self.cache());
        command
    }

    pub fn cache(&self) -> &Path {
        self.1.path()
    }

    /// Runs a line of `sh`, in which `$0` is the binary.
    pub fn shell(&self, script: &str) -> Ran {
        let mut command = Command::new("sh");
        command.args(["-c", script, BINARY]).env("XDG_CACHE_HOME", self.cache());
        Ran::of(command.current_dir(self.0.path()))
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        self.run(arguments).exits(0)
    }

    /// Expects exit status 2, a message with all `parts`, and every file left as it was.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, parts: &[&str]) {
        let before = self.files();
        let ran = self.run(arguments);
        assert_eq!(ran.code, Some(2), "`{arguments}`: {}", ran.err);
        assert_eq!(ran.says(parts).out, "");
        assert!(self.files() == before, "`{arguments}` changed a file");
    }
}

/// A run TOML without the lines that describe the run. Compare these, and never whole run TOMLs:
/// a processor without AVX-512 chooses its kernel by a race, so two runs may record two kernels.
pub fn plan_in(run_toml: &str) -> String {
    let is_of_run = |line: &&str| line.starts_with("version =") || line.starts_with("kernel =");
    Vec::from_iter(run_toml.lines().filter(|line| !is_of_run(line))).join("\n")
}

/// The CSV of one uninterrupted run.
pub fn rows_of(plan: &str) -> String {
    Folder::new().ok(&format!("sweep {plan} --out - --quiet")).out
}

/// The report on some rows, as JSON.
pub fn report_of(rows: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("a.csv", rows);
    folder.ok(&format!("report a.csv --format json {flags}")).json()
}

pub fn answer_of(rows: &str, flags: &str) -> String {
    report_of(rows, flags)["answer"].as_str().unwrap().to_owned()
}

#[track_caller]
pub fn assert_answer(rows: &str, part: &str) {
    let answer = answer_of(rows, "");
    assert!(answer.contains(part), "{answer}");
}

/// The cells under one column of a CSV without quotes.
pub fn column<'a>(csv: &'a str, name: &str) -> Vec<&'a str> {
    let mut lines = csv.lines().map(|line| line.split(','));
    let index = lines.next().unwrap().position(|cell| cell == name).unwrap();
    lines.map(|mut cells| cells.nth(index).unwrap()).collect()
}

/// The rows as a file of today would have them, if it had grown from one of an earlier format.
pub fn widened(csv: &str) -> String {
    let header = fixture("format-5/leap.csv").lines().next().unwrap().to_owned();
    let mut lines = csv.lines().map(|line| Vec::from_iter(line.split(',')));
    let (names, mut rows) = (lines.next().unwrap(), header.clone() + "\n");
    for cells in lines {
        let cell = |name: &str| match (name, names.iter().position(|it| *it == name)) {
            ("empty_room", _) => "",
            (_, Some(place)) if !cells[place].is_empty() => cells[place],
            ("sizes", _) => "uniform",
            ("params", _) => "default",
            ("order", _) => "given",
            _ => "",
        };
        rows += &(Vec::from_iter(header.split(',').map(cell)).join(",") + "\n");
    }
    rows
}

pub fn numbers(csv: &str, name: &str) -> Vec<f64> {
    column(csv, name).iter().map(|cell| cell.parse().unwrap()).collect()
}

/// Replaces one cell; the header is line 1.
pub fn with_cell(csv: &str, line: usize, name: &str, value: &str) -> String {
    let mut table: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let index = table[0].iter().position(|&cell| cell == name).unwrap();
    table[line - 1][index] = value;
    table.iter().map(|row| row.join(",") + "\n").collect()
}

/// The names of the built-in algorithms that place rectangles.
pub fn placing_algorithms() -> impl Iterator<Item = &'static str> {
    msp_sim::Algorithm::ALL.iter().map(|it| it.name()).filter(|name| !name.ends_with("-bound"))
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let (count, mean) = (values.len() as f64, mean(values));
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (mean, (variance / count).sqrt())
}

/// Sizes on a coarse grid, where exact fits and ties are the rule, with the largest possible.
pub fn grid_instance(most: usize) -> impl Strategy<Value = (Rectangle, Vec<Rectangle>)> {
    (1..=24u64, 1..=8u64).prop_flat_map(move |(width, height)| {
        let one = (1..=width, 1..=height).prop_map(|(width, height)| Rectangle { width, height });
        (Just(Rectangle { width, height }), prop::collection::vec(one, 1..most))
    })
}

pub fn gunzipped(path: &Path) -> String {
    std::io::read_to_string(flate2::read::GzDecoder::new(fs::File::open(path).unwrap())).unwrap()
}

pub fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, content).unwrap();
    encoder.finish().unwrap()
}
