//! What the Make names in a generated library stand for in its source.
//!
//! This goes by the names alone, so it needs neither the source nor the release that built it. The
//! linker's `library/names.rs` has the table.

use bstr::ByteSlice;
use scam_report::backtrace::is_runtime;

use crate::Function;

/// The variable to which the work of a Make variable is charged.
pub(super) struct Owner {
    /// Tells it from the others of its name, in other libraries or in the makefile.
    pub(super) key: Vec<u8>,
    /// Its name in its source.
    pub(super) name: Vec<u8>,
    /// The Make variable is only a part of it, such as a `let` or the round of a loop.
    pub(super) is_part: bool,
}

/// The owner of a Make variable. What belongs to the runtime or to a module's top level has none.
pub(super) fn owner(variable: &[u8]) -> Option<Owner> {
    let name = match variable.to_str() {
        Ok(name) if name.starts_with(['\'', '^']) => name,
        // A library defines these as empty, for arguments that are left out.
        _ if matches!(variable, [b'1'..=b'9']) => return None,
        _ => return Some(Owner { key: variable.into(), name: variable.into(), is_part: false }),
    };
    let is_private = name.starts_with('\'');
    let (whole, part) = match name.trim_start_matches('\'').split_once('\'') {
        Some((whole, part)) => (whole, Some(part)),
        None => (name.trim_start_matches('\''), None),
    };
    // The bundled library puts two dots in the names that it makes up while it runs.
    let is_made_up = whole.starts_with('^') && whole.contains("..");
    if whole.is_empty() || is_made_up || part.is_some_and(|part| part.contains(".scm")) {
        return None;
    }
    let (key, name) = match whole.find(['.', '^']).map(|at| whole.split_at(at)) {
        Some((_, bundled)) if bundled.starts_with('^') => (unescape(bundled), unescape(bundled)),
        Some((stem, own)) if is_private => {
            (unescape(&format!("'{stem}{own}")), unescape(&own[1..]))
        }
        _ => (unescape(whole), unescape(whole)),
    };
    (!is_runtime(&name)).then(|| Owner {
        key: key.into(),
        name: Function::foreign(&name).to_string().into(),
        is_part: part.is_some(),
    })
}

/// Restores the characters that the linker has spelled with a backquote.
fn unescape(name: &str) -> String {
    let mut parts = name.split('`');
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_at_checked(2) {
            Some(("eq", rest)) => result.extend(["=", rest]),
            Some((code, rest)) if let Ok(byte) = u8::from_str_radix(code, 16) => {
                result.push(byte.into());
                result.push_str(rest);
            }
            _ => result.extend(["`", part]),
        }
    }
    result
}
