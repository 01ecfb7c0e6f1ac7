//! What the `math` module should answer, worked out in fixed point with `num-bigint`.

use std::{
    fmt,
    ops::{Add, Div, Mul, Neg, Sub},
};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// How many digits are kept after the point: enough for every exact result in the tests, and to
/// spare for the others.
const PLACES: i32 = 300;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Number(BigInt);

impl Number {
    pub(super) fn parse(text: &str) -> Number {
        let (written, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = written.split_once('.').unwrap_or((written, ""));
        let digits: BigInt = format!("{whole}{fraction}").parse().unwrap();
        Number(digits * Number::unit(exponent.parse::<i32>().unwrap() - fraction.len() as i32).0)
    }

    /// Ten to the power `place`.
    pub(super) fn unit(place: i32) -> Number {
        Number(BigInt::from(10).pow((PLACES + place).try_into().unwrap()))
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub(super) fn abs(&self) -> Number {
        Number(self.0.abs())
    }

    /// The exponent of the lowest power of ten that is greater than the absolute value.
    pub(super) fn magnitude(&self) -> i32 {
        self.0.magnitude().to_string().len() as i32 - PLACES
    }

    /// The place of the last digit that `precision`, as a program writes it, keeps.
    pub(super) fn last_place(&self, precision: &str) -> i32 {
        match precision.as_bytes() {
            [] => self.magnitude() - 16,
            [b'+' | b'-', ..] => precision.parse().unwrap(),
            _ => self.magnitude() - precision.parse::<i32>().unwrap(),
        }
    }

    /// `self / divisor`, correctly rounded at `place` in `direction`, as `round` spells it.
    pub(super) fn rounded_ratio(&self, divisor: &Number, place: i32, direction: &str) -> Number {
        let unit = Number::unit(place).0;
        let numerator = &self.0 * Number::unit(0).0 * divisor.0.signum();
        let denominator = divisor.0.abs() * &unit;
        let (floor, rest) = numerator.div_mod_floor(&denominator);
        let up = match direction {
            "+" => !rest.is_zero(),
            "-" => false,
            "|" => !rest.is_zero() && floor.is_negative(),
            _ => rest * 2 + u8::from(floor.is_odd()) > denominator,
        };
        Number((floor + u8::from(up)) * unit)
    }

    pub(super) fn round(&self, place: i32, direction: &str) -> Number {
        self.rounded_ratio(&Number::from(1), place, direction)
    }

    /// The number written out in full, with exactly `decimals` digits after the point.
    pub(super) fn fixed(&self, decimals: usize) -> String {
        let units = &self.round(-(decimals as i32), "").0 / Number::unit(-(decimals as i32)).0;
        let digits = format!("{:01$}", units.abs(), decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        format!("{}{whole}.{fraction}", if units.is_negative() { "-" } else { "" })
    }

    pub(super) fn exp(&self) -> Number {
        let small = self / &Number::from(1 << 16);
        let root = sum(Number::from(1), |term, k| &(term * &small) / &Number::from(k));
        (0..16).fold(root, |root, _| &root * &root)
    }

    pub(super) fn log(&self) -> Number {
        let one = Number::from(1);
        let root = (0..16).fold(self.clone(), |x, _| x.sqrt());
        &odd_series(&(&(&root - &one) / &(&root + &one)), 1) * &Number::from(1 << 17)
    }

    pub(super) fn sin(&self) -> Number {
        let x = Number(&self.0 % (Number::pi().0 * 2));
        let factor = -&(&x * &x);
        sum(x, |term, k| &(term * &factor) / &Number::from(2 * k * (2 * k + 1)))
    }

    pub(super) fn cos(&self) -> Number {
        (self + &Number(Number::pi().0 / 2)).sin()
    }

    /// The angle of the point (`x`, `self`), which is not on the horizontal axis.
    pub(super) fn atan2(&self, x: &Number) -> Number {
        // Moving a point right by its distance from the origin halves its angle.
        let far = (0..8).fold(x.clone(), |x, _| &x + &(&(&x * &x) + &(self * self)).sqrt());
        &odd_series(&(self / &far), -1) * &Number::from(1 << 8)
    }

    pub(super) fn pi() -> Number {
        &Number::from(1).atan2(&Number::from(0)) * &Number::from(2)
    }

    fn sqrt(&self) -> Number {
        Number((&self.0 * Number::unit(0).0).sqrt())
    }
}

/// The sum of `first` and of `next(term, k)` for k from 1, until the terms vanish.
fn sum(first: Number, next: impl Fn(&Number, i32) -> Number) -> Number {
    let terms = (1..).scan(first, |term, k| Some(std::mem::replace(term, next(term, k))));
    Number(terms.take_while(|term| !term.is_zero()).map(|term| term.0).sum())
}

/// atanh `z` for a `sign` of 1, and atan `z` for -1.
fn odd_series(z: &Number, sign: i32) -> Number {
    let square = z * z;
    sum(z.clone(), |term, k| Number((term * &square).0 * (sign * (2 * k - 1)) / (2 * k + 1)))
}

/// Writes the number in its canonical form.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        let size = self.magnitude();
        let scientific = !(-5..=21).contains(&size);
        let text = if scientific {
            let digits = self.0.to_string();
            let (first, others) = digits.split_at(1 + usize::from(self.0.is_negative()));
            format!("{first}.{others}")
        } else {
            self.fixed(PLACES as usize)
        };
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))?;
        if scientific { write!(f, "e{:+}", size - 1) } else { Ok(()) }
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Number {
        Number(Number::unit(0).0 * value)
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        Number(-&self.0)
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: &Number) -> Number {
        Number(&self.0 + &other.0)
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: &Number) -> Number {
        Number(&self.0 - &other.0)
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: &Number) -> Number {
        Number(&self.0 * &other.0 / Number::unit(0).0)
    }
}

impl Div for &Number {
    type Output = Number;
    fn div(self, other: &Number) -> Number {
        Number(&self.0 * Number::unit(0).0 / &other.0)
    }
}
