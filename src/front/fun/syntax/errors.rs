//! Syntax errors: from the first `missing_` marker of the grammar to a message.

use super::{KEYWORDS, Pair, Rule, code_tokens, span_of};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::source::{Source, Span};
use crate::text::token::Kind;

pub fn find(source: &Source, root: &Pair<'_>) -> Option<Diagnostic> {
    // The constructs around the current pair, outermost first.
    let mut enclosing: Vec<Pair<'_>> = Vec::new();
    for pair in root.clone().into_inner().flatten() {
        let start = span_of(&pair).start;
        if let Some(expected) = expectation(pair.as_rule()) {
            // What holds a marker ends with the text, as the marker does.
            let holds_marker = |outer: &&Pair<'_>| {
                span_of(outer).end == span_of(&pair).end
                    && (*outer).clone().into_inner().any(|part| part == pair)
            };
            let construct = enclosing.iter().rev().find(holds_marker);
            return Some(explain(source, pair.as_rule(), expected, start, construct));
        }
        if matches!(pair.as_rule(), Rule::declaration | Rule::let_head | Rule::closed_let) {
            while enclosing.pop_if(|outer| span_of(outer).end <= start).is_some() {}
            enclosing.push(pair);
        }
    }
    None
}

fn expectation(marker: Rule) -> Option<&'static str> {
    Some(match marker {
        Rule::missing_term => "a term",
        Rule::missing_name => "a name",
        Rule::missing_equals => "`=`",
        Rule::missing_arrow => "`=>`",
        Rule::missing_in => "`in`",
        Rule::missing_end => "`end`",
        Rule::missing_bracket => "a closing bracket",
        Rule::missing_semicolon => "`;`",
        Rule::missing_end_of_text => "the end of the program",
        _ => return None,
    })
}

/// `construct` is the `let` or the declaration that lacks something, if it is one of those.
fn explain(
    source: &Source,
    marker: Rule,
    expected: &str,
    offset: u32,
    construct: Option<&Pair<'_>>,
) -> Diagnostic {
    let (before, after) = source.text().split_at(offset as usize);
    let previous = code_tokens(before).last();
    let end_of_previous = Span::at(previous.map_or(0, |token| token.span.end));
    let next = code_tokens(after).next();
    let found = if after.starts_with("->") { "->" } else { next.map_or("", |token| token.text) };

    let cause = match found {
        "" | ")" | "]" => lexical::unbalanced_bracket(code_tokens(source.text())),
        // The usual advice, to type these in ASCII, would not fix them.
        "⇒" | "→" | "↦" | "−" | "λ" => None,
        _ if marker == Rule::missing_bracket => lexical::stray_character(source, offset)
            .or_else(|| lexical::unbalanced_bracket(code_tokens(source.text()))),
        _ => lexical::stray_character(source, offset),
    };
    if let Some(cause) = cause {
        return cause;
    }

    let (span, shown) = match found {
        "" => (end_of_previous, "the end of the file".into()),
        _ => (Span::new(before.len(), before.len() + found.len()), quote(found)),
    };
    let mut error =
        Diagnostic::new(Code::FunSyntax, span, format!("expected {expected}, found {shown}"));
    let keyword = construct.and_then(|construct| construct.clone().into_inner().next());
    if let Some(keyword) = &keyword
        && matches!(marker, Rule::missing_in | Rule::missing_end | Rule::missing_semicolon)
    {
        error =
            error.related(span_of(keyword), format!("this {} needs it", quote(keyword.as_str())));
    }
    let is_name = next.is_some_and(|token| token.kind == Kind::Name);
    match (marker, found) {
        (Rule::missing_arrow, "->" | "→" | "↦" | "=" | "." | ":") => {
            error.fix("write `=>`", span, "=>")
        }
        (Rule::missing_equals, "=>") => error.fix("write `=`", span, "="),
        (Rule::missing_equals, _) if is_name => match keyword {
            Some(keyword) if keyword.as_rule() == Rule::VAL => {
                error.fix("a function with parameters is a `fun`", span_of(&keyword), "fun")
            }
            _ => error.help("to name a function, write `let f = fn x => ... in ...`"),
        },
        (Rule::missing_name, "=") if keyword.is_some_and(|word| word.as_rule() == Rule::FUN) => {
            error.help("`fun` needs a name and a parameter; `val` names any other value")
        }
        (Rule::missing_name, _) if KEYWORDS.contains(&found) => {
            error.help(format!("{shown} is a keyword"))
        }
        (Rule::missing_semicolon, "" | "val" | "fun") => {
            error.fix("end the declaration", end_of_previous, ";")
        }
        (Rule::missing_term, "fun" | "λ" | "\\") => {
            error.help("a function inside a term is written `fn x => ...`")
        }
        (Rule::missing_end_of_text, "end") => error.help("only `let val` is closed by `end`"),
        (_, "val" | "fun") => error.help("declarations come first, and each ends with `;`"),
        (_, "-" | "−" | "/" | "<" | ">") => error.help("the only operators are `+` and `*`"),
        (_, ",") => error.help("arguments are separated by spaces, as in `f x y`"),
        _ => error,
    }
}
