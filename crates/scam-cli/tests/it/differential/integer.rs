//! `integer` against `u128`.

use fastrand::Rng;

use super::{Calls, Function, pick};

#[test]
fn arithmetic_is_that_of_u128() {
    let (mut rng, mut calls) = (Rng::with_seed(1), Calls::of("integer"));
    for _ in 0..25 {
        let [(a, x), (b, y)] = [(); 2].map(|()| natural(&mut rng));
        let (bits, width) = (rng.u32(..=a.leading_zeros().min(127)), rng.usize(..40));
        let places = bits.to_string();
        calls.add("parse-int", &[&x], a);
        calls.add("parse-int", &[&format!(" -{y} ")], -i128::try_from(b).unwrap());
        calls.add("hex", &[&x, &width.to_string()], format!("0x{a:0width$x}"));
        calls.add("bit-and", &[&x, &y], a & b);
        calls.add("bit-or", &[&x, &y], a | b);
        calls.add("bit-xor", &[&x, &y], a ^ b);
        calls.add("shift-left", &[&x, &places], a << bits);
        calls.add("shift-right", &[&y, &places], b >> bits);
        if let Some(aligned) = a.checked_next_multiple_of(b) {
            calls.add("align-up", &[&x, &y], aligned);
        }
    }
    calls.check();
}

#[test]
fn what_is_no_integer_is_refused() {
    let parse = Function::new("integer", "parse-int");
    let texts = "|-|--1|+1|1-|- 1|1 2|1.0|i|1a|0x|0xg|0o8|0b2|K|0xK|1KK|1K2|1_0|%\
        |1B|KB|1Kb|1Ki|1KBB|1KiBB|1KBiB|0x1iB|1 KB|1T";
    for text in texts.split('|') {
        parse.refuses(&[text], &format!("\"{text}\" is not an integer"));
    }
    Function::new("integer", "hex").refuses(&["-1"], "\"-1\" is negative");
    Function::new("integer", "align-up").refuses(&["1", "0K"], "\"0K\" is not above zero");
    Function::new("integer", "shift-left").refuses(&["1", "1G"], "\"1G\" is over the limit");
}

#[test]
fn digits_have_a_limit() {
    let longest = "7".repeat(10_000);
    let (parse, align) =
        (Function::new("integer", "parse-int"), Function::new("integer", "align-up"));
    assert_eq!(align.call(&[&longest, "7"]).unwrap(), longest);
    assert_eq!(parse.call(&[&format!("-0{longest}7")]).unwrap(), format!("-{longest}7"));

    let message = "the limit on a number is 10000 digits";
    parse.refuses(&[&format!("0x{longest}")], message);
    align.refuses(&[&format!("{longest}7"), "7"], message);
    align.refuses(&["7", &format!("{longest}7")], message);
}

/// A natural number below 2^127, and one of its spellings. Some are all one bits, so that carries
/// travel far.
fn natural(rng: &mut Rng) -> (u128, String) {
    let n = if rng.u8(..4) == 0 { u128::MAX } else { rng.u128(..) } >> rng.u32(31..128);
    let digits = match rng.u8(..6) {
        0 => format!("{n:#x}"),
        1 => format!("0X{n:X}"),
        2 => format!("{n:#o}"),
        3 => format!("{n:#b}"),
        4 => format!("00{n}"),
        _ => n.to_string(),
    };
    let unit = rng.usize(..4);
    if unit == 0 {
        return (n, digits);
    }
    let letter = pick(rng, &[["K", "M", "G"], ["k", "m", "g"]])[unit - 1];
    (n << (10 * unit), digits + letter + pick(rng, &["", "B", "iB"]))
}
