//! Comments and line ends between any two tokens: formatting keeps the tree, keeps each comment with
//! its token, and changes nothing the second time.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::filter;
use crate::support::Scratch;

/// Between them, these have every construct of the grammars.
const CONSTRUCTS: [(&str, &str); 11] = [
    ("aps", "[ CONST a int -1; VAR v (vec bool); ECHO a ]"),
    ("aps", "[ FUN REC f int [g:(int * bool -> void), n:int] n; ECHO 1 ]"),
    ("aps", "[ FUN f int [var n:int] [ RETURN n ]; PROC REC p [n:int] [ ECHO n ]; ECHO 1 ]"),
    ("aps", "[ IF a [ SET x 1 ] [ WHILE b [ SET (nth (nth v 0) 1) 2 ] ] ]"),
    ("aps", "[ CALL p 1 (adr x) (adr (nth v 0)) ]"),
    ("aps", "[ ECHO (if a (f 1 b) ([x:int] [y:int] x 2)) ]"),
    ("fun", "val a = 1; fun f x y = x; f a 2"),
    ("fun", "val a = 1;"),
    ("fun", "let a = 1 in let b = a in fn x y => b"),
    ("fun", "let val a = 1 in a end + 2"),
    ("fun", "(1 + 2) * (fn x => x) (f 3) + 4"),
];

/// The ways to write comments between two tokens.
const GAPS: [&str; 9] = [
    " # a\n",
    "\n# a\n",
    " # a\n\n# b\n",
    "(* a *)",
    " (* a *)\n",
    "\n(* a *) ",
    "\n(* a *)\n",
    " (* a\n b *) ",
    " (* a *) # b\n(* c *) ",
];

/// What a comment is about: a word or an operator, by its number among them.
#[derive(Debug, PartialEq)]
enum Owner {
    /// The comment follows it on its line, with only brackets and comments in between.
    Previous(usize),
    /// The comment comes just before it, on its line.
    Next(usize),
    /// The comment is on a line of its own, above it.
    Below(usize),
}

fn is_comment(token: &str) -> bool {
    token.starts_with('#') || token.starts_with("(*")
}

fn tokens(text: &str) -> Vec<&str> {
    static TOKEN: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"#.*|\(\*[^*]*\*\)|[-=]>|-?[\w']+|\S|\n").unwrap());
    TOKEN.find_iter(text).map(|found| found.as_str()).collect()
}

/// Each comment with its owner. The tokens in `dropped` are not counted.
fn owners<'a>(text: &'a str, language: &str, dropped: &[&str]) -> Vec<(&'a str, Owner)> {
    let is_closing = |token: &str| matches!(token, ")" | "]" | ";" | ",");
    let is_infix = |token: &str| {
        matches!(token, ":" | "*" | "->" | "+" | "=" | "=>")
            || (language == "fun" && matches!(token, "in" | "end"))
    };
    let mut tokens = tokens(text);
    tokens.retain(|token| !dropped.contains(token));
    let (mut words, mut is_line_empty, mut owners) = (0, true, Vec::new());
    for (index, &token) in tokens.iter().enumerate() {
        if is_comment(token) {
            let next = tokens[index..].iter().find(|it| !is_comment(it)).unwrap_or(&"\n");
            owners.push((
                token,
                match *next {
                    next if next != "\n" && !is_closing(next) && !is_infix(next) => {
                        Owner::Next(words)
                    }
                    _ if is_line_empty => Owner::Below(words),
                    _ => Owner::Previous(words.wrapping_sub(1)),
                },
            ));
        } else {
            is_line_empty = token == "\n";
            words += usize::from(token != "\n" && !is_closing(token));
        }
    }
    owners
}

fn code(text: &str) -> Vec<&str> {
    tokens(text).into_iter().filter(|&token| token != "\n" && !is_comment(token)).collect()
}

fn with_comments(program: &str, rng: &mut fastrand::Rng) -> String {
    let rarity = [6, 12, 40, 200][rng.usize(..4)];
    let mut noisy = String::new();
    for (number, token) in code(program).into_iter().chain([""]).enumerate() {
        for _ in 0..rng.u8(1..4) {
            noisy += &match rng.u32(..rarity) {
                0 => format!(" # line {number}\n"),
                1 => format!(" (* block {number} *) "),
                2 => format!(" (* two\n lines {number} *) "),
                3 => "\n".into(),
                4 => "\n\n\n".into(),
                _ => " ".into(),
            };
        }
        noisy += token;
    }
    noisy
}

/// Puts needless brackets around some numbers, and spells other tokens in their other way.
fn with_more_brackets(program: &str, rng: &mut fastrand::Rng) -> String {
    let respell = |token: &str| match token {
        "(" => "[ (".into(),
        ")" => ") ]".into(),
        "=>" => "⇒".into(),
        number if number.starts_with(char::is_numeric) && rng.bool() => format!("( 0{number} )"),
        other => other.into(),
    };
    tokens(program).into_iter().map(respell).collect::<Vec<_>>().join(" ")
}

fn programs(language: &str) -> Vec<String> {
    let mut arguments = vec!["difftest", "--print", "--seed", "1", "--count", "60"];
    if language == "fun" {
        arguments.extend(["--semantics", "eager-static"]);
    }
    let programs: Vec<_> = filter(&arguments, "").split("\n\n").map(String::from).collect();
    assert_eq!(programs.len(), 60);
    programs
}

fn format_and_compare_trees(noisy: &str, program: &str, language: &str) -> String {
    let format = |text: &str| filter(&["fmt", "-", "--language", language], text);
    let tree = |text: &str| filter(&["-", "--emit", "ast", "--language", language], text);
    let formatted = format(noisy);
    assert_eq!(format(&formatted), formatted, "from:\n{noisy}");
    assert_eq!(tree(&formatted), tree(program));
    formatted
}

#[test]
fn each_kind_of_comment_stays_with_its_token_at_every_place() {
    let scratch = Scratch::new();
    let mut cases = Vec::new();
    for (language, program) in CONSTRUCTS {
        let code = code(program);
        for (place, gap) in (0..=code.len()).flat_map(|place| GAPS.map(|gap| (place, gap))) {
            let text = [&code[..place].join(" "), gap, &code[place..].join(" ")].concat();
            let file = format!("{}.{language}", cases.len());
            scratch.write(&file, &text);
            cases.push((file, language, text));
        }
    }
    for arguments in [["fmt", "--", "."], ["fmt", "--diff", "."]] {
        let finished = scratch.apsc(&arguments);
        assert_eq!(finished.status, Some(0), "{}{}", finished.stdout, finished.stderr);
    }
    for (file, language, text) in cases {
        let formatted = String::from_utf8(scratch.read(&file)).unwrap();
        let both = format!("from:\n{text}\nto:\n{formatted}");
        assert_eq!(code(&formatted), code(&text), "{both}");
        assert_eq!(owners(&formatted, language, &[]), owners(&text, language, &[]), "{both}");
    }
}

#[test]
fn many_comments_in_generated_programs_stay_with_their_tokens() {
    let mut rng = fastrand::Rng::with_seed(1);
    for language in ["aps", "fun"] {
        for program in programs(language) {
            let noisy = with_comments(&program, &mut rng);
            let formatted = format_and_compare_trees(&noisy, &program, language);
            let (before, after) =
                (owners(&noisy, language, &[]), owners(&formatted, language, &[]));
            assert_eq!(before.len(), after.len());
            for (before, after) in before.iter().zip(&after) {
                assert_eq!(before, after, "from:\n{noisy}\nto:\n{formatted}");
            }
        }
    }
}

/// A comment about a bracket that is dropped may change lines, but it crosses no word.
#[test]
fn comments_outlive_the_brackets_that_are_dropped() {
    let mut rng = fastrand::Rng::with_seed(1);
    let places = |text: &str| -> Vec<_> {
        let place = |(comment, owner): (&str, Owner)| match owner {
            Owner::Previous(word) => (comment.to_owned(), word.wrapping_add(1)),
            Owner::Next(word) | Owner::Below(word) => (comment.to_owned(), word),
        };
        owners(text, "fun", &["(", "["]).into_iter().map(place).collect()
    };
    for program in programs("fun") {
        let noisy = with_comments(&with_more_brackets(&program, &mut rng), &mut rng);
        let formatted = format_and_compare_trees(&noisy, &program, "fun");
        assert_eq!(places(&formatted), places(&noisy), "from:\n{noisy}\nto:\n{formatted}");
    }
}
