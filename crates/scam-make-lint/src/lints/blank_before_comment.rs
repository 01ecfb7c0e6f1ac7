//! `blank-before-comment`: `OUT = build # note` ends in a blank, which splits `$(OUT)/x` in two.

use rustc_hash::FxHashSet;
use scam_db::{Code, Diagnostic, Fix, Site, Span};
use scam_make_index::{ANY, Definition, Family, Owner, Piece, Use, UseKind, index};
use scam_make_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode, Operator},
};

use crate::linted::Linted;

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for definition in &linted.index.definitions {
        if !linted.text[definition.extent].contains('#') || !is_last_word(linted, definition) {
            continue;
        }
        let Some(assignment) = linted.node::<ast::Assignment>(definition.range) else { continue };
        let (Some(comment), Some(blank)) = (assignment.comment(), blank(&assignment)) else {
            continue;
        };
        let value = definition.value.pattern();
        if is_deliberate(&linted.family, definition, comment.text()) {
            continue;
        }
        let Some(glued) = glued_use(linted, definition, value.trim_end()) else { continue };

        let message = format!("the blank before this comment is a part of `{}`", definition.name);
        let (line_start, indent) = linted.line_before(definition.extent.start());
        let above = format!("{indent}{}{}", comment.text(), linted.newline());
        let edits = [
            (TextRange::empty(line_start), above),
            (blank.cover(comment.text_range()), String::new()),
        ];
        warnings
            .push_mut(linted.warning(Code::BlankBeforeComment, blank, message))
            .label(Site::Span(glued), "so this is two words")
            .help("put the comment on a line of its own")
            .fix(Fix::guess("Move the comment above", edits));
    }
}

fn blank(assignment: &ast::Assignment) -> Option<TextRange> {
    let last = assignment.value().syntax().last_child_or_token()?;
    (last.kind() == SyntaxKind::Whitespace).then(|| last.text_range())
}

/// Whether the value stays as this assignment leaves it, and is not added to, stripped or replaced.
fn is_last_word(linted: &Linted<'_, '_>, definition: &Definition) -> bool {
    let name = definition.name.as_str();
    let is_plain = !matches!(definition.operator, Operator::Append | Operator::Shell);
    let changes_it = |file, other: &Definition| {
        let reads_it =
            other.value.all_pieces().any(|it| it.variable().is_some_and(|it| it == name));
        let is_later = file != linted.file || other.range.start() > definition.range.start();
        let always_wins = other.branch.is_none()
            && !other.is_target_specific
            && other.operator != Operator::Conditional
            && (is_later || definition.operator == Operator::Conditional);
        always_wins || (is_later && (reads_it || other.operator == Operator::Append))
    };
    is_plain
        && !name.contains(ANY)
        && !linted.family.definitions(name).any(|(file, other)| changes_it(file, other))
}

/// Whether the blank is wanted, as in `space := $(empty) #` or `INCLUDE = -isystem # an option`.
fn is_deliberate(family: &Family<'_>, definition: &Definition, comment: &str) -> bool {
    let comment = comment.to_lowercase();
    let mut words = comment.split(|c: char| !c.is_alphabetic());
    let says_so = comment.trim_matches(['#', ' ', '\t']).is_empty()
        || comment.contains("end of")
        || words.any(|word| ["space", "whitespace", "blank"].contains(&word.trim_end_matches('s')));
    let is_empty = |piece: &Piece| match piece {
        Piece::Literal(text) => text.trim().is_empty(),
        Piece::Reference { name, .. } => {
            family.definitions(&name.pattern()).all(|(_, it)| it.value.pieces.is_empty())
        }
        _ => false,
    };
    let value = definition.value.pattern();
    let last_word = value.split_whitespace().next_back().unwrap_or_default();
    let awaits_operand = last_word.starts_with('-') && !last_word.contains(['/', '=', ANY]);
    says_so || awaits_operand || definition.value.pieces.iter().all(is_empty)
}

/// A use that has text right after it: of the variable, or of another whose value ends in it.
fn glued_use(linted: &Linted<'_, '_>, definition: &Definition, value: &str) -> Option<Span> {
    // A letter may start the next word on purpose, as in `$(SUDO)cp`.
    let is_glued = |used: &Use| match used.follower {
        Some('/' | '.' | '-' | '_') => !value.ends_with('@'),
        Some(c) => c.is_alphanumeric() && value.ends_with(['/', '.', '-', '_']),
        None => false,
    };
    let mut pending = vec![definition.name.as_str()];
    let mut seen = FxHashSet::from_iter(pending.clone());
    while let Some(name) = pending.pop() {
        for (file, used) in linted.family.uses(name) {
            if !matches!(used.kind, UseKind::Reference | UseKind::Short) {
                continue;
            }
            if is_glued(used) && !is_punctuation(linted, Span { file, range: used.range }, value) {
                return Some(Span { file, range: used.range });
            }
            if let Owner::Value(number) = used.owner {
                let alias = &index(linted.world.db, file).definitions[number];
                let last =
                    alias.value.pieces.last().filter(|it| matches!(it, Piece::Reference { .. }));
                let is_only = linted.family.definitions(&alias.name).count() == 1;
                if is_only && last.and_then(Piece::variable).is_some_and(|it| it == name) {
                    pending.extend(seen.insert(alias.name.as_str()).then_some(alias.name.as_str()));
                }
            }
        }
    }
    None
}

/// Whether what follows the name at `span` is no part of its word: the end of a sentence, an operator
/// after a number, or a delimiter of `sed`.
fn is_punctuation(linted: &Linted<'_, '_>, span: Span, value: &str) -> bool {
    let text = span.file.text(linted.world.db);
    let line = text[..span.range.start().into()].rsplit('\n').next().unwrap_or_default();
    let mut after = text[span.range.end().into()..].trim_start_matches([')', '}']).chars();
    let is_number =
        value.starts_with(|c: char| c.is_ascii_digit()) && value.chars().all(char::is_alphanumeric);
    match (after.next(), after.next().unwrap_or('\n')) {
        (Some('.'), next) => !next.is_alphanumeric() && !"$%*".contains(next),
        (Some('/' | '-'), next) if is_number && !next.is_alphabetic() => true,
        (Some('/'), _) => ["\"s/", "'s/", " s/"].iter().any(|script| line.contains(script)),
        _ => false,
    }
}
