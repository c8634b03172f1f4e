//! The progress of long work: a bar on a terminal, an occasional plain line elsewhere.

use std::io;
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};

const BAR_STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(80);
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

/// Work that is over sooner shows no bar.
const FIRST_BAR: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MeterStyle {
    Bar,
    /// For a log file. The lines come further and further apart.
    RareLines,
    /// For the Python package, which writes each line over the last.
    FrequentLines,
}

/// Follows one piece of work. Dropping it clears its bar.
pub(super) struct Meter {
    style: MeterStyle,
    bar: Option<ProgressBar>,
    /// The rectangles to pack.
    total: f64,
    label: String,
    start: Instant,
    /// The time from the start at which the next reading is due.
    next: Duration,
}

#[derive(Default)]
pub(super) struct Reading {
    /// The line to show, unless a bar has shown it.
    pub(super) line: Option<String>,
    /// How long the whole work is likely to take. It is zero until the rate has become steady.
    pub(super) expected_length: Duration,
}

impl Meter {
    /// The label may be empty.
    pub(super) fn new(label: &str, total: u128, style: MeterStyle) -> Self {
        let bar = (style == MeterStyle::Bar).then(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
            let target = ProgressDrawTarget::term_like(Box::new(Narrowed(Term::buffered_stderr())));
            ProgressBar::with_draw_target(Some(BAR_STEPS), target).with_style(style)
        });
        let next = if style == MeterStyle::RareLines { FIRST_LINE } else { FIRST_BAR };
        let label = if label.is_empty() { String::new() } else { format!("{label}: ") };
        Self { style, bar, total: total as f64, label, start: Instant::now(), next }
    }

    pub(super) fn bar(&self) -> Option<ProgressBar> {
        self.bar.clone()
    }

    /// Takes the rectangles packed so far. Returns nothing if the last reading is still recent.
    pub(super) fn update(&mut self, done: u128) -> Option<Reading> {
        let elapsed = self.start.elapsed();
        if elapsed < self.next {
            return None;
        }
        self.next = elapsed
            + match self.style {
                MeterStyle::Bar => REDRAW,
                MeterStyle::FrequentLines => 4 * REDRAW,
                MeterStyle::RareLines => elapsed.min(LONGEST_SILENCE),
            };
        let (done, share) = (done as f64, done as f64 / self.total);
        let rate = done / elapsed.as_secs_f64();
        let left = Duration::try_from_secs_f64((self.total - done) / rate).ok();
        let message = format!(
            "{}{:3.0}% of {} rectangles, {:>7}/s, ETA {:<3}",
            self.label,
            (100.0 * share).floor(),
            metric(self.total),
            metric(rate),
            left.map_or("?".into(), |left| format!("{:#}", HumanDuration(left)))
        );
        let line = self.bar.is_none().then(|| message.trim().to_owned());
        if let Some(bar) = &self.bar {
            bar.set_message(message);
            bar.set_position((share * BAR_STEPS as f64) as u64);
        }
        let left = left.filter(|_| elapsed >= FIRST_LINE);
        let expected_length = left.map_or(Duration::ZERO, |left| left.saturating_add(elapsed));
        Some(Reading { line, expected_length })
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn metric(value: f64) -> String {
    const PREFIXES: [&str; 8] = ["", " k", " M", " G", " T", " P", " E", " Z"];
    let power = ((value.log10() / 3.0) as usize).min(PREFIXES.len() - 1);
    format!("{:.1}{}", value / 1000f64.powi(power as i32), PREFIXES[power])
}

/// A terminal less its last columns. After a bar of the full width, the echo of Ctrl-C would wrap
/// to a new line, and the bar could no longer be cleared.
#[derive(Debug)]
struct Narrowed(Term);

impl TermLike for Narrowed {
    fn width(&self) -> u16 {
        self.0.width().saturating_sub(5).max(1)
    }

    fn move_cursor_up(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_up(lines)
    }

    fn move_cursor_down(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_down(lines)
    }

    fn move_cursor_right(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_right(columns)
    }

    fn move_cursor_left(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_left(columns)
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.0.write_line(text)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush()
    }
}
