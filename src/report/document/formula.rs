//! Sets a formula, which is written as it reads in a terminal, in LaTeX or in HTML.
//!
//! | written | LaTeX | HTML |
//! |---|---|---|
//! | `S_sp/√(N ln N)` | `S_{sp}/\sqrt{N \ln N}` | `S<sub>sp</sub>/√(N ln N)` |
//! | `2*n^(1/3)` | `2N^{1/3}` | `2N<sup>1/3</sup>` |
//! | `2.5e5` | `2.5 \cdot 10^{5}` | `2.5e5` |

use crate::pictures::html_text;

/// A name or a sign, then its LaTeX and its HTML.
const SYMBOLS: &[(&str, &str, &str)] = &[
    ("S_sp", "S_{sp}", "S<sub>sp</sub>"),
    ("h1", "h_1", "h<sub>1</sub>"),
    ("h2", "h_2", "h<sub>2</sub>"),
    ("n1", "n_1", "n<sub>1</sub>"),
    ("n2", "n_2", "n<sub>2</sub>"),
    ("kH", "kH", "kH"),
    ("sqrt", r"\sqrt{N}", "√N"),
    ("n", "N", "N"),
    ("ln", r"\ln", "ln"),
    ("max", r"\max", "max"),
    ("β", r"\beta", "β"),
    ("±", r"\pm", "±"),
    ("≈", r"\approx", "≈"),
    ("κ", r"\kappa", "κ"),
    ("≤", r"\le", "≤"),
    ("≥", r"\ge", "≥"),
    ("−", "-", "−"),
    ("-", "-", "−"),
    ("*", "", ""),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Markup {
    Latex,
    Html,
}

pub(super) fn set(mut formula: &str, markup: Markup) -> String {
    let mut whole = String::new();
    while !formula.is_empty() {
        let token = take_token(&mut formula);
        let symbol = SYMBOLS.iter().find(|(written, ..)| *written == token);
        whole += &match (token, symbol, markup) {
            // A rule such as `sqrt*ln` leaves out what the logarithm is of.
            ("ln", _, Markup::Latex) if !formula.starts_with(' ') => r"\ln N".into(),
            ("ln", _, Markup::Html) if !formula.starts_with(' ') => " ln N".into(),
            (_, Some((_, latex, _)), Markup::Latex) => (*latex).into(),
            (_, Some((.., html)), Markup::Html) => (*html).into(),
            ("√", _, Markup::Latex) => {
                format!("\\sqrt{{{}}}", set(take_operand(&mut formula), markup))
            }
            ("^", _, Markup::Latex) => format!("^{{{}}}", set(take_operand(&mut formula), markup)),
            ("^", _, Markup::Html) => {
                format!("<sup>{}</sup>", set(take_operand(&mut formula), markup))
            }
            (_, _, Markup::Latex) => other_in_latex(token),
            (_, _, Markup::Html) => html_text(token),
        };
    }
    whole
}

/// Takes a name, a number or one other character from the front.
fn take_token<'a>(rest: &mut &'a str) -> &'a str {
    let Some(first) = rest.chars().next() else { return "" };
    let goes_on = |c: char| match first {
        '0'..='9' => c.is_ascii_digit() || c == '.' || c == 'e',
        'a'..='z' | 'A'..='Z' => c.is_ascii_alphanumeric() || c == '_',
        _ => false,
    };
    let length = rest.find(|c| !goes_on(c)).unwrap_or(rest.len()).max(first.len_utf8());
    let token;
    (token, *rest) = rest.split_at(length);
    token
}

/// Takes one token, or what stands between brackets. Those are never nested.
fn take_operand<'a>(rest: &mut &'a str) -> &'a str {
    let Some((inside, after)) = rest.strip_prefix('(').and_then(|it| it.split_once(')')) else {
        return take_token(rest);
    };
    *rest = after;
    inside
}

fn other_in_latex(token: &str) -> String {
    let is_number = token.starts_with(|c: char| c.is_ascii_digit());
    match token.split_once('e').filter(|(_, exponent)| is_number && !exponent.is_empty()) {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((factor, exponent)) => format!("{factor} \\cdot 10^{{{exponent}}}"),
        None if !is_number && token.chars().count() > 1 => {
            format!("\\mathrm{{{}}}", token.replace('_', "\\_"))
        }
        None => token.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::{Markup, set};

    #[test]
    fn formulas_are_set_in_both_markups() {
        for (written, latex, html) in [
            ("S_sp/√(N ln N)", r"S_{sp}/\sqrt{N \ln N}", "S<sub>sp</sub>/√(N ln N)"),
            ("k = 2*n^(1/3)", "k = 2N^{1/3}", "k = 2N<sup>1/3</sup>"),
            ("n^0.25/2 < 3*sqrt", r"N^{0.25}/2 < 3\sqrt{N}", "N<sup>0.25</sup>/2 &lt; 3√N"),
            ("sqrt*ln/2", r"\sqrt{N}\ln N/2", "√N ln N/2"),
            ("N = 2.5e5, 1e3", r"N = 2.5 \cdot 10^{5}, 10^{3}", "N = 2.5e5, 1e3"),
            ("E[a_b] ≥ -2k", r"E[\mathrm{a\_b}] \ge -2k", "E[a_b] ≥ −2k"),
        ] {
            assert_eq!([Markup::Latex, Markup::Html].map(|it| set(written, it)), [latex, html]);
        }
    }
}
