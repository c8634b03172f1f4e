//! The progress of long work: a bar on a terminal, an occasional plain line elsewhere.

use std::cell::RefCell;
use std::io;
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};

use super::{Terminal, is_interactive};
use crate::support::monitor::{Monitor, Progress};

const BAR_STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(80);
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

/// Work that is over sooner shows no bar.
const FIRST_BAR: Duration = Duration::from_millis(150);

pub(crate) struct Meter<'a> {
    terminal: &'a Terminal,
    bar: Option<ProgressBar>,
    /// The rectangles to pack.
    total: f64,
    label: String,
    start: Instant,
    next: Duration,
    /// The Python package has asked for frequent lines, which it shows in one place.
    is_relayed: bool,
}

/// Runs `work`, which packs `n` rectangles, under a meter. A signal interrupts it.
pub(crate) fn metered<T>(
    label: &str,
    n: u64,
    terminal: &Terminal,
    work: impl FnOnce(Progress) -> T,
) -> T {
    let meter = RefCell::new(Meter::new(label, n.into(), terminal));
    work(Progress(&|share| {
        meter.borrow_mut().update((share * n as f64) as u128);
        !terminal.stopping()
    }))
}

impl<'a> Meter<'a> {
    /// The label may be empty.
    pub(crate) fn new(label: &str, total: u128, terminal: &'a Terminal) -> Self {
        let bar = is_interactive().then(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
            let target = ProgressDrawTarget::term_like(Box::new(Narrowed(Term::buffered_stderr())));
            ProgressBar::with_draw_target(Some(BAR_STEPS), target).with_style(style)
        });
        terminal.show_bar(bar.clone());
        let is_relayed = std::env::var_os("MSP_SIM_RELAY_PROGRESS").is_some();
        let next = if bar.is_some() || is_relayed { FIRST_BAR } else { FIRST_LINE };
        let label = if label.is_empty() { String::new() } else { format!("{label}: ") };
        Self { terminal, bar, total: total as f64, label, start: Instant::now(), next, is_relayed }
    }

    /// Returns the expected length of the whole run, once the rate has had time to settle.
    pub(crate) fn update(&mut self, done: u128) -> Option<Duration> {
        let elapsed = self.start.elapsed();
        if elapsed < self.next {
            return None;
        }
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
        if let Some(bar) = &self.bar {
            bar.set_message(message);
            bar.set_position((share * BAR_STEPS as f64) as u64);
            self.next = elapsed + REDRAW;
        } else if self.is_relayed {
            self.terminal.note(&format!("progress: {}", message.trim()));
            self.next = elapsed + 4 * REDRAW;
        } else {
            self.terminal.note(message.trim());
            self.next = elapsed + elapsed.min(LONGEST_SILENCE);
        }
        left.filter(|_| elapsed >= FIRST_LINE).map(|left| left.saturating_add(elapsed))
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.terminal.show_bar(None);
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
