//! The protocol itself: bad messages, phases, capabilities, URIs and settings.

use serde_json::{Value, json};

use crate::PROGRAM;
use crate::editor::{Editor, range};
use crate::support::{apsc, run_with_input};

const VALID: &str = "[ ECHO 1 ]";

#[test]
fn bad_requests_get_errors_and_shutdown_gives_success() {
    let mut editor = Editor::open("a.aps", PROGRAM);
    assert_eq!(editor.ask("unheardOf", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.ask("hover", json!({ "position": 3 })).unwrap_err().code, -32602);
    assert_eq!(editor.at("hover", (4_000_000, 4_000_000)), Value::Null);
    editor.request("shutdown", Value::Null).unwrap();
    editor.send(json!({ "method": "exit" }));
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn input_that_is_not_the_protocol_ends_the_server_with_a_message() {
    let finished = run_with_input(apsc().arg("lsp"), b"hello\r\n\r\n");
    assert_eq!(finished.status, Some(2));
    assert!(finished.stderr.contains("cannot talk to the editor"), "{finished:?}");
}

#[test]
fn a_message_that_cannot_be_read_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::open("a.aps", VALID);
    editor.diagnostics();
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        (r#"{"id": 2, "method": "#.as_bytes(), Value::Null, -32700),
        (b"", Value::Null, -32700),
        (b"\xff\xfe\\ud8", Value::Null, -32700),
        (deep.as_bytes(), Value::Null, -32700),
        (b"42", Value::Null, -32600),
        (b"[]", Value::Null, -32600),
        (b"{}", Value::Null, -32600),
        (br#"{"id": "x"}"#, json!("x"), -32600),
        (br#"{"id": 7, "method": 7}"#, json!(7), -32600),
        (br#"{"id": {}, "method": "shutdown"}"#, Value::Null, -32600),
        (br#"{"id": 9007199254740991, "method": "$/x"}"#, json!(9007199254740991_u64), -32601),
        (br#"{"id": 3, "method": "textDocument/hover", "params": [1]}"#, json!(3), -32602),
    ] {
        editor.send_body(body);
        let answer = editor.receive();
        assert_eq!((answer.get("id"), &answer["error"]["code"]), (Some(&id), &json!(code)));
    }
    editor.send_body(br#"{"id": null, "error": {"code": 1, "message": ""}}"#);
    editor.notify("didChange", json!({ "contentChanges": 3 }));
    assert_eq!(editor.receive()["method"], "window/logMessage");
    assert!(editor.at("hover", (0, 7)).is_object());
}

#[test]
fn the_server_finds_the_next_message_after_a_bad_header() {
    let mut editor = Editor::open("a.aps", VALID);
    editor.diagnostics();
    for bytes in
        ["Content-Length: many\r\n\r\n{}", "é: 2\r\n\r\n", "content-length:2\n\n{\"id\": 1}"]
    {
        editor.send_bytes(bytes.as_bytes());
        assert_eq!(editor.receive()["error"]["code"], -32700, "{bytes}");
        assert!(editor.at("hover", (0, 7)).is_object());
    }
}

#[test]
fn the_only_charset_is_utf8() {
    let mut editor = Editor::start(&["--stdio", "--clientProcessId=1"], "a.aps");
    let body = r#"{"id": 5, "method": "shutdown"}"#;
    for (charset, code) in [("latin1", -32600), ("utf8", -32002), ("\"UTF-8\"", -32002)] {
        let kind = format!("Content-Type: application/vscode-jsonrpc; charset={charset}");
        editor.send_bytes(
            format!("{kind}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).as_bytes(),
        );
        let answer = editor.receive();
        assert_eq!([&answer["id"], &answer["error"]["code"]], [5, code], "{charset}");
    }
}

#[test]
fn text_that_is_not_unicode_is_checked_at_the_right_columns_and_never_rewritten() {
    let mut editor = Editor::open("a.aps", VALID);
    editor.diagnostics();
    let before = br#"{"method": "textDocument/didChange", "params": {"textDocument":
        {"uri": "file:///a.aps", "version": 2}, "contentChanges": [{"text": "[ (* "#;
    for (odd, units) in
        [(&b"\xe9"[..], 1), (br"\ud83d", 1), (br"\ude00\ud83d\ude00", 3), (br"\\ud83d\ud83d", 7)]
    {
        editor.send_body(&[before, odd, br#" *) ECHO   x ]"}]}}"#].concat());
        assert_eq!(editor.diagnostics()[0]["range"], range((0, 16 + units), (0, 17 + units)));
        assert!(editor.ask("formatting", json!({})).unwrap_err().message.contains("not Unicode"));
    }
}

#[test]
fn each_phase_takes_only_its_own_messages() {
    let mut editor = Editor::start(&[], "a.aps");
    let opening = json!({ "textDocument": { "languageId": "aps", "text": "[ ECHO x ]" } });
    editor.notify("didOpen", opening.clone());
    assert_eq!(editor.request("shutdown", Value::Null).unwrap_err().code, -32002);
    editor.request("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(editor.request("initialize", json!({})).unwrap_err().code, -32600);
    assert!(editor.ask("documentSymbol", json!({})).unwrap_err().message.contains("not open"));
    editor.request("shutdown", Value::Null).unwrap();
    editor.notify("didOpen", opening);
    editor.notify("didClose", json!({}));
    editor.send(json!({ "id": 2, "method": "shutdown" }));
    assert_eq!(editor.receive()["error"]["code"], -32600);

    let mut hasty = Editor::start(&[], "a.aps");
    hasty.send(json!({ "method": "exit" }));
    assert_eq!(hasty.server.wait().unwrap().code(), Some(1));
}

const WITH_MISTAKES: &str =
    "[ CONST count int 1;\n  PROC p [n:int] [ VAR y int; SET count n ];\n  ECHO cuont ]";

fn fixes_on_line(editor: &mut Editor, line: usize, only: Value) -> Value {
    let context = json!({ "diagnostics": [], "only": only });
    editor
        .ask("codeAction", json!({ "range": range((line, 0), (line, 0)), "context": context }))
        .unwrap()
}

#[test]
fn an_editor_that_claims_nothing_gets_the_oldest_forms() {
    let mut editor = Editor::start(&[], "a.aps");
    editor.initialize(json!({ "capabilities": {} }), WITH_MISTAKES);
    let published = editor.receive()["params"].to_string();
    assert!(published.contains("line 1: "), "{published}");
    assert!(!published.contains("relatedInformation") && !published.contains("version"));
    assert_eq!(editor.offered["renameProvider"], true);
    assert_eq!(editor.offered["codeActionProvider"], false);
    assert_eq!(fixes_on_line(&mut editor, 2, Value::Null), json!([]));
    let hover = json!({ "kind": "plaintext", "value": "count : int\nconstant" });
    assert_eq!(editor.at("hover", (0, 8))["contents"], hover);
    let symbols = editor.ask("documentSymbol", json!({})).unwrap();
    assert_eq!((&symbols[2]["name"], &symbols[2]["containerName"]), (&json!("y"), &json!("p")));
    assert_eq!(symbols[2]["location"]["range"], range((1, 19), (1, 28)));
    let items = editor.at("completion", (2, 7));
    assert!(items.as_array().unwrap().iter().all(|item| item["kind"].as_u64().unwrap() <= 18));

    let unused = "[ CONST unused int 1; ECHO 2 ]";
    editor.change(unused);
    assert_eq!(editor.diagnostics()[0].get("tags"), None);
    assert_eq!(Editor::open("a.aps", unused).diagnostics()[0]["tags"], json!([1]));
}

#[test]
fn a_quick_fix_is_a_command_where_it_cannot_be_an_action() {
    let mut editor = Editor::start(&[], "a.aps");
    editor.initialize(
        json!({ "capabilities": { "workspace": { "applyEdit": true } } }),
        WITH_MISTAKES,
    );
    editor.diagnostics();
    assert_eq!(fixes_on_line(&mut editor, 2, json!(["refactor"])), json!([]));
    let command = fixes_on_line(&mut editor, 2, json!(["quickfix"]))[0].clone();
    assert_eq!(editor.offered["executeCommandProvider"]["commands"][0], command["command"]);
    editor.send(json!({ "id": 2, "method": "workspace/executeCommand", "params": command }));
    let request = editor.receive();
    assert_eq!(request["method"], "workspace/applyEdit");
    let edits = &request["params"]["edit"]["changes"][&editor.uri];
    assert_eq!(editor.applied(edits), WITH_MISTAKES.replace("cuont", "count"));
}

#[test]
fn semantic_tokens_are_of_the_types_that_the_editor_knows() {
    let known =
        json!({ "tokenTypes": ["number", "variable", "macro"], "tokenModifiers": ["readonly"] });
    let mut editor = Editor::start(&[], "a.aps");
    let capabilities = json!({ "textDocument": { "semanticTokens": known } });
    editor.initialize(json!({ "capabilities": capabilities }), "[ CONST a int 1; ECHO (not a) ]");
    let shown: Vec<_> =
        editor.tokens().iter().map(|it| format!("{} {}", it.class, it.modifiers)).collect();
    assert_eq!(shown, ["variable 1", "number 0", "variable 1"]);
}

#[test]
fn every_spelling_of_a_uri_is_the_same_document() {
    let mut editor = Editor::open("c%3A/Mes%20cours/caf%C3%A9.aps", PROGRAM);
    let as_opened = std::mem::replace(&mut editor.uri, "file:///C:/Mes cours/caf%c3%a9.aps".into());
    assert_eq!(editor.at("definition", (4, 23))["uri"], as_opened);
    editor.uri = "file:///d:/Mes cours/café.aps".into();
    assert!(editor.ask("documentSymbol", json!({})).is_err());
    for name in
        ["C:/a%2Eexp", "100%/a%.EXP", "a.exp?%7B%22ref%22:%22x/y.aps%22%7D", "a%23b.exp#top"]
    {
        assert_eq!(Editor::open(name, "fn x => x").diagnostics()[0]["code"], "E0401", "{name}");
    }
}

#[test]
fn the_editor_s_settings_win_over_the_flags() {
    let mut editor = Editor::start(&["--edition", "2021"], "a.aps");
    let text = "[ ECHO (len (vset (alloc 1) 0 1)) ]";
    editor
        .initialize(json!({ "initializationOptions": { "level": "aps3", "edition": 2022 } }), text);
    assert!(editor.diagnostics().is_empty());
    let configure = |editor: &mut Editor, choices: Value| {
        let params = json!({ "settings": { "apsc": choices } });
        editor.send(json!({ "method": "workspace/didChangeConfiguration", "params": params }));
    };
    configure(&mut editor, json!({ "level": "", "edition": null }));
    assert!(editor.diagnostics()[0]["message"].as_str().unwrap().contains("2021"));
    configure(&mut editor, json!({ "level": "aps1", "edition": "2022" }));
    assert!(editor.diagnostics()[0]["message"].as_str().unwrap().to_uppercase().contains("APS1"));
    configure(&mut editor, json!({ "level": "aps9", "edition": "2022" }));
    assert!(editor.receive()["params"]["message"].as_str().unwrap().contains("aps0, aps1, aps1a"));
    assert!(editor.diagnostics().is_empty());
}
