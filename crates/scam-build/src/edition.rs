//! Chooses the edition of a program.

use scam_db::{Diagnostic, File, Module, Span};
use scam_expand::intrinsics;
use scam_ir::{Binding, Name};
use scam_modules::{
    Vocabulary, bundled, detect_edition, find_manifest, find_outside_packages, read_manifest,
};
use scam_syntax::{Edition, ReaderOptions, Syntax, without_options};

use crate::BuildDb;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    pub syntax: Syntax,
    pub reason: Reason,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Requested,
    Manifest(File),
    /// Only this edition has what stands there.
    Sign(Span),
    Default,
}

/// How to read the program whose entry is `file`. A snippet gives the bundled modules that
/// each edition has `preloaded`.
pub fn choose_edition(
    db: &dyn BuildDb,
    file: File,
    requested: Option<Edition>,
    preloaded: Option<fn(Edition) -> &'static [&'static str]>,
) -> Result<Choice, Diagnostic> {
    let manifest = file.path(db).parent().and_then(|folder| find_manifest(db, folder));
    let settings =
        manifest.map(|it| read_manifest(db, it).as_ref().map_err(Clone::clone)).transpose()?;
    let named = settings.and_then(|it| it.edition).zip(manifest);
    let reader = settings.map(|it| it.reader).unwrap_or_default();
    let (edition, reason) = match (requested, named) {
        (Some(edition), _) => (edition, Reason::Requested),
        (None, Some((edition, manifest))) => (edition, Reason::Manifest(manifest)),
        (None, None) if reader != ReaderOptions::default() => {
            let text = without_options(file.text(db), Syntax { edition: Edition::Three, reader });
            detect(db, file, &text, preloaded.unwrap_or(|_| &[]))
        }
        (None, None) => match preloaded {
            Some(preloaded) => detect(db, file, file.text(db), preloaded),
            None => *detect_in_file(db, file),
        },
    };
    Ok(Choice { syntax: Syntax { edition, reader }, reason })
}

/// The edition of `file` as a program of its own. A broken manifest is reported by others.
#[salsa::tracked(returns(copy))]
pub(crate) fn own_edition(db: &dyn BuildDb, file: File) -> Edition {
    choose_edition(db, file, None, None).map_or(Edition::One, |choice| choice.syntax.edition)
}

#[salsa::tracked]
fn detect_in_file(db: &dyn BuildDb, file: File) -> (Edition, Reason) {
    detect(db, file, file.text(db), |_| &[])
}

fn detect(
    db: &dyn BuildDb,
    file: File,
    text: &str,
    preloaded: fn(Edition) -> &'static [&'static str],
) -> (Edition, Reason) {
    let is_local = |name: &str| {
        let found =
            find_outside_packages(db, Module::new(db, file, Syntax::from(Edition::One)), name);
        found.is_some_and(|it| !bundled::is_bundled(db, it) && it.file(db) != file)
    };
    let vocabulary = |edition, required: &[Name]| {
        let names = required.iter().map(Name::as_str).chain(preloaded(edition).iter().copied());
        let from = Module::new(db, file, Syntax::from(edition));
        let modules = names
            .filter_map(|name| find_outside_packages(db, from, name))
            .filter(|&it| bundled::is_bundled(db, it));
        vocabulary(db, edition, modules)
    };
    match detect_edition(text, is_local, vocabulary) {
        Some(sign) => (sign.edition, Reason::Sign(Span { file, range: sign.range })),
        None => (Edition::One, Reason::Default),
    }
}

fn vocabulary(
    db: &dyn BuildDb,
    edition: Edition,
    modules: impl Iterator<Item = Module>,
) -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    for (name, intrinsic) in intrinsics(edition) {
        vocabulary.operators.insert(name.into());
        vocabulary
            .variables
            .extend(matches!(intrinsic, scam_expand::Intrinsic::Variable).then(|| name.into()));
    }
    let prelude = bundled::prelude(db, edition);
    for module in modules.chain(prelude) {
        for export in &db.interface(module).exports {
            vocabulary.operators.insert(export.name.clone());
            if Some(module) == prelude && matches!(export.binding, Binding::Variable { .. }) {
                vocabulary.variables.insert(export.name.clone());
            }
        }
    }
    vocabulary
}
