//! The examples in `README.md`, `examples/README.md` and `docs/*.md` do what they show, and every
//! relative link leads somewhere. `SCAM_TEST_PAGE=tutorial` selects the pages whose path has that.
//!
//! A page has one folder, which starts with a copy of `examples/`. What is done with a fenced block
//! depends on its info string:
//!
//! - `LANGUAGE file=NAME`: it is written to that file, or with `append=NAME` added to its end.
//! - `console`: each `$ ` line is a command, continued by a final `\`, and the lines below it are its
//!   standard output and error. There, `...` stands for any text in a line, or alone for any lines.
//!   A command that fails must show output, or be followed by `echo $?`. `cargo run [OPTIONS] --`
//!   runs `scam`. Each block has its own shell, and runs once with each Make.
//! - `lisp`: these blocks, in order, are one edition 3 program, and the `lisp edition1` blocks are
//!   another. They run last, on the engine and on each Make. `;=> EXPR` says that the expression
//!   before it, which starts in the first column, has the same value as EXPR. The `;prints: TEXT`
//!   comments are the lines of the program's whole output.
//! - Anything else, such as `sh`, `text` or `lisp ignore`: nothing.

use std::{
    env, fs,
    path::{Path, PathBuf},
    thread,
};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::support::{Backend, Sandbox, repository};

#[test]
fn examples_do_what_they_show() {
    let pages = pages(1);
    let failures: Vec<String> = thread::scope(|scope| {
        let runs: Vec<_> = pages.iter().map(|page| scope.spawn(|| run_page(page))).collect();
        runs.into_iter().filter_map(|it| it.join().unwrap().err()).collect()
    });
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn relative_links_resolve() {
    let mut broken = Vec::new();
    for page in pages(usize::MAX) {
        for (line, link) in page.links.iter().filter(|(_, link)| !link.contains(':')) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => repository().join(&page.path),
                _ => repository().join(page.path.with_file_name(file)),
            };
            let has_anchor = || Page::read(&target).anchors.iter().any(|it| it == anchor);
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}:{line}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "broken links:\n{}", broken.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    for text in [
        "```lisp\n(.. 1\n    2)  ;=> 13\n```",
        "```lisp edition1\n(concat 1 2)\n;=> 13\n```",
        "```lisp\n(print 1)  ;prints: 2\n```",
        "```console\n$ echo 1 2\n... 3\n```",
        "```console\n$ false\n```",
    ] {
        assert!(run_page(&Page::parse(Path::new("page.md"), text)).is_err(), "{text}");
    }
}

#[derive(Default)]
struct Page {
    path: PathBuf,
    blocks: Vec<Block>,
    links: Vec<(usize, String)>,
    anchors: Vec<String>,
}

struct Block {
    /// The line of the opening fence.
    line: usize,
    info: String,
    text: String,
}

/// The two READMEs, and the pages down to `depth` in `docs/`.
fn pages(depth: usize) -> Vec<Page> {
    let root = repository();
    let docs = walkdir::WalkDir::new(root.join("docs")).max_depth(depth).into_iter();
    let wanted = env::var("SCAM_TEST_PAGE").unwrap_or_default();
    docs.map(|entry| entry.unwrap().path().strip_prefix(&root).unwrap().to_owned())
        .chain(["README.md".into(), "examples/README.md".into()])
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .filter(|path| path.to_string_lossy().contains(&wanted))
        .map(|path| Page::read(&path))
        .collect()
}

impl Page {
    fn read(path: &Path) -> Page {
        Page::parse(path, &fs::read_to_string(repository().join(path)).unwrap())
    }

    fn parse(path: &Path, source: &str) -> Page {
        let mut page = Page { path: path.to_owned(), ..Page::default() };
        let (mut info, mut text) = (String::new(), String::new());
        for (event, range) in Parser::new_ext(source, Options::ENABLE_TABLES).into_offset_iter() {
            let line = || source[..range.start].matches('\n').count() + 1;
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push((line(), dest_url.into_string()));
                }
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(words))) => {
                    info = words.into_string();
                    text.clear();
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::Text(part) | Event::Code(part) => text.push_str(&part),
                Event::End(TagEnd::CodeBlock) => {
                    let (info, text) = (std::mem::take(&mut info), std::mem::take(&mut text));
                    page.blocks.push(Block { line: line(), info, text });
                }
                Event::End(TagEnd::Heading(_)) => page.add_anchor(&text),
                _ => {}
            }
        }
        page
    }

    /// Adds the anchor of a heading, named as GitHub would name it.
    fn add_anchor(&mut self, heading: &str) {
        let mut name = heading.to_lowercase().replace(' ', "-");
        name.retain(|it| it.is_alphanumeric() || "-_".contains(it));
        let mut names = (0..).map(|n| if n == 0 { name.clone() } else { format!("{name}-{n}") });
        self.anchors.extend(names.find(|it| !self.anchors.contains(it)));
    }
}

fn run_page(page: &Page) -> Result<(), String> {
    let path = page.path.display();
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox.copy_to("examples", "examples");
        for block in &page.blocks {
            let option = |key| block.info.split(' ').find_map(|it| it.strip_prefix(key));
            if let Some(name) = option("file=") {
                sandbox.write(name, &block.text);
            } else if let Some(name) = option("append=") {
                // A command may make the file, and none runs on the engine.
                let old = fs::read(sandbox.path(name)).unwrap_or_default();
                sandbox.write(name, [&old, block.text.as_bytes()].concat());
            } else if block.info == "console" && backend != Backend::Engine {
                run_session(&sandbox, &block.text)
                    .map_err(|why| format!("{path}:{}, on {backend:?}: {why}", block.line))?;
            }
        }
        for edition in &EDITIONS {
            run_program(&sandbox, page, edition)
                .map_err(|why| format!("{path}, `{}` on {backend:?}: {why}", edition.info))?;
        }
    }
    Ok(())
}

/// The start of each `console` script. `ended` closes a command's output with its status, which the
/// next command can still see.
const SESSION_PRELUDE: &str = r#"exec 2>&1
ended() { local status=$?; printf '\037%s\036' $status; return $status; }
cargo() { while [ $# -gt 1 ] && [ "$1" != -- ]; do shift; done; shift; scam "$@"; }
"#;

fn run_session(sandbox: &Sandbox, session: &str) -> Result<(), String> {
    let mut steps: Vec<(String, Vec<&str>)> = Vec::new();
    for line in session.lines() {
        match (steps.last_mut(), line.strip_prefix("$ ")) {
            (Some((command, _)), _) if command.ends_with('\\') => command.extend(["\n", line]),
            (_, Some(command)) => steps.push((command.into(), Vec::new())),
            (Some((_, shown)), None) => shown.push(line.trim_end()),
            (None, None) => return Err("a session starts with `$ `".into()),
        }
    }
    let script: String = steps.iter().map(|(command, _)| format!("{command}\nended\n")).collect();
    let output = sandbox.sh(&format!("{SESSION_PRELUDE}{script}"));
    let transcript = String::from_utf8_lossy(&output.stdout);
    let mut results = transcript.split('\x1e');
    for (index, (command, shown)) in steps.iter().enumerate() {
        let Some((text, status)) = results.next().and_then(|it| it.split_once('\x1f')) else {
            return Err(format!("the shell ended at `{command}`: {output}"));
        };
        let lines: Vec<_> = text.lines().map(str::trim_end).collect();
        let status_is_shown = steps.get(index + 1).is_some_and(|(next, _)| next.contains("$?"));
        if !lines_match(shown, &lines) || (status != "0" && shown.is_empty() && !status_is_shown) {
            return Err(format!("`{command}` gave status {status} and this output:\n{text}"));
        }
    }
    Ok(())
}

fn lines_match(shown: &[&str], lines: &[&str]) -> bool {
    match (shown, lines) {
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..]))
        }
        ([first, rest @ ..], [line, later @ ..]) => {
            line_matches(first, line) && lines_match(rest, later)
        }
        _ => shown.is_empty() && lines.is_empty(),
    }
}

fn line_matches(shown: &str, line: &str) -> bool {
    let Some((before, after)) = shown.split_once("...") else { return shown == line };
    line.strip_prefix(before).is_some_and(|rest| {
        (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|tail| line_matches(after, tail))
    })
}

/// How the blocks of one edition become a program. The check has a module of its own, so that it
/// does not lend `core` to examples that forget to require it.
struct Edition {
    info: &'static str,
    number: &'static str,
    require: &'static str,
    check: &'static str,
}

const EDITIONS: [Edition; 2] = [
    Edition {
        info: "lisp",
        number: "3",
        require: r#"(require "check-value.scm")"#,
        check: r#"(require "core")
            (define (check-value actual shown line) &public
              (if (not (eq? actual shown)) (printf "line %s gives %q" line actual)))"#,
    },
    Edition {
        info: "lisp edition1",
        number: "1",
        require: r#"(require "check-value")"#,
        check: r#"(require "core")
            (define (check-value actual shown line)
              (if (not (eq actual shown)) (printf "line %s gives %q" line actual)))"#,
    },
];

fn run_program(sandbox: &Sandbox, page: &Page, edition: &Edition) -> Result<(), String> {
    // Each line keeps its number, so that a compile error points into the page.
    let mut lines = vec![edition.require.to_owned()];
    let (mut printed, mut start) = (String::new(), 0);
    for block in page.blocks.iter().filter(|it| it.info == edition.info) {
        lines.resize(block.line, String::new());
        for line in block.text.lines() {
            if line.starts_with(|it: char| !it.is_whitespace() && it != ';') {
                start = lines.len();
            }
            if let Some((_, text)) = line.split_once(";prints:") {
                printed.extend([text.strip_prefix(' ').unwrap_or(text), "\n"]);
            }
            if let Some((code, value)) = line.split_once(";=>") {
                let value = value.split_once("  ;").map_or(value, |(value, _comment)| value);
                lines.push(format!("{code} {value} {})", lines.len() + 1));
                lines[start].insert_str(0, "(check-value ");
            } else {
                lines.push(line.into());
            }
        }
    }
    if lines.len() == 1 {
        return Ok(());
    }
    sandbox.write("check-value.scm", edition.check).write("page.scm", lines.join("\n"));
    let output = sandbox.program("page.scm", &["--edition", edition.number], &[]);
    if output.status != 0 || output.stdout != printed.as_bytes() || !output.stderr.is_empty() {
        return Err(format!("{output}-- the page shows --\n{printed}"));
    }
    Ok(())
}
