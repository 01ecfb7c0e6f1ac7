//! Messages on standard input and output.
//!
//! `lsp_server`'s own transport ends at the first message that it cannot read. This one answers such
//! a message with an error, and goes on to the next.

use std::{
    io::{self, BufRead, Read, Write},
    thread::{self, JoinHandle},
};

use bstr::ByteSlice;
use crossbeam_channel::{Sender, bounded};
use lsp_server::{Connection, ErrorCode, Message};
use lsp_types::notification::{Exit, Notification as _};
use serde::Deserialize;
use serde_json::{Value, json};

/// Connects to the editor. The thread ends once the connection is dropped and all is written.
pub(crate) fn stdio() -> (Connection, JoinHandle<io::Result<()>>) {
    let (sender, outgoing) = bounded::<Message>(0);
    let (incoming, receiver) = bounded(0);
    // Input that cannot be read has ended, as the server learns when `incoming` is dropped.
    thread::spawn(move || read_messages(&incoming));
    let writer = thread::spawn(move || {
        outgoing.into_iter().try_for_each(|message| message.write(&mut io::stdout().lock()))
    });
    (Connection { sender, receiver }, writer)
}

fn read_messages(incoming: &Sender<Message>) -> io::Result<()> {
    let mut input = io::stdin().lock();
    while let Some(body) = read_body(&mut input)? {
        let text = replace_lone_surrogates(&body);
        let json: Value = match serde_json::from_str(&text.to_str_lossy()) {
            Ok(json) => json,
            Err(error) => {
                refuse(&Value::Null, ErrorCode::ParseError, &error.to_string())?;
                continue;
            }
        };
        // The server needs no answer to its requests.
        if json.get("result").or(json.get("error")).is_some() && json.get("method").is_none() {
            continue;
        }
        match Message::deserialize(&json) {
            // A request whose `id` is malformed reads as a notification.
            Ok(message) if matches!(message, Message::Request(_)) || json["id"].is_null() => {
                if incoming.send(message).is_err() || json["method"] == Exit::METHOD {
                    break;
                }
            }
            _ => refuse(&json["id"], ErrorCode::InvalidRequest, "this is not a valid request")?,
        }
    }
    Ok(())
}

/// The body of the next message, or `None` at the end of the input.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        line.make_ascii_lowercase();
        // If the last message had no length, or too small a one, its rest is on this line too.
        if let Some((_, digits)) = line.rsplit_once_str("content-length:") {
            length = digits.trim_ascii().to_str_lossy().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim_ascii().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

/// Puts U+FFFD for each escape of half a surrogate pair, which an editor's strings can hold and
/// Rust's cannot. Both are one unit of UTF-16, so positions stay right.
fn replace_lone_surrogates(mut json: &[u8]) -> Vec<u8> {
    let unit = |escape: &[u8]| {
        let digits = escape.strip_prefix(br"\u")?.get(..4)?;
        u16::from_str_radix(digits.to_str().ok()?, 16).ok()
    };
    let mut mended = Vec::with_capacity(json.len());
    while let Some(start) = json.find_byte(b'\\') {
        let (before, escape) = json.split_at(start);
        let (kept, length) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (&escape[..12], 12),
            (Some(0xd800..0xe000), _) => (&br"\ufffd"[..], 6),
            _ => (escape.get(..2).unwrap_or(escape), escape.len().min(2)),
        };
        mended.extend([before, kept].concat());
        json = &escape[length..];
    }
    mended.extend(json);
    mended
}

/// Sends an error. It is not a [`lsp_server::Response`], since that cannot have a null `id`.
fn refuse(id: &Value, code: ErrorCode, message: &str) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": message });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
