//! What the editor says about itself in `initialize`.
//!
//! This reads the JSON directly. The protocol lets an editor send values that are newer than the
//! server, and the typed form would refuse the whole message for one of those.

use std::path::PathBuf;

use lsp_types::{CompletionItemKind, DiagnosticTag};
use serde_json::{Value, json};

use crate::documents::file_path;

/// What the editor can do beyond the minimum.
#[derive(Clone, Copy)]
pub(crate) struct Client {
    /// The editor can be asked to report files that change on the disk.
    pub(crate) watches_files: bool,
    pub(crate) markdown_in_hover: bool,
    pub(crate) markdown_in_completion: bool,
    pub(crate) markdown_in_signature: bool,
    pub(crate) parameter_offsets: bool,
    pub(crate) active_parameter_in_signature: bool,
    pub(crate) code_action_literals: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) constant_completions: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) prepares_rename: bool,
    pub(crate) related_information: bool,
    pub(crate) fades_dead_code: bool,
}

impl Client {
    pub(crate) fn new(params: &Value) -> Client {
        let document = |path: &str| params["capabilities"]["textDocument"].pointer(path);
        let has = |path: &str| document(path).is_some_and(|it| *it == true);
        let lists = |path: &str, value: Value| {
            document(path).and_then(Value::as_array).is_some_and(|it| it.contains(&value))
        };
        let takes_markdown = |path: &str| lists(path, json!("markdown"));
        let watching = &params["capabilities"]["workspace"]["didChangeWatchedFiles"];
        Client {
            watches_files: watching["dynamicRegistration"] == true,
            markdown_in_hover: takes_markdown("/hover/contentFormat"),
            markdown_in_completion: takes_markdown(
                "/completion/completionItem/documentationFormat",
            ),
            markdown_in_signature: takes_markdown(
                "/signatureHelp/signatureInformation/documentationFormat",
            ),
            parameter_offsets: has(
                "/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            active_parameter_in_signature: has(
                "/signatureHelp/signatureInformation/activeParameterSupport",
            ),
            code_action_literals: document("/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            preferred_actions: has("/codeAction/isPreferredSupport"),
            constant_completions: lists(
                "/completion/completionItemKind/valueSet",
                json!(CompletionItemKind::CONSTANT),
            ),
            nested_symbols: has("/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepares_rename: has("/rename/prepareSupport"),
            related_information: has("/publishDiagnostics/relatedInformation"),
            fades_dead_code: lists(
                "/publishDiagnostics/tagSupport/valueSet",
                json!(DiagnosticTag::UNNECESSARY),
            ),
        }
    }
}

/// The folders of the workspace. Older editors name only one, by `rootUri` or even by `rootPath`.
pub(crate) fn workspace_folders(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| file_path(&uri.as_str()?.parse().ok()?);
    let listed = params["workspaceFolders"].as_array().into_iter().flatten();
    let mut folders: Vec<_> = listed.filter_map(|folder| path(&folder["uri"])).collect();
    if folders.is_empty() {
        folders.extend(path(&params["rootUri"]).or(params["rootPath"].as_str().map(PathBuf::from)));
    }
    folders
}
