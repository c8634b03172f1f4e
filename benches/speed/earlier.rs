//! The earlier build that some ratios are to. `MSP_SIM_BASELINE` holds the path of its binary.

use std::path::{Path, PathBuf};

pub fn binary() -> Option<String> {
    std::env::var("MSP_SIM_BASELINE").ok()
}

/// The checkout in whose `target/release` that binary lies.
pub fn checkout() -> Option<PathBuf> {
    let binary = binary()?;
    let folder = Path::new(&binary).ancestors().nth(3)?;
    folder.join("Cargo.toml").is_file().then(|| folder.to_owned())
}

pub fn say_skipped() {
    println!("skipped: put the absolute path of an earlier msp-sim in MSP_SIM_BASELINE");
}
