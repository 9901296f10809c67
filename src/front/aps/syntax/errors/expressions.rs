//! Expressions with too few parentheses, too many, or the words of another language.

use super::arguments::{comma_removals, function_before_parenthesis, is_callee};
use super::phrases::{operand_length, span_of_all};
use super::site::Site;
use crate::front::aps::syntax::{Pair, Rule, span_of};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    let found = site.found;
    if found.text == "adr" {
        return Some(address(site));
    }
    if found.text == "&" && site.peek(1).kind == Kind::Name {
        let error = site.error(Code::MalformedTarget, "an address is written with `adr`, not `&`");
        let end = Span::at(site.peek(1).span.end);
        return Some(error.fix_all("use `adr`", [(found.span, "(adr "), (end, ")")]));
    }
    if found.text == "["
        && site.peek(1).starts_command()
        && let Some(error) = misplaced_block(site)
    {
        return Some(error);
    }
    match site.missing {
        Rule::missing_expression => missing_expression(site),
        Rule::missing_parenthesis if site.inside == Rule::conditional => extra_branch(site),
        Rule::missing_parenthesis if found.text == "if" => Some(bare_conditional(site)),
        Rule::missing_argument | Rule::missing_parenthesis
            if matches!(found.text, "var" | "vec") =>
        {
            Some(super::renaming::keyword_as_name(site, found))
        }
        Rule::missing_argument => missing_argument(site),
        Rule::missing_block_end | Rule::missing_block => bare_application(site),
        _ => None,
    }
}

fn address(site: &Site<'_>) -> Diagnostic {
    let error = |message| site.error(Code::MalformedTarget, message);
    if site.previous.text == "(" {
        return error("an address is not a value")
            .label("`(adr ...)` can only be the argument for a `var` parameter");
    }
    let error = error("an address needs its parentheses").label("an address is `(adr x)`");
    match site.peek(1) {
        name if name.kind == Kind::Name => {
            error.fix_around("add them", "(", site.found.span.to(name.span), ")")
        }
        _ => error,
    }
}

fn missing_expression(site: &Site<'_>) -> Option<Diagnostic> {
    let found = site.found;
    let is_head = site.inside == Rule::application;
    Some(match found.text {
        "IF" if is_head && !holds_block(site) => site
            .error(Code::MalformedConditional, "in an expression, the conditional is `if`")
            .label("`IF` is the statement, which chooses between blocks")
            .fix("write it in lower case", found.span, "if"),
        "if" => bare_conditional(site),
        ")" if is_head => Diagnostic::new(
            Code::MalformedApplication,
            site.opening(0).to(found.span),
            "`()` is not an expression",
        )
        .label("every function and procedure takes at least one argument"),
        ")" if site.inside == Rule::conditional => {
            site.expected(Code::MalformedConditional, "an `if` needs a condition and two branches")
        }
        "int" | "bool" if site.inside == Rule::set => site
            .expected(Code::UnexpectedToken, "`SET` takes no type")
            .fix("remove it", site.found_and_spaces(), ""),
        "->" if site.inside == Rule::lambda => site
            .expected(Code::UnexpectedToken, "no `->` goes before the body")
            .fix("remove it", site.found_and_spaces(), ""),
        "var" if is_head && site.peek(1).kind == Kind::Name => site
            .error(Code::MalformedTarget, "`var` marks a parameter, not its argument")
            .fix("an argument is passed by address with `adr`", found.span, "adr"),
        _ if found.starts_command() && site.inside == Rule::function => {
            let message = "a body that is a command needs the brackets of a block";
            let error = site.error(Code::UnexpectedToken, message);
            super::blocks::with_brackets(
                site,
                error.label("expected an expression, or `[ commands ]`"),
            )
        }
        ";" if site.inside == Rule::function && site.peek(1).starts_expression() => site
            .expected(Code::Semicolon, "no `;` goes before the body")
            .fix("remove it", found.span, ""),
        "var" | "vec" => super::renaming::keyword_as_name(site, found),
        _ if found.starts_command() && (is_head || site.inside == Rule::conditional) => site
            .error(
                Code::UnexpectedToken,
                format!("`{}` cannot be part of an expression", found.text),
            )
            .label("expected an expression, found a command")
            .help("commands go in a block: that of an `IF`, a `PROC` or a `FUN`"),
        _ => return None,
    })
}

/// Whether the phrase found stops at a block.
fn holds_block(site: &Site<'_>) -> bool {
    site.peek(site.phrase().len()).text == "["
}

fn bare_conditional(site: &Site<'_>) -> Diagnostic {
    site.error(Code::MalformedConditional, "an `if` needs its parentheses")
        .label("a conditional is `(if condition a b)`")
        .fix_around("add them", "(", site.phrase_from(site.found.span), ")")
}

/// A `[` in an expression starts the parameters of an anonymous function, and here nothing does.
pub fn square_brackets(site: &Site<'_>, opening: Span) -> Diagnostic {
    let message = "square brackets do not group an expression or index a vector";
    let error = Diagnostic::new(Code::UnexpectedToken, opening, message)
        .label("in an expression, `[` starts parameters, as in `[x:int] (add x 1)`")
        .help("an application is `(f x)`, and a vector's cell is `(nth v i)`");
    let before = site.tokens[..site.index].iter().rev().find(|it| it.span.end <= opening.start);
    match (before, site.closing(0)) {
        (Some(name), closing) if name.kind == Kind::Name && name.span.end == opening.start => {
            with_nth(error, name.span, opening, closing)
        }
        (_, Some(closing)) => {
            error.fix_all("use parentheses", [(opening, "("), (closing.span, ")")])
        }
        (_, None) => error,
    }
}

/// Proposes `(nth v i)` for `v[i]`.
pub fn with_nth(
    error: Diagnostic,
    vector: Span,
    opening: Span,
    closing: Option<Token<'_>>,
) -> Diagnostic {
    let Some(closing) = closing else { return error };
    error.fix_all(
        "use `nth`",
        [(Span::at(vector.start), "(nth "), (opening, " "), (closing.span, ")")],
    )
}

/// A block where an expression, or the end of one, is expected.
fn misplaced_block(site: &Site<'_>) -> Option<Diagnostic> {
    let error = |message| site.error(Code::UnexpectedToken, message);
    Some(match (site.missing, site.inside) {
        (Rule::missing_expression, Rule::if_statement | Rule::while_statement) => {
            error("the condition is missing").label("expected a condition before this block")
        }
        (Rule::missing_expression, Rule::conditional) => {
            error("the branches of `if` are expressions, not blocks")
                .label("expected an expression")
                .help("to choose between blocks, use the statement `IF condition [ ... ] [ ... ]`")
        }
        (Rule::missing_expression, _) => error("expected an expression, found a block")
            .label("only `PROC`, `FUN`, `IF` and `WHILE` take a block"),
        _ => return None,
    })
}

fn missing_argument(site: &Site<'_>) -> Option<Diagnostic> {
    let (found, callee) = (site.found, site.parts.last()?);
    if site.inside == Rule::call {
        let error = site.expected(Code::MalformedApplication, "`CALL` needs at least one argument");
        return Some(if found.text == "if" { bare_conditional(site) } else { error });
    }
    match found.text {
        ")" => {}
        "if" => return Some(bare_conditional(site)),
        _ => return None,
    }
    let opening = site.opening(0);
    let error = Diagnostic::new(
        Code::MalformedApplication,
        opening.to(found.span),
        "parentheses always apply a function, and here there is no argument",
    )
    .label("they cannot be used just to group");
    Some(match function_before_parenthesis(site) {
        Some(function) if !is_callee(site, function) => error.fix_all(
            "the function goes inside the parentheses",
            [(Span::at(function.start), "("), (opening, " ")],
        ),
        _ => {
            let touches =
                site.source.text()[..opening.start as usize].ends_with(char::is_alphanumeric);
            let title = format!("for {} itself, remove them", quote(callee.as_str()));
            error.fix_all(title, [(opening, if touches { " " } else { "" }), (found.span, "")])
        }
    })
}

fn extra_branch(site: &Site<'_>) -> Option<Diagnostic> {
    if !site.found.starts_expression() {
        return None;
    }
    let error = site.expected(Code::MalformedConditional, "this `if` has too many parts");
    let is_word = |word: &str| matches!(word, "then" | "else");
    Some(if site.parts.iter().any(|part| is_word(part.as_str())) || is_word(site.found.text) {
        let words = site.parts.iter().map(span_of).chain(site.phrase().iter().map(|it| it.span));
        let words = words.filter(|&span| is_word(site.source.slice(span)));
        let with_space = |span: Span| {
            let has_space = site.source.text()[span.range().end..].starts_with(' ');
            (Span { end: span.end + u32::from(has_space), ..span }, "")
        };
        error
            .help("the words `then` and `else` are not written")
            .fix_all("remove them", words.map(with_space))
    } else {
        let error =
            error.related(site.opening(0), "is a `)` missing, or a pair around an application?");
        guess_application(site, error)
    })
}

/// For `(if lt a b x y)`, guesses which of the parts belong together.
fn guess_application(site: &Site<'_>, mut error: Diagnostic) -> Diagnostic {
    let mut parts: Vec<_> = site.parts.iter().map(span_of).collect();
    let mut rest = site.phrase();
    while let Some((operand, after)) = operand_length(rest).map(|length| rest.split_at(length)) {
        parts.extend(span_of_all(operand));
        rest = after;
    }
    for group in parts.windows(parts.len().saturating_sub(2).max(1)) {
        let span = group[0].to(group[group.len() - 1]);
        let title = "an application needs its parentheses";
        error = error.guess(title, span, &format!("({})", site.source.slice(span)));
    }
    error
}

/// `SET n add n 1`: the function's name was taken for the whole expression.
fn bare_application(site: &Site<'_>) -> Option<Diagnostic> {
    let (name, found) = (site.previous, site.found);
    let is_value = |part: &Pair<'_>| !matches!(part.as_rule(), Rule::variable | Rule::parameters);
    // In `IF b 1 0`, it is the blocks that are missing.
    let lacks_block = site.missing == Rule::missing_block && !holds_block(site);
    if name.kind != Kind::Name
        || lacks_block
        || !site.parts.last().is_some_and(is_value)
        || !found.starts_expression()
        || site.phrase().is_empty()
        || site.peek(1).starts_command()
        || super::commands::meant_command(found).is_some()
        || super::blocks::is_filler(found)
    {
        return None;
    }
    let target = site.parts.last().filter(|last| last.as_rule() == Rule::set);
    if let Some(nth) = target.and_then(|set| set.clone().into_inner().next())
        && nth.as_str() == "nth"
    {
        let error =
            Diagnostic::new(Code::MalformedTarget, span_of(&nth), "a cell needs its parentheses")
                .label("a cell is set by `SET (nth v i) value`");
        let index = operand_length(site.ahead).map(|length| site.peek(length - 1));
        return Some(index.into_iter().fold(error, |error, last| {
            error.fix_around("add them", "(", span_of(&nth).to(last.span), ")")
        }));
    }
    let whole = site.phrase_from(name.span);
    let error =
        Diagnostic::new(Code::MalformedApplication, whole, "an application needs its parentheses")
            .label(format!("{} is applied by writing `({} ...)`", quote(name.text), name.text));
    if found.span.start > name.span.end {
        return Some(error.fix_around("add them", "(", whole, ")"));
    }
    if found.text == "[" {
        let error = site.error(Code::MalformedApplication, "square brackets do not index a vector");
        let error = error.label("the cell of `v` at the index `i` is `(nth v i)`");
        return Some(with_nth(error, name.span, found.span, site.closing(1)));
    }
    let mut edits = vec![(Span::at(name.span.start), "("), (found.span, " ")];
    edits.extend(comma_removals(site));
    Some(error.fix_all("the function goes inside them", edits))
}
