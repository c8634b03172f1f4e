//! No input makes a parser panic: each is read, or refused as bad input.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::sweep::sweep_of;
use crate::algorithms::{Algorithm, Setup};
use crate::import::{Instance, ReadOptions, strip_width};
use crate::pictures::write_svg;
use crate::plan::Settings;
use crate::report::{Recorded, Results};
use crate::results::write_placements;
use crate::support::error::{Error, Result};
use crate::support::events::Silent;
use crate::support::monitor::Progress;

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

const PIECES: &str = "0 1 2 7 00 1e3 1e13 1e400 1e-400 1e-15 1e12 4294967296 18446744073709551615 \
                      . .. , ; : :x :+ - + _ ^ * / ( ) [ ] = \" # é √ nan inf n sqrt paper a w h \
                      k M % ** { } | -1 W uniform power: grid: width= height= null";

fn piece() -> impl Strategy<Value = &'static str> {
    select(PIECES.split(' ').chain([" ", "\t", "\n", "\r", ""]).collect::<Vec<_>>())
}

/// One of the samples, with a few stretches replaced by awkward text or by any bytes.
fn damaged(samples: Vec<String>) -> impl Strategy<Value = Vec<u8>> {
    let patch = prop_oneof![
        5 => piece().prop_map(Vec::from),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..6usize, patch), 1..4);
    (select(samples), edits).prop_map(|(sample, edits)| {
        let mut bytes = sample.into_bytes();
        for (at, length, patch) in edits {
            let start = at.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), patch);
        }
        bytes
    })
}

fn assert_read_or_refused(content: &[u8], read: impl FnOnce(PathBuf) -> Result<()>) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    let result = read(file.path().into());
    assert!(matches!(result, Ok(()) | Err(Error::Input(_))), "{result:?}");
}

/// `None` if a value is refused.
fn settings_of(flags: &[(&str, &str)]) -> Option<Settings> {
    let words = flags.iter().map(|(flag, value)| format!("--{flag}={value}"));
    let command = Settings::augment_args(clap::Command::new("sweep")).no_binary_name(true);
    Settings::default().with_flags(&command.try_get_matches_from(words).ok()?).ok()
}

fn rectangle_files() -> Vec<String> {
    let samples = [
        "id,w,h\na,0.5,1\n\"b\",0.25,3\n",
        "W;H\n0,5;0,125\n1;1 250,5\n",
        "0.5 0.25\n1 1\n",
        "20\n2\n7 4\n13 4\n",
        "2\n20 6\n1 7 4\n2 13 4\n",
        "20 6\n2\n7 4 13 4\n",
        "2 20\n7 4\n13 4\n\nBest known: 4\n",
        "Part,Width (mm),height_mm,Qty\na,0.5,1,2\n",
        "; MaxProcs: 8 (4 4)\n1 0 5 36.5 4 -1 -1 4 72 -1 1 1 1 -1 1 -1 -1 -1\n2 0 5 9 -1 -1 -1 2 72 -1 1 1 1 -1 1 -1 -1 -1\n",
        "JobID|NCPUS|Elapsed\n1|1|1-02:00:30\n1.0|1|00:01\n",
        "JobID NCPUS  Elapsed\n----- ----- --------\n1         1 00:00:30\n",
        "job_id,requested_number_of_resources,execution_time\n7,1,12.5\n",
        "[{\"id\": \"a\", \"w\": 0.5, \"h\": 4},\n {\"w\": 1, \"h\": 2, \"copies\": 2}]",
        "{\"Objects\":[{\"Length\":25}],\"Items\":[{\"Length\":8,\"Height\":6,\"Demand\":2}]}",
        "1 CLASS\n2 ITEMS\n1 1 NUMBER\n10 10 BIN\n9 5 H,W\n2 4\n\n1 CLASS\n1 ITEMS\n2 2 NUMBER\n9 9 BIN\n3 3 H,W\n",
    ];
    samples.map(String::from).into()
}

fn results_files() -> Vec<String> {
    let first_rows = |name| fixture(name).split_inclusive('\n').take(8).collect();
    vec![
        first_rows("format-1/direct.csv"),
        first_rows("format-1/leap.csv"),
        first_rows("format-2/laws.csv"),
        first_rows("format-3/params.csv"),
        first_rows("format-5/every-column.csv"),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn flags(
        key in select(vec!["n", "k", "d", "trials", "seed", "shard", "per-decade", "widths", "precision"]),
        pieces in prop::collection::vec(piece(), 0..6),
    ) {
        if let Some(settings) = settings_of(&[(key, &pieces.concat())]) {
            assert!(matches!(sweep_of(settings, &Silent), Ok(_) | Err(Error::Input(_))));
        }
    }

    #[test]
    fn parameters(values in damaged(vec!["effort=0.1,1".into(), "effort=0.9..1.1:+0.05".into(), "effort=0.1..9:x2".into()])) {
        let values = String::from_utf8_lossy(&values);
        if let Some(settings) = settings_of(&[("n", "9"), ("algo", "search"), ("param", &values)]) {
            assert!(matches!(settings.into_plan(&Silent), Ok(_) | Err(Error::Input(_))));
        }
    }

    #[test]
    fn configs(content in damaged(vec![fixture("format-1/config.toml"), fixture("format-1/direct.run.toml")])) {
        assert_read_or_refused(&content, |path| sweep_of(Settings::from_config(&path)?, &Silent).map(drop));
    }

    #[test]
    fn results(content in damaged(results_files())) {
        assert_read_or_refused(&content, |path| {
            Results::new([path]).read(Recorded::All, &Silent).map(drop)
        });
    }

    #[test]
    fn reading_options(
        content in select(rectangle_files()),
        columns in damaged(vec!["width=1,height=2".into(), "width=w,height=3,copies=1,id=id".into()]),
        layout in damaged(vec!["W / n / w h".into(), "n / W H / id w h copies".into(), "h w".into()]),
        use_layout: bool,
    ) {
        assert_read_or_refused(content.as_bytes(), |path| {
            let (key, text) = if use_layout { ("layout", layout) } else { ("columns", columns) };
            let settings = settings_of(&[(key, &String::from_utf8_lossy(&text))]).unwrap();
            Instance::read(&path, &settings.read_options(&Silent)?, &Silent).map(|instance| drop(instance.to_sample(None)))
        });
    }

    #[test]
    fn gzip(content in select(rectangle_files()), at: Index, byte: u8, cut: bool) {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(content.as_bytes()).unwrap();
        let mut bytes = encoder.finish().unwrap();
        let at = at.index(bytes.len());
        if cut { bytes.truncate(at) } else { bytes[at] = byte }
        assert_read_or_refused(&bytes, |path| Instance::read(&path, &ReadOptions::default(), &Silent).map(drop));
    }

    #[test]
    fn rectangles(content in damaged(rectangle_files()), algorithm in select(Algorithm::ALL), has_width: bool) {
        assert_read_or_refused(&content, |path| {
            let strip_width = has_width.then(|| strip_width("20").unwrap());
            let instance = Instance::read(&path, &ReadOptions { strip_width, ..ReadOptions::default() }, &Silent)?;
            let setup = Setup::new(algorithm, instance.count(), 1, None)?;
            if instance.count() > 2000 {
                return Ok(());
            }
            let (packing, sink) = (instance.pack(&setup, Progress::UNHEARD)?.sound()?, &mut std::io::sink());
            write_placements(sink, &instance, &packing).unwrap();
            write_svg(sink, &instance, &setup, &packing).unwrap();
            Ok(())
        });
    }
}
