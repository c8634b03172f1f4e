//! `msp-sim sweep`.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use msp_sim::analysis::{Report, Tally};
use msp_sim::experiment::{Cell, Key, Request, Settings, Sweep};
use msp_sim::monitor::Monitor;
use msp_sim::words::{counted, grouped};
use msp_sim::{Engine, Result, output};

use super::document::{Column, Document};
use super::progress::Progress;
use super::report_text;
use super::terminal::{Terminal, print};

const EXAMPLES: &str = "\
Numbers: 1000, 1e3, 2.5e5, 1_000, 10^6, 2^20
Rules:   a number, sqrt, sqrt/4, 2*sqrt, n^0.25
Ranges:  A..B (×10 for N, ×2 for k and d), A..B:x3, A..B:+500; commas make lists

Examples:
  msp-sim sweep --n 1e3..1e7 --k sqrt
  msp-sim sweep --n 1e6 --k 1..sqrt --algo a,offline --out results/k.csv
  msp-sim sweep --n 1e6..1e10 --engine leap --trials 20
  msp-sim sweep --config configs/headline.toml --shard 2/8 --dry-run";

/// A direct sweep that is expected to take longer than this mentions the leap engine.
const LONG_RUN: Duration = Duration::from_secs(600);
/// A rough rate of one thread, for the estimate before there is a measured one.
const RECTANGLES_A_SECOND: f64 = 5e8;
/// The leap engine gains little below this N.
const LEAP_PAYS_FROM: u64 = 1_000_000;
const LEAP_HINT: &str = "note: this sweep is likely to take over ten minutes. For a, a1 and trushnikov, \
                         --engine leap gives the same distribution many times faster at large N.";

/// Run random trials and write one CSV row for each. The same command resumes or grows a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Numbers of rectangles [default: 1e3..1e7]
    #[arg(long, value_name = "SPEC", allow_hyphen_values = true)]
    n: Option<String>,
    /// Numbers of strips [default: sqrt]
    #[arg(long, value_name = "RULES", allow_hyphen_values = true)]
    k: Option<String>,
    /// Numbers of containers, rounded down to a multiple of 2k [default: paper]
    #[arg(long, value_name = "RULES", allow_hyphen_values = true)]
    d: Option<String>,
    /// Any of a, a1, trushnikov, shelf, offline, lower-bound [default: a]
    #[arg(long, value_name = "LIST")]
    algo: Option<String>,
    /// Trials in each cell [default: 100]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    trials: Option<String>,
    /// The seed of the random rectangles [default: 1]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seed: Option<String>,
    /// A TOML file of settings; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The results file; - is standard output [default: a name in results/]
    #[arg(long, value_name = "FILE|-")]
    out: Option<String>,
    /// Start afresh, discarding what the results file holds
    #[arg(long)]
    force: bool,
    /// Run only part I of M, counted from 1
    #[arg(long, value_name = "I/M", allow_hyphen_values = true)]
    shard: Option<String>,
    /// direct, or leap: the same distribution, much faster at large N [default: direct]
    #[arg(long, value_name = "NAME")]
    engine: Option<String>,
    /// auto, avx512, avx2, mixed or scalar; all give the same rows [default: auto]
    #[arg(long, value_name = "NAME")]
    kernel: Option<String>,
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    threads: Option<String>,
    /// Values of N to each factor of ten, in ranges without a step [default: 1]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    per_decade: Option<String>,
    /// List the cells, rectangles and rows, and run nothing
    #[arg(long)]
    dry_run: bool,
    /// Print only warnings, errors and a file name that was chosen for you
    #[arg(long, short)]
    quiet: bool,
}

impl Args {
    fn request(&self) -> Result<Request> {
        let mut settings =
            self.config.as_deref().map(Settings::from_config).transpose()?.unwrap_or_default();
        for (key, flag) in [
            (Key::N, &self.n),
            (Key::PerDecade, &self.per_decade),
            (Key::K, &self.k),
            (Key::D, &self.d),
            (Key::Algo, &self.algo),
            (Key::Engine, &self.engine),
            (Key::Trials, &self.trials),
            (Key::Seed, &self.seed),
            (Key::Shard, &self.shard),
            (Key::Out, &self.out),
            (Key::Threads, &self.threads),
            (Key::Kernel, &self.kernel),
        ] {
            flag.iter().for_each(|text| settings.set(key, text));
        }
        settings.resolve()
    }
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    let request = args.request()?;
    let (plan, path) = (&request.plan, request.out.display());
    let note = |message: &str| (!args.quiet).then(|| terminal.note(message));
    plan.warning().iter().for_each(|warning| terminal.warn(warning));
    let mut hint = LeapHint::new(&request);
    if args.dry_run {
        hint.before_start(plan.rectangles()).map(note);
        return print(&listing(&request));
    }

    let sweep = Sweep::open(&request, args.config.as_deref(), args.force, terminal)?;
    let (reused, reused_rectangles) = sweep.reused();
    let (missing, rectangles) = (plan.rows() - reused, plan.rectangles() - reused_rectangles);
    if sweep.is_resumable() {
        let without = if args.force { " without --force" } else { "" };
        terminal.advise(format!(
            "Finished rows are kept in {path}. Run the same command{without} to continue."
        ));
        match reused {
            0 => note(&format!("Writing {} to {path}", counted(missing, "row"))),
            _ => note(&format!(
                "Reused {} of {path}; {} to compute.",
                counted(reused, "row"),
                grouped(missing)
            )),
        };
    }
    hint.before_start(rectangles).map(note);

    let to_stdout = output::is_stdout(&request.out);
    let hidden = args.quiet || missing == 0 || (to_stdout && std::io::stdout().is_terminal());
    let mut progress = (!hidden).then(|| Progress::new(rectangles, terminal));
    let tally: Tally = sweep.run(&mut |done| {
        progress.as_mut().and_then(|progress| hint.given(progress.update(done)?)).map(note);
    })?;
    drop(progress);

    if args.quiet {
        return if args.out.is_none() && !to_stdout { print(&format!("{path}\n")) } else { Ok(()) };
    }
    let summary = report_text::short(&Report::new(&tally));
    if to_stdout {
        terminal.note(summary.trim_end());
        return Ok(());
    }
    print(&format!("{summary}\nResults: {path}\n"))
}

/// Mentions the leap engine at most once, and only where it would help.
struct LeapHint {
    due: bool,
    threads: usize,
}

impl LeapHint {
    fn new(Request { plan, threads, .. }: &Request) -> Self {
        let helped = |cell: Cell| {
            cell.engine == Engine::Direct && cell.d.is_some() && cell.n >= LEAP_PAYS_FROM
        };
        let busy: u64 =
            plan.cells().filter(|(cell, _)| helped(*cell)).map(|(_, trials)| trials).sum();
        Self { due: busy > 0, threads: (*threads).min(busy as usize) }
    }

    fn before_start(&mut self, rectangles: u128) -> Option<&'static str> {
        self.given(
            Duration::try_from_secs_f64(
                rectangles as f64 / RECTANGLES_A_SECOND / self.threads as f64,
            )
            .ok()?,
        )
    }

    fn given(&mut self, expected: Duration) -> Option<&'static str> {
        (expected > LONG_RUN && std::mem::take(&mut self.due)).then_some(LEAP_HINT)
    }
}

fn listing(Request { plan, out, .. }: &Request) -> String {
    let words = |title, word: fn(Cell) -> String| {
        Column::words(title, plan.cells().map(|(cell, _)| word(cell)))
    };
    let numbers = |title, number: fn(Cell, u64) -> Option<u128>| {
        Column::numbers(
            title,
            plan.cells().map(|(cell, rows)| Some(number(cell, rows)?.to_string())),
        )
    };
    let mut document = Document::plain();
    document.table(vec![
        numbers("N", |cell, _| Some(cell.n.into())),
        words("algo", |cell| cell.algo.to_string()),
        words("engine", |cell| cell.engine.to_string()),
        words("k_rule", |cell| cell.k_rule.to_string()),
        numbers("k", |cell, _| Some(cell.k.into())),
        words("d_rule", |cell| cell.d_rule.map_or(String::new(), |rule| rule.to_string())),
        numbers("d", |cell, _| cell.d.map(u128::from)),
        numbers("rows", |_, rows| Some(rows.into())),
        numbers("rectangles", |cell, rows| Some(u128::from(cell.n) * u128::from(rows))),
    ]);
    let (cells, rows) = (counted(plan.cells().count() as u64, "cell"), counted(plan.rows(), "row"));
    document.paragraph(&format!("{cells}, {}, {rows}", counted(plan.rectangles(), "rectangle")));
    document.paragraph(&format!("Output: {}", out.display()));
    document.finish()
}
