//! Lists of file names, as they stand on either side of a rule's colon.

use bstr::ByteSlice;
use scam_engine::Engine;
use scam_engine::syntax::{has_wildcard, split_names, without_dot_slash};

use crate::error::{Result, on_engine};

/// A prerequisite that has not been looked up.
#[derive(Clone)]
pub(crate) struct Named {
    pub(crate) name: Vec<u8>,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Normal,
    OrderOnly,
    /// From `.EXTRA_PREREQS`: normal, but in no automatic variable.
    Extra,
}

/// The names in `text`, with escapes removed and patterns matched. `lib.a(x.o y.o)` is two names.
pub(crate) fn parse_names(text: &[u8], engine: &mut Engine) -> Result<Vec<Vec<u8>>> {
    let mut names = Vec::new();
    for name in spread_members(split_names(text)) {
        let name = if name.contains(&b'\\') { unescape(&name, b':') } else { name };
        expand_name(name, engine, &mut names)?;
    }
    Ok(names)
}

/// Like [`parse_names`], with `|` and `.WAIT`. One job at a time has no need to wait.
pub(crate) fn parse_prerequisites(text: &[u8], engine: &mut Engine) -> Result<Vec<Named>> {
    let (normal, order_only) = cut(text, b'|');
    let mut prerequisites = Vec::new();
    for (text, role) in
        [(&*normal, Role::Normal), (order_only.unwrap_or_default(), Role::OrderOnly)]
    {
        let names = parse_names(text, engine)?.into_iter().filter(|name| name != b".WAIT");
        prerequisites.extend(names.map(|name| Named { name, role }));
    }
    Ok(prerequisites)
}

/// Adds what one name stands for: the files that it matches, or else itself.
pub(crate) fn expand_name(
    mut name: Vec<u8>,
    engine: &mut Engine,
    names: &mut Vec<Vec<u8>>,
) -> Result {
    name.drain(..name.len() - without_dot_slash(&name).len());
    if let [b'~'] | [b'~', b'/', ..] = *name {
        let home = on_engine(engine, |engine| engine.expand_variable(b"HOME"))?;
        if !home.is_empty() {
            name.splice(..1, home);
        }
    }
    let matches = if has_wildcard(&name) {
        on_engine(engine, |engine| engine.glob(&name))?
    } else {
        Vec::new()
    };
    if matches.is_empty() {
        names.push(name)
    } else {
        names.extend(matches)
    }
    Ok(())
}

/// The archive and the member in a name such as `lib.a(x.o)`.
pub(crate) fn archive_member(name: &[u8]) -> Option<(&[u8], &[u8])> {
    let (archive, member) = name.strip_suffix(b")")?.split_once_str("(")?;
    (!archive.is_empty() && !member.is_empty()).then_some((archive, member))
}

/// The text before the first unescaped `stop`, and the text after it. Before a `stop`, backslashes
/// are halved, and an odd one escapes it.
pub(super) fn cut(mut text: &[u8], stop: u8) -> (Vec<u8>, Option<&[u8]>) {
    let mut before = Vec::new();
    while let Some(at) = text.find_byte(stop) {
        let slashes = text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
        before.extend_from_slice(&text[..at - slashes.div_ceil(2)]);
        text = &text[at + 1..];
        if slashes % 2 == 0 {
            return (before, Some(text));
        }
        before.push(stop);
    }
    before.extend_from_slice(text);
    (before, None)
}

fn unescape(name: &[u8], special: u8) -> Vec<u8> {
    match cut(name, special) {
        (before, None) => before,
        (before, Some(after)) => [&before, &[special][..], after].concat(),
    }
}

/// Turns the words `lib.a(x.o` and `y.o)` into `lib.a(x.o)` and `lib.a(y.o)`.
fn spread_members(words: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let Some(last_end) = words.iter().rposition(|word| word.ends_with(b")")) else { return words };
    let (mut names, mut open) = (Vec::new(), None::<Vec<u8>>);
    for (index, mut word) in words.into_iter().enumerate() {
        let closes = word.ends_with(b")");
        if open.is_none() && !closes && index < last_end {
            let start = word.find_byte(b'(').filter(|&at| at > 0);
            open = start.map(|at| word.drain(..=at).collect());
        }
        let Some(archive) = &open else {
            names.push(word);
            continue;
        };
        let member = word.strip_suffix(b")").unwrap_or(&word);
        if !member.is_empty() {
            names.push([archive, member, b")"].concat());
        }
        open.take_if(|_| closes);
    }
    names
}
