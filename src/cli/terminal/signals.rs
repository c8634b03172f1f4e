//! The signals that ask the process to stop, and the way it then ends.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

const INTERRUPTED: i32 = 130;

/// The signal that has been caught, or zero.
pub(super) struct Signals(Arc<AtomicUsize>);

impl Signals {
    pub(super) fn catch() -> Self {
        // Handling this one turns a file size limit into an ordinary write error.
        #[cfg(unix)]
        let _ = flag::register(libc::SIGXFSZ, Arc::default());
        let signals = Self(Arc::default());
        signals.add(&[SIGINT, SIGTERM]);
        #[cfg(unix)]
        signals.add(&[libc::SIGHUP]);
        signals
    }

    /// Adds the rarer signals that end a process from outside, such as Ctrl-\ or a scheduler's
    /// warning. They still end it, but only after its programs have been stopped.
    pub(super) fn catch_fatal(&self) {
        #[cfg(unix)]
        self.add(&[libc::SIGQUIT, libc::SIGALRM, libc::SIGUSR1, libc::SIGUSR2, libc::SIGXCPU]);
    }

    fn add(&self, signals: &[i32]) {
        for &signal in signals {
            #[cfg(unix)]
            if is_ignored(signal) {
                continue;
            }
            // Without a handler the signal's default applies, which loses no finished row either.
            let _ = flag::register_usize(signal, Arc::clone(&self.0), signal as usize);
        }
    }

    /// Stops the work as a SIGTERM would.
    pub(super) fn request_stop(&self) {
        self.0.store(SIGTERM as usize, Relaxed);
    }

    pub(super) fn any_caught(&self) -> bool {
        self.0.load(Relaxed) != 0
    }

    /// A shell stops a loop only if its command died of Ctrl-C, so at a terminal the signal is
    /// raised again. A script gets the exit status 130. Any other signal but SIGTERM is always
    /// raised again.
    pub(super) fn end_process(&self) -> ! {
        let signal = self.0.load(Relaxed) as i32;
        let raise = match signal {
            SIGINT => io::stderr().is_terminal(),
            0 | SIGTERM => false,
            _ => true,
        };
        if raise {
            let _ = low_level::emulate_default_handler(signal);
        }
        std::process::exit(INTERRUPTED)
    }
}

/// Whether the process was started with a signal ignored, as by `nohup` or by a script's `&`.
/// A handler would undo that.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let ask_linux = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.split_once("SigIgn:")?.1.split_whitespace().next()?;
        Some(u128::from_str_radix(mask, 16).ok()? >> (signal - 1) & 1 == 1)
    };
    // A child inherits an ignored signal, and so survives sending it to itself.
    let ask_a_shell = || {
        let script = format!("ulimit -c 0; kill -{signal} $$");
        let ended = std::process::Command::new("/bin/sh").args(["-c", &script]).output();
        ended.is_ok_and(|ended| ended.status.success())
    };
    ask_linux().unwrap_or_else(ask_a_shell)
}
