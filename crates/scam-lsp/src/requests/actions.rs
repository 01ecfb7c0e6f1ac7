//! The fixes that diagnostics suggest, as code actions.

use std::collections::HashMap;

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, WorkspaceEdit};

use super::Answer;
use crate::{diagnostics::convert, view::View};

pub(super) fn code_actions(view: &View<'_>, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
    let (uri, asked) = (params.text_document.uri, params.range);
    let is_wanted =
        |kind: &CodeActionKind| CodeActionKind::QUICKFIX.as_str().starts_with(kind.as_str());
    let wants_fixes = params.context.only.is_none_or(|kinds| kinds.iter().any(is_wanted));
    if !wants_fixes || !view.client.code_action_literals {
        return Ok(Vec::new());
    }
    let path = view.documents.path(&uri);
    let mut actions = Vec::new();
    for diagnostic in view.project.diagnostics(&path).into_iter().chain(view.project.lints(&path)) {
        let range = view.range(&diagnostic.location);
        let is_here = range.start <= asked.end && asked.start <= range.end;
        if !is_here || view.path(&diagnostic.location) != path {
            continue;
        }
        actions.extend(diagnostic.fixes.iter().map(|fix| {
            let edits = fix.edits.iter().map(|edit| view.edit(edit)).collect();
            CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![convert(view, &diagnostic)]),
                edit: Some(WorkspaceEdit::new(HashMap::from([(uri.clone(), edits)]))),
                is_preferred: view.client.preferred_actions.then_some(fix.is_safe),
                ..Default::default()
            }
        }));
    }
    Ok(actions)
}
