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
        #[cfg(not(unix))]
        let signals = [SIGINT, SIGTERM];
        #[cfg(unix)]
        let signals = [SIGINT, SIGTERM, libc::SIGHUP].into_iter().filter(|&it| !is_ignored(it));
        // Handling this one turns a file size limit into an ordinary write error.
        #[cfg(unix)]
        let _ = flag::register(libc::SIGXFSZ, Arc::default());
        let caught = Arc::default();
        // Without a handler the signal's default applies, which loses no finished row either.
        for signal in signals {
            let _ = flag::register_usize(signal, Arc::clone(&caught), signal as usize);
        }
        Self(caught)
    }

    pub(super) fn any_caught(&self) -> bool {
        self.0.load(Relaxed) != 0
    }

    /// A shell stops a loop only if its command died of Ctrl-C, so at a terminal the signal is
    /// raised again. A script gets the exit status 130. A hang-up always ends as a hang-up.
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
        let script = format!("kill -{signal} $$");
        let ended = std::process::Command::new("/bin/sh").args(["-c", &script]).output();
        ended.is_ok_and(|ended| ended.status.success())
    };
    ask_linux().unwrap_or_else(ask_a_shell)
}
