//! `apsc lsp`, driven over its standard input and output as an editor would.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod editor;
mod protocol;
#[path = "../support/mod.rs"]
mod support;

use std::process::Command;
use std::{env, fs};

use editor::{Editor, Token, position, range};
use serde_json::{Value, json};
use support::{Scratch, apsc, files, has_tool, project_path, run, run_with_input};

const PROGRAM: &str = "\
[ CONST n int 3;
  FUN REC sum int [n:int] (if (eq n 0) 0 (add n (sum (sub n 1))));
  PROC show [var x:int] [ VAR y int; SET y x; ECHO y ];
  VAR v int;
  (* é😀 *) SET v (sum n);
  CALL show (adr v) ]
";

const TERM: &str = "\
fun twice f x = f (f x); # é😀
val x = let y = 2 in y * y;
twice (fn y => x + y) x
";

#[test]
fn diagnostics_follow_the_text_and_count_in_utf16() {
    let mut editor = Editor::open("a.aps", "[ CONST count int 1;\r\n(* é😀 *) ECHO cuont ]");
    let [error] = &editor.diagnostics()[..] else { panic!() };
    assert_eq!((&error["code"], &error["range"]), (&json!("E0200"), &range((1, 15), (1, 20))));
    editor.change("[ CONST count int 1; SET count 2 ]");
    let related = &editor.diagnostics()[0]["relatedInformation"][0];
    assert_eq!(related["location"]["range"], range((0, 8), (0, 13)));
    editor.change("[ CONST count int 1; ECHO 2 ]");
    assert_eq!(editor.diagnostics()[0]["severity"], 2);
    let edit = json!({ "range": range((0, 26), (0, 27)), "text": "count" });
    editor.notify("didChange", json!({ "contentChanges": [edit] }));
    assert!(editor.diagnostics().is_empty());
}

#[test]
fn closing_a_file_clears_its_diagnostics() {
    let mut editor = Editor::open("a.aps", "[ ECHO x ]");
    assert_eq!(editor.diagnostics().len(), 1);
    editor.notify("didClose", json!({}));
    assert!(editor.diagnostics().is_empty());
}

#[test]
fn a_quick_fix_repairs_the_program() {
    let text = "[ (* 😀 *) FUN f int [n:int] (if (eq n 0) 0 (f (sub n 1)));\n ECHO (f 1) ]";
    let mut editor = Editor::open("a.aps", text);
    let asked = json!({ "range": range((0, 0), (0, 0)), "context": { "diagnostics": [] } });
    let actions = editor.ask("codeAction", asked).unwrap();
    let repaired = editor.applied(&actions[0]["edit"]["changes"][&editor.uri]);
    assert_eq!(repaired, text.replace("FUN", "FUN REC"));
}

#[test]
fn hover_gives_the_types_of_names_and_expressions() {
    let mut editor = Editor::open("a.aps", PROGRAM);
    for (place, expected) in [
        ((4, 19), "sum : (int -> int)"),
        ((5, 8), "show : ((ref int) -> void)"),
        ((1, 32), "eq : (int * int -> bool)"),
        ((1, 30), "bool\n```\nby the rule (APP)"),
    ] {
        let hover = editor.at("hover", place);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(expected), "{hover}");
    }
    assert_eq!(editor.at("hover", (0, 3)), Value::Null);
}

#[test]
fn definition_and_references_follow_the_scopes() {
    let mut editor = Editor::open("a.aps", PROGRAM);
    assert_eq!(editor.at("definition", (4, 23))["range"], range((0, 8), (0, 9)));
    assert_eq!(editor.at("definition", (1, 34))["range"], range((1, 19), (1, 20)));
    let asked = json!({ "position": position((3, 6)), "context": { "includeDeclaration": false } });
    let found = editor.ask("references", asked).unwrap();
    let ranges: Vec<_> = found.as_array().unwrap().iter().map(|it| it["range"].clone()).collect();
    assert_eq!(ranges, [range((4, 16), (4, 17)), range((5, 17), (5, 18))]);
}

#[test]
fn rename_refuses_what_would_change_the_meaning() {
    let mut editor = Editor::open("a.aps", PROGRAM);
    for (place, name, reason) in [
        ((0, 8), "v", "would then mean another `v`"),
        ((1, 19), "add", "would then mean another `add`"),
        ((0, 8), "var", "cannot be a name"),
        ((0, 8), "a b", "cannot be a name"),
        ((1, 32), "same", "only a name that the program defines"),
    ] {
        let refusal = editor.rename(place, name).unwrap_err().message;
        assert!(refusal.contains(reason), "{refusal}");
    }
    assert_eq!(editor.at("prepareRename", (4, 20)), range((4, 19), (4, 22)));
    assert_eq!(editor.rename((4, 20), "total").unwrap(), PROGRAM.replace("sum", "total"));
}

/// If the checker's record missed a use of a name, giving each definition a name of its own would
/// leave that use unknown, or bound to something else.
#[test]
fn renaming_every_definition_keeps_the_verdict_and_the_output() {
    let mut programs = files("tests/cases", "aps");
    let is_about_scope =
        |name: &str| ["scope-", "closures-", "values-"].iter().any(|it| name.starts_with(it));
    programs.retain(|file| is_about_scope(file.file_name().unwrap().to_str().unwrap()));
    let mut programs: Vec<_> = programs.iter().map(|it| fs::read_to_string(it).unwrap()).collect();
    programs.push(
        "[ CONST v (vec int) (alloc 1); CONST void int 2; VAR nth int; SET nth void;
           SET (nth v 0) nth; PROC p [q:(int -> void), var nth:int] [ CALL q nth ];
           PROC e [v:int] [ ECHO (([v:int] [w:int] (add v w) v) nth) ];
           CALL p e (adr (nth v 0)) ]"
            .into(),
    );
    for program in programs {
        let mut editor = Editor::open("a.aps", &program);
        let is_definition = |token: &Token| token.modifiers & 1 == 1;
        let definitions: Vec<_> = editor.tokens().into_iter().filter(is_definition).collect();
        for (index, token) in definitions.iter().enumerate() {
            let now = editor.tokens().into_iter().filter(is_definition).nth(index).unwrap();
            let renamed = editor.rename(now.place, &format!("{}Q{index}", token.text)).unwrap();
            editor.change(&renamed);
        }
        let evaluate = |text: &str| {
            let finished = run_with_input(apsc().args(["eval", "-"]), text.as_bytes());
            (finished.status, finished.stdout)
        };
        assert_eq!(evaluate(&editor.text), evaluate(&program), "{}", editor.text);
    }
}

#[test]
fn rename_refuses_a_keyword_of_the_edition_and_a_name_under_dynamic_scope() {
    let mut editor = Editor::start(&["--edition", "2019"], "a.aps");
    editor.initialize(json!({}), "[ CONST n int 1; ECHO n ]");
    assert!(editor.rename((0, 8), "mul").unwrap_err().message.contains("keyword"));
    let mut editor = Editor::start(&[], "a.fun");
    editor.initialize(json!({ "initializationOptions": { "semantics": "lazy-dynamic" } }), TERM);
    assert!(editor.rename((1, 4), "z").unwrap_err().message.contains("dynamic scope"));
}

#[test]
fn the_names_of_fun_are_known_too() {
    let mut editor = Editor::open("a.fun", TERM);
    assert_eq!(editor.at("definition", (2, 15))["range"], range((1, 4), (1, 5)));
    assert_eq!(editor.at("definition", (0, 21))["range"], range((0, 12), (0, 13)));
    assert_eq!(editor.at("hover", (2, 0))["contents"]["value"], "```fun\ntwice\n```\nfunction");
    assert!(editor.rename((2, 15), "y").unwrap_err().message.contains("another `y`"));
    let renamed = TERM.replace("val x", "val x'").replace("x + y) x", "x' + y) x'");
    assert_eq!(editor.rename((2, 15), "x'").unwrap(), renamed);
    let symbols = editor.at("documentSymbol", (0, 0));
    assert_eq!([&symbols[0]["name"], &symbols[1]["children"][0]["name"]], ["twice", "y"]);
    editor.change("val a = 1;\nlet b = 2 in fn c => ");
    assert_eq!(completions(&mut editor, (1, 21))[..4], ["c", "b", "a", "let"]);
    assert_eq!(completions(&mut editor, (1, 8))[..2], ["a", "let"]);
}

fn completions(editor: &mut Editor, place: (usize, usize)) -> Vec<String> {
    let items = editor.at("completion", place);
    items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().into()).collect()
}

#[test]
fn nothing_is_completed_in_a_comment() {
    let mut editor = Editor::open("a.aps", "[ ECHO (* a *) # b\n (* c");
    for (place, is_comment) in [
        ((0, 7), false),
        ((0, 11), true),
        ((0, 14), false),
        ((0, 18), true),
        ((1, 0), false),
        ((1, 5), true),
    ] {
        assert_eq!(completions(&mut editor, place).is_empty(), is_comment, "{place:?}");
    }
}

#[test]
fn syntax_errors_hide_neither_each_other_nor_the_types_of_the_rest() {
    let text = "[ CONST n int (add 1 2;\n  VAR v int\n  SET v (lt n 1);\n  ECHO v ]";
    let mut editor = Editor::open("a.aps", text);
    let errors = editor.diagnostics();
    let lines: Vec<_> = errors.iter().map(|it| &it["range"]["start"]["line"]).collect();
    assert_eq!(lines, [0, 1, 2], "{errors:?}");
    assert!(editor.at("hover", (2, 8))["contents"]["value"].as_str().unwrap().contains("bool"));
    assert_eq!(editor.at("definition", (2, 12))["range"], range((0, 8), (0, 9)));
    let asked = json!({ "range": range((0, 0), (1, 0)), "context": { "diagnostics": [] } });
    let actions = editor.ask("codeAction", asked).unwrap();
    let fixed = |index: usize| editor.applied(&actions[index]["edit"]["changes"][&editor.uri]);
    assert_eq!(fixed(0), text.replace("2;", "2);"));
    assert_eq!(fixed(1), text.replace("v int", "v int;"));
}

#[test]
fn symbols_nest_as_the_definitions_do() {
    let symbols = Editor::open("a.aps", PROGRAM).ask("documentSymbol", json!({})).unwrap();
    let names: Vec<_> = symbols.as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["n", "sum", "show", "v"]);
    assert_eq!(symbols[2]["children"][0]["name"], "y");
    assert_eq!(symbols[2]["range"], range((2, 2), (2, 54)));
}

#[test]
fn completion_offers_what_is_in_scope_in_a_half_typed_file() {
    let text = "[ CONST a int (add 1;\n  FUN f int [b:bool, a:bool] (if \n  CONST z int 1;\n  EC";
    let mut editor = Editor::open("a.aps", text);
    let mut offered = |place, label: &str| {
        let items = editor.at("completion", place);
        items.as_array().unwrap().iter().find(|it| it["label"] == label).cloned()
    };
    assert_eq!(offered((1, 33), "a").unwrap()["detail"], "bool");
    assert!(offered((1, 33), "b").is_some() && offered((1, 33), "add").is_some());
    assert!(offered((1, 33), "f").is_none() && offered((1, 33), "z").is_none());
    assert_eq!(offered((2, 14), "f").unwrap()["detail"], "(bool * bool -> int)");
    assert!(offered((3, 4), "ECHO").is_some() && offered((3, 4), "z").is_none());
}

#[test]
fn colour_works_in_a_half_typed_file() {
    let mut editor = Editor::open("a.aps", "(* é\n😀 *) [ FUN f int [n:int] (add n 1; ECHO (f");
    let shown: Vec<_> =
        editor.tokens().iter().map(|it| format!("{}={}", it.text, it.class)).collect();
    let expected = "(* é=comment 😀 *)=comment FUN=keyword f=function int=type n=parameter int=type \
                    add=function n=parameter 1=number ECHO=keyword f=function";
    assert_eq!(shown.join(" "), expected);
}

#[test]
fn formatting_is_that_of_fmt_and_leaves_a_broken_file_alone() {
    for (name, language, text) in [("a.aps", "aps", "[ECHO  1;ECHO 2]"), ("a.fun", "fun", "1+  2")]
    {
        let mut editor = Editor::open(name, text);
        let edits = editor.ask("formatting", json!({})).unwrap();
        let formatted =
            run_with_input(apsc().args(["fmt", "-", "--language", language]), text.as_bytes());
        assert_eq!(editor.applied(&edits), formatted.stdout);
        editor.change("[ (");
        assert_eq!(editor.ask("formatting", json!({})).unwrap(), Value::Null);
    }
}

#[test]
fn exp_and_fun_get_their_own_diagnostics() {
    assert_eq!(Editor::open("a.fun", "fn x => y").diagnostics()[0]["code"], "W0400");
    assert_eq!(Editor::open("a.exp", "fn x => x").diagnostics()[0]["code"], "E0401");
}

#[test]
fn every_request_is_answered_at_every_keystroke() {
    type_and_ask("a.aps", PROGRAM);
    type_and_ask("a.fun", TERM);
}

fn type_and_ask(name: &str, program: &str) {
    let mut editor = Editor::open(name, "");
    for (cut, _) in program.char_indices() {
        for text in [&program[..cut], &program[cut..]] {
            editor.change(text);
            editor.diagnostics();
            let line = text.lines().count().saturating_sub(1);
            for method in ["hover", "definition", "completion", "formatting"] {
                editor.at(method, (line, cut % 70));
            }
            assert_names_are_in_their_ranges(&editor.at("documentSymbol", (0, 0)));
            editor.tokens();
        }
    }
}

/// VS Code rejects the whole list if one is not.
fn assert_names_are_in_their_ranges(symbols: &Value) {
    let place = |it: &Value| (it["line"].as_u64(), it["character"].as_u64());
    for symbol in symbols.as_array().unwrap() {
        let (whole, name) = (&symbol["range"], &symbol["selectionRange"]);
        let places = [&whole["start"], &name["start"], &name["end"], &whole["end"]].map(place);
        assert!(places.is_sorted() && symbol["name"] != "", "{symbol}");
        assert_names_are_in_their_ranges(&symbol["children"]);
    }
}

#[test]
fn the_deepest_and_the_longest_programs_are_answered() {
    let deep = format!("[ {}ECHO 1{}", "PROC p [n:int] [ ".repeat(1990), " ]; ECHO 1".repeat(1990));
    let long = "let x = 1 in ".repeat(5000) + "x";
    for (name, text) in [("a.aps", deep), ("a.fun", long), ("b.aps", "(".repeat(100_000))] {
        let mut editor = Editor::open(name, &text);
        for method in ["hover", "completion", "documentSymbol", "formatting"] {
            editor.at(method, (0, text.len() / 2));
        }
    }
}

#[test]
fn neovim_works_with_the_lines_of_the_manual() {
    if !has_tool("nvim") {
        return;
    }
    let manual = fs::read_to_string(project_path("docs/editors.md")).unwrap();
    let setup = manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let scratch = Scratch::new();
    scratch.write("init.lua", setup);
    scratch.write("a.aps", "[ CONST count int 1; (* é😀 *) ECHO   cuont ]\n");
    let folder = support::apsc_path().parent().unwrap().to_owned();
    let others = env::var_os("PATH").unwrap();
    let path = env::join_paths([folder].into_iter().chain(env::split_paths(&others))).unwrap();
    let finished = run(Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "a.aps", "-S"])
        .arg(project_path("tests/lsp/neovim.lua"))
        .env("PATH", path)
        .envs(
            ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME"]
                .map(|it| (it, scratch.folder())),
        )
        .current_dir(scratch.folder()));
    assert_eq!(finished.status, Some(0), "{finished:?}");
    let saved = String::from_utf8(scratch.read("a.aps")).unwrap();
    assert!(saved.contains("CONST total int 1;") && saved.contains("ECHO total"), "{saved}");
}
