//! Test results as JUnit XML, which CI services read.

use std::{collections::HashSet, fmt::Write};

use super::worker::Suite;

/// The XML, with a `testsuite` for each file that has run a test, and a `testcase` for each test.
pub(super) fn report(suites: &[Suite]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    _ = writeln!(xml, "<testsuites {}>", totals(suites));
    for suite in suites.iter().filter(|it| !it.cases.is_empty()) {
        let file = escape(&suite.file.to_string_lossy());
        _ = writeln!(xml, "  <testsuite name=\"{file}\" {}>", totals(std::slice::from_ref(suite)));
        let names = suite.cases.iter().map(|it| it.name.as_deref().map_or(file.clone(), escape));
        for (case, name) in suite.cases.iter().zip(distinct(names)) {
            let time = case.time.as_secs_f64();
            let output = escape(&String::from_utf8_lossy(&case.output));
            let details = match &case.failure {
                Some(reason) => {
                    format!("<failure message=\"{}\">{output}</failure>", escape(reason))
                }
                None if output.is_empty() => String::new(),
                None => format!("<system-out>{output}</system-out>"),
            };
            _ = writeln!(
                xml,
                "    <testcase classname=\"{file}\" name=\"{name}\" time=\"{time:.3}\">{details}</testcase>"
            );
        }
        xml.push_str("  </testsuite>\n");
    }
    xml + "</testsuites>\n"
}

/// Numbers the repeats among `names`, since CI services keep one result for each name.
fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    // A reader of XML turns these into spaces, in an attribute.
    let mut names: Vec<_> = names.map(|it| it.replace(['\t', '\n', '\r'], " ")).collect();
    let (mut taken, mut seen) = (HashSet::<_>::from_iter(names.clone()), HashSet::new());
    for name in &mut names {
        if !seen.insert(name.clone()) {
            let mut numbered = (2..).map(|number| format!("{name} ({number})"));
            *name = numbered.find(|it| taken.insert(it.clone())).unwrap_or_default();
        }
    }
    names
}

fn totals(suites: &[Suite]) -> String {
    let cases = || suites.iter().flat_map(|suite| &suite.cases);
    let failures = cases().filter(|case| case.failure.is_some()).count();
    let time: f64 = suites.iter().map(|suite| suite.time.as_secs_f64()).sum();
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"0\" time=\"{time:.3}\"", cases().count())
}

/// Escapes `text` for XML. Most control characters become U+FFFD, since XML has no way to write
/// them.
fn escape(text: &str) -> String {
    let is_forbidden =
        |c: char| c < ' ' && !"\t\n\r".contains(c) || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace(is_forbidden, "\u{fffd}")
}
