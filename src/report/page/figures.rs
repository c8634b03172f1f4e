//! The figures of a page, each in a wide form and in one for a phone.

use std::fs;
use std::path::Path;
use std::process::{Output, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::files::output::{self, Temporary};
use crate::pictures::{Plotter, html_text};
use crate::report::document::Document;
use crate::report::from_files::Results;
use crate::statistics::{Measure, Unit};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::{EVENTS_VARIABLE, Listener};
use crate::support::text::{Text, text};

/// `--size` for the two forms.
const SIZES: [Option<&str>; 2] = [None, Some("column")];

/// Each figure's name and caption, in order. The first `MAIN` say most; the others are folded away.
/// A gap in a caption takes the noun of the report's column.
const CAPTIONS: [(&str, &str); 8] = [
    (
        "normalised",
        "The mean {} against $N$, divided as each axis says. A curve that falls or stays level grows no faster than its divisor. Bars are 95% intervals.",
    ),
    ("k", "The mean {} against the number of strips. Bars are 95% intervals."),
    ("d", "The mean {} against the number of containers. Bars are 95% intervals."),
    (
        "params",
        "The mean {} against a parameter. An algorithm that lacks it is a level line. Bars are 95% intervals.",
    ),
    (
        "waste",
        "The mean {} against $N$. The thin grey guides show three slopes, and their heights mean nothing.",
    ),
    ("distribution", "How the {} scatters: the share of trials with at most so much."),
    ("tail", "The rare bad trials: the share whose {} is at least so much, on a logarithmic axis."),
    ("overflow", "The mean heights of the rectangles that found no container, over $√N$."),
];
const MAIN: usize = 4;
const CAPTION_WITHOUT_DIVISOR: &str = "The mean {} against $N$. Bars are 95% intervals.";

struct Figure {
    /// Its place in [`CAPTIONS`].
    kind: usize,
    /// The wide and the narrow SVG, as data URLs.
    pictures: [String; 2],
}

/// If the figures `are_alone` on the page, there is no page without them.
pub(super) fn figures(
    results: &Results,
    measure: Measure,
    are_alone: bool,
    listener: &dyn Listener,
    document: &mut Document,
) -> Result<()> {
    document.heading("Figures");
    let mut figures = match draw(results) {
        Ok(figures) => figures,
        Err(cause) => {
            listener.check()?;
            if are_alone {
                refuse!(
                    "--only: `figures` cannot be drawn: {cause}. So there is nothing to report"
                );
            }
            // The cause may name paths, so only the author hears it.
            listener.warn(&format!("the page has no figures: {cause}"));
            document.paragraph(
                "The figures are left out, since they could not be drawn when this page was made.",
            );
            return Ok(());
        }
    };
    figures.sort_by_key(|figure| figure.kind);
    // With several N, the figure against k or d repeats what the first one shows.
    let shown = figures
        .iter()
        .take_while(|it| it.kind < MAIN && (it.kind == 0 || figures[0].kind > 0 || it.kind > 1));
    let (main, further) = figures.split_at(shown.count().max(1).min(figures.len()));
    main.iter().for_each(|figure| add(figure, measure, document));
    document.fold("More figures".into(), |document| {
        further.iter().for_each(|it| add(it, measure, document))
    });
    Ok(())
}

/// Each picture is an image of its own, so that its styles and ids stay out of the page.
fn add(
    Figure { kind, pictures: [wide, narrow] }: &Figure,
    measure: Measure,
    document: &mut Document,
) {
    let template = match CAPTIONS[*kind] {
        ("normalised", _) if measure.unit() == Unit::One => CAPTION_WITHOUT_DIVISOR,
        (_, template) => template,
    };
    let caption =
        Text::from_template(template, &vec![measure.noun(); template.matches("{}").count()]);
    let alternative = html_text(text!("A chart. {}", &caption).plain());
    document.markup(format!(
        "<figure><picture><source media=\"screen and (max-width: 36rem)\" srcset=\"{narrow}\">\n\
         <img alt=\"{alternative}\" src=\"{wide}\"></picture>\n<figcaption>{}</figcaption></figure>",
        document.spelt(&caption)
    ));
}

fn draw(Results { paths, series, of, pools_engines, .. }: &Results) -> Result<Vec<Figure>> {
    if paths.iter().any(|file| output::is_standard(file) || !file.is_file()) {
        return Err(Error::Failure(
            "drawing reads the rows again, which a pipe does not allow; save them in a file".into(),
        ));
    }
    let plotter = Plotter::find()?;
    let failed = |cause| Error::writing(&std::env::temp_dir().join("figures"), &cause);
    let ((), folder) =
        Temporary::new(|| tempfile::tempdir().map(|folder| ((), folder.keep()))).map_err(failed)?;
    // The two forms are drawn side by side, and both are waited for whatever happens.
    let running = SIZES.map(|size| {
        let options = serde_json::json!({ "format": "svg", "figures": null, "curves": series, "size": size, "title": null, "force": false, "of": of, "pool_engines": pools_engines });
        let mut command = plotter.command(&options, &folder.path().join(size.unwrap_or("wide")), paths);
        command.env(EVENTS_VARIABLE, "json").stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
    });
    let [wide, narrow] = running
        .map(|child| drawn_files(&child.and_then(|it| it.wait_with_output()).map_err(failed)?));
    let stem = Path::new(&paths[0]).file_stem().unwrap_or_default().to_string_lossy();
    let figure = |(wide, narrow): (String, String)| {
        let name = Path::new(&wide).file_stem().unwrap_or_default().to_string_lossy();
        Ok(Figure { kind: kind_of(&name, &stem), pictures: [data_url(&wide)?, data_url(&narrow)?] })
    };
    wide?.into_iter().zip(narrow?).map(figure).collect()
}

/// A figure's file is called SOURCE-NAME, or SOURCE-params-PARAMETER. A column may follow SOURCE.
fn kind_of(file_stem: &str, source: &str) -> usize {
    let mut words = file_stem.strip_prefix(source).unwrap_or(file_stem).rsplit('-');
    let (last, before) = (words.next(), words.next());
    let name = before.filter(|word| *word == "params").or(last);
    CAPTIONS.iter().position(|(known, _)| Some(*known) == name).unwrap_or(0)
}

fn drawn_files(ended: &Output) -> Result<Vec<String>> {
    if !ended.status.success() {
        let said = String::from_utf8_lossy(&ended.stderr);
        // Its last line is an event that gives the error, or else the end of a traceback.
        let last = said.lines().next_back().unwrap_or("Python failed");
        let event: serde_json::Value = serde_json::from_str(last).unwrap_or_default();
        return Err(Error::Failure(event["message"].as_str().unwrap_or(last).into()));
    }
    Ok(String::from_utf8_lossy(&ended.stdout).lines().map(String::from).collect())
}

fn data_url(path: &str) -> Result<String> {
    let picture = fs::read(path).map_err(|cause| Error::reading(path, &cause))?;
    Ok(format!("data:image/svg+xml;base64,{}", BASE64_STANDARD.encode(picture)))
}
