//! Diagnostics for the open documents, and for every program that one of them is a part of.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    path::{Path, PathBuf},
};

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    PublishDiagnosticsParams,
};
use scam::{Diagnostic, Label, Severity};

use crate::{
    library::{Library, is_bundled},
    view::View,
};

/// The diagnostics of each document, keyed by its URI.
pub(crate) type Report = BTreeMap<String, PublishDiagnosticsParams>;

/// The diagnostics that the editor is showing.
#[derive(Default)]
pub(crate) struct Published {
    report: Report,
}

impl Published {
    /// Records `report` as shown, and gives the notifications that make the editor show it.
    pub(crate) fn update(&mut self, report: Report) -> Vec<PublishDiagnosticsParams> {
        let old = std::mem::replace(&mut self.report, report);
        let changed = self.report.iter().filter(|(uri, now)| old.get(*uri) != Some(now));
        let gone = old.iter().filter(|(uri, _)| !self.report.contains_key(*uri));
        let cleared =
            gone.map(|(_, it)| PublishDiagnosticsParams::new(it.uri.clone(), vec![], None));
        cleared.chain(changed.map(|(_, it)| it.clone())).collect()
    }
}

/// Computes the diagnostics. The report lists each open document, even one that has none.
pub(crate) fn compute(view: &View<'_>) -> Report {
    let is_editable =
        |path: &Path| !is_bundled(path) || matches!(view.documents.library, Library::Source(_));
    let open: Vec<_> = view.documents.open.iter().filter(|(path, _)| is_editable(path)).collect();
    let mut report = Report::new();
    for (_, it) in &open {
        let params = PublishDiagnosticsParams::new(it.uri.clone(), Vec::new(), Some(it.version));
        report.insert(it.uri.to_string(), params);
    }

    let open: Vec<_> = open.into_iter().map(|(path, _)| path.clone()).collect();
    let errors = programs(view, &open).into_iter().flat_map(|it| view.project.diagnostics(it));
    let lints = open.iter().flat_map(|path| view.project.lints(path));
    let mut seen = HashSet::new();
    for diagnostic in errors.chain(lints) {
        let Diagnostic { location, code, message, .. } = &diagnostic;
        let path = view.path(location);
        if is_editable(&path)
            && seen.insert((path, location.range.clone(), *code, message.clone()))
            && let Ok(uri) = view.uri(location)
        {
            let file = report.entry(uri.to_string());
            let file = file.or_insert_with(|| PublishDiagnosticsParams::new(uri, Vec::new(), None));
            file.diagnostics.push(convert(view, &diagnostic));
        }
    }
    report
}

/// The `open` files, and then the entry modules of their programs: the files that lead to an open
/// one and that nothing requires.
fn programs(view: &View<'_>, open: &[PathBuf]) -> Vec<PathBuf> {
    let (root, files) = (view.project.root(), view.project.source_files());
    let above: HashMap<_, _> =
        files.iter().map(|file| (root.join(&file.path), &file.required_by)).collect();
    let (mut seen, mut entries) = (HashSet::new(), BTreeSet::new());
    let mut pending = open.to_vec();
    while let Some(path) = pending.pop() {
        let Some(requirers) = above.get(&path).filter(|_| seen.insert(path.clone())) else {
            continue;
        };
        pending.extend(requirers.iter().map(|it| root.join(it)));
        if requirers.is_empty() && !open.contains(&path) {
            entries.insert(path);
        }
    }
    open.iter().cloned().chain(entries).collect()
}

pub(crate) fn convert(view: &View<'_>, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let related = diagnostic.labels.iter().filter_map(|label| {
        let location = view.location(&label.location).ok()?;
        Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
    });
    let mut message = diagnostic.message.clone();
    if !view.client.related_information {
        for Label { location, message: note, .. } in &diagnostic.labels {
            message += &format!("\n{}:{}: {note}", location.path.display(), location.line);
        }
    }
    message.extend(diagnostic.help.iter().map(|help| format!("\nhelp: {help}")));
    let is_dead_code = ["unused", "unreachable"].iter().any(|it| diagnostic.code.starts_with(it));
    lsp_types::Diagnostic {
        range: view.range(&diagnostic.location),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            _ => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.into())),
        source: Some("scam".into()),
        message,
        related_information: Some(related.collect::<Vec<_>>())
            .filter(|it| view.client.related_information && !it.is_empty()),
        tags: (is_dead_code && view.client.fades_dead_code)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
