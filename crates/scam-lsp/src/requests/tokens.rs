//! Semantic tokens: the colours of names, flags and keys.

use lsp_types::{Position, SemanticToken, SemanticTokens, SemanticTokensParams};
use scam::{Highlight, HighlightKind, SymbolKind};
use serde_json::{Value, json};

use super::Answer;
use crate::view::View;

/// All are standard, so that every theme knows them. A token gives its type as an index into this.
const TYPES: [&str; 8] =
    ["keyword", "modifier", "function", "macro", "parameter", "variable", "property", "enumMember"];

/// A token gives its modifiers as bits, the first of these being the lowest.
const MODIFIERS: [&str; 2] = ["declaration", "defaultLibrary"];

pub(super) fn capability() -> Value {
    json!({ "legend": { "tokenTypes": TYPES, "tokenModifiers": MODIFIERS }, "full": true })
}

pub(super) fn full(view: &View<'_>, params: SemanticTokensParams) -> Answer<SemanticTokens> {
    let path = view.documents.path(&params.text_document.uri);
    let text = view.project.text(&path)?;
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for highlight in view.project.highlights(&path)? {
        let Some(token_type) = token_type(highlight.kind) else { continue };
        let lsp_types::Range { start, end } = view.range_in(&path, text, &highlight.range);
        let origin = if start.line == previous.line { previous.character } else { 0 };
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - origin,
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: modifiers(&highlight),
        });
        previous = start;
    }
    Ok(SemanticTokens { result_id: None, data })
}

fn token_type(kind: HighlightKind) -> Option<u32> {
    let name = match kind {
        HighlightKind::Flag => "modifier",
        HighlightKind::Key => "property",
        HighlightKind::Name(kind) => match kind {
            SymbolKind::SpecialForm => "keyword",
            SymbolKind::Function | SymbolKind::Builtin => "function",
            SymbolKind::Macro | SymbolKind::SymbolMacro | SymbolKind::ExecutableMacro => "macro",
            SymbolKind::Parameter => "parameter",
            SymbolKind::Constructor => "enumMember",
            _ => "variable",
        },
        _ => return None,
    };
    TYPES.iter().position(|&it| it == name).map(|index| index as u32)
}

fn modifiers(highlight: &Highlight) -> u32 {
    let is_builtin = highlight.kind == HighlightKind::Name(SymbolKind::Builtin);
    u32::from(highlight.is_definition) | u32::from(is_builtin) << 1
}
