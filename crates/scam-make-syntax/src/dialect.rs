//! The other Makes, whose files have the same names as GNU's.

use std::fmt;

const BSD_DIRECTIVES: &str = "if ifdef ifndef ifmake ifnmake elif else endif for endfor include \
    sinclude dinclude undef error warning";
const NMAKE_DIRECTIVES: &str =
    "if ifdef ifndef elseif else endif include message error undef cmdswitches";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Bsd,
    Nmake,
}

impl Dialect {
    /// The Make whose directive starts `line`, and the length of that directive.
    pub fn of_directive(line: &str) -> Option<(Dialect, usize)> {
        let rest = line.strip_prefix(['.', '!'])?.trim_start_matches([' ', '\t']);
        let word = rest.split(|c: char| !c.is_ascii_alphabetic()).next()?;
        let (dialect, is_known) = if line.starts_with('.') {
            (Dialect::Bsd, BSD_DIRECTIVES.split(' ').any(|it| it == word))
        } else {
            (Dialect::Nmake, NMAKE_DIRECTIVES.split(' ').any(|it| it.eq_ignore_ascii_case(word)))
        };
        is_known.then_some((dialect, line.len() - rest.len() + word.len()))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Dialect::Bsd => "BSD Make",
            Dialect::Nmake => "NMAKE",
        })
    }
}
