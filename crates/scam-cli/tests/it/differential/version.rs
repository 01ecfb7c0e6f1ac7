//! `version` against the crate `semver`.

use fastrand::Rng;
use semver::{Version, VersionReq};

use super::{Calls, Function, pick, vector};

#[test]
fn versions_are_ordered_as_by_semver() {
    let (mut rng, mut calls) = (Rng::with_seed(1), Calls::of("version"));
    for _ in 0..300 {
        let (a, b) = (version(&mut rng), version(&mut rng));
        calls.add("version-compare", &[&a.to_string(), &b.to_string()], a.cmp_precedence(&b) as i8);
    }
    let mut versions: Vec<_> = (0..300).map(|_| version(&mut rng)).collect();
    let unsorted = vector(versions.iter().map(Version::to_string));
    versions.sort_by(Version::cmp_precedence);
    calls.add("version-sort", &[&unsorted], vector(versions.iter().map(Version::to_string)));
    calls.check();
}

#[test]
fn requirements_are_read_as_by_cargo() {
    let (mut rng, mut calls) = (Rng::with_seed(2), Calls::of("version"));
    let mut matches = 0;
    for _ in 0..800 {
        let comparators: Vec<_> =
            (0..pick(&mut rng, &[1, 1, 2])).map(|_| comparator(&mut rng)).collect();
        let (requirement, version) = (comparators.join(", "), version(&mut rng));
        let is_met = VersionReq::parse(&requirement).unwrap().matches(&version);
        calls.add(
            "version-matches?",
            &[&requirement, &version.to_string()],
            if is_met { "1" } else { "" },
        );
        matches += usize::from(is_met);
    }
    assert!(matches > 50, "{matches}");
    calls.check();
}

#[test]
fn what_is_no_version_is_refused() {
    let compare = Function::new("version", "version<?");
    let texts = "|v|nightly|1.|.1|1..2|1 2|1.x|-1|+1|1-|1+|1-.a|1-a..b|1-a_b|1+a+b|1-é|1%|1\n2";
    for text in texts.split('|') {
        compare.refuses(&["1", text], &format!("\"{text}\" is not a version"));
    }
    let matches = Function::new("version", "version-matches?");
    for text in "|,|1,|,1|>|=>1|> =1|1 2|>=1 <2|*, 1|>*|1.*.2|1.2-a|1_|%|1.2.3-".split('|') {
        assert!(VersionReq::parse(text).is_err(), "{text}");
        matches.refuses(&[text, "1"], &format!("\"{text}\" is not a version requirement"));
    }
    matches.refuses(&[&["1"; 1001].join(", "), "1"], "the limit on a requirement is 1000 numbers");
}

/// A random part of a version. The choices are few, so that parts are often equal and what comes
/// after them counts.
fn number(rng: &mut Rng) -> &'static str {
    pick(rng, &["0", "0", "0", "1", "1", "1", "2", "10", "18446744073709551615"])
}

fn pre_release(rng: &mut Rng) -> String {
    let identifiers = ["0", "2", "10", "a", "a-1", "rc", "RC", "x", "1a", "-"];
    let chosen: Vec<_> =
        (0..pick(rng, &[0, 0, 0, 1, 1, 2])).map(|_| pick(rng, &identifiers)).collect();
    if chosen.is_empty() { String::new() } else { format!("-{}", chosen.join(".")) }
}

fn version(rng: &mut Rng) -> Version {
    let numbers = [(); 3].map(|()| number(rng)).join(".");
    (numbers + &pre_release(rng) + pick(rng, &["", "", "+b-1.x"])).parse().unwrap()
}

fn comparator(rng: &mut Rng) -> String {
    let operator = pick(rng, &["", "^", "~", "=", ">", ">=", ">= ", "<", "<="]);
    let bound = match rng.u8(..4) {
        0 => number(rng).to_owned() + pick(rng, &["", "", ".*", ".x.X"]),
        1 => format!("{}.{}{}", number(rng), number(rng), pick(rng, &["", "", ".*"])),
        _ => version(rng).to_string(),
    };
    operator.to_owned() + &bound
}
