//! `not-a-makefile` and `broken-makefile`: the first reason why GNU Make cannot read a file.

use scam_db::{Code, Diagnostic};
use scam_make_index::{Foreign, parse};
use scam_make_syntax::{SyntaxError, SyntaxErrorKind, SyntaxKind, TextRange, ast};

use crate::linted::Linted;

pub(crate) fn find(linted: &Linted<'_, '_>) -> Option<Diagnostic> {
    if let Some(foreign) = &linted.index.foreign {
        return Some(not_a_makefile(linted, foreign));
    }
    let errors = parse(linted.world.db, linted.file).errors();
    if let Some(error) = errors.iter().find(|error| always_stops_make(linted, error)) {
        return Some(linted.warning(Code::BrokenMakefile, error.range, error.kind.to_string()));
    }
    let cycle = linted.world.cycle_in(linted.file)?;
    let message = "this makefile includes itself, without end".into();
    let mut warning = linted.warning(Code::BrokenMakefile, cycle.range, message);
    warning.help("remove the `include`, or guard it with `ifndef`");
    Some(warning)
}

fn not_a_makefile(linted: &Linted<'_, '_>, foreign: &Foreign) -> Diagnostic {
    let start = TextRange::default();
    let (range, message) = match foreign {
        Foreign::Unreadable(reason) => (start, reason.clone()),
        Foreign::Binary => (start, "this is a binary file, not a makefile".into()),
        Foreign::Utf16 => (start, "this file is in UTF-16, which GNU Make cannot read".into()),
        Foreign::Directive(dialect, range) => {
            (*range, format!("this makefile is for {dialect}, not for GNU Make"))
        }
    };
    linted.warning(Code::NotAMakefile, range, message)
}

fn always_stops_make(linted: &Linted<'_, '_>, error: &SyntaxError) -> bool {
    let is_conditional = || linted.node::<ast::Conditional>(error.range).is_some();
    match error.kind {
        SyntaxErrorKind::ExtraText | SyntaxErrorKind::TooDeep => false,
        SyntaxErrorKind::MissingEndif | SyntaxErrorKind::SecondElse => true,
        // Make reads a conditional's first line, whatever it then does with the branches.
        SyntaxErrorKind::BadCondition => {
            let around = linted.tree().covering_element(error.range).ancestors();
            around.filter(|node| node.kind() == SyntaxKind::Conditional).count() <= 1
        }
        SyntaxErrorKind::Unclosed(_) => {
            let is_deferred = linted.node::<ast::Definition>(error.range).is_some_and(|it| {
                !matches!(it.operator(), ast::Operator::Simple | ast::Operator::Escaped)
            });
            let parent = linted.tree().covering_element(error.range).parent();
            parent.is_some_and(|it| it.kind() == SyntaxKind::Call)
                && !is_deferred
                && !is_conditional()
        }
        // Another makefile may have chosen what the lines of a recipe start with.
        _ => {
            let mut prefixes = linted.world.everything().definitions(".RECIPEPREFIX");
            !is_conditional() && prefixes.all(|(file, _)| file == linted.file)
        }
    }
}
