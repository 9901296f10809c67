//! Errors about what the chosen level or edition does not have.

use crate::front::aps::syntax::ast;
use crate::settings::{Edition, Level};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

pub fn above_level(construct: &str, span: Span, chosen: Level, needed: Level) -> Diagnostic {
    Diagnostic::new(Code::AboveLevel, span, format!("{construct} is not part of {chosen}"))
        .label(format!("this comes with {needed}"))
        .help(format!("use `--level {needed}`, or leave out `--level`"))
}

pub fn comment_at_level(comment: Span, level: Level) -> Diagnostic {
    Diagnostic::new(Code::Extension, comment, format!("comments are not part of {level}"))
        .label("no level of the course has comments: they are an extension of apsc")
        .help("remove the comments, or leave out `--level`")
}

pub fn branch_at_level(branch: Span) -> Diagnostic {
    let message = "aps3 has no rule for an `IF` whose branches have the types `t` and `t+void`";
    Diagnostic::new(Code::Extension, branch.first(2), message)
        .label("one branch always returns, and the other only may")
        .help("this is an extension of apsc: rearrange the branches, or leave out `--level`")
}

pub fn sequence_at_level(statement: Span) -> Diagnostic {
    let message = "in aps3, what follows a statement of type `t+void` must always return";
    Diagnostic::new(Code::Extension, statement, message)
        .label("this may return, and the rest of its block may not")
        .help("this is an extension of apsc: end the block with `RETURN`, or leave out `--level`")
}

pub fn other_edition(construct: &str, span: Span, chosen: Edition, needed: Edition) -> Diagnostic {
    let message = format!("{construct} is not part of the {chosen} edition");
    Diagnostic::new(Code::OtherEdition, span, message)
        .label(format!("only the {needed} edition has this"))
        .help(format!("use `--edition {needed}`, or leave out `--edition`"))
}

pub fn keyword_defined(name: &ast::Name, edition: Edition) -> Diagnostic {
    let word = &name.text;
    let message = format!("`{word}` is a keyword in the {edition} edition, and cannot be a name");
    Diagnostic::new(Code::KeywordAsName, name.span, message)
        .label("expected a name")
        .help(format!("choose another, such as `{word}1`, or use `--edition 2021`"))
}

pub fn keyword_as_value(name: &ast::Name, edition: Edition) -> Diagnostic {
    let word = &name.text;
    let function = match &**word {
        "not" => "[a:bool] (not a)".to_owned(),
        "and" | "or" => format!("[a:bool, b:bool] ({word} a b)"),
        _ => format!("[a:int, b:int] ({word} a b)"),
    };
    let message = format!("in the {edition} edition, `{word}` can only be applied");
    Diagnostic::new(Code::OtherEdition, name.span, message)
        .label("it is a keyword there, and not a value")
        .fix("wrap it in a function", name.span, function)
}
