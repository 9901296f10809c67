//! The layout of Exp and Fun: a declaration a line, a term on its line if it fits, and round
//! brackets only where they are needed.

mod outline;
mod tree;

use pretty::{Arena, DocAllocator};

use crate::front::fun::syntax::ast::{LetForm, Precedence, Program, TermId, TermKind};
use crate::text::layout::comments::{Comments, Gap};
use crate::text::layout::{Doc, MAX_INDENT, render};
use crate::text::token::Name;
use crate::text::token::is_space;
pub use outline::outline;
pub use tree::tree;

const INDENT: usize = 2;

/// Prints a program. `text` is where its comments are: it is empty for a generated program.
pub fn program(program: &Program, text: &str) -> String {
    let arena = Arena::new();
    let comments = Comments::new(&arena, text, &program.comments);
    let mut printer = Printer { arena: &arena, program, text, comments, indent: 0 };

    let (mut doc, mut gap, mut rest) = (arena.nil(), Gap::Start, program.root);
    while let TermKind::Let { name, value, body, form: LetForm::Declaration } = &program[rest].kind
    {
        doc += printer.comments.before(program[rest].span.start, gap);
        doc += printer.declaration(name, *value);
        (gap, rest) = (Gap::NewLine, *body);
    }
    doc += printer.term(gap, rest, Precedence::Open);
    render(doc + printer.comments.at_end())
}

/// Comments are handed out in the order of the source, so parts are printed in that order too.
struct Printer<'a> {
    arena: &'a Arena<'a>,
    program: &'a Program,
    text: &'a str,
    comments: Comments<'a>,
    indent: usize,
}

impl<'a> Printer<'a> {
    fn declaration(&mut self, name: &'a Name, value: TermId) -> Doc<'a> {
        let (parameters, value) = self.program.abbreviated_parameters(value);
        let keyword = if parameters.is_empty() { "val" } else { "fun" };
        self.header(keyword, name, parameters, " =", value) + ";"
    }

    fn term(&mut self, gap: Gap, id: TermId, expected: Precedence) -> Doc<'a> {
        let term = &self.program[id];
        let before = self.comments_before(id, gap);
        let doc = match &term.kind {
            TermKind::Number(number) => self.arena.as_string(number),
            TermKind::Variable(name) => self.arena.text(&*name.text),
            TermKind::Function { parameter, body, .. } => {
                let (more, body) = self.program.abbreviated_parameters(*body);
                self.header("fn", parameter, more, " =>", body)
            }
            TermKind::Let { name, value, body, form: LetForm::Closed } => {
                let head = self.header("let val", name, Vec::new(), " =", *value) + " in";
                let body = self.indented(|this| this.term(Gap::Line, *body, Precedence::Open));
                (head + body + self.arena.line() + "end").group()
            }
            TermKind::Let { .. } => self.lets(id),
            TermKind::Operation { .. } | TermKind::Apply { .. } => self.chain(id),
        };
        before + if term.kind.precedence() < expected { doc.parens() } else { doc }
    }

    /// `keyword first more... symbol term`
    fn header(
        &mut self,
        keyword: &'static str,
        first: &'a Name,
        more: Vec<&'a Name>,
        symbol: &'static str,
        term: TermId,
    ) -> Doc<'a> {
        let rest = self.indented(|this| {
            let mut doc = this.arena.nil();
            for name in std::iter::once(first).chain(more) {
                doc += this.comments.before(name.span.start, Gap::Space) + &*name.text;
            }
            doc + symbol + this.term(Gap::Line, term, Precedence::Open).group()
        });
        self.arena.text(keyword) + rest
    }

    /// A run of `let`, all on one line or each on its own.
    fn lets(&mut self, mut rest: TermId) -> Doc<'a> {
        let (mut doc, mut gap) = (self.arena.nil(), Gap::Nothing);
        while let TermKind::Let { name, value, body, form } = &self.program[rest].kind
            && *form != LetForm::Closed
        {
            doc += self.comments.before(self.program[rest].span.start, gap);
            doc += self.header("let", name, Vec::new(), " =", *value) + " in";
            (gap, rest) = (Gap::Line, *body);
        }
        (doc + self.term(gap, rest, Precedence::Open)).group()
    }

    /// A sum, a product or an application, which fills its lines.
    fn chain(&mut self, mut first: TermId) -> Doc<'a> {
        let precedence = self.program[first].kind.precedence();
        let mut operands = Vec::new();
        while self.program[first].kind.precedence() == precedence
            && let Some((left, symbol, right, expected)) = self.program[first].kind.infix()
        {
            operands.push((symbol, right, expected));
            first = left;
        }
        let first = self.term(Gap::Nothing, first, precedence);
        let others = self.indented(|this| {
            let mut doc = this.arena.nil();
            for (symbol, operand, expected) in operands.into_iter().rev() {
                let gap = this.comments_before(operand, Gap::Line);
                doc += (gap + symbol + this.term(Gap::Nothing, operand, expected)).group();
            }
            doc
        });
        first + others
    }

    /// Those that follow a term's opening brackets come before it too, since the brackets may go.
    fn comments_before(&mut self, mut term: TermId, gap: Gap) -> Doc<'a> {
        while let Some((left, ..)) = self.program[term].kind.infix() {
            term = left;
        }
        let before = self.text.get(..self.program[term].span.start as usize).unwrap_or_default();
        let outside = before.trim_end_matches(|c| is_space(c) || c == '(' || c == '[');
        let brackets = before[outside.len()..].trim_start_matches(is_space);
        self.comments.before((before.len() - brackets.len()) as u32, gap)
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let step = if self.indent < MAX_INDENT { INDENT } else { 0 };
        self.indent += step;
        let doc = print(self);
        self.indent -= step;
        doc.nest(step as isize)
    }
}
