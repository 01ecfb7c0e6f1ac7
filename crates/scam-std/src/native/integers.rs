//! Versions of the arithmetic routines for small integers, which the engine runs without making
//! text of the numbers.
//!
//! Each must agree with the routine of its name in `math.rs` or `counting.rs`.

use scam_engine::IntegerNative::{self, Binary, Test, Unary};

pub(super) const ROUTINES: &[(&[&str], IntegerNative)] = &[
    (&["^core.1+"], Unary(|x| natural(x)?.checked_add(1))),
    (&["^math.add", "^math.int+", "^math.+", "^math1.+"], Binary(i64::checked_add)),
    (&["^math.subtract", "^math.int-", "^math.-", "^math1.-"], Binary(i64::checked_sub)),
    (&["^math.multiply", "^math.int*", "^math.*", "^math1.*"], Binary(i64::checked_mul)),
    (&["^math.//", "^math1./"], Binary(|x, y| natural(x)?.checked_div(natural(y)?))),
    (&["^math.mod", "^math1.mod"], Binary(|x, y| natural(x)?.checked_rem(natural(y)?))),
    (&["^math.compare"], Binary(|x, y| Some(2 + x.cmp(&y) as i64))),
    (&["^math.<", "^math1.<"], Test(|x, y| x < y)),
    (&["^math.<=", "^math1.<="], Test(|x, y| x <= y)),
    (&["^math.=", "^math1.=="], Test(|x, y| x == y)),
    (&["^math.!="], Test(|x, y| x != y)),
    (&["^math.>=", "^math1.>="], Test(|x, y| x >= y)),
    (&["^math.>", "^math1.>"], Test(|x, y| x > y)),
];

fn natural(number: i64) -> Option<i64> {
    (number >= 0).then_some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_agrees_with_the_routine_on_text() {
        let numbers = [0, 1, -1, 2, 7, -7, 10, 999, 3_037_000_500, i64::MAX, i64::MIN];
        for (names, routine) in ROUTINES {
            for name in *names {
                let (_, on_text) = crate::routines().find(|(it, _)| it == name).unwrap();
                for (x, y) in numbers.into_iter().flat_map(|x| numbers.map(|y| (x, y))) {
                    let answer = match routine {
                        Unary(routine) => routine(x).map(|it| it.to_string()),
                        Binary(routine) => routine(x, y).map(|it| it.to_string()),
                        Test(routine) => Some("1".repeat(routine(x, y).into())),
                    };
                    let Some(answer) = answer else { continue };
                    let mut text = Vec::new();
                    assert!(on_text(
                        &[x.to_string().as_bytes(), y.to_string().as_bytes()],
                        &mut text
                    ));
                    assert_eq!(answer.as_bytes(), text, "{name} {x} {y}");
                }
            }
        }
    }
}
