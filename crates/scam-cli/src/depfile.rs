//! `--depfile`: tells Make or Ninja which files an output was made from.
//!
//! The two read the same escapes for space, `$` and `#`. For rarer characters they differ, and
//! this writes what Make needs. Ninja, with `deps = gcc`, then misses a file and so always rebuilds.

use std::{
    fs,
    os::unix::ffi::OsStrExt,
    path::{self, Path},
};

use anyhow::ensure;
use bstr::ByteSlice;

use crate::output::write_beside_sources;

/// Writes to `depfile` the rule that `output` depends on `inputs`. Each input also gets an empty
/// rule, without which Make would stop once that file is deleted.
pub(crate) fn write(
    depfile: &Path,
    output: &Path,
    inputs: &[impl AsRef<Path>],
) -> anyhow::Result<()> {
    let text = rules(output, inputs)?;
    if fs::metadata(depfile).is_ok_and(|it| it.is_file()) {
        let real = depfile.canonicalize().ok();
        let mut named = inputs.iter().map(AsRef::as_ref).chain([output]);
        ensure!(
            named.all(|path| path.canonicalize().ok() != real),
            "the depfile {} would replace the output or one of its sources",
            depfile.display()
        );
        // An unchanged depfile is left alone, since Make starts again whenever a file that it
        // includes is rewritten.
        if fs::read(depfile).is_ok_and(|old| old == text) {
            return Ok(());
        }
    }
    write_beside_sources(depfile, &text)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Target,
    Prerequisite,
}

fn rules(output: &Path, inputs: &[impl AsRef<Path>]) -> anyhow::Result<Vec<u8>> {
    let patterns = inputs.iter().map(|it| Ok(pattern(&name(it.as_ref())?, b"*?[:")));
    let patterns = patterns.collect::<anyhow::Result<Vec<_>>>()?;

    let mut text = quote(&pattern(&name(output)?, b"*?["), Role::Target);
    for input in &patterns {
        text.extend(b" \\\n  ");
        text.extend(quote(input, Role::Prerequisite));
    }
    text.push(b'\n');
    let mut add_empty_rule = |name: &[u8]| {
        text.push(b'\n');
        text.extend(quote(name, Role::Target));
        text.push(b'\n');
    };
    for input in &patterns {
        add_empty_rule(input);
        // Make 3.81 keeps the backslash of `\:` in a prerequisite. In brackets that still matches the
        // file, but once the file is gone it is another name.
        if input.contains(&b':') {
            add_empty_rule(&input.replace(":", r"\:"));
        }
    }
    Ok(text)
}

/// The name by which Make can find `path`.
fn name(path: &Path) -> anyhow::Result<Vec<u8>> {
    // Make takes a leading `~` for a home folder, even after `./`.
    let is_home = path.strip_prefix(".").unwrap_or(path).as_os_str().as_bytes().starts_with(b"~");
    let path = if is_home { path::absolute(path)? } else { path.to_owned() };
    let name = path.as_os_str().as_bytes();
    ensure!(
        !name.iter().any(u8::is_ascii_control) && !name.ends_with(b"\\"),
        "a depfile has no way to name {path:?}"
    );
    Ok(name.to_vec())
}

/// If `name` has one of the `special` bytes, a pattern that matches only it. Brackets are the one
/// escape in a pattern that all Makes agree on.
fn pattern(name: &[u8], special: &[u8]) -> Vec<u8> {
    if name.find_byteset(special).is_none() {
        return name.to_vec();
    }
    let mut pattern = Vec::new();
    for &byte in name {
        match byte {
            b'\\' => pattern.extend(br"[\\]"),
            _ if special.contains(&byte) => pattern.extend([b'[', byte, b']']),
            _ => pattern.push(byte),
        }
    }
    pattern
}

/// Escapes `name` for a rule. A target gets its colon too.
fn quote(name: &[u8], role: Role) -> Vec<u8> {
    let mut quoted = Vec::new();
    for &byte in name {
        match (byte, role) {
            (b'$', _) => quoted.extend(b"$$"),
            // A backslash cannot keep `=` from making the line an assignment.
            (b'=', _) => quoted.extend(b"$(strip =)"),
            // Make looks for the start of a recipe both before and after it expands the line.
            (b';', _) => {
                protect_next(&mut quoted);
                protect_next(&mut quoted);
                quoted.push(byte);
            }
            (b' ' | b'#' | b':', _) | (b'%', Role::Target) | (b'|', Role::Prerequisite) => {
                protect_next(&mut quoted);
                quoted.push(byte);
            }
            _ => quoted.push(byte),
        }
    }
    if role == Role::Target {
        // `&:` would be the separator of a grouped rule.
        quoted.extend(if name.ends_with(b"&") { " :" } else { ":" }.bytes());
    }
    quoted
}

/// Adds a backslash, and doubles those before it so that they stand for themselves.
fn protect_next(quoted: &mut Vec<u8>) {
    let backslashes = quoted.iter().rev().take_while(|&&byte| byte == b'\\').count();
    quoted.resize(quoted.len() + backslashes + 1, b'\\');
}
