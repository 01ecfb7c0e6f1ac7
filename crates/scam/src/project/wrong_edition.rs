//! Tells when a program's errors come from its being read in the wrong edition.

use scam_build::{Choice, Reason, analyze};
use scam_db::{Code, Db, Diagnostic, Site, Span};
use scam_modules::bundled;

use super::{Project, Root};

impl Project {
    /// Adds advice to the first error, if the other edition would not have it.
    pub(super) fn suggest_other_edition(&self, root: &Root, diagnostics: &mut [Diagnostic]) {
        if let Some(first) = diagnostics.iter_mut().find(|it| it.code.is_error())
            && first.code != Code::Limit
            && let Some(others) = self.errors_in_other_edition(root)
        {
            // One slip of the pen can decide the edition, and then there are errors in both.
            let is_about_use = |code| {
                matches!(code, Code::UndefinedName | Code::MalformedForm | Code::ArgumentCount)
            };
            let is_elsewhere = |other: &Diagnostic| {
                is_about_use(other.code)
                    && other.span.file == first.span.file
                    && other.span.range.intersect(first.span.range).is_none()
            };
            if others.is_empty() || (is_about_use(first.code) && others.iter().all(is_elsewhere)) {
                blame_edition(first, root.choice);
            }
        }
    }

    fn errors_in_other_edition(&self, root: &Root) -> Option<Vec<Diagnostic>> {
        let (db, mut syntax) = (&self.db, root.choice.syntax);
        syntax.edition = syntax.edition.other();
        let module = match root.module.context(db) {
            Some(_) => self.entry_module(
                &root.spelling,
                root.module.file(db).text(db).as_bytes(),
                syntax,
                None,
            ),
            None if bundled::is_bundled(db, root.module) => return None,
            None => db.module(root.module.file(db), syntax),
        };
        let mut errors = analyze(db, vec![(module, root.spelling.clone())]).diagnostics;
        errors.retain(|it| it.code != Code::NotUtf8);
        Some(errors)
    }
}

fn blame_edition(error: &mut Diagnostic, choice: Choice) {
    let (this, other) = (choice.syntax.edition, choice.syntax.edition.other());
    let why = match choice.reason {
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
    };
    let advice = format!(
        "this is valid edition {other}, but is being read as edition {this}, {why}; \
         pass `--edition {other}`, or put `edition = {other}` in scam.toml"
    );
    error.help = Some(error.help.take().map_or(advice.clone(), |help| format!("{help}\n{advice}")));
}
