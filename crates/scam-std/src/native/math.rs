//! Rust versions of the integer functions in `math/integer.scm`, and of the operators that lead to
//! them.
//!
//! Each takes plain integers, and leaves any other operand to its SCAM version.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer as _;

use super::Routine;

pub(super) const ROUTINES: &[(&str, Routine)] = &[
    ("^math.add", add),
    ("^math.int+", add),
    ("^math.+", add),
    ("^math1.+", add),
    ("^math.subtract", subtract),
    ("^math.int-", subtract),
    ("^math.-", subtract),
    ("^math1.-", subtract),
    ("^math.multiply", multiply),
    ("^math.int*", multiply),
    ("^math.*", multiply),
    ("^math1.*", multiply),
    ("^math.divide", divide),
    ("^math.int/", divide),
    ("^math.//", quotient),
    ("^math1./", quotient),
    ("^math.mod", remainder),
    ("^math1.mod", remainder),
    ("^math.compare", compare),
    ("^math.<", |args, out| holds(args, out, Ordering::is_lt)),
    ("^math1.<", |args, out| holds(args, out, Ordering::is_lt)),
    ("^math.<=", |args, out| holds(args, out, Ordering::is_le)),
    ("^math1.<=", |args, out| holds(args, out, Ordering::is_le)),
    ("^math.=", |args, out| holds(args, out, Ordering::is_eq)),
    ("^math1.==", |args, out| holds(args, out, Ordering::is_eq)),
    ("^math.!=", |args, out| holds(args, out, Ordering::is_ne)),
    ("^math.>=", |args, out| holds(args, out, Ordering::is_ge)),
    ("^math1.>=", |args, out| holds(args, out, Ordering::is_ge)),
    ("^math.>", |args, out| holds(args, out, Ordering::is_gt)),
    ("^math1.>", |args, out| holds(args, out, Ordering::is_gt)),
];

/// `MAX-DIGITS` in `math/digits.scm`. The SCAM version reports a product that passes it.
const MAX_DIGITS: usize = 1_000_000;

/// The most digits that always fit in an `i64`, with room to add two such numbers.
const MACHINE_DIGITS: usize = 18;

fn add(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    match operands(args) {
        Some(Pair::Machine(x, y)) => write_machine(out, x + y),
        Some(Pair::Big(x, y)) => write_big(out, &(x + y)),
        None => return false,
    }
    true
}

fn subtract(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    match operands(args) {
        Some(Pair::Machine(x, y)) => write_machine(out, x - y),
        Some(Pair::Big(x, y)) => write_big(out, &(x - y)),
        None => return false,
    }
    true
}

fn multiply(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    if args.iter().map(|arg| arg.len()).sum::<usize>() > MAX_DIGITS {
        return false;
    }
    match operands(args) {
        Some(Pair::Machine(x, y)) => match x.checked_mul(y) {
            Some(product) => write_machine(out, product),
            None => write_big(out, &(BigInt::from(x) * y)),
        },
        Some(Pair::Big(x, y)) => write_big(out, &(x * y)),
        None => return false,
    }
    true
}

fn divide(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let Some(result) = quotient_and_remainder(args) else { return false };
    result.write_first(out);
    out.push(b' ');
    result.write_second(out);
    true
}

fn quotient(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    quotient_and_remainder(args).map(|result| result.write_first(out)).is_some()
}

fn remainder(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    quotient_and_remainder(args).map(|result| result.write_second(out)).is_some()
}

/// Divides, but only natural numbers, which every kind of division treats alike.
fn quotient_and_remainder(args: &[&[u8]]) -> Option<Pair> {
    if args.iter().any(|arg| arg.starts_with(b"-")) {
        return None;
    }
    match operands(args)? {
        Pair::Machine(x, y) => Some(Pair::Machine(x.checked_div(y)?, x % y)),
        Pair::Big(_, y) if y == BigInt::ZERO => None,
        Pair::Big(x, y) => {
            let (quotient, remainder) = x.div_rem(&y);
            Some(Pair::Big(quotient, remainder))
        }
    }
}

/// Writes `LESS`, `EQUAL` or `GREATER` of `math/integer.scm`.
fn compare(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    let Some(pair) = operands(args) else { return false };
    out.push(match pair.order() {
        Ordering::Less => b'1',
        Ordering::Equal => b'2',
        Ordering::Greater => b'3',
    });
    true
}

fn holds(args: &[&[u8]], out: &mut Vec<u8>, test: fn(Ordering) -> bool) -> bool {
    let Some(pair) = operands(args) else { return false };
    if test(pair.order()) {
        out.push(b'1');
    }
    true
}

/// Two integers, in the cheapest form that holds both.
enum Pair {
    Machine(i64, i64),
    Big(BigInt, BigInt),
}

impl Pair {
    fn order(&self) -> Ordering {
        match self {
            Pair::Machine(x, y) => x.cmp(y),
            Pair::Big(x, y) => x.cmp(y),
        }
    }

    fn write_first(&self, out: &mut Vec<u8>) {
        match self {
            Pair::Machine(x, _) => write_machine(out, *x),
            Pair::Big(x, _) => write_big(out, x),
        }
    }

    fn write_second(&self, out: &mut Vec<u8>) {
        match self {
            Pair::Machine(_, y) => write_machine(out, *y),
            Pair::Big(_, y) => write_big(out, y),
        }
    }
}

#[inline(always)]
fn operands(args: &[&[u8]]) -> Option<Pair> {
    let [x, y, ..] = *args else { return None };
    if x.len().max(y.len()) <= MACHINE_DIGITS {
        Some(Pair::Machine(parse_machine(x)?, parse_machine(y)?))
    } else {
        Some(Pair::Big(parse_big(x)?, parse_big(y)?))
    }
}

fn parse_machine(text: &[u8]) -> Option<i64> {
    let (sign, digits) = match text {
        [] | [b'-'] => return None,
        [b'-', digits @ ..] => (-1, digits),
        digits => (1, digits),
    };
    let magnitude = digits.iter().try_fold(0, |value, digit| {
        digit.is_ascii_digit().then(|| value * 10 + i64::from(digit - b'0'))
    })?;
    Some(sign * magnitude)
}

fn parse_big(text: &[u8]) -> Option<BigInt> {
    // `parse_bytes` alone would also take a `+`, and `_` between digits.
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    digits.iter().all(u8::is_ascii_digit).then(|| BigInt::parse_bytes(text, 10))?
}

/// Writes `value` in decimal. `write!` takes several times as long, which would show in a program
/// that mostly counts.
fn write_machine(out: &mut Vec<u8>, value: i64) {
    if value < 0 {
        out.push(b'-');
    }
    let start = out.len();
    let mut rest = value.unsigned_abs();
    loop {
        out.push(b'0' + (rest % 10) as u8);
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    out[start..].reverse();
}

fn write_big(out: &mut Vec<u8>, value: &BigInt) {
    out.extend_from_slice(value.to_str_radix(10).as_bytes());
}
