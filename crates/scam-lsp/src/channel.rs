//! The connection to the editor, which mends the URIs that pass through it.
//!
//! Editors leave spaces, brackets and letters such as `é` unescaped, which no URI parser accepts. So
//! these are escaped on the way in. The editor compares URIs as text, so on the way out it gets its
//! own spelling back.

use std::{collections::HashMap, mem};

use crossbeam_channel::Receiver;
use lsp_server::{Connection, Message, Notification, Request, Response};
use percent_encoding::percent_encode_byte;
use serde_json::Value;

pub(crate) struct Channel<'a> {
    connection: &'a Connection,
    /// The editor's own spelling of each URI that had to be mended, keyed by the mended URI.
    spellings: HashMap<String, String>,
}

impl<'a> Channel<'a> {
    pub(crate) fn new(connection: &'a Connection) -> Channel<'a> {
        Channel { connection, spellings: HashMap::new() }
    }

    /// The messages from the editor. Their parameters must go through [`Channel::mend`].
    pub(crate) fn incoming(&self) -> &'a Receiver<Message> {
        &self.connection.receiver
    }

    pub(crate) fn mend(&mut self, params: &mut Value) {
        for_each_uri(params, &mut |uri| {
            let mended = escape(uri);
            if mended != *uri {
                self.spellings.insert(mended.clone(), mem::replace(uri, mended));
            }
        });
    }

    /// Sends a message to the editor. A failure is ignored: if the editor has gone, the input is
    /// about to end.
    pub(crate) fn send(&self, message: impl Into<Message>) {
        let mut message = message.into();
        if let Message::Request(Request { params: body, .. })
        | Message::Notification(Notification { params: body, .. })
        | Message::Response(Response { response_result: Ok(body), .. }) = &mut message
            && !self.spellings.is_empty()
        {
            for_each_uri(body, &mut |uri| {
                self.spellings.get(uri).inspect(|original| uri.clone_from(original));
            });
        }
        _ = self.connection.sender.send(message);
    }
}

fn for_each_uri(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| for_each_uri(item, visit)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) => visit(uri),
                    // The edits of a workspace are keyed by URI.
                    ("changes", Value::Object(edits)) => {
                        for (mut uri, edit) in mem::take(edits) {
                            visit(&mut uri);
                            edits.insert(uri, edit);
                        }
                    }
                    (_, field) => for_each_uri(field, visit),
                }
            }
        }
        _ => {}
    }
}

/// Percent-encodes the bytes that a URI cannot hold. The URI of a document has no query and no
/// fragment, so `?` and `#` are parts of its name and are encoded too.
fn escape(uri: &str) -> String {
    let mut escaped = String::with_capacity(uri.len());
    for (index, byte) in uri.bytes().enumerate() {
        let digits = uri.as_bytes().get(index + 1..index + 3);
        let is_escape =
            byte == b'%' && digits.is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        if is_escape || byte.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/".contains(&byte) {
            escaped.push(char::from(byte));
        } else {
            escaped.push_str(percent_encode_byte(byte));
        }
    }
    escaped
}
