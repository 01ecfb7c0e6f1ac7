//! What a `--lib` file looks like, and how little of it an edit changes.

use std::fs;

use insta::assert_snapshot;

use crate::support::{Sandbox, repository};

#[test]
fn the_readme_example() {
    assert_snapshot!(library("packages", &blocks("README.md", "packages.scm")));
}

#[test]
fn the_tutorial_example() {
    assert_snapshot!(library("version", &blocks("docs/tutorial.md", "version.scm")));
}

#[test]
fn the_readme_shows_its_example_as_it_is() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let shown = readme.split("```make output=packages.mk\n").nth(1).unwrap().split("```").next();
    let text = library("packages", &blocks("README.md", "packages.scm"));
    assert!(text.starts_with(shown.unwrap()), "{text}");
}

/// Functions that each have a closure, a `let` or a loop, and so compile to hidden functions.
const FUNCTIONS: [&str; 5] = [
    "(define (twice x) (let ((y (shell x))) (.. y y)))",
    "(define (adder x) (lambda (y) (.. x y)))",
    "(define (last-of v) (if (word 2 v) (last-of (rest v)) (twice v)))",
    "(define (ends v) &public (let ((end (last-of v))) ((adder end) end)))",
    "(define (starts v) &public (let ((start (twice (first v)))) (.. start start)))",
];

#[test]
fn adding_a_function_changes_no_other_line() {
    let before = library("lib", &FUNCTIONS.join("\n"));
    for flag in ["", "&public"] {
        for place in 0..=FUNCTIONS.len() {
            let new = format!("(define (added x) {flag} (let ((y (shell x))) (.. y y)))");
            let mut functions = FUNCTIONS.to_vec();
            functions.insert(place, &new);
            let after = library("lib", &functions.join("\n"));
            assert_eq!(missing(&before, &after), [""; 0], "{flag} at {place}");
        }
    }
}

#[test]
fn editing_a_function_changes_only_its_own_lines() {
    let source = FUNCTIONS.join("\n");
    let edited = source.replace("(.. y y)", "(let ((z (shell y))) (.. z z y))");
    let (before, after) = (library("lib", &source), library("lib", &edited));
    let changed = [missing(&before, &after), missing(&after, &before)].concat();
    assert!(!changed.is_empty());
    assert!(changed.iter().all(|line| line.starts_with("'ends.twice")), "{changed:#?}");
}

fn missing<'a>(text: &'a str, from: &str) -> Vec<&'a str> {
    text.lines().filter(|line| !from.lines().any(|it| it == *line)).collect()
}

fn library(name: &str, source: &str) -> String {
    let (sandbox, [input, output]) =
        (Sandbox::new(), ["scm", "mk"].map(|it| format!("{name}.{it}")));
    sandbox.write("scam.toml", "edition = 3").write(&input, source);
    sandbox.scam(&["--lib", "-o", &output, &input]).success();
    String::from_utf8(sandbox.read(output)).unwrap()
}

/// The text that a page of the manual puts in the file `name`.
fn blocks(page: &str, name: &str) -> String {
    let page = fs::read_to_string(repository().join(page)).unwrap();
    let bodies = page.split("```").filter_map(|block| {
        let (info, body) = block.split_once('\n')?;
        info.ends_with(&format!("={name}")).then_some(body)
    });
    bodies.collect()
}
