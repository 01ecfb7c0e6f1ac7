//! Draws a flame graph, in which any name stays text.

use std::io;

use inferno::flamegraph;

use crate::commands::subject::printable;

/// Inferno reads lines of the form `outer;inner COUNT`, and has no way to quote a name. So these
/// noncharacters stand in for its two separators until the picture is drawn.
const STAND_INS: [(&str, &str); 2] = [(";", "\u{fdd0}"), (" ", "\u{fdd1}")];

/// The SVG of `stacks`, each of which is its names, outermost first, and a count of `unit`.
pub(super) fn draw<Name: AsRef<[u8]>>(
    title: &str,
    unit: &str,
    stacks: impl Iterator<Item = (impl Iterator<Item = Name>, u128)>,
) -> io::Result<Vec<u8>> {
    let hide = |name: Name| {
        let replace = |text: String, (real, stand_in)| text.replace(real, stand_in);
        STAND_INS.into_iter().fold(printable(name.as_ref()), replace)
    };
    // Inferno leaves out a line whose count is 0.
    let lines: Vec<String> = stacks
        .map(|(names, count)| {
            format!("{} {}", names.map(hide).collect::<Vec<_>>().join(";"), count.max(1))
        })
        .collect();
    let mut options = flamegraph::Options::default();
    options.title = printable(title.as_bytes());
    options.count_name = unit.to_owned();
    options.deterministic = true;
    let mut svg = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)?;
    let restore = |svg: Vec<u8>, (real, stand_in)| bstr::ByteSlice::replace(&*svg, stand_in, real);
    Ok(STAND_INS.into_iter().fold(svg, restore))
}
