//! No input makes a parser panic: each is read, or refused as bad input.

use msp_sim::analysis::Report;
use msp_sim::experiment::trials::read_sorted;
use msp_sim::experiment::{Key, Settings};
use msp_sim::instance::{Instance, write_placements, write_svg};
use msp_sim::monitor::Monitor;
use msp_sim::{Algorithm, Error, Result, Setup};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::{Folder, fixture, seeded};

struct Silent;

impl Monitor for Silent {
    fn warn(&self, _: &str) {}

    fn stopping(&self) -> bool {
        false
    }
}

const PIECES: &str = "0 1 2 7 00 1e3 1e13 1e400 1e-400 1e-15 1e12 4294967296 18446744073709551615 \
                      . .. , ; : :x :+ - + _ ^ * / ( ) [ ] = \" # é √ nan inf n sqrt paper a w h";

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

fn assert_read_or_refused(content: &[u8], read: impl FnOnce(std::path::PathBuf) -> Result<()>) {
    let folder = Folder::new();
    folder.write("file", content);
    let result = read(folder.path("file"));
    assert!(matches!(result, Ok(()) | Err(Error::Input(_))), "{result:?}");
}

fn rectangle_files() -> Vec<String> {
    let samples = [
        "id,w,h\na,0.5,1\n\"b\",0.25,3\n",
        "W;H\n0,5;0,125\n1;1 250,5\n",
        "0.5 0.25\n1 1\n",
        "20\n2\n7 4\n13 4\n",
        "2\n20 6\n1 7 4\n2 13 4\n",
        "20 6\n2\n7 4 13 4\n",
    ];
    samples.map(String::from).into()
}

fn results_files() -> Vec<String> {
    let first_rows = |name| fixture(name).split_inclusive('\n').take(8).collect();
    vec![first_rows("format-1/direct.csv"), first_rows("format-1/leap.csv")]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn flags(
        key in select(vec![Key::N, Key::K, Key::D, Key::Trials, Key::Seed, Key::Shard, Key::PerDecade]),
        pieces in prop::collection::vec(piece(), 0..6),
    ) {
        let mut settings = Settings::default();
        settings.set(key, &pieces.concat());
        assert!(matches!(settings.resolve(), Ok(_) | Err(Error::Input(_))));
    }

    #[test]
    fn configs(content in damaged(vec![fixture("format-1/config.toml"), fixture("format-1/direct.run.toml")])) {
        assert_read_or_refused(&content, |path| Settings::from_config(&path)?.resolve().map(drop));
    }

    #[test]
    fn results(content in damaged(results_files())) {
        assert_read_or_refused(&content, |path| {
            read_sorted(&[path], &Silent).map(|tally| drop(Report::new(&tally)))
        });
    }

    #[test]
    fn rectangles(content in damaged(rectangle_files()), algorithm in select(&Algorithm::ALL[..5])) {
        assert_read_or_refused(&content, |path| {
            let instance = Instance::read(&path, None, &Silent)?;
            let setup = Setup::new(algorithm, instance.count(), 1, None)?;
            let (packing, sink) = (instance.pack(&setup)?, &mut std::io::sink());
            write_placements(sink, &instance, &packing).unwrap();
            write_svg(sink, &instance, &packing, &instance.lower_bound(&setup)).unwrap();
            Ok(())
        });
    }
}
