//! The state of a connection: its phase, its settings and its open files. Each request goes from
//! here to its feature.

use std::collections::BTreeMap;
use std::io::{self, Write};

use gen_lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::capabilities::{APPLY_EDIT, Capabilities};
use super::document::Document;
use super::transport::{self, Error, ErrorCode, Message};
use super::{completion, configuration, diagnostics, navigation, rename, semantic_tokens, uri};
use crate::host::guard::catch_panic;
use crate::settings::Settings;

pub struct Server {
    phase: Phase,
    client: Capabilities,
    /// Those of the command line, which hold where the editor chooses nothing.
    defaults: Settings,
    settings: Settings,
    /// The open files, by normalised URI.
    documents: BTreeMap<String, Document>,
    outgoing: Vec<Value>,
    requests_sent: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialised,
    Running,
    ShutDown,
}

type Answer = Result<Value, Error>;

impl Server {
    pub fn new(settings: Settings) -> Self {
        Self {
            phase: Phase::Uninitialised,
            client: Capabilities::of_client(&Value::Null),
            defaults: settings,
            settings,
            documents: BTreeMap::new(),
            outgoing: Vec::new(),
            requests_sent: 0,
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub fn receive(&mut self, message: Message) {
        let (id, answer) = match message {
            Message::Request { id, method, params } => {
                let answer = catch_panic(|| self.answer(&method, params));
                let bug = |bug| Error(ErrorCode::InternalError, format!("a bug in apsc: {bug}"));
                (id, answer.map_err(bug).flatten())
            }
            Message::Invalid { id, error } => (id, Err(error)),
            Message::Unframed => {
                let reason = "the header has no Content-Length".into();
                (Value::Null, Err(Error(ErrorCode::ParseError, reason)))
            }
            Message::Notification { method, params, is_exact } if self.phase == Phase::Running => {
                return match catch_panic(|| self.notice(&method, params, is_exact)) {
                    Ok(Ok(())) => {}
                    Ok(Err(Error(_, reason))) => self.log(format!("{method} is ignored: {reason}")),
                    Err(bug) => self.log(format!("a bug in apsc: {bug}")),
                };
            }
            Message::Notification { .. } | Message::Response => return,
        };
        self.outgoing.push(transport::response(id, answer));
    }

    /// Checks the files that have changed.
    pub fn publish_diagnostics(&mut self) {
        let mut results = Vec::new();
        for document in self.documents.values_mut().filter(|document| !document.is_published) {
            document.is_published = true;
            results.push(catch_panic(|| json!(diagnostics::publish(document, &self.client))));
        }
        for result in results {
            match result {
                Ok(params) => self.notify("textDocument/publishDiagnostics", params),
                Err(bug) => self.log(format!("a bug in apsc: {bug}")),
            }
        }
    }

    pub fn send_to(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.outgoing.drain(..).try_for_each(|message| transport::write(output, &message))
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, reason: &str| Err(Error(code, reason.into()));
        match (self.phase, method) {
            (Phase::Uninitialised, "initialize") => {
                self.phase = Phase::Running;
                self.client = Capabilities::of_client(&params["capabilities"]);
                self.configure(&params["initializationOptions"]);
                let name = json!({ "name": "apsc", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "serverInfo": name, "capabilities": self.client.of_server() }))
            }
            (Phase::Uninitialised, _) => refuse(ErrorCode::ServerNotInitialized, "not initialized"),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "already initialized"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.documents.clear();
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") => self.execute_command(&params),
            _ => self.answer_about_document(method, params),
        }
    }

    fn answer_about_document(&self, method: &str, params: Value) -> Answer {
        let client = &self.client;
        match method.strip_prefix("textDocument/").unwrap_or_default() {
            "codeAction" => self.ask(params, |it, at| diagnostics::quick_fixes(it, at, client)),
            "completion" => self.ask(params, |it, at| completion::complete(it, at, client)),
            "definition" => self.ask(params, navigation::definition),
            "documentSymbol" => self.ask(params, |it, _: Value| navigation::symbols(it, client)),
            "formatting" => self.try_ask(params, |it, _: Value| diagnostics::format(it)),
            "hover" => self.ask(params, |it, at| navigation::hover(it, at, client)),
            "prepareRename" => self.ask(params, rename::prepare),
            "references" => self.ask(params, navigation::references),
            "rename" => self.try_ask(params, rename::rename),
            "semanticTokens/full" => {
                self.ask(params, |it, _: Value| semantic_tokens::encode(it, &client.legend))
            }
            _ => Err(Error(ErrorCode::MethodNotFound, format!("apsc does not support {method}"))),
        }
    }

    /// Runs a feature on the document that a request names.
    fn ask<P: DeserializeOwned, R: Serialize>(
        &self,
        params: Value,
        feature: impl FnOnce(&Document, P) -> R,
    ) -> Answer {
        self.try_ask(params, |document, params| Ok(feature(document, params)))
    }

    /// The same, for a feature that may refuse with a reason.
    fn try_ask<P: DeserializeOwned, R: Serialize>(
        &self,
        params: Value,
        feature: impl FnOnce(&Document, P) -> Result<R, String>,
    ) -> Answer {
        let document = self.documents.get(&document_key(&params)).ok_or_else(not_open)?;
        let result = feature(document, parse(params)?);
        result.map(|result| json!(result)).map_err(|it| Error(ErrorCode::RequestFailed, it))
    }

    /// The one command is a quick fix, for an editor whose code actions cannot carry an edit.
    fn execute_command(&mut self, params: &Value) -> Answer {
        let edit = &params["arguments"][0];
        if !(self.client.fixes_as_commands && params["command"] == APPLY_EDIT && edit.is_object()) {
            return Err(Error(ErrorCode::InvalidParams, "apsc has no such command".into()));
        }
        self.requests_sent += 1;
        let params = json!({ "edit": edit });
        self.outgoing.push(transport::request(self.requests_sent, "workspace/applyEdit", params));
        Ok(Value::Null)
    }

    /// Follows the editor's settings, and its copy of each file.
    fn notice(&mut self, method: &str, params: Value, is_exact: bool) -> Result<(), Error> {
        let key = document_key(&params);
        match method {
            "textDocument/didOpen" => {
                let opened = parse::<DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(key, Document::open(opened, self.settings, is_exact));
            }
            "textDocument/didChange" => {
                let changed: DidChangeTextDocumentParams = parse(params)?;
                let document = self.documents.get_mut(&key).ok_or_else(not_open)?;
                for change in changed.content_changes {
                    document.change(change, changed.text_document.version, is_exact);
                }
            }
            "textDocument/didClose" => {
                let uri = self.documents.remove(&key).ok_or_else(not_open)?.uri;
                let cleared = json!({ "uri": uri, "diagnostics": [] });
                self.notify("textDocument/publishDiagnostics", cleared);
            }
            "workspace/didChangeConfiguration" if params["settings"]["apsc"].is_object() => {
                self.configure(&params["settings"]["apsc"]);
            }
            _ => {}
        }
        Ok(())
    }

    fn configure(&mut self, choices: &Value) {
        let (settings, problems) = configuration::read(choices, self.defaults);
        for message in problems {
            self.notify("window/showMessage", json!({ "type": 1, "message": message }));
        }
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.documents.values_mut().for_each(|document| document.set_settings(settings));
        }
    }

    /// A notification gets no answer, so what goes wrong with one is written to the editor's log.
    fn log(&mut self, message: String) {
        self.notify("window/logMessage", json!({ "type": 1, "message": message }));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outgoing.push(transport::notification(method, params));
    }
}

fn document_key(params: &Value) -> String {
    uri::normalise(params["textDocument"]["uri"].as_str().unwrap_or_default())
}

fn parse<P: DeserializeOwned>(params: Value) -> Result<P, Error> {
    serde_json::from_value(params).map_err(|it| Error(ErrorCode::InvalidParams, it.to_string()))
}

fn not_open() -> Error {
    Error(ErrorCode::InvalidParams, "the document is not open".into())
}
