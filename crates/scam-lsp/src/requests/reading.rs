//! Requests that explain what is at the cursor.

use lsp_types::{
    Documentation, Hover, HoverContents, MarkupContent, MarkupKind, ParameterInformation,
    ParameterLabel, SignatureHelp, SignatureInformation, TextDocumentPositionParams,
};
use scam::{Symbol, SymbolKind, Visibility};

use super::Answer;
use crate::view::View;

/// How many bytes of generated code a hover shows.
const MAX_CODE: usize = 1500;

pub(super) fn hover(view: &View<'_>, params: TextDocumentPositionParams) -> Answer<Option<Hover>> {
    let (path, offset) = view.place(&params)?;
    let Some((name, symbol)) = view.project.symbol_at(&path, offset)? else { return Ok(None) };
    let is_markdown = view.client.markdown_in_hover;
    let code = |language, text: &str| code(is_markdown.then_some(language), text);
    let is_makefile = view.project.is_makefile(&path);
    let mut parts = match is_makefile {
        true => vec![code("make", &symbol.signature), summary_in_makefile(&symbol)],
        false => vec![code("scheme", &symbol.signature), summary(&symbol)],
    };
    parts.extend(symbol.doc.clone());
    if symbol.kind == SymbolKind::ExecutableMacro
        && let Some(expansion) = view.project.expand_macro_at(&path, name.range.start)?
    {
        parts.push(format!("Expands to:\n{}", code("scheme", &expansion.text)));
    } else if !is_makefile && let Some(make) = view.project.generated_make(&path, offset)? {
        parts.push(code("make", &String::from_utf8_lossy(&make)));
    }
    let contents = HoverContents::Markup(markup(parts.join("\n\n"), is_markdown));
    Ok(Some(Hover { contents, range: Some(view.range(&name)) }))
}

pub(super) fn signature_help(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Option<SignatureHelp>> {
    let (path, offset) = view.place(&params)?;
    let Some(call) = view.project.call_at(path, offset)? else { return Ok(None) };
    // A parameter is best given by its offsets in the signature, since its text may also be a part
    // of an earlier parameter.
    let width = |text: &str| text.encode_utf16().count() as u32;
    let listed: u32 = call.callee.parameters.iter().map(|it| width(it) + 1).sum();
    // The parameters come just before the closing bracket, each after a space or a comma.
    let mut end = width(&call.callee.signature) - 1 - listed;
    let parameters = call.callee.parameters.iter().map(|parameter| {
        let start = end + 1;
        end = start + width(parameter);
        let label = match view.client.parameter_offsets {
            true => ParameterLabel::LabelOffsets([start, end]),
            false => ParameterLabel::Simple(parameter.clone()),
        };
        ParameterInformation { label, documentation: None }
    });
    // An index past the last parameter highlights none.
    let active_parameter = Some(call.parameter.unwrap_or(call.callee.parameters.len()) as u32);
    let signature = SignatureInformation {
        label: call.callee.signature.clone(),
        documentation: documentation(&call.callee, view.client.markdown_in_signature),
        parameters: Some(parameters.collect()),
        active_parameter: active_parameter.filter(|_| view.client.active_parameter_in_signature),
    };
    Ok(Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter,
    }))
}

pub(super) fn documentation(symbol: &Symbol, is_markdown: bool) -> Option<Documentation> {
    let text = symbol.doc.clone()?;
    Some(match is_markdown {
        true => Documentation::MarkupContent(markup(text, true)),
        false => Documentation::String(text),
    })
}

/// A short description of `symbol`, such as: public function from "lib.scm".
fn summary(symbol: &Symbol) -> String {
    match (&symbol.imported_from, symbol.visibility) {
        (Some(module), visibility) => format!("{visibility} {} from `\"{module}\"`", symbol.kind),
        (None, Visibility::Intrinsic) => symbol.kind.to_string(),
        (None, _) if symbol.kind == SymbolKind::Parameter => symbol.kind.to_string(),
        (None, visibility) => format!("{visibility} {}", symbol.kind),
    }
}

/// The same for a name in a makefile, such as: function of `lib.mk`, from lib.scm:3.
fn summary_in_makefile(symbol: &Symbol) -> String {
    let mut summary = symbol.kind.to_string();
    summary.extend(symbol.imported_from.iter().map(|library| format!(" of `{library}`")));
    summary.extend(
        symbol.location.iter().map(|it| format!(", from {}:{}", it.path.display(), it.line)),
    );
    summary
}

/// `text`, cut to [`MAX_CODE`] bytes, as a Markdown code block, or as plain text if there is no
/// `language`.
fn code(language: Option<&str>, text: &str) -> String {
    let shown = text[..text.floor_char_boundary(MAX_CODE)].trim_end();
    let more = if text.len() > MAX_CODE { " ..." } else { "" };
    let Some(language) = language else { return format!("{shown}{more}") };
    let backquotes = shown.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(backquotes.max(2) + 1);
    format!("{fence}{language}\n{shown}{more}\n{fence}")
}

fn markup(value: String, is_markdown: bool) -> MarkupContent {
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value }
}
