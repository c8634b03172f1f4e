//! The formats that outputs have, and what a file's name promises.

use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileFormat {
    Text,
    Markdown,
    Latex,
    Html,
    Csv,
    GzippedCsv,
    Json,
    Toml,
    Svg,
    Png,
    Pdf,
}

/// The extensions by which people and programs choose how to open a file. Others, such as `txt` and
/// `dat`, promise no format.
const PROMISING_EXTENSIONS: &str = "7z arrow avro bz2 csv db doc docx eps feather gif gz h5 hdf5 htm \
    html ipynb jpeg jpg json jsonl lz4 markdown mat md npy npz ods odt orc parquet pdf pickle pkl png \
    pq ps rdata rds sqlite svg svgz tar tex tgz tif tiff toml tsv webp xls xlsx xz yaml yml zip zst";

impl FileFormat {
    /// Its name in messages, and its extensions with the usual one first.
    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Text => ("plain text", &["txt"]),
            Self::Markdown => ("Markdown", &["md", "markdown"]),
            Self::Latex => ("LaTeX", &["tex"]),
            Self::Html => ("HTML", &["html", "htm"]),
            Self::Csv => ("plain CSV", &["csv"]),
            Self::GzippedCsv => ("gzipped CSV", &["gz"]),
            Self::Json => ("JSON", &["json"]),
            Self::Toml => ("TOML", &["toml"]),
            Self::Svg => ("SVG", &["svg"]),
            Self::Png => ("PNG", &["png"]),
            Self::Pdf => ("PDF", &["pdf"]),
        }
    }

    /// That of a finished results file.
    pub(crate) fn of_results(path: &Path) -> Self {
        if Self::GzippedCsv.is_promised_by(path) { Self::GzippedCsv } else { Self::Csv }
    }

    pub(super) fn name(self) -> &'static str {
        self.names().0
    }

    pub(crate) fn extension(self) -> &'static str {
        self.names().1[0]
    }

    /// Whether the path ends in an extension of this format.
    pub(crate) fn is_promised_by(self, path: &Path) -> bool {
        extension_of(path).is_some_and(|extension| self.names().1.contains(&&*extension))
    }

    /// The path's extension, if it promises another format.
    pub(super) fn misleading_extension(self, path: &Path) -> Option<String> {
        let promises = |found: &String| PROMISING_EXTENSIONS.split(' ').any(|it| it == found);
        extension_of(path).filter(promises).filter(|_| !self.is_promised_by(path))
    }
}

fn extension_of(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}
