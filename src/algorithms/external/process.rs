//! One running copy of a program.
//!
//! A thread serves each of its three pipes. So whatever the program does, we never block on it, and
//! can always warn, time out or stop.

use std::io::{self, BufWriter, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::stderr::StderrEnd;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::{EVENTS_VARIABLE, SharedListener};
use crate::support::lock::locked;
use crate::support::words::quoted;

/// Tells a copy its algorithm's name, since two classes can have one command.
const NAME_VARIABLE: &str = "MSP_SIM_ALGO";
/// No answer or greeting comes near this length.
pub(super) const LONGEST_LINE: usize = 4096;
/// While answers stream in, they are collected this often. A program that flushes every line would
/// otherwise wake the reader each time, which costs it more than its own work.
const COLLECT_EVERY: Duration = Duration::from_micros(500);
/// How long a program gets to exit by itself.
pub(super) const EXIT_TIME: Duration = Duration::from_secs(1);

/// Every copy that was started. It is `None` once all are stopped, and no more may start.
static STARTED: Mutex<Option<Vec<Weak<Mutex<Running>>>>> = Mutex::new(Some(Vec::new()));

type Writing = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + Send>;

pub(super) struct Process {
    /// The algorithm's name.
    pub(super) name: &'static str,
    pub(super) listener: SharedListener,
    /// Whether it serves a Python class.
    pub(super) is_class: bool,
    running: Arc<Mutex<Running>>,
    /// `None` once its input has been ended.
    input: Option<Sender<Writing>>,
    output: Receiver<Vec<u8>>,
    /// Output that has arrived. The first `taken` bytes have been handed over.
    arrived: Vec<u8>,
    taken: usize,
    is_streaming: Arc<AtomicBool>,
    stderr: Arc<StderrEnd>,
    stderr_reader: JoinHandle<()>,
    /// Whether a sound packing of its own needs no wait for surplus answers.
    pub(super) is_trusted: bool,
}

pub(super) enum Heard<'a> {
    Line(&'a [u8]),
    EndlessLine,
    /// The output has ended in the middle of this line.
    CutLine(&'a [u8]),
    Nothing,
    End,
}

impl Process {
    pub(super) fn start(
        name: &'static str,
        words: &[String],
        is_class: bool,
        shows_prints: bool,
        listener: SharedListener,
    ) -> Result<Self> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            // The request for JSON is meant for us, and not for an msp-sim that the program may start.
            .env_remove(EVENTS_VARIABLE)
            .env(NAME_VARIABLE, name)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // In a group of its own it does not hear Ctrl-C, and its own children can be stopped with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut started = locked(&STARTED);
        let started = started.as_mut().ok_or(Error::Interrupted)?;
        let mut child = match command.spawn() {
            Ok(child) => child,
            Err(cause) => refuse!(
                "cannot start {} for `{name}`: {cause}; check the command, and put the interpreter before a script, as in 'python3 mine.py'",
                quoted(&words[0])
            ),
        };
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(to_stdin), Some(from_stdout), Some(from_stderr)) = pipes else {
            unreachable!("all three are piped")
        };
        let running = Arc::new(Mutex::new(Running(Some(child))));
        started.push(Arc::downgrade(&running));

        let ((input, writings), (chunks, output)) = (mpsc::channel(), mpsc::sync_channel(16));
        let (is_streaming, stderr) = (Arc::<AtomicBool>::default(), Arc::<StderrEnd>::default());
        let (streaming_flag, kept) = (Arc::clone(&is_streaming), Arc::clone(&stderr));
        spawn(move || _ = write_input(to_stdin, &writings))?;
        spawn(move || read_output(from_stdout, &chunks, &streaming_flag))?;
        let stderr_reader =
            spawn(move || kept.follow(from_stderr, shows_prints.then_some(listener)))?;
        Ok(Self {
            name,
            listener,
            is_class,
            running,
            input: Some(input),
            output,
            arrived: Vec::new(),
            taken: 0,
            is_streaming,
            stderr,
            stderr_reader,
            is_trusted: false,
        })
    }

    /// Returns at once. A program that has stopped reading is noticed by its output.
    pub(super) fn send(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
    ) {
        self.input.iter().next().map(|input| input.send(Box::new(write)));
    }

    pub(super) fn end_input(&mut self) {
        self.input = None;
    }

    /// Says whether many answers are to come, and not one that we are waiting for.
    pub(super) fn expect_a_stream(&self, is_streaming: bool) {
        self.is_streaming.store(is_streaming, Relaxed);
    }

    /// The next line of output, if one comes within `patience`.
    pub(super) fn listen(&mut self, patience: Duration) -> Heard<'_> {
        loop {
            let start = self.taken;
            let length = memchr::memchr(b'\n', &self.arrived[start..]);
            if length.unwrap_or(self.arrived.len() - start) > LONGEST_LINE {
                return Heard::EndlessLine;
            } else if let Some(length) = length {
                self.taken += length + 1;
                return Heard::Line(&self.arrived[start..start + length]);
            }
            self.arrived.drain(..std::mem::take(&mut self.taken));
            match self.output.recv_timeout(patience) {
                Ok(chunk) => self.arrived.extend(chunk),
                Err(RecvTimeoutError::Timeout) => return Heard::Nothing,
                Err(RecvTimeoutError::Disconnected) if self.arrived.is_empty() => {
                    return Heard::End;
                }
                Err(RecvTimeoutError::Disconnected) => return Heard::CutLine(&self.arrived),
            }
        }
    }

    /// How the program ended, if it does so within `patience`.
    pub(super) fn status(&self, patience: Duration) -> Option<ExitStatus> {
        let status = || locked(&self.running).0.as_mut()?.try_wait().ok()?;
        wait_until(patience, || status().is_some());
        status()
    }

    /// Stops the program, and adds the end of its stderr to the message about its fault.
    pub(super) fn explain(&self, message: &str) -> String {
        match (self.end_of_stderr(), self.is_class) {
            (last, true) if last.is_empty() => message.into(),
            (last, true) => format!("{message}\nThe last that it printed:\n{last}"),
            (last, false) if last.is_empty() => {
                format!("{message}\nIt wrote nothing to its stderr.")
            }
            (last, false) => format!("{message}\nThe end of its stderr:\n{last}"),
        }
    }

    pub(super) fn explain_error(&self, error: Error) -> Error {
        match error {
            Error::Failure(message) => Error::Failure(self.explain(&message)),
            other => other,
        }
    }

    /// Stops the program first, so that nothing more can come.
    pub(super) fn end_of_stderr(&self) -> String {
        locked(&self.running).stop();
        wait_until(EXIT_TIME, || self.stderr_reader.is_finished());
        self.stderr.last_lines()
    }
}

/// A child that is stopped when this is dropped.
struct Running(Option<Child>);

impl Running {
    fn stop(&mut self) {
        let Some(mut child) = self.0.take() else { return };
        // Each of these fails only if there is nothing left to stop.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&child),
            rustix::process::Signal::KILL,
        );
        let _ = child.kill();
        let _ = child.wait();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}

/// For a process that is about to end, perhaps while worker threads still talk to their copies.
pub(crate) fn stop_all_programs() {
    // The lock is held throughout, so that a second caller cannot end the process too soon.
    let mut started = locked(&STARTED);
    for running in started.take().into_iter().flatten().filter_map(|it| it.upgrade()) {
        locked(&running).stop();
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    thread::Builder::new().spawn(work).map_err(|cause| {
        Error::Failure(format!("cannot start a thread for a program: {cause}; use fewer threads"))
    })
}

fn wait_until(patience: Duration, is_done: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < patience {
        thread::sleep(Duration::from_millis(2));
    }
}

fn write_input(pipe: impl Write, writings: &Receiver<Writing>) -> io::Result<()> {
    let mut pipe = BufWriter::with_capacity(1 << 15, pipe);
    writings.iter().try_for_each(|write| write(&mut pipe).and_then(|()| pipe.flush()))
}

fn read_output(mut pipe: impl Read, chunks: &SyncSender<Vec<u8>>, is_streaming: &AtomicBool) {
    let mut buffer = vec![0; 1 << 16];
    while let Some(count) = read_some(&mut pipe, &mut buffer)
        && chunks.send(buffer[..count].to_vec()).is_ok()
    {
        if count < LONGEST_LINE && is_streaming.load(Relaxed) {
            thread::sleep(COLLECT_EVERY);
        }
    }
}

/// `None` at the end of the pipe.
fn read_some(pipe: &mut impl Read, buffer: &mut [u8]) -> Option<usize> {
    loop {
        match pipe.read(buffer) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            read => return read.ok().filter(|&count| count > 0),
        }
    }
}
