//! What each kind of diagnostic means. The text is in `explanations.md`, under a heading for each.

use scam_db::Code;

use crate::Severity;

/// What one kind of diagnostic means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The name of the kind, as in [`Diagnostic::code`](crate::Diagnostic::code).
    pub code: &'static str,
    /// Whether it stops a build.
    pub severity: Severity,
    /// Markdown, with an example as a shell session and a way to mend it.
    pub text: &'static str,
}

/// The explanation of every code, errors first.
///
/// ```
/// # use scam_report as scam;
/// let limit = scam::explanations().find(|it| it.code == "limit").unwrap();
/// assert!(limit.text.contains("$ scam check"));
/// ```
pub fn explanations() -> impl Iterator<Item = Explanation> {
    Code::ALL.iter().map(|code| {
        let mut sections = include_str!("explanations.md").split("## ");
        let text = sections.find_map(|it| it.strip_prefix(code.name())?.strip_prefix('\n'));
        Explanation {
            code: code.name(),
            severity: if code.is_error() { Severity::Error } else { Severity::Warning },
            text: text.unwrap_or_default().trim(),
        }
    })
}
