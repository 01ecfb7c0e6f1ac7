//! Tells when a program's errors come from its being read in the wrong edition.

use scam_build::{Choice, Program, Reason, analyze};
use scam_db::{Code, Diagnostic, Module, Site, Span};
use scam_modules::bundled;

use crate::{Root, Workspace};

impl Workspace {
    /// Adds advice to the first error, if the other edition would not have it.
    pub(crate) fn suggest_other_edition(&self, root: &Root, diagnostics: &mut [Diagnostic]) {
        let Some(first) = diagnostics.iter_mut().find(|it| it.code.is_error()) else { return };
        let program = (first.code != Code::Limit).then(|| self.in_other_edition(root));
        let Some(program) = program.flatten() else { return };
        let (this, other) = (root.choice.syntax.edition, root.choice.syntax.edition.other());
        let advice = if self.is_clean(&program) {
            let why = reason(first, root.choice);
            format!(
                "this is valid edition {other}, but is being read as edition {this}, {why}; \
                 pass `--edition {other}`, or put `edition = {other}` in scam.toml"
            )
        } else if matches!(root.choice.reason, Reason::Sign(_) | Reason::Default)
            && is_name_of(&program, first)
        {
            // One slip of the pen can decide the edition, and then there are errors in both.
            let why = reason(first, root.choice);
            format!("edition {other} has that name, but this is read as edition {this}, {why}")
        } else {
            return;
        };
        let help = first.help.take().into_iter().chain([advice]);
        first.help(help.collect::<Vec<_>>().join("\n"));
    }

    fn in_other_edition(&self, root: &Root) -> Option<Program> {
        let (db, mut syntax) = (&self.db, root.choice.syntax);
        syntax.edition = syntax.edition.other();
        let module = match root.module.context(db) {
            Some(_) => self.snippet_module(
                &root.spelling,
                root.module.file(db).text(db).as_bytes(),
                syntax,
                None,
            ),
            None if bundled::is_bundled(db, root.module) => return None,
            None => Module::new(db, root.module.file(db), syntax),
        };
        Some(analyze(db, vec![(module, root.spelling.clone())]))
    }

    /// Warnings count, since edition 1 accepts calls that edition 3 rightly refuses.
    fn is_clean(&self, program: &Program) -> bool {
        let mut own = program.modules().to_vec();
        own.retain(|&module| !bundled::is_bundled(&self.db, module));
        program.diagnostics.iter().all(|it| it.code == Code::NotUtf8)
            && scam_lint::lint(&self.db, program.modules(), &own, &[]).is_empty()
    }
}

/// Whether `error` is about an undefined name that `program` has no trouble with.
fn is_name_of(program: &Program, error: &Diagnostic) -> bool {
    let is_about_use =
        |code| matches!(code, Code::UndefinedName | Code::MalformedForm | Code::ArgumentCount);
    let is_elsewhere = |other: &Diagnostic| {
        is_about_use(other.code)
            && other.span.file == error.span.file
            && other.span.range.intersect(error.span.range).is_none()
    };
    let mut errors = program.diagnostics.iter().filter(|it| it.code != Code::NotUtf8);
    error.code == Code::UndefinedName && errors.all(is_elsewhere)
}

/// Why the edition was chosen. It marks the place that decided in `error`.
fn reason(error: &mut Diagnostic, choice: Choice) -> &'static str {
    let this = choice.syntax.edition;
    match choice.reason {
        Reason::Requested => "as was asked for",
        Reason::Default => "since nothing in it shows its edition",
        Reason::Manifest(file) => {
            let span = Span { file, range: Default::default() };
            error.label(Site::Span(span), format!("this file says edition {this}"));
            "as scam.toml says"
        }
        Reason::Sign(span) => {
            error.label(Site::Span(span), format!("only edition {this} has this"));
            "because of what is marked"
        }
    }
}
