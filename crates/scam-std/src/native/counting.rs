//! Rust versions of the functions of `core` that count and reorder.

use super::Routine;

pub(super) const ROUTINES: &[(&str, Routine)] =
    &[("^core.1+", increment), ("^core.reverse", reverse)];

/// Adds 1 to a number. Leaves anything but digits with no leading zero to the SCAM version.
fn increment(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let [number @ ([b'0'] | [b'1'..=b'9', ..]), ..] = args else { return false };
    if !number.iter().all(u8::is_ascii_digit) {
        return false;
    }
    let nines = number.iter().rev().take_while(|&&digit| digit == b'9').count();
    match &number[..number.len() - nines] {
        [start @ .., last] => out.extend(start.iter().copied().chain([last + 1])),
        [] => out.push(b'1'),
    }
    out.resize(out.len() + nines, b'0');
    true
}

fn reverse(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let [list, ..] = args else { return false };
    let words = list.rsplit(|byte| matches!(byte, b' ' | b'\t'..=b'\r'));
    for (index, word) in words.filter(|word| !word.is_empty()).enumerate() {
        if index > 0 {
            out.push(b' ');
        }
        out.extend_from_slice(word);
    }
    true
}
