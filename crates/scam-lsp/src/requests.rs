//! The requests that the server answers, and what it tells the editor about them.

mod actions;
mod editing;
mod navigation;
mod reading;
mod tokens;

use lsp_server::{ErrorCode, Request, Response, ResponseError};
use lsp_types::request::{self, Request as _};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use crate::{client::Client, view::View};

/// The result of a request. An error is shown to the user.
type Answer<T> = Result<T, Box<dyn std::error::Error>>;

pub(crate) fn capabilities(client: Client) -> Value {
    let rename =
        if client.prepares_rename { json!({ "prepareProvider": true }) } else { json!(true) };
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {
            "openClose": true,
            "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
            "save": true,
        },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        "codeActionProvider": client.code_action_literals,
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": rename,
        "semanticTokensProvider": tokens::capability(),
        "signatureHelpProvider": { "triggerCharacters": [" ", ","], "retriggerCharacters": [")"] },
        "workspaceSymbolProvider": true,
    })
}

pub(crate) fn answer(view: &View<'_>, Request { id, method, params }: Request) -> Response {
    let response_result = match method.as_str() {
        request::CodeActionRequest::METHOD => call(actions::code_actions, view, params),
        request::Completion::METHOD => call(editing::completion, view, params),
        request::DocumentSymbolRequest::METHOD => call(navigation::document_symbols, view, params),
        request::Formatting::METHOD => call(editing::format, view, params),
        request::GotoDefinition::METHOD => call(navigation::definition, view, params),
        request::HoverRequest::METHOD => call(reading::hover, view, params),
        request::PrepareRenameRequest::METHOD => call(editing::prepare_rename, view, params),
        request::References::METHOD => call(navigation::references, view, params),
        request::Rename::METHOD => call(editing::rename, view, params),
        request::SemanticTokensFullRequest::METHOD => call(tokens::full, view, params),
        request::SignatureHelpRequest::METHOD => call(reading::signature_help, view, params),
        request::WorkspaceSymbolRequest::METHOD => {
            call(navigation::workspace_symbols, view, params)
        }
        _ => Err(error(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
    };
    Response { id, response_result }
}

fn call<P: DeserializeOwned, T: Serialize>(
    handler: fn(&View<'_>, P) -> Answer<T>,
    view: &View<'_>,
    params: Value,
) -> Result<Value, ResponseError> {
    let params =
        serde_json::from_value(params).map_err(|it| error(ErrorCode::InvalidParams, it))?;
    let result = handler(view, params).map_err(|it| error(ErrorCode::RequestFailed, it))?;
    serde_json::to_value(result).map_err(|it| error(ErrorCode::InternalError, it))
}

fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}
