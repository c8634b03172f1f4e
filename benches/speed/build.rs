//! The build that a newcomer waits for.

use std::path::Path;
use std::process::Command;

use crate::earlier;
use crate::process::{CHECKOUT, scratch};
use crate::timing::{race, seconds};

/// Builds into an empty folder, with every core. Downloads are not timed.
fn build_seconds(checkout: &Path) -> f64 {
    let target = scratch();
    let cargo = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).args(["--locked", "--quiet"]).current_dir(checkout);
        let status = command.env("CARGO_TARGET_DIR", target.path()).status();
        assert!(status.is_ok_and(|it| it.success()), "{} does not build", checkout.display());
    };
    cargo(&["fetch"]);
    seconds(|| cargo(&["build", "--release"]))
}

pub fn first_build() {
    let earlier = || earlier::checkout().map_or(f64::NAN, |checkout| build_seconds(&checkout));
    let [new, old] = race(2, [&|| build_seconds(CHECKOUT.as_ref()), &earlier]);
    println!(
        "from nothing: {new:.0} s, {:.2}× as fast as the earlier build's {old:.0} s",
        old / new
    );
}
