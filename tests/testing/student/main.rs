//! A student's evaluator and type checker, with bugs and habits that can be switched on.
//!
//! It shares no code with apsc. The tests build it with `rustc` and run it as
//! `student eval|check|fun FILE SWITCH...`. A switch is any name that is given to [`bug`] or to
//! [`habit`] in these files. The tests find the bugs by reading them, so none is left untried.

mod check;
mod evaluate;
mod fun;
mod syntax;

use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs, process, thread};

static ARGUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| env::args().collect());

/// Something that the course's rules forbid.
fn bug(name: &str) -> bool {
    ARGUMENTS[3..].iter().any(|switch| switch == name)
}

/// Something that a right implementation may do.
fn habit(name: &str) -> bool {
    bug(name)
}

type Outcome<T> = Result<T, String>;

fn main() {
    let mut text = fs::read_to_string(&ARGUMENTS[2]).unwrap();
    if habit("fixed-file") {
        fs::write("current.aps", &text).unwrap();
        thread::sleep(Duration::from_millis(2));
        text = fs::read_to_string("current.aps").unwrap();
    }
    if habit("banner") {
        println!("APS 3, version 1.0");
    }
    if habit("shows-program") {
        println!("Program: {}", text.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    if habit("shows-tokens") {
        text.split([' ', '\n', ';', ')']).for_each(|token| println!("{token}"));
    }
    match ARGUMENTS[1].as_str() {
        "check" => give_verdict(syntax::parse(&text).and_then(|program| check::program(&program))),
        "eval" => {
            print_values(syntax::parse(&text).and_then(|program| evaluate::program(&program)))
        }
        _ => print_values(fun::run(&text).map(|value| vec![value])),
    }
    if habit("shows-memory") {
        println!("Memory: {:?}", Vec::from_iter(0..text.matches("VAR").count()));
    }
}

fn give_verdict(verdict: Outcome<()>) {
    let wordings = [
        (habit("ok-ko"), "ok", "ko"),
        (habit("true-false"), "true.", "false."),
        (habit("void-type-error"), "void", "type_error"),
        (habit("not-well-typed"), "The program is well typed", "The program is not well typed"),
        (habit("one-zero"), "1", "0"),
        (habit("silent-if-right"), "", "Error in line 1"),
    ];
    match (wordings.iter().find(|wording| wording.0), verdict) {
        (Some((_, yes, _)), Ok(())) => print!("{yes}{}", line_end()),
        (Some((_, _, no)), Err(_)) => print!("{no}{}", line_end()),
        (None, Ok(())) => {}
        (None, Err(message)) => stop(&message),
    }
}

fn print_values(values: Outcome<Vec<i64>>) {
    let mut values = values.unwrap_or_else(|message| stop(&message));
    if habit("reversed") {
        values.reverse();
    }
    if habit("last-only") {
        values.drain(..values.len().saturating_sub(1));
    }
    if habit("constructors") {
        return println!("{:?}", Vec::from_iter(values.into_iter().map(Some)));
    }
    if habit("as-list") {
        return println!("Output: {values:?}");
    }
    for (index, value) in values.iter().enumerate() {
        match () {
            () if habit("joined") => print!("{value}"),
            () if habit("numbered") => println!("echo {index}: {value}"),
            () if habit("tilde") => println!("{}", value.to_string().replace('-', "~")),
            () if habit("on-stderr") => eprintln!("{value}"),
            () => print!("{value}{}", line_end()),
        }
    }
}

fn line_end() -> &'static str {
    if habit("crlf") { "\r\n" } else { "\n" }
}

fn stop(message: &str) -> ! {
    if habit("errors-on-stdout") {
        println!("Oops: {message}");
        process::exit(0);
    }
    eprintln!("Fatal error: {message}");
    process::exit(2)
}

/// An endless loop that leaves the processor to the other tests.
fn hang() -> ! {
    loop {
        thread::sleep(Duration::from_secs(60));
    }
}
