//! The `math` and `num` modules against `num-bigint`, on generated operands.
//!
//! The engine runs every program twice, so its native routines and their definitions in SCAM are
//! held to the same answers.

mod model;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use proptest::{collection::vec, prelude::*, sample::select, strategy::ValueTree};

use self::model::Number;
use crate::support::{Backend, Sandbox, run, run_source, seeded};

#[test]
fn integer_arithmetic_is_exact() {
    let (mut math, mut num) = (Cases::new("math"), Cases::new("num"));
    let pairs = [
        generate(250, (integer(), integer())),
        generate(8, (long_integer(), long_integer())),
        // From this length on, the library multiplies by splitting the factors in halves.
        generate(1, ("[1-9][0-9]{400,440}", "-[1-9][0-9]{400,440}")),
    ];
    for (x, y) in pairs.concat() {
        let (a, b): (BigInt, BigInt) = (x.parse().unwrap(), y.parse().unwrap());
        for cases in [&mut math, &mut num] {
            cases.add("+", &[&x, &y], &a + &b);
            cases.add("-", &[&x, &y], &a - &b);
            cases.add("*", &[&x, &y], &a * &b);
            cases.add_comparisons(&x, &y, a.cmp(&b));
        }
        if b.is_zero() {
            num.add("/", &[&x, &y], "nan");
            num.add("mod", &[&x, &y], "nan");
            continue;
        }
        num.add("/", &[&x, &y], &a / &b);
        num.add("mod", &[&x, &y], &a % &b);

        // A quotient is most easily wrong at an exact multiple, and just before the next multiple.
        let (product, divisor) = ((&a * &b).abs(), y.trim_start_matches('-'));
        for dividend in [product.clone(), product + b.abs() - 1] {
            let (quotient, remainder) = dividend.div_rem(&b.abs());
            math.add("//", &[&dividend.to_string(), divisor], quotient);
            math.add("mod", &[&dividend.to_string(), divisor], remainder);
        }
    }
    for (x, n) in generate(30, (integer(), 0..20_u32)) {
        num.add("^", &[&x, &n.to_string()], x.parse::<BigInt>().unwrap().pow(n));
    }
    math.check();
    num.check();
}

#[test]
fn decimal_arithmetic_is_exact() {
    let mut cases = Cases::new("math");
    for (x, y, n) in generate(120, (fraction(), number(), 0..5_usize)) {
        let (a, b) = (Number::parse(&x), Number::parse(&y));
        cases.add("+", &[&x, &y], &a + &b);
        cases.add("-", &[&y, &x], &b - &a);
        cases.add("*", &[&x, &y], &a * &b);
        cases.add("^", &[&x, &n.to_string()], (0..n).fold(Number::from(1), |p, _| &p * &a));
        cases.add_comparisons(&x, &y, a.cmp(&b));
        if !b.is_zero() {
            let quotient = a.rounded_ratio(&b, 0, "-");
            cases.add("mod", &[&x, &y], &a - &(&b * &quotient));
            cases.add("//", &[&x, &y], quotient);
        }
    }
    cases.check();
}

#[test]
fn rounding_is_correct() {
    let mut cases = Cases::new("math");
    let direction = select(&["", "", "+", "-", "|"][..]);
    for (x, y, p, direction, decimals) in
        generate(200, (number(), number(), precision(), direction, 0..8_usize))
    {
        let (a, b) = (Number::parse(&x), Number::parse(&y));
        cases.add(
            "format-fixed",
            &[&x, "12", &decimals.to_string()],
            format!("{:>12}", a.fixed(decimals)),
        );
        if a.is_zero() || b.is_zero() {
            continue;
        }
        let place = if p.is_empty() { 0 } else { a.last_place(&p) };
        cases.add("round", &[&x, &p, direction], a.round(place, direction));
        cases.add("/", &[&x, &y, &p], a.rounded_ratio(&b, (&a / &b).last_place(&p), ""));
    }
    cases.check();
}

#[test]
fn vectors_are_made_summed_and_sorted() {
    let mut cases = Cases::new("math");
    for (low, length) in generate(40, (integer(), 0..230_u32)) {
        let first: BigInt = low.parse().unwrap();
        let range: Vec<_> = (0..length).map(|i| (&first + i).to_string()).collect();
        cases.add("range", &[&low, &(first + length - 1_u32).to_string()], range.join(" "));
    }
    for mut numbers in generate(40, prop_oneof![vec(integer(), 0..12), vec(number(), 0..12)]) {
        let total = numbers.iter().fold(Number::from(0), |sum, n| &sum + &Number::parse(n));
        cases.add("sum", &[&numbers.join(" ")], total);

        // Different spellings of one value may sort in any order, so only one is kept.
        numbers.sort_by_cached_key(|n| Number::parse(n));
        numbers.dedup_by_key(|n| Number::parse(n));
        let rising = numbers.join(" ");
        numbers.sort_by_key(|n| n.bytes().rev().collect::<Vec<_>>());
        cases.add("num-sort", &[&numbers.join(" ")], rising);
    }
    cases.check();
}

#[test]
fn approximations_are_within_one_unit_of_the_last_place() {
    let (mut calls, mut wanted) = (Vec::new(), Vec::new());
    let mut add = |name, operands: &[&str], p: &str, value: Number| {
        calls.push(call(name, &[operands, &[p]].concat()));
        wanted.push((value.last_place(p), value));
    };
    for (x, y, small, p) in
        generate(10, (angle(), angle(), r"-?[0-9]\.[0-9]{0,20}[1-9]", precision()))
    {
        let (a, b, c) = (Number::parse(&x), Number::parse(&y), Number::parse(&small));
        let (positive, base) = (x.trim_start_matches('-'), y.trim_start_matches('-'));
        let log = a.abs().log();
        add("*~", &[&x, &y], &p, &a * &b);
        add("exp", &[&format!("{small}e1")], &p, (&c * &Number::from(10)).exp());
        add("pow", &[positive, &small], &p, (&c * &log).exp());
        add("log", &[positive, base], &p, &log / &b.abs().log());
        add("log", &[positive, ""], &p, log);
        add("sin", &[&x], &p, a.sin());
        add("cos", &[&y], &p, b.cos());
        add("atan", &[&x], &p, a.atan2(&Number::from(1)));
        add("atan2", &[&x, &y], &p, a.atan2(&b));
        add("get-pi", &[], &p, Number::pi());
    }
    // These need more digits of the constants than the library starts with.
    add("get-pi", &[], "150", Number::pi());
    add("log", &["3e9", ""], "70", Number::parse("3e9").log());

    for (place, answers) in answers("math", &calls) {
        for ((call, (last, value)), answer) in calls.iter().zip(&wanted).zip(answers) {
            let got = Number::parse(&answer);
            let message = format!("{call} gives {answer} on {place}, for {value}");
            assert_eq!(got.round(*last, "").to_string(), answer, "{message}");
            assert!((&got - value).abs() <= Number::unit(*last), "{message}");
        }
    }
}

#[test]
fn natives_leave_other_operands_to_their_twins() {
    let operand = prop_oneof![integer(), "[-+_. e019]{0,4}", "[0-9]{19}[-+_. e][0-9]?"];
    let mut calls = Vec::new();
    for (x, y) in generate(150, (operand.clone(), operand)) {
        calls.extend("+ - * // mod < <= = != >= >".split(' ').map(|name| call(name, &[&x, &y])));
    }
    let runs = answers("math", &calls);
    let (first_place, first) = &runs[0];
    for (place, other) in &runs[1..] {
        for ((call, first), other) in calls.iter().zip(first).zip(other) {
            assert_eq!(first, other, "{call} on {first_place} and on {place}");
        }
    }
}

#[test]
fn absurd_sizes_are_refused() {
    let absurd = [
        ("math", "(+ 1e999999999 1)"),
        ("math", "(^ 7 99999999999)"),
        ("math", "(/ 1 3 99999999999)"),
        ("math", "(mod 1e999999999 7)"),
        ("math", "(get-pi 99999999999)"),
        ("math", "(exp 1e999999999)"),
        ("math", "(sin 1e999999999)"),
        ("math", "(pow 2 1e999999999)"),
        ("math", "(format-fixed 1 99999999999)"),
        ("math", "(range 1 99999999999)"),
        ("math", "(let ((n (format-fixed 1e600000))) (* n n))"),
        ("num", "(^ 10 99999999999)"),
    ];
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        for (module, expression) in absurd {
            sandbox.write("main.scm", format!("(require \"{module}\")\n(print {expression})\n"));
            let output = sandbox.program("main.scm", &[], &[]);
            assert!(output.failure().contains("limit on number size"), "{expression}: {output}");
        }
    }
}

#[test]
fn huge_exponents_alone_are_not_refused() {
    let mut cases = Cases::new("math");
    cases.add("^", &["10", "99999999999"], "1e+99999999999");
    cases.add("+", &["0", "1e999999999"], "1e+999999999");
    cases.add("//", &["1e999999999", "8"], "1.25e+999999998");
    cases.add("mod", &["1", "1e999999999"], "1");
    cases.add("round", &["1.5", "99999999999"], "1.5");
    cases.add("exp", &["1e-999999999"], "1");
    cases.add("sin", &["1e-999999999"], "1e-999999999");
    cases.add("atan", &["1e999999999", "4"], "1.571");
    cases.add("log", &["1e999999999", "10"], "999999999");
    cases.check();
}

/// Calls of one module's functions, each with the text that it must give.
struct Cases {
    module: &'static str,
    calls: Vec<String>,
    wanted: Vec<String>,
}

impl Cases {
    fn new(module: &'static str) -> Cases {
        Cases { module, calls: Vec::new(), wanted: Vec::new() }
    }

    fn add(&mut self, name: &str, operands: &[&str], wanted: impl ToString) {
        self.calls.push(call(name, operands));
        self.wanted.push(wanted.to_string());
    }

    fn add_comparisons(&mut self, x: &str, y: &str, order: std::cmp::Ordering) {
        let equals = if self.module == "num" { "==" } else { "=" };
        let tests = [order.is_lt(), order.is_le(), order.is_eq(), order.is_ge(), order.is_gt()];
        for (name, holds) in ["<", "<=", equals, ">=", ">"].into_iter().zip(tests) {
            self.add(name, &[x, y], if holds { "1" } else { "" });
        }
    }

    fn check(&self) {
        for (place, answers) in answers(self.module, &self.calls) {
            for ((call, wanted), answer) in self.calls.iter().zip(&self.wanted).zip(&answers) {
                assert_eq!(answer, wanted, "{call} on {place}");
            }
        }
    }
}

fn call(name: &str, operands: &[&str]) -> String {
    let operands: String = operands.iter().map(|operand| format!(" \"{operand}\"")).collect();
    format!("({name}{operands})")
}

/// Runs the calls in each way that a program can run. Gives the name of each way, with the values
/// of the calls.
fn answers(module: &str, calls: &[String]) -> Vec<(String, Vec<String>)> {
    let prints: String = calls.iter().map(|call| format!("(print {call})\n")).collect();
    let source = format!("(require \"{module}\")\n{prints}");

    let sandbox = Sandbox::new();
    sandbox.write("main.scm", &source);
    let mut engine = sandbox.prepare("main.scm", &[]).unwrap_or_else(|built| panic!("{built}"));
    let mut outputs = vec![
        ("the engine".to_owned(), run(&mut engine, b"").success()),
        (
            "the engine without natives".to_owned(),
            run(engine.env("SCAM_NO_NATIVES", "1"), b"").success(),
        ),
    ];
    outputs.extend(Backend::makes().iter().map(|it| (format!("{it:?}"), run_source(it, &source))));

    let lines = |(place, output): (String, String)| {
        assert_eq!(output.lines().count(), calls.len(), "on {place}");
        (place, output.lines().map(str::to_owned).collect())
    };
    outputs.into_iter().map(lines).collect()
}

fn generate<S: Strategy>(count: usize, strategy: S) -> Vec<S::Value> {
    vec(strategy, count).new_tree(&mut seeded(1)).unwrap().current()
}

/// Random integers. Short ones take their own paths through the library, and runs of nines and
/// zeros make carries travel far.
fn integer() -> impl Strategy<Value = String> + Clone {
    prop_oneof![
        "-?[0-9]{1,3}",
        "1|[0-9]{1,6}",
        "-?[0-9]{4,24}",
        "-?[1-9]?(9{1,12}|0{1,12}|[0-9]){1,4}",
        "[1-9][0-9]{17,18}",
    ]
}

fn long_integer() -> impl Strategy<Value = String> {
    prop_oneof!["[1-9][0-9]{40,130}", "-?(7{50}|9{50}|0{50}1|[0-9]{9}){1,3}"]
}

fn fraction() -> impl Strategy<Value = String> {
    prop_oneof![
        r"-?[0-9]{1,12}\.[0-9]{1,12}",
        r"-?[0-9]{0,2}[059]\.[059]{1,4}",
        r"-?[0-9]{1,4}(\.[0-9]{1,8})?[eE][-+]?[012]?[0-9]",
    ]
}

fn number() -> impl Strategy<Value = String> {
    prop_oneof![1 => integer(), 2 => fraction()]
}

/// Random angles: never 0 or 1, but often close to 1 or to a multiple of π/2, where digits cancel.
fn angle() -> impl Strategy<Value = String> {
    prop_oneof![
        r"-?[0-9]{1,3}\.[0-9]{0,20}[1-9]",
        r"-?[1-9]\.[0-9]{0,5}[1-9]e-?[1-9]",
        r"1\.0{0,15}[1-9]|0\.9{0,15}[1-9]",
        r"(3\.14159265358979|1\.5707963267948|-4\.71238)[0-9]{0,4}",
    ]
}

fn precision() -> impl Strategy<Value = String> {
    "|[1-9]|[1-3][0-9]|-[12]?[0-9]|\\+[0-3]"
}
