//! What an edit makes salsa compute again, from salsa's own events.

use std::{
    path::Path,
    sync::{Arc, Mutex},
};

use salsa::{Database as _, DatabaseKeyIndex, EventKind, plumbing::FromId};
use scam_build::{Database, Setup, compile, with_large_stack};
use scam_db::{Compilation, Db, Module, Settings};
use scam_store::Cache;
use scam_syntax::{Edition, Syntax};

const EDITIONS: [Edition; 2] = [Edition::One, Edition::Three];

/// `main` requires `left`, `right` and `other`; `left` and `right` require `base`. The text is
/// edition 3, and [`Project::set`] translates it.
const FILES: [(&str, &str); 5] = [
    (
        "base",
        r#";; The base.
(define (helper x) (let ((y (concat x x))) (concat y y)))
(define `(tag x) &public (let ((y (shell x))) (concat "tag:" y y)))
(define (greet name) &public (concat "hello " (helper name)))
(define (spare a) &public a)
"#,
    ),
    ("left", r#"(require "base.scm") (define (left) &public (tag (greet "l")))"#),
    ("right", r#"(require "base.scm") (define (right) &public (greet "r"))"#),
    ("other", r#"(define (other) &public "other")"#),
    (
        "main",
        r#"(require "left.scm") (require "right.scm") (require "other.scm")
(define (main argv) (print (left) (right) (other)))"#,
    ),
];

#[test]
fn an_edit_that_keeps_the_interface_expands_one_module() {
    let edits = [
        ("hello ", "goodbye "),
        (";; The base.", ";; Another comment."),
        (";; The base.", "\n\n;; The base."),
        ("(helper x) (let (", "(helper x) (let ((z x) "),
        (";; The base.", "(define (private) 1)"),
    ];
    for edition in EDITIONS {
        for (old, new) in edits {
            // Edition 1 exports every definition that does not say otherwise.
            let flag = if edition == Edition::One { "(private) &private" } else { "(private)" };
            let mut project = Project::built(edition, None);
            project.edit("base", old, &new.replace("(private)", flag));
            assert_eq!(project.build().of("expand"), ["base"], "{edition}: {new}");
        }
    }
}

#[test]
fn a_changed_macro_or_arity_expands_just_the_importers() {
    for edition in EDITIONS {
        for (old, new) in [("tag:", "label:"), ("(spare a)", "(spare a b)")] {
            let mut project = Project::built(edition, None);
            project.edit("base", old, new);
            assert_eq!(project.build().of("expand"), ["base", "left", "right"], "{edition}: {new}");
        }
    }
}

#[test]
fn only_changed_code_is_generated_again() {
    for edition in EDITIONS {
        let mut project = Project::built(edition, None);
        project.edit("base", ";; The base.", "\n;; Moved down.");
        assert_eq!(project.build().of("generate"), [""; 0]);
        project.edit("base", "tag:", "label:");
        let computed = project.build();
        assert_eq!(computed.of("parse"), ["base"]);
        assert!(computed.of("generate").contains(&"left"));
        assert!(!computed.of("generate").contains(&"right"));
    }
}

#[test]
fn saving_the_same_text_computes_nothing() {
    let mut project = Project::built(Edition::Three, None);
    project.edit("base", "hello", "hello");
    assert_eq!(project.build().0, []);
}

#[test]
fn a_new_namespace_expands_nothing() {
    let mut project = Project::built(Edition::One, None);
    project.settings.namespace = "ns.".into();
    let computed = project.build();
    assert_eq!(computed.of("expand"), [""; 0]);
    assert_eq!(computed.of("resolve_namespaces").len(), FILES.len());
}

#[test]
fn another_process_expands_only_what_the_cache_lacks() {
    for edition in EDITIONS {
        let folder = tempfile::tempdir().unwrap();
        Project::built(edition, Some(folder.path()));
        let after = |old: &str, new: &str| {
            let mut project = Project::new(edition, Some(folder.path()));
            project.edit("base", old, new);
            project.build()
        };
        assert_eq!(after("hello", "hello").of("parse"), [""; 0]);
        assert_eq!(after("hello", "goodbye").of("expand"), ["base"]);
        assert_eq!(after("tag:", "label:").of("expand"), ["base", "left", "right"]);
    }
}

struct Project {
    db: Database,
    edition: Edition,
    settings: Settings,
    executed: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
}

/// The queries that ran, each with the name of its module.
struct Computed(Vec<(String, String)>);

impl Project {
    fn new(edition: Edition, build_dir: Option<&Path>) -> Project {
        let executed = Arc::<Mutex<Vec<_>>>::default();
        let log = executed.clone();
        let db = Database::new(Setup {
            root: "/".into(),
            cache: build_dir.map(|folder| Cache::new(folder, 1 << 20)),
            on_event: Some(Box::new(move |event| {
                if let EventKind::WillExecute { database_key } = event.kind {
                    log.lock().unwrap().push(database_key);
                }
            })),
            ..Setup::default()
        });
        let mut project = Project { db, edition, settings: Settings::default(), executed };
        FILES.iter().for_each(|(name, text)| project.set(name, text));
        project
    }

    fn built(edition: Edition, build_dir: Option<&Path>) -> Project {
        let mut project = Project::new(edition, build_dir);
        assert_eq!(project.build().of("expand"), ["base", "left", "main", "other", "right"]);
        project
    }

    fn set(&mut self, name: &str, text: &str) {
        let text = match self.edition {
            Edition::One => text.replace(".scm", "").replace(" &public", ""),
            Edition::Three => text.to_owned(),
        };
        self.db.set_file(Path::new(&format!("/{name}.scm")), Some(text.into()));
    }

    fn edit(&mut self, name: &str, old: &str, new: &str) {
        let text = self.db.file(Path::new(&format!("/{name}.scm"))).text(&self.db).to_owned();
        assert!(text.contains(old));
        self.set(name, &text.replace(old, new));
    }

    fn build(&mut self) -> Computed {
        let db = &self.db;
        let main = Module::new(db, db.file(Path::new("/main.scm")), Syntax::from(self.edition));
        let program = with_large_stack(|| {
            compile(db, vec![(main, "main.scm".into())], &self.settings, &|_| {})
        });
        assert_eq!(program.diagnostics, []);

        let executed = std::mem::take(&mut *self.executed.lock().unwrap());
        let named = executed.into_iter().filter_map(|key| {
            let query = db.ingredient_debug_name(key.ingredient_index());
            let module = match &*query {
                "parse" | "expand" => Module::from_id(key.key_index()),
                "resolve_namespaces" | "generate" => {
                    Compilation::from_id(key.key_index()).module(db)
                }
                _ => return None,
            };
            Some((query.into_owned(), module.path(db).file_stem()?.to_str()?.to_owned()))
        });
        Computed(named.collect())
    }
}

impl Computed {
    fn of(&self, query: &str) -> Vec<&str> {
        let mut modules: Vec<&str> =
            self.0.iter().filter(|(it, _)| it == query).map(|(_, module)| &**module).collect();
        modules.sort_unstable();
        modules
    }
}
