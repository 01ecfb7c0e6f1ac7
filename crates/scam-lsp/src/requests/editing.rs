//! Requests that propose changes to the text.

use std::collections::HashMap;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, DocumentFormattingParams, Range,
    RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use scam::{ModuleCompletions, Symbol, SymbolKind};

use super::{Answer, reading::documentation};
use crate::{lines::Lines, view::View};

pub(super) fn completion(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Option<CompletionList>> {
    let (path, offset) = view.place(&params)?;
    if let Some(modules) = view.project.module_completions(&path, offset)? {
        return Ok(Some(module_names(view, modules)));
    }
    let Some(completions) = view.project.completions(path, offset)? else { return Ok(None) };
    // Editors do not know that a name may hold `-`, `?` or `.`, so they are told what to replace.
    let typed = view.range(&completions.typed);
    let item = |symbol: &Symbol| CompletionItem {
        label: symbol.name.clone(),
        kind: Some(kind(view, symbol)),
        detail: Some(symbol.signature.clone()),
        documentation: documentation(symbol, view.client.markdown_in_completion),
        text_edit: Some(TextEdit::new(typed, symbol.name.clone()).into()),
        ..Default::default()
    };
    let imports = completions.importable.iter().map(|(symbol, edit)| CompletionItem {
        detail: Some(format!("{}, adding {}", symbol.signature, edit.text.trim())),
        additional_text_edits: Some(vec![view.edit(edit)]),
        ..item(symbol)
    });
    let mut items: Vec<_> = completions.visible.iter().map(item).chain(imports).collect();
    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:06}"));
    }
    // The list counts as incomplete, since which imports are offered depends on what has been
    // typed.
    Ok(Some(CompletionList { is_incomplete: true, items }))
}

fn module_names(view: &View<'_>, modules: ModuleCompletions) -> CompletionList {
    let typed = view.range(&modules.typed);
    let items = modules.names.into_iter().map(|name| CompletionItem {
        kind: Some(CompletionItemKind::MODULE),
        text_edit: Some(TextEdit::new(typed, name.clone()).into()),
        label: name,
        ..Default::default()
    });
    CompletionList { is_incomplete: false, items: items.collect() }
}

pub(super) fn prepare_rename(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Option<Range>> {
    let (path, offset) = view.place(&params)?;
    let Some((name, symbol)) = view.project.symbol_at(&path, offset)? else { return Ok(None) };
    // Renaming a symbol to its own name changes nothing, but fails if it cannot be renamed at all.
    view.project.rename(path, offset, &symbol.name)?;
    Ok(Some(view.range(&name)))
}

#[expect(clippy::mutable_key_type, reason = "the protocol's type has such keys")]
pub(super) fn rename(view: &View<'_>, params: RenameParams) -> Answer<WorkspaceEdit> {
    let (path, offset) = view.place(&params.text_document_position)?;
    let mut changes = HashMap::<_, Vec<_>>::new();
    for edit in view.project.rename(path, offset, &params.new_name)? {
        changes.entry(view.uri(&edit.location)?).or_default().push(view.edit(&edit));
    }
    Ok(WorkspaceEdit::new(changes))
}

pub(super) fn format(
    view: &View<'_>,
    params: DocumentFormattingParams,
) -> Answer<Option<Vec<TextEdit>>> {
    let path = view.documents.path(&params.text_document.uri);
    if view.project.is_makefile(&path) {
        return Ok(None);
    }
    let new = match view.project.format(&path) {
        Ok(bytes) => String::from_utf8(bytes)?,
        // The errors are on the screen already, and an editor may be formatting at every save.
        Err(scam::Error::Compile(_)) => return Ok(None),
        Err(error) => return Err(error.into()),
    };
    let old = match view.documents.open.get(&path) {
        Some(document) => document.text.as_str(),
        None => view.project.text(&path)?,
    };
    let lines = Lines::new(old);
    let edit = |(range, text): (_, &str)| TextEdit::new(lines.range(old, &range), text.into());
    Ok(Some(changed_lines(old, &new).into_iter().map(edit).collect()))
}

/// The edits that turn `old` into `new`. One small edit for each line keeps the editor's cursor and
/// bookmarks in place. The formatter moves text only within its line, unless it pulls up a bracket
/// or drops blank lines at the ends.
fn changed_lines<'a>(old: &str, new: &'a str) -> Vec<(std::ops::Range<usize>, &'a str)> {
    let (mut new_lines, mut start) = (new.split_inclusive('\n'), 0);
    let mut edits = Vec::new();
    for line in old.split_inclusive('\n') {
        let replacement = new_lines.next().unwrap_or_default();
        // A position cannot lie between CR and LF.
        let is_kept = |(a, b): &(char, char)| {
            a == b && (*a != '\n' || !line.ends_with("\r\n") || replacement.ends_with("\r\n"))
        };
        let kept = line.chars().rev().zip(replacement.chars().rev()).take_while(is_kept);
        let kept: usize = kept.map(|(c, _)| c.len_utf8()).sum();
        if line != replacement {
            edits
                .push((start..start + line.len() - kept, &replacement[..replacement.len() - kept]));
        }
        start += line.len();
    }
    edits.extend(new_lines.map(|line| (start..start, line)));
    edits
}

fn kind(view: &View<'_>, symbol: &Symbol) -> CompletionItemKind {
    match symbol.kind {
        SymbolKind::Variable | SymbolKind::Parameter => CompletionItemKind::VARIABLE,
        SymbolKind::SymbolMacro if view.client.constant_completions => CompletionItemKind::CONSTANT,
        SymbolKind::SymbolMacro => CompletionItemKind::VALUE,
        SymbolKind::Constructor => CompletionItemKind::CONSTRUCTOR,
        SymbolKind::SpecialForm => CompletionItemKind::KEYWORD,
        SymbolKind::Target => CompletionItemKind::FILE,
        _ => CompletionItemKind::FUNCTION,
    }
}
