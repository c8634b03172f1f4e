//! A sweep's progress in rectangles: a bar on a terminal, an occasional plain line elsewhere.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::terminal::{Terminal, is_interactive};

const BAR_STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(80);
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

pub(super) struct Progress<'a> {
    terminal: &'a Terminal,
    bar: Option<ProgressBar>,
    total: f64,
    start: Instant,
    next: Duration,
}

impl<'a> Progress<'a> {
    pub(super) fn new(total: u128, terminal: &'a Terminal) -> Self {
        let bar = is_interactive().then(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
            ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::stderr())
                .with_style(style)
        });
        let bar = bar.filter(|bar| !bar.is_hidden());
        terminal.show_bar(bar.clone());
        let next = if bar.is_some() { Duration::ZERO } else { FIRST_LINE };
        Self { terminal, bar, total: total as f64, start: Instant::now(), next }
    }

    /// Returns the expected length of the whole run, once the rate has had time to settle.
    pub(super) fn update(&mut self, done: u128) -> Option<Duration> {
        let elapsed = self.start.elapsed();
        if elapsed < self.next {
            return None;
        }
        let (done, share) = (done as f64, done as f64 / self.total);
        let rate = done / elapsed.as_secs_f64();
        let left = Duration::try_from_secs_f64((self.total - done) / rate).ok();
        let message = format!(
            "{:3.0}% of {} rectangles, {:>7}/s, ETA {:<3}",
            (100.0 * share).floor(),
            metric(self.total),
            metric(rate),
            left.map_or("?".into(), |left| format!("{:#}", HumanDuration(left)))
        );
        if let Some(bar) = &self.bar {
            bar.set_message(message);
            bar.set_position((share * BAR_STEPS as f64) as u64);
            self.next = elapsed + REDRAW;
        } else {
            self.terminal.note(message.trim());
            self.next = elapsed + elapsed.min(LONGEST_SILENCE);
        }
        left.filter(|_| elapsed >= FIRST_LINE).map(|left| left.saturating_add(elapsed))
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.terminal.show_bar(None);
    }
}

fn metric(value: f64) -> String {
    const PREFIXES: [&str; 8] = ["", " k", " M", " G", " T", " P", " E", " Z"];
    let power = ((value.log10() / 3.0) as usize).min(PREFIXES.len() - 1);
    format!("{:.1}{}", value / 1000f64.powi(power as i32), PREFIXES[power])
}
