//! The layout of Exp and Fun: a declaration a line, a term on its line if it fits, and round
//! brackets only where they are needed.

mod outline;
mod tree;

use pretty::{Arena, DocAllocator};

use crate::front::fun::syntax::ast::{LetForm, Precedence, Program, Term, TermId, TermKind};
use crate::text::layout::comments::{Comments, Gap};
use crate::text::layout::{Doc, MAX_INDENT, render};
use crate::text::token::Name;
pub use outline::outline;
pub use tree::tree;

const INDENT: usize = 2;
const INFIXES: &[&str] = &["+", "*", "=", "⇒", "in", "end"];
const OPENING: &[char] = &['(', '['];
const CLOSING: &[char] = &[')', ']'];

/// Prints a program. `text` is where its comments are: it is empty for a generated program.
pub fn program(program: &Program, text: &str) -> String {
    let arena = Arena::new();
    let comments = Comments::new(&arena, text, &program.comments, INFIXES);
    let mut printer = Printer { arena: &arena, program, comments, indent: 0 };

    let (mut doc, mut gap, mut rest) = (arena.nil(), Gap::Start, program.root);
    while let TermKind::Let { name, value, body, form: LetForm::Declaration } = &program[rest].kind
    {
        doc += printer.comments.gap(gap) + printer.declaration(name, *value);
        (gap, rest) = (Gap::NewLine, *body);
        // The last declaration of a program needs no `;`, and its comments stay after ours.
        let is_written = printer.comments.next_token(CLOSING) < text.len();
        doc += if is_written { printer.after_term(Gap::Nothing, ";") } else { arena.text(";") };
    }
    if !program.is_implicit(rest) {
        doc += printer.term(gap, rest, Precedence::Open);
    }
    render(doc + printer.comments.at_end())
}

/// Every token goes through `comments`, in the source's order. Brackets leave no node in the tree,
/// so those of the source are passed over, except where the term inside them needs them.
struct Printer<'a> {
    arena: &'a Arena<'a>,
    program: &'a Program,
    comments: Comments<'a>,
    indent: usize,
}

impl<'a> Printer<'a> {
    fn declaration(&mut self, name: &'a Name, value: TermId) -> Doc<'a> {
        let (parameters, value) = self.program.abbreviated_parameters(value);
        let keyword = if parameters.is_empty() { "val" } else { "fun" };
        self.comments.word(keyword) + self.header(name, parameters, "=", value)
    }

    fn term(&mut self, gap: Gap, id: TermId, expected: Precedence) -> Doc<'a> {
        self.comments.gap_before(self.first_token(id, expected), gap) + self.bracketed(id, expected)
    }

    /// Where the first token to print for a term is in the source.
    fn first_token(&self, mut id: TermId, mut expected: Precedence) -> usize {
        loop {
            let Term { kind, span } = &self.program[id];
            let start = span.start as usize;
            if kind.precedence() < expected {
                return self.comments.bracket_before(start).unwrap_or(start);
            }
            let Some((left, ..)) = kind.infix() else { return start };
            (id, expected) = (left, kind.precedence());
        }
    }

    /// A term whose gap is printed, in brackets if it needs them.
    fn bracketed(&mut self, id: TermId, expected: Precedence) -> Doc<'a> {
        let Term { kind, span } = &self.program[id];
        if kind.precedence() >= expected {
            return self.bare(id);
        }
        if self.comments.bracket_before(span.start as usize).is_none() {
            return self.bare(id).parens();
        }
        let doc = self.comments.word("(") + self.term(Gap::Nothing, id, Precedence::Open);
        let closing = self.comments.token_from(span.end as usize, &[]);
        doc + self.comments.gap_before(closing, Gap::Nothing) + self.comments.word(")")
    }

    fn bare(&mut self, id: TermId) -> Doc<'a> {
        let Term { kind, span } = &self.program[id];
        match kind {
            TermKind::Number(number) => {
                self.comments.skip(*span);
                self.arena.as_string(number)
            }
            TermKind::Variable(name) => self.comments.word(&name.text),
            TermKind::Function { parameter, body, .. } => {
                let (more, body) = self.program.abbreviated_parameters(*body);
                self.comments.word("fn") + self.header(parameter, more, "=>", body)
            }
            TermKind::Let { name, value, body, form: LetForm::Closed } => {
                let head = self.comments.word("let")
                    + self.comments.token(Gap::Space, "val")
                    + self.binding(name, *value);
                let body = self.indented(|this| {
                    let body = this.term(Gap::Line, *body, Precedence::Open);
                    body + this.comments.gap_before(this.comments.next_token(CLOSING), Gap::Line)
                });
                (head + body + self.comments.word("end")).group()
            }
            TermKind::Let { .. } => self.lets(id),
            TermKind::Operation { .. } | TermKind::Apply { .. } => self.chain(id),
        }
    }

    /// `name = value in`
    fn binding(&mut self, name: &'a Name, value: TermId) -> Doc<'a> {
        self.header(name, Vec::new(), "=", value) + self.after_term(Gap::Space, "in")
    }

    /// `first more... symbol term`
    fn header(
        &mut self,
        first: &'a Name,
        more: Vec<&'a Name>,
        symbol: &'a str,
        term: TermId,
    ) -> Doc<'a> {
        self.indented(|this| {
            let mut doc = this.arena.nil();
            for name in std::iter::once(first).chain(more) {
                doc += this.comments.token(Gap::Space, &name.text);
            }
            doc += this.comments.token(Gap::Space, symbol);
            doc + this.term(Gap::Line, term, Precedence::Open).group()
        })
    }

    /// A run of `let`, all on one line or each on its own.
    fn lets(&mut self, mut rest: TermId) -> Doc<'a> {
        let (mut doc, mut gap) = (self.arena.nil(), Gap::Nothing);
        while let TermKind::Let { name, value, body, form } = &self.program[rest].kind
            && *form != LetForm::Closed
        {
            doc += self.comments.gap_before(self.comments.next_token(OPENING), gap);
            doc += self.comments.word("let") + self.binding(name, *value);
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
            operands.push((symbol.trim_end(), right, expected));
            first = left;
        }
        let first = self.bracketed(first, precedence);
        let others = self.indented(|this| {
            let mut doc = this.arena.nil();
            for (operator, operand, expected) in operands.into_iter().rev() {
                doc += this.operand(operator, operand, expected);
            }
            doc
        });
        first + others
    }

    /// A right operand and its operator, which is empty in an application. They go on the next line
    /// together if they do not fit.
    fn operand(&mut self, operator: &'a str, operand: TermId, expected: Precedence) -> Doc<'a> {
        if operator.is_empty() {
            return self.term(Gap::Line, operand, expected).group();
        }
        let operator = self.after_term(Gap::Line, operator);
        // A comment after the operator is about what comes before it, so they stay on one line.
        let has_comment = self.comments.breaks_line_before(self.first_token(operand, expected));
        let operand = self.term(Gap::Space, operand, expected);
        if has_comment { operator.group() + operand } else { (operator + operand).group() }
    }

    /// A token that follows a term, and so perhaps some brackets that are dropped.
    fn after_term(&mut self, gap: Gap, text: &'a str) -> Doc<'a> {
        self.comments.gap_before(self.comments.next_token(CLOSING), gap) + self.comments.word(text)
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let step = if self.indent < MAX_INDENT { INDENT } else { 0 };
        self.indent += step;
        let doc = print(self);
        self.indent -= step;
        doc.nest(step as isize)
    }
}
