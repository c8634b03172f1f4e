//! The choice of back end, made at run time.

use std::sync::OnceLock;

use super::backend::BackendWork;
use super::scalar::Scalar;
use crate::support::error::{Error, Result, refuse};
use crate::support::words;

#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, mixed::Mixed};

/// A way to draw and pack rectangles that this CPU can run. All kernels give the same results.
#[derive(Clone, Copy, Debug)]
pub struct Kernel(Choice);

#[derive(Clone, Copy, Debug)]
enum Choice {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Mixed(Mixed),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Kernel {
    /// The kernels that this CPU can run, widest first.
    pub fn available() -> Vec<Self> {
        let choices = [
            #[cfg(target_arch = "x86_64")]
            Avx512::new().map(Choice::Avx512),
            #[cfg(target_arch = "x86_64")]
            Avx2::new().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx2::new().map(Mixed).map(Choice::Mixed),
            Some(Choice::Scalar),
        ];
        choices.into_iter().flatten().map(Self).collect()
    }

    /// The name that `--kernel` takes.
    pub fn name(self) -> &'static str {
        match self.0 {
            Choice::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Choice::Mixed(_) => "mixed",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_) => "avx512",
        }
    }

    pub(crate) fn run<J: BackendWork>(self, work: J) -> J::Output {
        match self.0 {
            Choice::Scalar => work.run(Scalar),
            #[cfg(target_arch = "x86_64")]
            Choice::Mixed(backend) => work.run(backend),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(backend) => work.run(backend),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(backend) => work.run(backend),
        }
    }
}

impl Default for Kernel {
    /// The fastest kernel that this CPU can run.
    fn default() -> Self {
        static FASTEST: OnceLock<Kernel> = OnceLock::new();
        *FASTEST.get_or_init(|| match Self::available()[..] {
            #[cfg(target_arch = "x86_64")]
            [Self(Choice::Avx2(_)), second @ Self(Choice::Mixed(mixed)), ..]
                if mixed.beats_avx2() =>
            {
                second
            }
            ref others => others[0],
        })
    }
}

impl std::str::FromStr for Kernel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names = ["auto", "scalar", "mixed", "avx2", "avx512"];
        let name = words::choose("kernel", text, &names, |name| name)?;
        match Self::available().into_iter().find(|kernel| kernel.name() == name) {
            Some(kernel) => Ok(kernel),
            None if name == "auto" => Ok(Self::default()),
            None => refuse!(
                "this CPU lacks the instructions of `{name}`; use `auto`, which gives the same rows"
            ),
        }
    }
}
