//! Make's functions, as far as reading a call depends on them.

use std::ops::RangeInclusive;

/// One of the functions of GNU Make 4.4.1.
#[derive(Debug, PartialEq, Eq)]
pub struct Builtin {
    pub name: &'static str,
    /// How many arguments it takes. The last that it can take holds any further commas as text.
    pub arguments: RangeInclusive<usize>,
}

const ANY: usize = usize::MAX;

const fn builtin(name: &'static str, arguments: RangeInclusive<usize>) -> Builtin {
    Builtin { name, arguments }
}

impl Builtin {
    /// Sorted by name.
    pub const ALL: &[Builtin] = &[
        builtin("abspath", 1..=1),
        builtin("addprefix", 2..=2),
        builtin("addsuffix", 2..=2),
        builtin("and", 1..=ANY),
        builtin("basename", 1..=1),
        builtin("call", 1..=ANY),
        builtin("dir", 1..=1),
        builtin("error", 1..=1),
        builtin("eval", 1..=1),
        builtin("file", 1..=2),
        builtin("filter", 2..=2),
        builtin("filter-out", 2..=2),
        builtin("findstring", 2..=2),
        builtin("firstword", 1..=1),
        builtin("flavor", 1..=1),
        builtin("foreach", 3..=3),
        builtin("if", 2..=3),
        builtin("info", 1..=1),
        builtin("intcmp", 2..=5),
        builtin("join", 2..=2),
        builtin("lastword", 1..=1),
        builtin("let", 3..=3),
        builtin("notdir", 1..=1),
        builtin("or", 1..=ANY),
        builtin("origin", 1..=1),
        builtin("patsubst", 3..=3),
        builtin("realpath", 1..=1),
        builtin("shell", 1..=1),
        builtin("sort", 1..=1),
        builtin("strip", 1..=1),
        builtin("subst", 3..=3),
        builtin("suffix", 1..=1),
        builtin("value", 1..=1),
        builtin("warning", 1..=1),
        builtin("wildcard", 1..=1),
        builtin("word", 2..=2),
        builtin("wordlist", 3..=3),
        builtin("words", 1..=1),
    ];

    pub fn named(name: &str) -> Option<&'static Builtin> {
        let index = Builtin::ALL.binary_search_by_key(&name, |builtin| builtin.name).ok()?;
        Some(&Builtin::ALL[index])
    }
}
