//! The language server: the loop that takes an editor's messages and hands each to its feature.
//!
//! Diagnostics come from the real checker. Everything about names comes from `outline`, which works
//! on tokens, because an editor needs answers most while the text does not parse.

mod completion;
mod diagnostics;
mod document;
mod navigation;
mod outline;
mod rename;
mod semantic_tokens;

use std::collections::BTreeMap;

use gen_lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::host::guard::catch_panic;
use crate::settings::Settings;
use document::Document;

pub enum Ending {
    ShutDown,
    /// The editor left without asking the server to shut down.
    Abandoned,
}

/// Answers an editor until it says to exit or goes away.
pub fn serve(connection: Connection, settings: Settings) -> Ending {
    let mut server = Server { settings, phase: Phase::Starting, documents: BTreeMap::new() };
    // A send fails only when the editor is gone, which the next receive reports.
    let send = |message: Message| drop(connection.sender.send(message));
    loop {
        // Checking waits for a pause, so that a burst of keystrokes costs one run.
        let next = connection.receiver.try_recv().or_else(|_| {
            server.publish_diagnostics().for_each(|it| send(it.into()));
            connection.receiver.recv()
        });
        match next {
            Ok(Message::Request(request)) => send(server.respond(request).into()),
            Ok(Message::Notification(notification)) if notification.method != "exit" => {
                server.take_note(notification).into_iter().for_each(|it| send(it.into()));
            }
            Ok(Message::Response(_)) => {}
            _ if server.phase == Phase::ShutDown => return Ending::ShutDown,
            _ => return Ending::Abandoned,
        }
    }
}

struct Server {
    settings: Settings,
    phase: Phase,
    /// The open files, by URI.
    documents: BTreeMap<String, Document>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

type Refusal = (ErrorCode, String);
type Answer = Result<Value, Refusal>;

impl Server {
    fn respond(&mut self, request: Request) -> Response {
        let Request { id, method, params } = request;
        let answer = catch_panic(|| self.answer(&method, params))
            .unwrap_or_else(|bug| Err((ErrorCode::InternalError, format!("a bug in apsc: {bug}"))));
        match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                Ok(introduction())
            }
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "not initialized".into()))
            }
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "shut down".into())),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "textDocument/codeAction") => self.ask(params, diagnostics::quick_fixes),
            (_, "textDocument/completion") => self.ask(params, completion::complete),
            (_, "textDocument/definition") => self.ask(params, navigation::definition),
            (_, "textDocument/documentSymbol") => self.ask(params, navigation::symbols),
            (_, "textDocument/formatting") => self.ask(params, diagnostics::format),
            (_, "textDocument/hover") => self.ask(params, navigation::hover),
            (_, "textDocument/prepareRename") => self.ask(params, rename::prepare),
            (_, "textDocument/references") => self.ask(params, navigation::references),
            (_, "textDocument/rename") => {
                let (document, params) = self.read(params)?;
                let edit = rename::rename(document, params);
                edit.map(|edit| json!(edit)).map_err(|reason| (ErrorCode::RequestFailed, reason))
            }
            (_, "textDocument/semanticTokens/full") => {
                self.ask(params, semantic_tokens::semantic_tokens)
            }
            _ => Err((ErrorCode::MethodNotFound, format!("apsc does not support {method}"))),
        }
    }

    /// Runs a feature on the document that a request names.
    fn ask<P: DeserializeOwned, R: Serialize>(
        &self,
        params: Value,
        feature: fn(&Document, P) -> R,
    ) -> Answer {
        let (document, params) = self.read(params)?;
        Ok(json!(feature(document, params)))
    }

    fn read<P: DeserializeOwned>(&self, params: Value) -> Result<(&Document, P), Refusal> {
        let invalid = |reason: String| (ErrorCode::InvalidParams, reason);
        let document = uri_of(&params).and_then(|uri| self.documents.get(uri));
        let document = document.ok_or_else(|| invalid("the document is not open".into()))?;
        Ok((document, serde_json::from_value(params).map_err(|it| invalid(it.to_string()))?))
    }

    /// Follows the editor's copy of a file. A notification gets no answer, even a malformed one.
    fn take_note(&mut self, notification: Notification) -> Option<Notification> {
        let Notification { method, params } = notification;
        let uri = uri_of(&params)?.to_owned();
        match method.as_str() {
            "textDocument/didOpen" => {
                let opened: DidOpenTextDocumentParams = serde_json::from_value(params).ok()?;
                self.documents.insert(uri, Document::open(opened.text_document, self.settings));
            }
            "textDocument/didChange" => {
                let changed: DidChangeTextDocumentParams = serde_json::from_value(params).ok()?;
                let document = self.documents.get_mut(&uri)?;
                for change in changed.content_changes {
                    document.change(change, changed.text_document.version);
                }
            }
            "textDocument/didClose" => {
                self.documents.remove(&uri);
                return Some(publication(json!({ "uri": uri, "diagnostics": [] })));
            }
            _ => {}
        }
        None
    }

    fn publish_diagnostics(&mut self) -> impl Iterator<Item = Notification> {
        self.documents.values_mut().filter_map(|document| {
            let is_new = !std::mem::replace(&mut document.is_published, true);
            let found = is_new.then(|| catch_panic(|| diagnostics::publish(document)).ok())??;
            Some(publication(json!(found)))
        })
    }
}

fn uri_of(params: &Value) -> Option<&str> {
    params["textDocument"]["uri"].as_str()
}

fn publication(params: Value) -> Notification {
    Notification::new("textDocument/publishDiagnostics".into(), params)
}

fn introduction() -> Value {
    json!({
        "serverInfo": { "name": "apsc", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": 1 },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "completionProvider": {},
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "semanticTokensProvider": { "legend": semantic_tokens::legend(), "full": true },
        },
    })
}
