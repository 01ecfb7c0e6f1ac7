//! Abbreviates the runtime's part of an executable.
//!
//! Every executable carries the tracer, and spelled out, that alone would be most of a small one.
//! Make text repeats a few phrases over and over, so each becomes one byte, and a chain of `subst`
//! restores them when the program starts.

use bstr::ByteSlice;
use scam_gen::quote;

/// A phrase comes before any other that is a part of it. None holds a newline or a backslash, so the
/// lines of the text are read just as they would have been.
const PHRASES: &[&str] = &[
    "$(call ^set-native,^",
    "$(wordlist 2,99999999,",
    "$(foreach ;",
    "^$(^t-id))",
    "$(findstring ",
    "$(^result)",
    "^requirers",
    "x x x x ",
    "$(subst ",
    "$(filter",
    "$(value ",
    "$(call ^",
    "$(eval ",
    "$(word",
    "$(if ",
    "$(",
    "))",
    "),",
    " = ",
];

/// Control characters that mean nothing to Make or to a terminal.
const LETTERS: &[u8] =
    b"\x01\x02\x03\x04\x06\x10\x12\x14\x15\x16\x17\x18\x19\x1a\x1c\x1d\x1e\x1f\x7f";

/// Writes lines that have the effect of the lines `text`.
pub(super) fn pack(text: &[u8], out: &mut Vec<u8>) {
    let mut letters = LETTERS.iter().filter(|letter| !text.contains(letter));
    let (mut packed, mut unpack) = (text.to_vec(), b"$(value ^runtime)".to_vec());
    for phrase in PHRASES {
        let Some(&letter) = letters.clone().next() else { break };
        let shorter = packed.replace(phrase, [letter]);
        let spelling = quote::expression(phrase.as_bytes());
        let step = [b"$(subst ", &[letter][..], b",", &spelling, b",", &unpack, b")"].concat();
        if shorter.len() + step.len() < packed.len() + unpack.len() {
            (packed, unpack) = (shorter, step);
            letters.next();
        }
    }
    out.extend([b"define ^runtime\n", &packed[..], b"endef\n$(eval ", &unpack, b")\n"].concat());
}
