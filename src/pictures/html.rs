//! The frame of an HTML page, which the replay and the report share.

use crate::files::output::kinds::PAGE_MARK;
use crate::support::words::printable;

const STYLE: &str = include_str!("page.css");

/// Escapes text, for an element or an attribute.
pub(crate) fn html_text(plain: &str) -> String {
    printable(plain)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A page that loads nothing else. Its policy makes the browser see to that.
pub(crate) fn html_page(title: &str, class: &str, body: &str) -> String {
    let (title, version) = (html_text(title), env!("CARGO_PKG_VERSION"));
    format!(
        r#"{PAGE_MARK}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body class="{class}">
<h1>{title}</h1>
{body}
<footer>Made by msp-sim {version}.</footer>
</body>
</html>
"#
    )
}
