//! The files that `pack` writes. All are opened before the work, and replaced after all of it.

use std::path::PathBuf;

use super::args::Args;
use crate::algorithms::{Setup, timeline_of};
use crate::cli::terminal::Terminal;
use crate::files::output::{self, Gate, Replacement};
use crate::import::Instance;
use crate::model::{Misplacement, Packing};
use crate::pictures::{replay_page, shape_count, write_misplacement_svg, write_svg};
use crate::plan::Cell;
use crate::results::write_placements;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::monitor::with_progress;
use crate::support::words::grouped;
use crate::workload::Draws;

pub(super) struct Outputs {
    placements: Option<Replacement>,
    picture: Option<Replacement>,
    preview: Option<Replacement>,
    timeline: Option<Replacement>,
    replay: Option<Replacement>,
}

impl Outputs {
    pub(super) fn open(args: &Args, cells: &[Cell]) -> Result<Self> {
        let Cell { n, series, d, .. } = cells[0];
        let places = |cell: &Cell| !cell.series.algo.is_bound();
        let needs_placements = args.out.is_some() || args.svg.is_some() || args.html.is_some();
        if needs_placements && !cells.iter().any(places) {
            refuse!(
                "`{}` places nothing; drop --out, --svg and --html, or choose another --algo",
                series.algo
            );
        } else if args.timeline.is_some()
            && (cells.len() > 1 || d.is_none() || !series.is_papers_model())
        {
            refuse!(
                "--timeline: the lemmas are about the paper's containers and uniform sizes; use --algo a alone, with no law, sample, order or forecast"
            );
        }
        for (flag, path, limit) in [
            ("--html", &args.html, limits::REPLAY_RECTANGLES),
            ("--svg", &args.svg, limits::SVG_RECTANGLES),
            ("--out", &args.out, limits::PLACEMENTS),
        ] {
            if path.is_some() && n > limit {
                refuse!(
                    "{flag}: {} rectangles are past its limit of {}; pack fewer, or drop {flag}",
                    grouped(n),
                    grouped(limit)
                );
            }
        }
        let open = |path: &Option<PathBuf>| path.as_deref().map(Replacement::new).transpose();
        Ok(Self {
            placements: open(&args.out)?,
            picture: open(&args.svg)?,
            preview: open(&args.preview.clone().filter(|_| n <= limits::PREVIEW_SHAPES))?,
            timeline: open(&args.timeline)?,
            replay: open(&args.html)?,
        })
    }

    /// Whether any of them is made of the lowest packing.
    pub(super) fn show_a_packing(&self) -> bool {
        self.placements.is_some() || self.picture.is_some() || self.preview.is_some()
    }

    pub(super) fn write_packing(
        &mut self,
        instance: &Instance,
        setup: &Setup,
        packing: &Packing,
    ) -> Result<()> {
        if let Some(picture) = &mut self.picture {
            check_shapes(packing)?;
            picture.write(|output| write_svg(output, instance, setup, packing))?;
        }
        if let Some(preview) = &mut self.preview
            && shape_count(packing) <= limits::PREVIEW_SHAPES
        {
            preview.write(|output| write_svg(output, instance, setup, packing))?;
        }
        self.placements
            .iter_mut()
            .try_for_each(|file| file.write(|output| write_placements(output, instance, packing)))
    }

    /// Writes `--svg` alone, if it was asked for. Returns a line to add to the fault's message.
    pub(super) fn draw_misplacement(
        self,
        args: &Args,
        gate: Gate,
        instance: &Instance,
        setup: &Setup,
        fault: &Misplacement,
    ) -> String {
        let Some((mut picture, path)) = self.picture.zip(args.svg.as_ref()) else {
            return String::new();
        };
        let drawn = check_shapes(&fault.before)
            .and_then(|()| picture.write(|svg| write_misplacement_svg(svg, instance, setup, fault)))
            .and_then(|()| gate.commit([picture]));
        match drawn {
            Ok(()) => format!("\nThe packing up to there is drawn in {}.", path.display()),
            Err(cause) => format!("\nIt cannot be drawn: {cause}"),
        }
    }

    pub(super) fn write_replay(
        &mut self,
        instance: &Instance,
        packings: &[(Setup, Packing)],
    ) -> Result<()> {
        let Some(file) = &mut self.replay else { return Ok(()) };
        let shapes: u64 = packings.iter().map(|(_, packing)| shape_count(packing)).sum();
        if shapes > limits::REPLAY_SHAPES {
            refuse!(
                "--html: the rectangles, containers and strips make {} shapes, which is past the limit of {}; use fewer algorithms or a smaller --d or --k",
                grouped(shapes),
                grouped(limits::REPLAY_SHAPES)
            );
        }
        file.write(|output| output.write_all(replay_page(instance, packings).as_bytes()))
    }

    pub(super) fn write_timeline(
        &mut self,
        setup: &Setup,
        draws: &Draws,
        terminal: &Terminal,
    ) -> Result<()> {
        let Some(file) = &mut self.timeline else { return Ok(()) };
        let snapshots = with_progress("timeline", setup.n(), terminal, |progress| {
            timeline_of(setup, draws, progress)
        })?;
        file.write(|output| {
            let mut writer = csv::Writer::from_writer(output);
            snapshots
                .iter()
                .try_for_each(|snapshot| writer.serialize(snapshot))
                .map_err(output::csv_cause)?;
            writer.flush()
        })
    }

    pub(super) fn commit(self, gate: Gate) -> Result<()> {
        let all = [self.placements, self.picture, self.preview, self.timeline, self.replay];
        gate.commit(all.into_iter().flatten())
    }
}

fn check_shapes(packing: &Packing) -> Result<()> {
    let shapes = shape_count(packing);
    if shapes > limits::SVG_SHAPES {
        refuse!(
            "--svg: the rectangles, containers and strips make {} shapes, which is past the limit \
             of {}; use a smaller --d or --k, or drop --svg",
            grouped(shapes),
            grouped(limits::SVG_SHAPES)
        );
    }
    Ok(())
}
