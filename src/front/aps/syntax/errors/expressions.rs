//! Expressions with too few parentheses, too many, or the punctuation of another language.

use super::site::Site;
use crate::front::aps::syntax::{Pair, Rule, span_of};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::Kind;

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    let found = site.found;
    if found.text == "," && takes_operands(site) {
        return Some(comma(site));
    }
    if found.text == "adr" {
        return Some(address(site));
    }
    match site.missing {
        Rule::missing_expression => missing_expression(site),
        Rule::missing_argument => missing_argument(site),
        Rule::missing_parenthesis if site.inside == Rule::conditional => extra_branch(site),
        Rule::missing_parenthesis if found.text == "if" => Some(bare_conditional(site)),
        Rule::missing_block_end | Rule::missing_block => bare_application(site),
        _ => None,
    }
}

fn takes_operands(site: &Site<'_>) -> bool {
    let after_call = site.parts.last().is_some_and(|last| last.as_rule() == Rule::call);
    let in_operands = matches!(
        site.inside,
        Rule::application | Rule::conditional | Rule::call | Rule::set | Rule::cell
    );
    (in_operands || after_call) && !site.peek(1).starts_command()
}

fn comma(site: &Site<'_>) -> Diagnostic {
    let error = site
        .error(Code::MalformedApplication, "arguments are separated by spaces, not commas")
        .label("unexpected `,`");
    let mut edits = Vec::new();
    // In `f(a, b)`, the first argument was taken for the function.
    if let Some(function) = function_before_parenthesis(site) {
        edits.push((site.opening(0), " "));
        if is_callee(site, function) {
            edits.extend(site.closing(0).map(|closing| (closing.span, "")));
        } else {
            edits.push((Span::at(function.start), "("));
        }
    }
    edits.extend(comma_removals(site));
    edits.sort();
    error.fix_all("write it without them", edits)
}

/// For `f(x`, the span of `f`.
fn function_before_parenthesis(site: &Site<'_>) -> Option<Span> {
    let opening = site.opening(0);
    let siblings = site.path.iter().rev().nth(1)?.clone().into_inner();
    let before = siblings.take_while(|part| span_of(part).start < opening.start).last()?;
    let touches = before.as_rule() == Rule::name && span_of(&before).end == opening.start;
    (touches && site.inside == Rule::application).then(|| span_of(&before))
}

/// Whether the `f` of `f(x` is already being called, as in `(f(x))` and `CALL f(x)`.
fn is_callee(site: &Site<'_>, function: Span) -> bool {
    let around = site.path.iter().rev().nth(1);
    let first = around.and_then(|pair| pair.clone().into_inner().next());
    matches!(site.outer(1), Some(Rule::call | Rule::application))
        && first.is_some_and(|first| span_of(&first) == function)
}

/// The edits that take out the commas of the phrase found, but not those between parameters.
fn comma_removals(site: &Site<'_>) -> Vec<(Span, &'static str)> {
    let mut edits = Vec::new();
    let mut depth = 0;
    for (index, token) in site.phrase().iter().enumerate() {
        depth += i32::from(token.text == "[") - i32::from(token.text == "]");
        let touches_next = site.peek(index + 1).span.start == token.span.end;
        if token.text == "," && depth == 0 {
            edits.push((token.span, if touches_next { " " } else { "" }));
        }
    }
    edits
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
        _ if found.starts_command() && site.inside == Rule::function => site
            .error(Code::UnexpectedToken, "a body that is a command needs the brackets of a block")
            .label("expected an expression, or `[ commands ]`"),
        "var" | "vec" => super::names::keyword_as_name(site),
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
pub fn square_brackets(site: &Site<'_>, opening: Span) -> Option<Diagnostic> {
    let error = |message| Diagnostic::new(Code::UnexpectedToken, opening, message);
    if !site.found.starts_command() {
        return Some(
            error("square brackets do not group an expression or index a vector")
                .label("in an expression, `[` starts parameters, as in `[x:int] (add x 1)`")
                .help("an application is `(f x)`, and a vector's cell is `(nth v i)`"),
        );
    }
    // Past the parameter, its list and the lambda is what holds the supposed expression.
    Some(match site.outer(3)? {
        Rule::application => crate::text::lexical::unclosed("(", site.opening(3))
            .related(opening, "expected `)` before this block"),
        Rule::if_statement | Rule::while_statement => {
            error("the condition is missing").label("expected a condition before this block")
        }
        Rule::conditional => error("the branches of `if` are expressions, not blocks")
            .label("expected an expression")
            .help("to choose between blocks, use the statement `IF condition [ ... ] [ ... ]`"),
        Rule::call => error("this block belongs to nothing").label("is a `]` missing before it?"),
        _ => error("expected an expression, found a block")
            .label("only `PROC`, `FUN`, `IF` and `WHILE` take a block"),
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
        error.help("the words `then` and `else` are not written")
    } else {
        error.related(site.opening(0), "is a `)` missing, or a pair around an application?")
    })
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
        || super::commands::is_filler(found)
    {
        return None;
    }
    let target = site.parts.last().filter(|last| last.as_rule() == Rule::set);
    if let Some(nth) = target.and_then(|set| set.clone().into_inner().next())
        && nth.as_str() == "nth"
    {
        return Some(
            Diagnostic::new(Code::MalformedTarget, span_of(&nth), "a cell needs its parentheses")
                .label("a cell is set by `SET (nth v i) value`"),
        );
    }
    let whole = site.phrase_from(name.span);
    let error =
        Diagnostic::new(Code::MalformedApplication, whole, "an application needs its parentheses")
            .label(format!("{} is applied by writing `({} ...)`", quote(name.text), name.text));
    if found.span.start > name.span.end {
        return Some(error.fix_around("add them", "(", whole, ")"));
    }
    if found.text == "[" {
        return Some(
            site.error(Code::MalformedApplication, "square brackets do not index a vector")
                .label("the cell of `v` at the index `i` is `(nth v i)`"),
        );
    }
    let mut edits = vec![(Span::at(name.span.start), "("), (found.span, " ")];
    edits.extend(comma_removals(site));
    Some(error.fix_all("the function goes inside them", edits))
}
