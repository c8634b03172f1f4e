//! The signals that ask the process to stop, and the way it then ends.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

const INTERRUPTED: i32 = 130;

/// The signal that has been caught, or zero.
#[derive(Clone)]
pub(super) struct Signals(Arc<AtomicUsize>);

impl Signals {
    pub(super) fn catch() -> Self {
        let mut signals = vec![SIGINT, SIGTERM];
        #[cfg(unix)]
        {
            signals.extend((!hangups_are_ignored()).then_some(libc::SIGHUP));
            // Handling this one turns a file size limit into an ordinary write error.
            let _ = flag::register(libc::SIGXFSZ, Arc::default());
        }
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

/// A handler would undo `nohup`. Linux says what is ignored; elsewhere, `nohup` is known by its
/// having moved standard output off the terminal.
#[cfg(unix)]
fn hangups_are_ignored() -> bool {
    let ignored = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        u128::from_str_radix(status.split_once("SigIgn:")?.1.split_whitespace().next()?, 16).ok()
    };
    ignored().map_or(!io::stdout().is_terminal(), |mask| mask >> (libc::SIGHUP - 1) & 1 == 1)
}
