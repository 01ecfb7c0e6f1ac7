//! Rust versions of the functions that turn text into the words of a vector.
//!
//! Decoding and escaping have none: each is one chain of `subst`, which the engine already runs in
//! a single pass.

use wide::u8x16;

use super::Routine;

pub(super) const ROUTINES: &[(&str, Routine)] = &[
    ("^bytes", bytes),
    ("^demote", demote),
    ("^encode-spaced", |args, out| {
        args.first().is_some_and(|it| !it.is_empty()) && demote(args, out)
    }),
    ("^string.string-to-bytes", |args, out| split(args, out, |_| true)),
    ("^string.string-to-chars", |args, out| split(args, out, starts_character)),
    ("^string.string-len", count_characters),
];

/// Turns escapes into bytes, for which Make needs a process. Each escape is `\` and up to three octal
/// digits.
fn bytes(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let Some(escapes) = first(args).strip_prefix(b"\\") else { return false };
    let escapes = escapes.split(|&byte| byte == b'\\').map(|digits| {
        let is_octal = digits.len() <= 3 && digits.iter().all(u8::is_ascii_digit);
        u8::from_str_radix(str::from_utf8(digits).ok().filter(|_| is_octal)?, 8).ok()
    });
    let bytes: Option<Vec<u8>> = escapes.map(|byte| byte.filter(|&it| it != 0)).collect();
    bytes.map(|bytes| out.extend(bytes)).is_some()
}

pub(super) fn demote(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let mut text = first(args);
    if text.is_empty() {
        out.extend_from_slice(b"!.");
    }
    // Every byte that needs encoding is at most `!`. Each round copies the bytes up to the next one
    // in that range.
    while let Some(block) = text.first_chunk::<16>() {
        let bytes = u8x16::new(*block);
        let plain =
            bytes.min(u8x16::splat(b'!')).cmp_eq(bytes).move_mask().trailing_zeros() as usize;
        out.extend_from_slice(block);
        text = match block.get(plain) {
            None => &text[16..],
            Some(&byte) => {
                out.truncate(out.len() - 16 + plain);
                push_encoded(out, byte);
                &text[plain + 1..]
            }
        };
    }
    text.iter().for_each(|&byte| push_encoded(out, byte));
    true
}

/// Writes a vector with an item for each byte that `starts_item`.
fn split(args: &[&[u8]], out: &mut Vec<u8>, starts_item: impl Fn(u8) -> bool) -> bool {
    for (index, &byte) in first(args).iter().enumerate() {
        if index > 0 && starts_item(byte) {
            out.push(b' ');
        }
        push_encoded(out, byte);
    }
    true
}

fn count_characters(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let count = match first(args) {
        [] => 0,
        [_, rest @ ..] => 1 + rest.iter().filter(|&&byte| starts_character(byte)).count(),
    };
    out.extend_from_slice(count.to_string().as_bytes());
    true
}

/// Whether `byte` starts a character, as anything but a UTF-8 continuation byte does.
fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

#[inline]
fn push_encoded(out: &mut Vec<u8>, byte: u8) {
    const CODES: [u8; 256] = {
        let mut codes = [0; 256];
        codes[b' ' as usize] = b'0';
        codes[b'!' as usize] = b'1';
        codes[b'\n' as usize] = b'2';
        codes[b'\r' as usize] = b'3';
        codes[0x0b] = b'4';
        codes[0x0c] = b'5';
        codes[b'\t' as usize] = b'+';
        codes
    };
    match CODES[usize::from(byte)] {
        0 => out.push(byte),
        code => out.extend_from_slice(&[b'!', code]),
    }
}

fn first<'a>(args: &[&'a [u8]]) -> &'a [u8] {
    args.first().copied().unwrap_or_default()
}
