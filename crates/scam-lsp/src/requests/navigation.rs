//! Requests that find places.

use std::iter::Peekable;

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, OneOf, ReferenceParams,
    SymbolInformation, TextDocumentPositionParams, WorkspaceSymbol, WorkspaceSymbolParams,
};
use scam::{ReferenceKind, Symbol, SymbolKind};

use super::Answer;
use crate::view::View;

/// How many symbols a search of the workspace gives. Editors ask again as the query grows.
const MAX_WORKSPACE_SYMBOLS: usize = 500;

pub(super) fn definition(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Option<Location>> {
    let (path, offset) = view.place(&params)?;
    Ok(view.project.definition(path, offset)?.map(|it| view.location(&it)).transpose()?)
}

pub(super) fn references(view: &View<'_>, params: ReferenceParams) -> Answer<Vec<Location>> {
    let (path, offset) = view.place(&params.text_document_position)?;
    let mut found = view.project.references(path, offset)?;
    found.retain(|it| params.context.include_declaration || it.kind == ReferenceKind::Use);
    found.iter().map(|it| Ok(view.location(&it.location)?)).collect()
}

pub(super) fn document_symbols(
    view: &View<'_>,
    params: DocumentSymbolParams,
) -> Answer<DocumentSymbolResponse> {
    let symbols = view.project.document_symbols(view.documents.path(&params.text_document.uri))?;
    let flat = symbols.iter().filter_map(|symbol| {
        #[expect(deprecated, reason = "the field has to be given")]
        Some(DocumentSymbol {
            name: symbol.name.clone(),
            detail: Some(symbol.signature.clone()).filter(|it| *it != symbol.name),
            kind: kind(symbol),
            range: view.range(symbol.extent.as_ref()?),
            selection_range: view.range(symbol.location.as_ref()?),
            children: None,
            tags: None,
            deprecated: None,
        })
    });
    if view.client.nested_symbols {
        return Ok(nest(&mut flat.peekable(), None).into());
    }
    #[expect(deprecated, reason = "the field has to be given")]
    let listed = flat.map(|symbol| SymbolInformation {
        name: symbol.name,
        kind: symbol.kind,
        location: Location::new(params.text_document.uri.clone(), symbol.range),
        container_name: None,
        tags: None,
        deprecated: None,
    });
    Ok(listed.collect::<Vec<_>>().into())
}

pub(super) fn workspace_symbols(
    view: &View<'_>,
    params: WorkspaceSymbolParams,
) -> Answer<Vec<WorkspaceSymbol>> {
    let query = params.query.to_lowercase();
    let mut symbols = view.project.find_symbols(|name| {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    })?;
    symbols.sort_by_cached_key(|it| (!it.name.to_lowercase().contains(&query), it.name.len()));
    let found = symbols.iter().take(MAX_WORKSPACE_SYMBOLS).filter_map(|symbol| {
        let location = symbol.location.as_ref()?;
        Some(WorkspaceSymbol {
            name: symbol.name.clone(),
            kind: kind(symbol),
            container_name: Some(location.path.display().to_string()),
            location: OneOf::Left(view.location(location).ok()?),
            tags: None,
            data: None,
        })
    });
    Ok(found.collect())
}

/// Takes those of `symbols` that lie inside `outer`, and puts each under the one around it.
fn nest(
    symbols: &mut Peekable<impl Iterator<Item = DocumentSymbol>>,
    outer: Option<lsp_types::Range>,
) -> Vec<DocumentSymbol> {
    let is_inside = |it: &DocumentSymbol| {
        outer.is_none_or(|outer| outer.start < it.range.start && it.range.end <= outer.end)
    };
    let mut nested = Vec::new();
    while let Some(mut symbol) = symbols.next_if(is_inside) {
        symbol.children = Some(nest(symbols, Some(symbol.range))).filter(|it| !it.is_empty());
        nested.push(symbol);
    }
    nested
}

fn kind(symbol: &Symbol) -> lsp_types::SymbolKind {
    match symbol.kind {
        SymbolKind::Variable | SymbolKind::Parameter => lsp_types::SymbolKind::VARIABLE,
        SymbolKind::SymbolMacro => lsp_types::SymbolKind::CONSTANT,
        SymbolKind::Constructor => lsp_types::SymbolKind::CONSTRUCTOR,
        _ => lsp_types::SymbolKind::FUNCTION,
    }
}
