//! The frame of an HTML page, which the replay and the report share.

use crate::support::words::printable;

const SHARED_STYLE: &str = include_str!("page.css");

/// Escapes text, for an element or an attribute.
pub(crate) fn html_text(plain: &str) -> String {
    printable(plain)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// What stands around the body of a page.
pub(crate) struct PageFrame<'a> {
    pub(crate) title: &'a str,
    /// The style sheet of this kind of page.
    pub(crate) style: &'a str,
}

impl PageFrame<'_> {
    /// A page that loads nothing else. Its policy makes the browser see to that.
    pub(crate) fn around(&self, body: &str) -> String {
        let Self { title, style } = self;
        let (title, version) = (html_text(title), env!("CARGO_PKG_VERSION"));
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{SHARED_STYLE}{style}</style>
</head>
<body>
{body}
<footer>Made by msp-sim {version}.</footer>
</body>
</html>
"#
        )
    }
}
