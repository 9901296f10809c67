//! The editor's side of the protocol, as much of it as the tests need.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::support::apsc;

/// A client with one open file.
pub struct Editor {
    pub server: Child,
    replies: BufReader<ChildStdout>,
    pub uri: String,
    pub text: String,
    legend: Value,
}

pub struct Token {
    pub place: (usize, usize),
    pub text: String,
    pub class: String,
    pub modifiers: usize,
}

impl Editor {
    pub fn open(name: &str, text: &str) -> Self {
        let mut server =
            apsc().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let uri = format!("file:///{name}");
        let mut editor = Self { server, replies, uri, text: text.into(), legend: Value::Null };
        let answer = editor.request("initialize", json!({ "capabilities": {} })).unwrap();
        editor.legend = answer["capabilities"]["semanticTokensProvider"]["legend"].clone();
        editor.send(Notification::new("initialized".into(), json!({})).into());
        editor.notify("didOpen", json!({ "textDocument": { "languageId": "", "text": text } }));
        editor
    }

    pub fn send(&mut self, message: Message) {
        let mut bytes = Vec::new();
        message.write(&mut bytes).unwrap();
        self.server.stdin.as_mut().unwrap().write_all(&bytes).unwrap();
    }

    fn about_file(&self, mut params: Value) -> Value {
        params["textDocument"]["uri"] = json!(self.uri);
        params["textDocument"]["version"] = json!(1);
        params
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(
            Notification::new(format!("textDocument/{method}"), self.about_file(params)).into(),
        );
    }

    pub fn change(&mut self, text: &str) {
        self.text = text.into();
        self.notify("didChange", json!({ "contentChanges": [{ "text": text }] }));
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.send(Request::new(1.into(), method.into(), params).into());
        loop {
            if let Message::Response(response) = Message::read(&mut self.replies).unwrap().unwrap()
            {
                return response.response_result;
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
        let message = Message::read(&mut self.replies).unwrap().unwrap();
        let Message::Notification(published) = message else { panic!("{message:?}") };
        published.params["diagnostics"].as_array().unwrap().clone()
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
            let class = self.legend["tokenTypes"][token[3]].as_str().unwrap().into();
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
