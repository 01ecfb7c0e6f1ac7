//! Doc comments: runs of lines that start with exactly two semicolons. Three make a heading.

/// The comment directly above the form that starts at `start`.
pub fn above(text: &str, start: usize) -> Option<String> {
    let (before, indentation) = text[..start].rsplit_once('\n')?;
    if !indentation.trim().is_empty() {
        return None;
    }
    let mut lines: Vec<_> = before.rsplit('\n').map_while(content).collect();
    lines.reverse();
    paragraphs(&lines)
}

/// The comment that a file opens with, unless it is that of the first definition.
pub fn opening(text: &str) -> Option<String> {
    let mut lines = text.trim_start_matches('\u{feff}').lines().peekable();
    lines.next_if(|line| line.starts_with('#'));
    while lines.next_if(|line| line.trim().is_empty()).is_some() {}
    let comment: Vec<_> = lines.clone().map_while(content).collect();
    let next = lines.nth(comment.len()).unwrap_or_default().trim_start();
    let is_definition = next.starts_with('(')
        && !["(require ", "(use "].iter().any(|&start| next.starts_with(start));
    paragraphs(&comment).filter(|_| !is_definition)
}

fn content(line: &str) -> Option<&str> {
    let line = line.trim_start_matches('\u{feff}').trim();
    let text = line.strip_prefix(";;").filter(|text| !text.starts_with(';'))?;
    Some(text.strip_prefix(' ').unwrap_or(text))
}

/// Joins the lines of a comment. A line of dashes is decoration, and is blanked because Markdown
/// would take it for an underline.
fn paragraphs(lines: &[&str]) -> Option<String> {
    let is_rule = |line: &str| line.len() > 3 && line.chars().all(|c| c == '-' || c == '=');
    let lines: Vec<_> = lines.iter().map(|&line| if is_rule(line) { "" } else { line }).collect();
    Some(lines.join("\n").trim_matches('\n').to_owned()).filter(|text| !text.is_empty())
}
