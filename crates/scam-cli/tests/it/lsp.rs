//! `scam lsp`, driven over standard input and output as an editor would.

mod makefiles;
mod tokens;

use std::{
    collections::HashMap,
    fs,
    io::{BufReader, Write},
    os::unix::fs::symlink,
    process::{Child, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use lsp_server::{ErrorCode, Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::support::{Sandbox, run};

/// How long to wait for the server. Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

const LIB: &str = ";; Says it twice.\n(define (twice s ?gap)\n  &public\n  (.. s gap s))\n";
const MAIN: &str = "(require \"lib.scm\")\n(print \"😀é\" (twice 1))\n";

/// A macro whose every call takes a while and expands to another, so no limit stops it for minutes.
const ENDLESS: &str = r#"(require "core")
    (define (spin n) (if (filter 500000 n) `(forever) (spin (1+ n))))
    (defmacro (forever forms) (spin 1))"#;

struct Editor {
    sandbox: Sandbox,
    server: Child,
    messages: Receiver<Message>,
    /// The URI of the workspace, which is a symbolic link with an awkward name.
    root: String,
    /// What the server says that it can do.
    capabilities: Value,
    last_id: i32,
    /// The last `publishDiagnostics` for each URI.
    published: HashMap<String, Value>,
}

impl Editor {
    /// An editor that can do everything, and that is newer than the server.
    fn start(files: &[(&str, &str)]) -> Editor {
        let formats = ["hologram", "markdown"];
        let signatures = json!({
            "documentationFormat": formats,
            "parameterInformation": { "labelOffsetSupport": true },
        });
        let capabilities = json!({ "textDocument": {
            "codeAction": { "codeActionLiteralSupport": {}, "isPreferredSupport": true },
            "hover": { "contentFormat": formats },
            "signatureHelp": { "signatureInformation": signatures },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1, 9] } },
        }});
        Editor::with(files, "my%20%5B%C3%A9%5D", capabilities)
    }

    /// An editor with these `capabilities`, which spells the name of the workspace as `folder`.
    fn with(files: &[(&str, &str)], folder: &str, capabilities: Value) -> Editor {
        let sandbox = Sandbox::new();
        fs::create_dir(sandbox.path("real")).unwrap();
        symlink("real", sandbox.path("my [é]")).unwrap();
        files.iter().for_each(|(name, text)| _ = sandbox.write(format!("real/{name}"), text));
        let mut command = sandbox.command("scam");
        command.arg("lsp").env_remove("SCAM_STD_PATH").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            while let Some(message) = Message::read(&mut output).unwrap() {
                _ = sender.send(message);
            }
        });
        let root = format!("file://{}{folder}", sandbox.path("").display());
        let mut editor = Editor {
            sandbox,
            server,
            messages,
            root,
            capabilities: Value::Null,
            last_id: 0,
            published: HashMap::new(),
        };
        let params =
            json!({ "rootUri": editor.root, "capabilities": capabilities, "trace": "new" });
        editor.capabilities = editor.ask("initialize", params).unwrap()["capabilities"].take();
        editor.tell("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { format!("{}/{name}", self.root) }
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.write(Notification::new(method.into(), params).into());
    }

    fn write(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn read(&mut self) -> Message {
        let message = self.messages.recv_timeout(PATIENCE).unwrap();
        if let Message::Notification(Notification { method, params }) = &message
            && method == "textDocument/publishDiagnostics"
        {
            self.published.insert(params["uri"].as_str().unwrap().into(), params.clone());
        }
        message
    }

    fn send(&mut self, method: &str, params: Value) {
        self.last_id += 1;
        self.write(Request::new(self.last_id.into(), method.into(), params).into());
    }

    fn response(&mut self) -> Result<Value, ResponseError> {
        loop {
            if let Message::Response(response) = self.read() {
                assert_eq!(response.id, self.last_id.into());
                return response.response_result;
            }
        }
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.send(method, params);
        self.response()
    }

    /// The parameters of any request about a place.
    fn place(&self, name: &str, line: u32, character: u32) -> Value {
        json!({
            "textDocument": { "uri": self.uri(name) },
            "position": { "line": line, "character": character },
            "context": { "includeDeclaration": true },
            "options": { "tabSize": 2, "insertSpaces": true },
            "newName": "double",
        })
    }

    #[track_caller]
    fn at(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        self.ask(&format!("textDocument/{method}"), self.place(name, line, character)).unwrap()
    }

    fn open(&mut self, name: &str, text: &str) {
        let it = json!({ "uri": self.uri(name), "languageId": "scam", "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": it }));
    }

    fn edit(&mut self, name: &str, range: Value, text: &str) {
        let params = json!({
            "textDocument": { "uri": self.uri(name), "version": 2 },
            "contentChanges": [{ "range": range, "text": text }],
        });
        self.tell("textDocument/didChange", params);
    }

    /// Waits until a file's errors have these codes, and gives all its diagnostics.
    fn await_errors(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        loop {
            if let Some(params) = self.published.get(&self.uri(name)) {
                let all = params["diagnostics"].as_array().unwrap();
                let errors = all.iter().filter(|it| it["severity"] == 1);
                if errors.map(|it| it["code"].as_str().unwrap()).eq(codes.iter().copied()) {
                    return all.clone();
                }
            }
            self.read();
        }
    }

    fn location(&self, name: &str, line: u32, start: u32, end: u32) -> Value {
        json!({ "uri": self.uri(name), "range": range(line, start, end) })
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn an_edit_brings_diagnostics_to_the_files_that_depend_on_it() {
    let mut editor = Editor::start(&[("lib.scm", LIB), ("main.scm", MAIN)]);
    editor.open("lib.scm", LIB);
    editor.await_errors("lib.scm", &[]);

    editor.edit("lib.scm", range(1, 9, 14), "twise");
    let error = &editor.await_errors("main.scm", &["undefined-name"])[0];
    assert_eq!(error["range"], range(1, 14, 19));
    assert_eq!(error["message"], "`twice` is not defined\nhelp: did you mean `twise`?");

    // Closing the file drops the edit, which was never saved.
    editor.tell("textDocument/didClose", editor.place("lib.scm", 0, 0));
    editor.await_errors("main.scm", &[]);
}

#[test]
fn open_files_are_linted() {
    let mut editor = Editor::start(&[]);
    editor.open("a.scm", "(let ((idle 1)) 2)");
    let lint = &editor.await_errors("a.scm", &[])[0];
    assert_eq!([&lint["code"], &lint["tags"]], [&json!("unused-name"), &json!([1])]);
    assert_eq!(lint["range"], range(0, 7, 11));
}

#[test]
fn fixes_are_offered_as_code_actions() {
    let mut editor = Editor::start(&[]);
    editor.open("a.scm", "(print \"é\" (car 1))\n(print (cdr 1))");
    let params = json!({
        "textDocument": { "uri": editor.uri("a.scm") },
        "range": range(0, 13, 13),
        "context": { "diagnostics": [] },
    });
    let actions = editor.ask("textDocument/codeAction", params).unwrap();
    let [action] = &actions.as_array().unwrap()[..] else { panic!("{actions}") };
    assert_eq!([&action["title"], &action["kind"]], ["Write `first`", "quickfix"]);
    assert_eq!(action["isPreferred"], true);
    let edits = json!([{ "range": range(0, 12, 15), "newText": "first" }]);
    assert_eq!(action["edit"]["changes"][editor.uri("a.scm")], edits);
}

#[test]
fn module_names_complete_inside_require() {
    let mut editor = Editor::start(&[("sub/lib.scm", LIB), ("scam.toml", "edition = 3")]);
    editor.open("a.scm", "(require \"su\") (print \"su\")");
    let items = editor.at("completion", "a.scm", 0, 12)["items"].take();
    assert_eq!(
        items[0]["textEdit"],
        json!({ "range": range(0, 10, 12), "newText": "sub/lib.scm" })
    );
    assert!(items.as_array().unwrap().iter().any(|it| it["label"] == "core"), "{items}");
    assert_eq!(editor.at("completion", "a.scm", 0, 25), Value::Null);
}

#[test]
fn changes_on_the_disk_are_noticed() {
    let mut editor = Editor::start(&[]);
    editor.open("main.scm", MAIN);
    editor.await_errors("main.scm", &["module-not-found", "undefined-name"]);
    editor.sandbox.write("real/lib.scm", LIB);
    let changes = json!({ "changes": [{ "uri": editor.uri("lib.scm"), "type": 1 }] });
    editor.tell("workspace/didChangeWatchedFiles", changes);
    editor.await_errors("main.scm", &[]);
}

#[test]
fn navigation_crosses_modules_and_counts_utf16() {
    let mut editor = Editor::start(&[("lib.scm", LIB), ("main.scm", MAIN)]);
    editor.open("main.scm", MAIN);
    editor.edit("main.scm", range(1, 11, 11), "😀");
    let (definition, call) =
        (editor.location("lib.scm", 1, 9, 14), editor.location("main.scm", 1, 16, 21));
    assert_eq!(editor.at("definition", "main.scm", 1, 16), definition);
    assert_eq!(editor.at("definition", "main.scm", 0, 12), editor.location("lib.scm", 0, 0, 0));
    assert_eq!(editor.at("references", "lib.scm", 1, 9), json!([definition, call]));
    assert_eq!(editor.at("prepareRename", "main.scm", 1, 21), call["range"]);

    let edits = |it: &Value| json!([{ "range": it["range"], "newText": "double" }]);
    let changes =
        json!({ editor.uri("lib.scm"): edits(&definition), editor.uri("main.scm"): edits(&call) });
    assert_eq!(editor.at("rename", "main.scm", 1, 16)["changes"], changes);

    let found = editor.ask("workspace/symbol", json!({ "query": "TWc" })).unwrap();
    assert_eq!([&found[0]["location"], &found[1]], [&definition, &Value::Null]);
}

#[test]
fn bundled_modules_open_as_read_only_files() {
    let mut editor = Editor::start(&[]);
    editor.open("a.scm", "(require \"core\")\n(reverse [1 2])");
    let target = editor.at("definition", "a.scm", 1, 1);
    let (uri, start) = (target["uri"].as_str().unwrap(), &target["range"]["start"]);
    let [line, column] = ["line", "character"].map(|it| start[it].as_u64().unwrap() as u32);
    let file = uri.strip_prefix("file://").unwrap();
    let text = fs::read_to_string(file).unwrap();
    assert!(file.contains("/home/.cache/scam/"), "{file}");
    assert!(fs::metadata(file).unwrap().permissions().readonly());
    assert!(text.lines().nth(line as usize).unwrap()[column as usize..].starts_with("reverse"));

    editor.open(uri, &text);
    let references = editor.at("references", uri, line, column);
    assert!(references.as_array().unwrap().contains(&editor.location("a.scm", 1, 1, 8)));
    let refusal = editor.ask("textDocument/prepareRename", editor.place("a.scm", 1, 1));
    assert!(refusal.unwrap_err().message.contains("bundled library"));
}

#[test]
fn hover_and_signature_help_explain_a_call() {
    let mut editor = Editor::start(&[("lib.scm", LIB)]);
    editor.open("main.scm", "(require \"lib.scm\")\n(twice (sort 1) ");
    let hover = "```scheme\n(twice s ?gap)\n```\n\npublic function from `\"lib.scm\"`\n\n\
                 Says it twice.\n\n```make\n'twice = $1$2$1\n```";
    assert_eq!(editor.at("hover", "main.scm", 1, 3)["contents"]["value"], hover);

    let help = editor.at("signatureHelp", "main.scm", 1, 16);
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(
        help["signatures"][0]["parameters"],
        json!([{ "label": [7, 8] }, { "label": [9, 13] }])
    );
    assert_eq!(
        editor.at("signatureHelp", "main.scm", 1, 13)["signatures"][0]["label"],
        "(sort LIST)"
    );
}

#[test]
fn completion_adds_the_missing_require() {
    let mut editor =
        Editor::start(&[("sub/lib.scm", LIB), ("old.scm", "(define (twist) &inline 1)")]);
    let mut complete = |name, text: &str, label: &str| {
        editor.open(name, text);
        let list = editor.at("completion", name, 1, 99);
        list["items"].as_array()?.iter().find(|it| it["label"] == label).cloned()
    };
    let text = "(require \"core\") ; why\n(define (f ?twin) (twi";
    let local = complete("a.scm", text, "twin").unwrap();
    assert_eq!(local["textEdit"]["range"], range(1, 19, 22));
    assert_eq!(local["additionalTextEdits"], Value::Null);
    let edit = json!([{ "range": range(0, 22, 22), "newText": "\n(require \"sub/lib.scm\")" }]);
    assert_eq!(complete("a.scm", text, "twice").unwrap()["additionalTextEdits"], edit);
    assert_eq!(complete("a.scm", text, "twist"), None, "it is of the other edition");

    let edit = json!([{ "range": range(0, 0, 0), "newText": "(require \"../old\")\n\n" }]);
    let text = ";; Doc.\n(define (f) (twi";
    assert_eq!(complete("sub/b.scm", text, "twist").unwrap()["additionalTextEdits"], edit);
    assert_eq!(complete("c.scm", "\n; pri", "print"), None);
}

#[test]
fn a_buffer_with_no_file_has_symbols_and_is_formatted() {
    let (mut editor, name) = (Editor::start(&[]), "untitled:Untitled-1");
    editor.open(name, "(define (outer)\r\n(define inner 1))\r\n(define `two 2)\r\n");
    let symbols = editor.at("documentSymbol", name, 0, 0);
    let names = [&symbols[0], &symbols[0]["children"][0], &symbols[1]].map(|it| &it["name"]);
    assert_eq!(names, ["outer", "inner", "two"]);
    assert_eq!(
        editor.at("formatting", name, 0, 0),
        json!([{ "range": range(1, 0, 0), "newText": "  " }])
    );

    editor.edit(name, range(2, 14, 15), "");
    assert_eq!(editor.at("formatting", name, 0, 0), Value::Null);
}

#[test]
fn a_module_takes_the_edition_of_its_program() {
    let lib = "(define size 1)";
    let mut editor = Editor::start(&[("lib.scm", lib), ("main.scm", "(require \"lib\")")]);
    let make =
        |editor: &mut Editor| editor.at("hover", "lib.scm", 0, 9)["contents"]["value"].to_string();
    assert!(make(&mut editor).contains("\\nsize := 1"));
    editor.open("main.scm", "(require \"lib.scm\")");
    assert!(make(&mut editor).contains("\\n'size := 1"));
}

#[test]
fn opening_a_file_runs_no_command() {
    let macros = r#"(print "noise") (defmacro (m forms) (shell "touch ran") `1)"#;
    let mut editor = Editor::start(&[("m.scm", macros)]);
    editor.open("a.scm", "(require \"m.scm\")\n(m)");
    assert_eq!(editor.await_errors("a.scm", &[])[0]["code"], "macro-not-run");
    editor.at("hover", "a.scm", 1, 1);
    assert!(!editor.sandbox.path("ran").exists());
}

#[test]
fn work_is_cancelled_by_a_request_or_an_edit() {
    let mut editor = Editor::start(&[("m.scm", ENDLESS)]);
    editor.open("a.scm", "(require \"m.scm\")\n(forever)");

    editor.send("textDocument/hover", editor.place("a.scm", 1, 1));
    editor.tell("$/cancelRequest", json!({ "id": editor.last_id }));
    assert_eq!(editor.response().unwrap_err().code, ErrorCode::RequestCanceled as i32);

    editor.send("textDocument/hover", editor.place("a.scm", 1, 1));
    editor.edit("a.scm", range(1, 1, 8), "print");
    assert_eq!(editor.response().unwrap_err().code, ErrorCode::ContentModified as i32);
    editor.await_errors("a.scm", &[]);
    assert_eq!(editor.at("hover", "a.scm", 1, 1)["range"], range(1, 1, 6));
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::start(&[]);
    editor.tell("textDocument/didOpen", json!({}));
    let mut code = |method, params| editor.ask(method, params).unwrap_err().code;
    assert_eq!(code("no/such", json!({})), ErrorCode::MethodNotFound as i32);
    assert_eq!(code("textDocument/hover", json!({})), ErrorCode::InvalidParams as i32);
    let absent = editor.ask("textDocument/hover", editor.place("absent.scm", 0, 0));
    assert!(absent.unwrap_err().message.contains("no such file"));

    editor.ask("shutdown", Value::Null).unwrap();
    editor.tell("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::start(&[]);
    drop(editor.server.stdin.take());
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

#[test]
fn half_a_surrogate_pair_is_one_column() {
    let mut editor = Editor::start(&[]);
    let text = r#"(print \"\ud83d \ude00 \ud83d\ude00 \\ud83d\" oops)"#;
    let document =
        json!({ "uri": editor.uri("a.scm"), "languageId": "", "version": 1, "text": "TEXT" });
    let message =
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } });
    let message = framed(message.to_string().replace("TEXT", text).as_bytes());
    editor.server.stdin.as_mut().unwrap().write_all(&message).unwrap();
    let diagnostics = editor.await_errors("a.scm", &["undefined-name"]);
    assert_eq!(diagnostics[0]["range"], range(0, 23, 27));
}

#[test]
fn malformed_messages_are_answered_or_skipped() {
    let input = [
        framed(br#"{"id":7,"result":null}"#),
        framed(br#"{"id":1,"method":"initialize","params":{}}"#),
        framed(b"{ not JSON"),
        framed(&b"[".repeat(100_000)),
        framed(b"[]"),
        framed(br#"{"id":2,"method":3}"#),
        framed(br#"{"id":2.5,"method":"shutdown"}"#),
        framed(b"{\"method\":\"caf\xe9\"}"),
        b"no header\nContent-Length: many\r\n\r\n{}".to_vec(),
        b"Content-Length: 1\r\n\r\n{}".to_vec(),
        framed(br#"{"id":4,"method":"shutdown"}"#),
        framed(br#"{"method":"exit"}"#),
    ];
    let sandbox = Sandbox::new();
    let output = run(sandbox.command("scam").arg("lsp"), &input.concat()).success();
    let answers = output.split("Content-Length:").filter_map(|it| it.split_once("\r\n\r\n"));
    let answers = answers.map(|(_, body)| serde_json::from_str::<Value>(body).unwrap());
    let mut answers: Vec<_> =
        answers.map(|it| format!("{} {}", it["id"], it["error"]["code"])).collect();
    answers.sort();
    let expected =
        "1 null, 2 -32600, 2.5 -32600, 4 null, null -32600, null -32700, null -32700, null -32700";
    assert_eq!(answers.join(", "), expected);
}

#[test]
fn an_editor_that_escapes_nothing_gets_its_own_uris_back() {
    let mut editor = Editor::with(&[], "my [é]", json!({}));
    let name = "100% #1?.scm";
    editor.open(name, "(define (f) 1)\n(f (oops))");
    editor.await_errors(name, &["undefined-name"]);
    assert_eq!(editor.at("definition", name, 1, 1), editor.location(name, 0, 9, 10));
    assert!(editor.at("rename", name, 1, 1)["changes"][editor.uri(name)].is_array());
}

#[test]
fn an_editor_without_capabilities_gets_the_plain_forms() {
    let mut editor = Editor::with(&[("lib.scm", LIB)], "real", json!({}));
    editor.open("main.scm", "(require \"lib.scm\")\n(define (f) (let ((idle 1)) (twice )))");
    let diagnostics = editor.await_errors("main.scm", &["argument-count"]);
    assert!(diagnostics[0]["message"].as_str().unwrap().contains("lib.scm:2: `twice` is defined"));
    assert!(
        diagnostics.iter().all(|it| it["tags"].is_null() && it["relatedInformation"].is_null())
    );

    let hover = &editor.at("hover", "main.scm", 1, 30)["contents"];
    assert_eq!(hover["kind"], "plaintext");
    assert!(hover["value"].as_str().unwrap().starts_with("(twice s ?gap)\n"));
    let signature = &editor.at("signatureHelp", "main.scm", 1, 35)["signatures"][0];
    assert_eq!(signature["parameters"], json!([{ "label": "s" }, { "label": "?gap" }]));
    assert_eq!(signature["documentation"], "Says it twice.");
    let symbols = editor.at("documentSymbol", "lib.scm", 0, 0);
    assert_eq!(symbols[0]["location"]["uri"], editor.uri("lib.scm"));
    assert!(signature["activeParameter"].is_null());

    editor.open("a.scm", "(car 1)");
    let params = json!({
        "textDocument": { "uri": editor.uri("a.scm") },
        "range": range(0, 0, 7),
        "context": { "diagnostics": [] },
    });
    assert_eq!(editor.ask("textDocument/codeAction", params).unwrap(), json!([]));
}

#[test]
fn a_rename_leaves_ignored_files_and_removed_folders_alone() {
    let user = "(require \"../real/lib.scm\") (twice 1)";
    let files =
        [("lib.scm", LIB), (".gitignore", "old.scm"), ("old.scm", MAIN), ("../b/b.scm", user)];
    let mut editor = Editor::start(&files);
    let other =
        json!([{ "uri": format!("file://{}", editor.sandbox.path("b").display()), "name": "b" }]);
    for (added, removed, files) in [(&other, &json!([]), 2), (&json!([]), &other, 1)] {
        let event = json!({ "event": { "added": added, "removed": removed } });
        editor.tell("workspace/didChangeWorkspaceFolders", event);
        let changes = &editor.at("rename", "lib.scm", 1, 9)["changes"];
        assert_eq!(changes.as_object().unwrap().len(), files, "{changes}");
    }
}

#[test]
fn requests_outlive_changes_to_other_files_on_a_few_threads() {
    let mut editor = Editor::start(&[("m.scm", ENDLESS)]);
    editor.open("a.scm", "(require \"m.scm\")\n(forever)");
    (0..100).for_each(|_| editor.send("textDocument/hover", editor.place("a.scm", 1, 1)));
    editor.open("other.scm", "(print 1)");
    editor.tell("$/cancelRequest", json!({ "id": editor.last_id }));
    assert_eq!(editor.response().unwrap_err().code, ErrorCode::RequestCanceled as i32);
    if let Ok(threads) = fs::read_dir(format!("/proc/{}/task", editor.server.id())) {
        assert!(threads.count() < 20);
    }

    editor.sandbox.write("real/m.scm", "(defmacro (forever forms) `42)");
    let changes = json!({ "changes": [{ "uri": editor.uri("m.scm"), "type": 2 }] });
    editor.tell("workspace/didChangeWatchedFiles", changes);
    let mut answers = 0;
    while answers < 99 {
        if let Message::Response(response) = editor.read() {
            assert!(response.response_result.unwrap().to_string().contains("42"));
            answers += 1;
        }
    }
}
