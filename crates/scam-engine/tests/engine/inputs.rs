//! The record of what an evaluation learned from outside.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use scam_engine::{Config, Inputs};

use crate::{config, engine_with};

fn environment(variables: &[(&str, &str)]) -> Vec<(OsString, OsString)> {
    variables.iter().map(|&(name, value)| (name.into(), value.into())).collect()
}

fn inputs(environment: Vec<(OsString, OsString)>, text: &str) -> Inputs {
    let config = Config { environment, records_inputs: true, ..config() };
    engine_with(config, text).inputs().unwrap()
}

#[test]
fn a_variable_of_any_name_counts_however_it_is_read() {
    let readers = [
        "$(info $(@))",
        "$(info $(value @))",
        "$(info $(value $(or @)))",
        "$(info $(call @))",
        "$(info $(call $(or @)))",
        "$(info $(origin @))",
        "$(info $(@:a=b))",
        "ifdef @\nendif",
        "@ += x",
        "@ ?= x",
        "export @",
    ];
    for name in ["PLAIN", "SCAM_FLAVOUR", "my.flag", "MAKE_VERSION", "~"] {
        for text in readers.map(|it| it.replace('@', name)) {
            let (set, other) = (environment(&[(name, "1")]), environment(&[("OTHER", "1")]));
            let unset = inputs(Vec::new(), &text);
            assert!(unset.still_hold(&other) && !unset.still_hold(&set), "{text}");
            assert!(!unset.still_hold(&environment(&[(name, "")])), "{text}");
            let one = inputs(set.clone(), &text);
            assert!(one.is_repeatable() && one.still_hold(&set), "{text}");
            assert!(!one.still_hold(&other) && !one.still_hold(&environment(&[(name, "2")])));
        }
    }
}

#[test]
fn what_the_text_itself_defines_does_not_count() {
    let text = "A := $(sort b a)\n$(info $A $(foreach B,x,$B) $(abspath /a))";
    assert!(inputs(environment(&[("A", "1"), ("B", "2")]), text).is_empty());
}

#[test]
fn listing_variables_or_missing_many_depends_on_their_names() {
    let keys = String::from_iter((0..1000).map(|key| format!("{key} ")));
    for text in ["$(info $(.VARIABLES))", &format!("$(foreach k,{keys},$(key$k))")] {
        let record = inputs(environment(&[("A", "1"), ("B", "2")]), text);
        assert!(record.still_hold(&environment(&[("B", "3"), ("A", "4")])));
        assert!(!record.still_hold(&environment(&[("A", "1"), ("B", "2"), ("key999", "")])));
    }
}

#[test]
fn files_count_whether_or_not_they_exist() {
    for text in [
        "$(info $(file <@/f))",
        "-include @/f",
        "$(info $(wildcard @/f))",
        "$(info $(wildcard @/*))",
        "$(info $(realpath @/f))",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (text, file) =
            (text.replace('@', folder.path().to_str().unwrap()), folder.path().join("f"));
        let missing = inputs(Vec::new(), &text);
        assert!(missing.is_repeatable() && missing.still_hold(&[]), "{text}");
        assert_eq!(Vec::from_iter(missing.folders()), [folder.path()], "{text}");

        fs::write(&file, "a = 1").unwrap();
        let mut present = inputs(Vec::new(), &text);
        assert!(present.still_hold(&[]) && !missing.still_hold(&[]), "{text}");
        let files: &[&Path] = if text.contains("wildcard") { &[] } else { &[&file] };
        assert_eq!(Vec::from_iter(present.files()), files, "{text}");

        fs::write(&file, "a = 2").unwrap();
        let reads = text.contains("file <") || text.contains("include");
        assert_eq!(present.still_hold(&[]), !reads, "{text}");
        fs::remove_file(&file).unwrap();
        assert!(missing.still_hold(&[]) && !present.still_hold(&[]), "{text}");
        present.forget_changed(&[]);
        assert!(present.still_hold(&[]), "{text}");
    }
}

#[test]
fn commands_writes_and_streams_cannot_be_repeated() {
    for text in ["$(shell :)", "a != :", "$(file >/dev/null,x)", "$(file </dev/null)"] {
        assert!(!inputs(Vec::new(), text).is_repeatable(), "{text}");
    }
}

#[test]
fn records_that_disagree_cannot_be_repeated() {
    let [mut one, two] = ["1", "2"].map(|it| inputs(environment(&[("A", it)]), "$(info $A)"));
    one.merge(one.clone());
    assert!(one.is_repeatable());
    one.merge(two);
    assert!(!one.is_repeatable());
}
