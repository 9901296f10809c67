//! Messages as bytes: a `Content-Length` header, then JSON-RPC.
//!
//! Whatever an editor sends becomes a [`Message`], if only one that says what is wrong with it, and
//! reading goes on. The `lsp-server` crate ends the connection instead, which is why it is not used.

use std::borrow::Cow;
use std::io::{self, BufRead, Read, Write};

use serde_json::{Value, json};

/// Far more than the largest source file takes, even with every character escaped.
const MAX_BODY_BYTES: u64 = 128 << 20;
const MAX_HEADER_LINE_BYTES: u64 = 1 << 20;

pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    /// `is_exact` is false if some of its text was not Unicode, and has been replaced.
    Notification {
        method: String,
        params: Value,
        is_exact: bool,
    },
    /// An answer to the server, which never waits for one.
    Response,
    Invalid {
        id: Value,
        error: Error,
    },
    /// A header that does not say how long its body is.
    Unframed,
}

pub struct Error(pub ErrorCode, pub String);

#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
}

/// The next message, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let (mut length, mut has_header, mut is_utf8) = (None, false, true);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(has_header.then_some(Message::Unframed));
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if has_header && line.trim().is_empty() {
            break;
        }
        has_header |= !line.trim().is_empty();
        // After a wrong length, the end of the last body stands in front of the next header.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        } else if let Some((_, charset)) = line.split_once("charset=") {
            let charset = charset.split(';').next().unwrap_or_default();
            is_utf8 = matches!(charset.trim().trim_matches('"'), "utf-8" | "utf8");
        }
    }
    let Some(length) = length else { return Ok(Some(Message::Unframed)) };
    if length > MAX_BODY_BYTES {
        io::copy(&mut input.take(length), &mut io::sink())?;
        let reason = format!("the message is larger than {} MiB", MAX_BODY_BYTES >> 20);
        return Ok(Some(invalid(Value::Null, ErrorCode::InvalidRequest, reason)));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(match decode(&body) {
        message if is_utf8 => message,
        message => {
            let id = if let Message::Request { id, .. } = message { id } else { Value::Null };
            invalid(id, ErrorCode::InvalidRequest, "the only charset is utf-8".into())
        }
    }))
}

fn decode(body: &[u8]) -> Message {
    let text = String::from_utf8_lossy(body);
    let parsed = match serde_json::from_str(&text) {
        Ok(value) => Ok((value, matches!(text, Cow::Borrowed(_)))),
        Err(_) => serde_json::from_str(&without_lone_surrogates(&text)).map(|it| (it, false)),
    };
    match parsed {
        Ok((value, is_exact)) => classify(value, is_exact),
        Err(cause) => invalid(Value::Null, ErrorCode::ParseError, format!("not JSON: {cause}")),
    }
}

fn classify(value: Value, is_exact: bool) -> Message {
    let mut fields = if let Value::Object(fields) = value { fields } else { Default::default() };
    let is_response = fields.contains_key("result") || fields.contains_key("error");
    let params = fields.remove("params").unwrap_or_default();
    let is_valid = |id: &Value| id.is_number() || id.is_string();
    match (fields.remove("id"), fields.remove("method")) {
        (None, Some(Value::String(method))) => Message::Notification { method, params, is_exact },
        (Some(id), Some(Value::String(method))) if is_valid(&id) => {
            Message::Request { id, method, params }
        }
        (_, None) if is_response => Message::Response,
        (id, _) => {
            let reason = "a request is an object with a `method`, and a number or a string as `id`";
            invalid(
                id.filter(is_valid).unwrap_or_default(),
                ErrorCode::InvalidRequest,
                reason.into(),
            )
        }
    }
}

fn invalid(id: Value, code: ErrorCode, reason: String) -> Message {
    Message::Invalid { id, error: Error(code, reason) }
}

/// An editor's text may hold half of a UTF-16 pair, which a Rust string cannot. The replacement
/// character is one unit long too, so positions stay right.
fn without_lone_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut repaired = String::new();
    while let Some(start) = json.find('\\') {
        let (before, escape) = json.split_at(start);
        let (replacement, length) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (None, 12),
            (Some(0xD800..0xE000), _) => (Some("\\uFFFD"), 6),
            _ => (None, if escape.starts_with("\\\\") { 2 } else { 1 }),
        };
        repaired.extend([before, replacement.unwrap_or(&escape[..length])]);
        json = &escape[length..];
    }
    repaired + json
}

pub fn response(id: Value, answer: Result<Value, Error>) -> Value {
    match answer {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(Error(code, message)) => {
            let error = json!({ "code": code as i32, "message": message });
            json!({ "jsonrpc": "2.0", "id": id, "error": error })
        }
    }
}

pub fn request(id: u64, method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params })
}

pub fn notification(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "method": method, "params": params })
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
