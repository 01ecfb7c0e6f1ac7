//! The format of `.min` objects. `docs/formats.md` describes it.

use std::sync::Arc;

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, Precompiled, Unit};

use crate::encoding::{self, seal, unseal};

/// How an object starts. An older release stops at this line with a clear message, and so does Make.
const MAGIC: &str = "$(error This is a SCAM object, not a makefile) # scam object ";
const VERSION: u32 = 1;

/// Reads a `.min` file: an object of any version so far, or else a plain makefile.
pub fn decode(bytes: &[u8]) -> Result<Precompiled, String> {
    let damaged = || "this object is damaged; build it again from its source".to_owned();
    let Some(rest) = bytes.strip_prefix(MAGIC.as_bytes()) else {
        if bytes.contains(&0) || (bytes.len() > 8 && MAGIC.as_bytes().starts_with(bytes)) {
            return Err(damaged());
        }
        return Ok(plain_makefile(bytes));
    };
    let (version, sealed) = rest.split_at(memchr::memchr(b'\n', rest).ok_or_else(damaged)?);
    match str::from_utf8(version).ok().and_then(|it| it.parse().ok()).ok_or_else(damaged)? {
        VERSION => unseal(&sealed[1..])
            .and_then(encoding::decode)
            .filter(Precompiled::is_well_formed)
            .ok_or_else(damaged),
        other => Err(format!("this object has format version {other}, which needs a newer scam")),
    }
}

pub fn encode(object: &Precompiled) -> Vec<u8> {
    [format!("{MAGIC}{VERSION}\n").into_bytes(), seal(&encoding::encode(object))].concat()
}

/// Whether a file with these contents was written by [`encode`], of any version.
pub fn is_object(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC.as_bytes())
}

/// A makefile without what Make drops from a file, but not from the text of an `eval`.
fn as_eval_text(file: &[u8]) -> Vec<u8> {
    file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file).replace("\r\n", "\n")
}

/// A module that gives the text to Make, and exports nothing.
fn plain_makefile(bytes: &[u8]) -> Precompiled {
    let statements = vec![Expr::builtin(Builtin::Eval, [Expr::literal(as_eval_text(bytes))])];
    Precompiled { unit: Arc::new(Unit { statements, locals: 0 }), ..Precompiled::default() }
}
