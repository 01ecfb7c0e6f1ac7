//! The language server in a makefile, and across the border into SCAM.

use scam::{Options, Project};
use serde_json::{Value, json};

use super::{Editor, LIB, range};

const MANIFEST: &str = "[[library]]\nsource = 'lib.scm'\noutput = 'lib.mk'";

const MAKEFILE: &str = "\
include lib.mk parts/rules.mk
# Where it all goes.
OUT := build
all: $(OUT)/app main.o
\techo é $(call twice,a,$(sort b))
";

const RULES: &str = "\
$(OUT)/app: ; true
%.o: %.c ; true
define template
$1: ; echo $$(call twice,$1)
endef
";

fn start() -> Editor {
    let mut editor = Editor::start(&[
        ("scam.toml", MANIFEST),
        ("lib.scm", LIB),
        ("Makefile", MAKEFILE),
        ("parts/rules.mk", RULES),
        ("other/Makefile", "twice = $1$1\nX := $(call twice,a)\n"),
    ]);
    editor.open("Makefile", MAKEFILE);
    editor
}

/// Waits until the codes of the diagnostics of `name` are these.
fn await_codes(editor: &mut Editor, name: &str, codes: &[&str]) {
    let has_codes = |params: &Value| {
        params["diagnostics"].as_array().unwrap().iter().map(|it| &it["code"]).eq(codes)
    };
    while !editor.published.get(&editor.uri(name)).is_some_and(has_codes) {
        editor.read();
    }
}

fn labels(completions: Value) -> Vec<String> {
    let items = completions["items"].as_array().unwrap().iter();
    items.map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn warnings_follow_edits_on_both_sides() {
    let mut editor = start();
    await_codes(&mut editor, "Makefile", &[]);
    editor.open("lib.scm", LIB);
    editor.edit("lib.scm", range(1, 9, 14), "twise");
    await_codes(&mut editor, "Makefile", &["unknown-function"]);

    let params = json!({
        "textDocument": { "uri": editor.uri("Makefile") },
        "range": range(4, 16, 16),
        "context": { "diagnostics": [] },
    });
    let actions = editor.ask("textDocument/codeAction", params).unwrap();
    let edits = &actions[0]["edit"]["changes"][editor.uri("Makefile")];
    assert_eq!(*edits, json!([{ "range": range(4, 15, 20), "newText": "twise" }]));
    editor.edit("Makefile", range(4, 15, 20), "twise");
    await_codes(&mut editor, "Makefile", &[]);
}

#[test]
fn the_editor_can_say_that_a_file_is_a_makefile() {
    let mut editor = Editor::start(&[]);
    let uri = editor.uri("rules");
    let it = json!({ "uri": uri, "languageId": "makefile", "version": 1, "text": "X = $HOME" });
    editor.tell("textDocument/didOpen", json!({ "textDocument": it }));
    await_codes(&mut editor, "rules", &["one-letter-variable"]);
    assert_eq!(editor.at("formatting", "rules", 0, 0), Value::Null);
}

#[test]
fn definitions_of_variables_targets_files_and_exports() {
    let mut editor = start();
    let places = [
        (("Makefile", 3, 8), ("Makefile", 2, 0, 3)),
        (("parts/rules.mk", 0, 3), ("Makefile", 2, 0, 3)),
        (("Makefile", 3, 13), ("parts/rules.mk", 0, 0, 10)),
        (("Makefile", 3, 18), ("parts/rules.mk", 1, 0, 3)),
        (("Makefile", 0, 20), ("parts/rules.mk", 0, 0, 0)),
        (("Makefile", 4, 16), ("lib.scm", 1, 9, 14)),
    ];
    for ((from, line, column), (to, to_line, start, end)) in places {
        let expected = editor.location(to, to_line, start, end);
        assert_eq!(editor.at("definition", from, line, column), expected);
    }
    assert_eq!(editor.at("definition", "Makefile", 4, 2), Value::Null);
}

#[test]
fn hover_and_signature_help_have_the_doc_comment() {
    let mut editor = start();
    let mut hover =
        |line, column| editor.at("hover", "Makefile", line, column)["contents"]["value"].take();
    assert_eq!(
        hover(4, 16),
        "```make\n$(call twice,s,?gap)\n```\n\nfunction of `lib.mk`, from lib.scm:2\n\nSays it twice."
    );
    assert_eq!(
        hover(3, 8),
        "```make\nOUT := build\n```\n\nvariable, from Makefile:3\n\nWhere it all goes."
    );

    let help = editor.at("signatureHelp", "Makefile", 4, 23);
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(
        help["signatures"][0]["parameters"],
        json!([{ "label": [13, 14] }, { "label": [15, 19] }])
    );
    assert_eq!(help["signatures"][0]["documentation"]["value"], "Says it twice.");
    assert_eq!(
        editor.at("signatureHelp", "Makefile", 4, 30)["signatures"][0]["label"],
        "$(sort LIST)"
    );
    editor.edit("Makefile", range(5, 0, 0), "X := $(call twice,");
    assert_eq!(editor.at("signatureHelp", "Makefile", 5, 18)["activeParameter"], 0);
}

#[test]
fn completion_goes_by_the_place() {
    let mut editor = start();
    editor.edit("Makefile", range(5, 0, 0), "X := $(call t\nY := $(ou\nb: al\nZ := $$(t # $(t");
    assert_eq!(labels(editor.at("completion", "Makefile", 5, 13)), ["twice", "template", "OUT"]);
    let completions = editor.at("completion", "Makefile", 6, 9);
    assert_eq!(completions["items"][0]["textEdit"]["range"], range(6, 7, 9));
    assert_eq!(labels(completions), ["OUT", "filter-out"]);
    assert_eq!(labels(editor.at("completion", "Makefile", 7, 5)), ["all"]);
    assert_eq!(editor.at("completion", "Makefile", 8, 9), Value::Null);
    assert_eq!(editor.at("completion", "Makefile", 8, 15), Value::Null);
}

#[test]
fn references_and_rename_of_an_export_cross_the_border() {
    let mut editor = start();
    let places = [("Makefile", 4, 15, 20), ("lib.scm", 1, 9, 14), ("parts/rules.mk", 3, 19, 24)];
    let locations = places.map(|(name, line, start, end)| editor.location(name, line, start, end));
    for (name, line, start, _) in places {
        assert_eq!(editor.at("references", name, line, start), json!(locations));
        let changes = editor.at("rename", name, line, start)["changes"].take();
        assert_eq!(changes.as_object().unwrap().len(), places.len());
        for location in &locations {
            let edits = json!([{ "range": location["range"], "newText": "double" }]);
            assert_eq!(changes[location["uri"].as_str().unwrap()], edits);
        }
    }
}

#[test]
fn a_rename_that_would_break_a_makefile_is_refused() {
    let mut editor = start();
    let refusals = [
        ("lib.scm", 1, 9, "OUT", "already a variable, at Makefile:3:1"),
        ("lib.scm", 1, 9, "intcmp", "Make's own function"),
        ("lib.scm", 1, 9, "a=b", "cannot call"),
        ("Makefile", 2, 0, "DIR", "only the export of a library"),
    ];
    for (name, line, column, new_name, reason) in refusals {
        let mut params = editor.place(name, line, column);
        params["newName"] = new_name.into();
        let error = editor.ask("textDocument/rename", params).unwrap_err();
        assert!(error.message.contains(reason), "{}", error.message);
    }
}

#[test]
fn symbols_are_variables_and_targets() {
    let symbols = start().at("documentSymbol", "parts/rules.mk", 0, 0);
    let names: Vec<_> = symbols.as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["$(OUT)/app", "%.o", "template"]);
}

#[test]
fn every_question_has_an_answer_while_a_makefile_is_typed() {
    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("scam.toml", format!("{MANIFEST}\n[check]\noldest-make = '3.81'"));
    project.set_file("lib.scm", LIB);
    let more = "export É ?= $(shell $é $Hé) # é\nifeq ($(twice \\\n é),$(eval é != 1))\nelse\nendif\n.if é";
    let text = format!("\u{feff}{MAKEFILE}{RULES}{more}");
    for (end, _) in text.char_indices() {
        project.set_file("Makefile", &text[..end]);
        project.lints("Makefile");
        project.document_symbols("Makefile").unwrap();
        project.symbol_at("Makefile", end).unwrap();
        project.references("Makefile", end).unwrap();
        project.completions("Makefile", end).unwrap();
        project.call_at("Makefile", end).unwrap();
    }
}
