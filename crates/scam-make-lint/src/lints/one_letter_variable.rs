//! `one-letter-variable`: `$HOME` is `$(H)OME`.

use scam_db::{Code, Diagnostic, Fix};
use scam_make_index::{Family, Owner, Use, UseKind};
use scam_make_syntax::{
    SyntaxKind, TextRange, TextSize,
    ast::{self, AstNode},
};

use crate::linted::Linted;

const ENVIRONMENT: [&str; 12] = [
    "DISPLAY",
    "HOME",
    "HOSTNAME",
    "LANG",
    "LD_LIBRARY_PATH",
    "ORIGIN",
    "PATH",
    "PWD",
    "SHELL",
    "TERM",
    "TMPDIR",
    "USER",
];

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    for used in linted.index.uses.iter().filter(|it| is_glued(it)) {
        let rest = &linted.text[used.range.start().into()..];
        let word = &rest[..rest.find(|c| !is_word_character(c)).unwrap_or(rest.len())];
        if word.len() < 2 || is_keyword(word, rest) || !is_unbound(linted, used, word) {
            continue;
        }
        if is_inert(linted, used) {
            continue;
        }
        let dollar = used.range.start() - TextSize::of('$');
        let range = TextRange::at(dollar, TextSize::of('$') + TextSize::of(word));
        let (letter, tail) = word.split_at(1);
        let message =
            format!("`${word}` means `$({letter}){tail}`, and nothing defines `{letter}`");
        let for_make = Fix::guess("Use Make's variable", [(range, format!("$({word})"))]);
        let for_shell = Fix::guess("Leave it to the shell", [(range, format!("$${word}"))]);
        let warning = warnings.push_mut(linted.warning(Code::OneLetterVariable, range, message));
        warning
            .help(format!("write `$({word})` for Make's variable, or `$${word}` for the shell's"));
        let is_recipe = linted.node::<ast::RecipeLine>(range).is_some();
        warning.fixes = match is_recipe && !linted.family.defines(word) {
            true => vec![for_shell, for_make],
            false => vec![for_make, for_shell],
        };
    }
}

fn is_glued(used: &Use) -> bool {
    used.kind == UseKind::Short
        && used.name.starts_with(|c: char| c.is_ascii_alphabetic())
        && used.follower.is_some_and(is_word_character)
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether it is for version control to replace, as `$Id$` and `$Revision: 1.2 $` are.
fn is_keyword(word: &str, rest: &str) -> bool {
    word.starts_with(char::is_uppercase)
        && word.ends_with(char::is_lowercase)
        && rest[word.len()..].starts_with([':', '$'])
}

fn is_unbound(linted: &Linted<'_, '_>, used: &Use, word: &str) -> bool {
    let (world, family, letter) = (linted.world, &*linted.family, used.name.as_str());
    // `$Qecho` is quiet if the command line says `Q=@`.
    let is_switch = matches!(letter, "Q" | "V") && word[1..].starts_with(char::is_lowercase);
    if is_switch || is_variable(family, letter) {
        return false;
    }
    if family.is_whole() && !world.may_supply(family, letter) {
        return true;
    }
    // Anything may be defined, so it takes a word that is known to be a name.
    let is_name = ENVIRONMENT.contains(&word)
        || family.defines(word)
        || family.has_use(word, UseKind::Reference)
        || is_shell_variable(linted, used, word);
    is_name && !is_variable(world.everything(), letter)
}

/// Whether a makefile binds `letter`, or uses it in a way that can only be meant.
fn is_variable(family: &Family<'_>, letter: &str) -> bool {
    let is_meant = |used: &Use| {
        used.kind != UseKind::Short || (!is_glued(used) && letter.starts_with(char::is_uppercase))
    };
    family.defines(letter)
        || family.libraries.iter().any(|library| library.definition(letter).is_some())
        || family.uses(letter).any(|(_, used)| is_meant(used))
}

fn is_shell_variable(linted: &Linted<'_, '_>, used: &Use, word: &str) -> bool {
    linted.node::<ast::RecipeLine>(used.range).is_some_and(|line| {
        let words: Vec<_> = linted.text[line.range()].split([' ', '\t', '@', ';']).collect();
        words.windows(2).any(|pair| pair == ["for", word])
            || words.iter().any(|it| it.split_once('=').is_some_and(|(name, _)| name == word))
    })
}

/// Whether Make does not expand the text, or only as a comment for the shell.
fn is_inert(linted: &Linted<'_, '_>, used: &Use) -> bool {
    let (_, line) = linted.line_before(used.range.start());
    if line.trim_start_matches(['\t', ' ', '@', '-']).starts_with('#') || line.contains(" # ") {
        return true;
    }
    let Owner::Value(number) = used.owner else { return false };
    let name = &linted.index.definitions[number].name;
    let definition = linted.node::<ast::Definition>(used.range);
    let is_block = definition.is_some_and(|it| it.syntax().kind() == SyntaxKind::Define);
    // A `define` that nothing uses serves as a comment.
    linted.world.everything().has_use(name, UseKind::Value)
        || (is_block && linted.family.uses(name).next().is_none())
}
