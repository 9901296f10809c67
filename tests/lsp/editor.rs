//! The editor's side of the protocol, as much of it as the tests need.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::apsc;

/// A client with one open file.
pub struct Editor {
    pub server: Child,
    replies: BufReader<ChildStdout>,
    pub uri: String,
    pub text: String,
    /// What the server said that it can do.
    pub offered: Value,
}

#[derive(Debug, serde::Deserialize)]
pub struct ResponseError {
    pub code: i32,
    pub message: String,
}

pub struct Token {
    pub place: (usize, usize),
    pub text: String,
    pub class: String,
    pub modifiers: usize,
}

impl Editor {
    /// An editor that takes every form of answer.
    pub fn open(name: &str, text: &str) -> Self {
        let capabilities = json!({ "textDocument": {
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "completion": { "completionItemKind": { "valueSet": [3, 6, 14, 21] } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "publishDiagnostics": {
                "relatedInformation": true, "tagSupport": { "valueSet": [1] }, "versionSupport": true,
            },
            "rename": { "prepareSupport": true },
        } });
        let mut editor = Self::start(&[], name);
        editor.initialize(json!({ "capabilities": capabilities }), text);
        editor
    }

    /// Starts the server, and sends it nothing.
    pub fn start(flags: &[&str], name: &str) -> Self {
        let mut server = apsc()
            .arg("lsp")
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let uri = format!("file:///{name}");
        Self { server, replies, uri, text: String::new(), offered: Value::Null }
    }

    /// Goes through the protocol's first steps, and opens the file.
    pub fn initialize(&mut self, params: Value, text: &str) {
        self.offered = self.request("initialize", params).unwrap()["capabilities"].clone();
        self.send(json!({ "method": "initialized", "params": {} }));
        self.text = text.into();
        self.notify("didOpen", json!({ "textDocument": { "languageId": "", "text": text } }));
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_body(message.to_string().as_bytes());
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Waits for the server's next message.
    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        self.replies.read_line(&mut header).unwrap();
        let length =
            header.strip_prefix("Content-Length: ").unwrap().trim().parse::<u64>().unwrap();
        serde_json::from_reader((&mut self.replies).take("\r\n".len() as u64 + length)).unwrap()
    }

    fn about_file(&self, mut params: Value) -> Value {
        params["textDocument"]["uri"] = json!(self.uri);
        params["textDocument"]["version"] = json!(1);
        params
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        let params = self.about_file(params);
        self.send(json!({ "method": format!("textDocument/{method}"), "params": params }));
    }

    pub fn change(&mut self, text: &str) {
        self.text = text.into();
        self.notify("didChange", json!({ "contentChanges": [{ "text": text }] }));
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.send(json!({ "id": 1, "method": method, "params": params }));
        loop {
            let message = self.receive();
            if message.get("method").is_none() {
                assert_eq!(message["id"], 1, "{message}");
                let error = || serde_json::from_value(message["error"].clone()).unwrap();
                return message.get("result").cloned().ok_or_else(error);
            }
        }
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.request(&format!("textDocument/{method}"), self.about_file(params))
    }

    pub fn at(&mut self, method: &str, place: (usize, usize)) -> Value {
        self.ask(method, json!({ "position": position(place) })).unwrap()
    }

    /// Waits for the next diagnostics to be published.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics", "{message}");
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn rename(&mut self, place: (usize, usize), name: &str) -> Result<String, ResponseError> {
        let edit = self.ask("rename", json!({ "position": position(place), "newName": name }))?;
        Ok(self.applied(&edit["changes"][&self.uri]))
    }

    pub fn tokens(&mut self) -> Vec<Token> {
        let answer = self.ask("semanticTokens/full", json!({})).unwrap();
        let data: Vec<usize> = serde_json::from_value(answer["data"].clone()).unwrap();
        let mut place = (0, 0);
        let decode = |token: &[usize]| {
            place = (place.0 + token[0], token[1] + if token[0] == 0 { place.1 } else { 0 });
            let bytes = self.offset(place)..self.offset((place.0, place.1 + token[2]));
            let class = self.offered["semanticTokensProvider"]["legend"]["tokenTypes"][token[3]]
                .as_str()
                .unwrap()
                .into();
            Token { place, text: self.text[bytes].into(), class, modifiers: token[4] }
        };
        data.chunks(5).map(decode).collect()
    }

    pub fn applied(&self, edits: &Value) -> String {
        let offset = |it: &Value| {
            self.offset(["line", "character"].map(|key| it[key].as_u64().unwrap() as usize).into())
        };
        let mut text = self.text.clone();
        for edit in edits.as_array().unwrap().iter().rev() {
            let bytes = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            text.replace_range(bytes, edit["newText"].as_str().unwrap());
        }
        text
    }

    fn offset(&self, (line, character): (usize, usize)) -> usize {
        let start: usize = self.text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<_> = self.text[start..].encode_utf16().take(character).collect();
        start + String::from_utf16(&units).unwrap().len()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // This closes the server's input, which ends it.
        self.server.wait().unwrap();
    }
}

pub fn position((line, character): (usize, usize)) -> Value {
    json!({ "line": line, "character": character })
}

pub fn range(start: (usize, usize), end: (usize, usize)) -> Value {
    json!({ "start": position(start), "end": position(end) })
}
