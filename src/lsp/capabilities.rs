//! What the editor said that it can take, and what the server offers it in return.
//!
//! The protocol has grown over the years. An editor that does not mention a newer form of answer
//! gets the older one.

use serde_json::{Value, json};

use super::semantic_tokens::Legend;

/// The command that applies the edit in its argument.
pub const APPLY_EDIT: &str = "apsc.applyEdit";

pub struct Capabilities {
    pub markdown_hover: bool,
    pub nested_symbols: bool,
    /// Whether completion may use the kinds of item that came after the first version.
    pub newer_completion_kinds: bool,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub diagnostic_versions: bool,
    pub fixes_as_actions: bool,
    pub fixes_as_commands: bool,
    pub prepare_rename: bool,
    pub legend: Legend,
}

impl Capabilities {
    /// Anything that is missing or malformed counts as not supported.
    pub fn of_client(client: &Value) -> Self {
        let text = &client["textDocument"];
        let diagnostics = &text["publishDiagnostics"];
        let formats = elements(&text["hover"]["contentFormat"]);
        let preferred_format = formats.iter().find(|&it| it == "markdown" || it == "plaintext");
        let fixes_as_actions = text["codeAction"]["codeActionLiteralSupport"].is_object();
        Self {
            markdown_hover: preferred_format.is_some_and(|format| format == "markdown"),
            nested_symbols: text["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            newer_completion_kinds: text["completion"]["completionItemKind"]["valueSet"].is_array(),
            related_information: diagnostics["relatedInformation"] == true,
            unnecessary_tag: elements(&diagnostics["tagSupport"]["valueSet"]).contains(&json!(1)),
            diagnostic_versions: diagnostics["versionSupport"] == true,
            fixes_as_actions,
            fixes_as_commands: !fixes_as_actions && client["workspace"]["applyEdit"] == true,
            prepare_rename: text["rename"]["prepareSupport"] == true,
            legend: Legend::for_client(&text["semanticTokens"]),
        }
    }

    pub fn of_server(&self) -> Value {
        let mut offered = json!({
            "textDocumentSync": { "openClose": true, "change": 1 },
            "codeActionProvider": self.fixes_as_commands,
            "completionProvider": {},
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "semanticTokensProvider": { "legend": self.legend, "full": true },
        });
        if self.fixes_as_actions {
            offered["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
        }
        if self.fixes_as_commands {
            offered["executeCommandProvider"] = json!({ "commands": [APPLY_EDIT] });
        }
        if self.prepare_rename {
            offered["renameProvider"] = json!({ "prepareProvider": true });
        }
        offered
    }
}

fn elements(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}
