//! Text and tables as LaTeX.

use super::column::Column;
use crate::plan::grammar::rule_as_formula;

/// Older versions of LaTeX can hold back only 18 floats.
const TABLES_BETWEEN_CLEARINGS: usize = 12;

/// What stands for a formula in plain text, longer ones first.
const FORMULAS: &[(&str, &str)] = &[
    ("√(N ln N)", r"\sqrt{N \ln N}"),
    ("(ln N)^1.5", r"(\ln N)^{1.5}"),
    ("N^(2/3)", "N^{2/3}"),
    ("√N", r"\sqrt{N}"),
    ("sqrt", r"\sqrt{N}"),
    ("ln N", r"\ln N"),
    ("S_sp", "S_{sp}"),
    ("h1", "h_1"),
    ("h2", "h_2"),
    ("n1", "n_1"),
    ("kH", "kH"),
    ("L(c)", "L(c)"),
    ("χ²", r"\chi^2"),
    ("β", r"\beta"),
    ("±", r"\pm"),
    ("≤", r"\le"),
    ("≥", r"\ge"),
    ("−", "-"),
    ("₁", "_1"),
    ("<", "<"),
    (">", ">"),
    ("*", r"\cdot"),
    ("N", "N"),
    ("k", "k"),
    ("d", "d"),
    ("H", "H"),
];

/// Escapes plain text, and sets its formulas as mathematics.
pub(super) fn text(plain: &str) -> String {
    let (mut latex, mut at) = (String::new(), 0);
    while let Some(next) = plain[at..].chars().next() {
        let (length, piece) = match formula_at(plain, at) {
            Some((length, formula)) => (length, format!("${formula}$")),
            None => (next.len_utf8(), escaped(next)),
        };
        // Two formulas in a row become one.
        if piece.starts_with('$') && latex.ends_with('$') && !latex.ends_with("\\$") {
            latex.pop();
            latex += &piece.replacen('$', " ", 1);
        } else {
            latex += &piece;
        }
        at += length;
    }
    latex
}

/// The length of the formula that starts at byte `at`, if one does, and its LaTeX.
fn formula_at(plain: &str, at: usize) -> Option<(usize, String)> {
    let is_in_a_word = |c: char| c.is_ascii_alphanumeric() || "_-'".contains(c);
    let (follows_a_word, rest) =
        (plain[..at].ends_with(|c| is_in_a_word(c) || c == '.'), &plain[at..]);
    let stands_alone = |symbol: &str| {
        let joins_before = follows_a_word && symbol.starts_with(is_in_a_word);
        !(joins_before
            || (symbol.ends_with(is_in_a_word) && rest[symbol.len()..].starts_with(is_in_a_word)))
    };
    if let Some((symbol, formula)) =
        FORMULAS.iter().find(|(symbol, _)| rest.starts_with(symbol) && stands_alone(symbol))
    {
        return Some((symbol.len(), (*formula).into()));
    }
    let word = rest
        .split([' ', ',', ';'])
        .next()
        .filter(|_| !follows_a_word)?
        .trim_end_matches(['.', ':']);
    // Only a rule has brackets of its own.
    let word = if word.starts_with("n^") { word } else { word.trim_end_matches(')') };
    let is_number =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_digit() || c == '.');
    let formula = match word.split_once('e') {
        Some(("1", exponent)) if is_number(exponent) => format!("10^{{{exponent}}}"),
        Some((factor, exponent)) if is_number(factor) && is_number(exponent) => {
            format!("{factor} \\cdot 10^{{{exponent}}}")
        }
        _ if word.starts_with("n^") => rule_as_formula(word),
        _ if word.strip_prefix('-').is_some_and(is_number) => word.into(),
        _ => return None,
    };
    Some((word.len(), formula))
}

fn escaped(c: char) -> String {
    match c {
        '%' | '&' | '_' | '#' | '$' | '{' | '}' => format!("\\{c}"),
        '^' | '~' => format!("\\{c}{{}}"),
        '\\' => r"\textbackslash{}".into(),
        '§' => r"\S{}".into(),
        other => other.into(),
    }
}

/// `rows` start with the titles. `number` counts the tables before this one.
pub(super) fn table(
    label: &str,
    caption: &str,
    columns: &[Column],
    mut rows: Vec<String>,
    number: usize,
) -> String {
    let alignment = |column: &Column| match column.wrap_at {
        // A character of the small type is a little under half an em wide.
        Some(width) => format!("p{{{:.1}em}}", 0.42 * width as f64),
        None => if column.is_numeric { "r" } else { "l" }.into(),
    };
    rows.iter_mut().for_each(|row| *row += r" \\");
    rows.insert(1, r"\midrule".into());
    let clearing = if number > 0 && number.is_multiple_of(TABLES_BETWEEN_CLEARINGS) {
        "\\clearpage\n"
    } else {
        ""
    };
    [
        format!("{clearing}\\begin{{table}}[htbp]"),
        r"\centering\footnotesize\setlength{\tabcolsep}{4pt}".into(),
        format!("\\caption{{{}}}\\label{{tab:msp-{label}}}\\smallskip", text(caption)),
        format!(
            "\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule",
            String::from_iter(columns.iter().map(alignment))
        ),
        rows.join("\n"),
        "\\bottomrule\n\\end{tabular}\n\\end{table}".into(),
    ]
    .join("\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn formulas_are_set_and_words_are_left() {
        let latex = super::text(
            "At N = 2.5e5, k = n^(1/3) and S_sp/√N ≤ 5% of next-k_1: √N ln N, β = -0.3 (to -0.1).",
        );
        assert_eq!(
            latex,
            r"At $N$ = $2.5 \cdot 10^{5}$, $k$ = $N^{1/3}$ and $S_{sp}$/$\sqrt{N}$ $\le$ 5\% of next-k\_1: $\sqrt{N}$ $\ln N$, $\beta$ = $-0.3$ (to $-0.1$)."
        );
    }
}
