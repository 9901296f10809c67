//! The layout of APS.
//!
//! A block has one command a line, and anything else stays on its line if it fits. Brackets close
//! on the line of their last token.

mod tree;

use pretty::{Arena, DocAllocator};

use crate::front::aps::syntax::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Function, Name, Parameter, Place,
    Program, Type, TypeKind,
};
use crate::text::layout::comments::{Comments, Gap};
use crate::text::layout::{Doc, MAX_INDENT, render};
pub use tree::tree;

/// Prints a program. `text` is where its comments are: it is empty for a generated program.
pub fn program(program: &Program, text: &str) -> String {
    let arena = Arena::new();
    let comments = Comments::new(&arena, text, &program.comments);
    let mut printer = Printer { arena: &arena, comments, indent: 0 };
    render(printer.block(Gap::Start, &program.body) + printer.comments.at_end())
}

/// A type, on one line.
pub fn type_text(ty: &Type) -> String {
    let mut text = String::new();
    write_type(ty, &mut text);
    text
}

fn write_type(ty: &Type, text: &mut String) {
    match &ty.kind {
        TypeKind::Int => text.push_str("int"),
        TypeKind::Bool => text.push_str("bool"),
        TypeKind::Void => text.push_str("void"),
        TypeKind::Vector(element) => {
            text.push_str("(vec ");
            write_type(element, text);
            text.push(')');
        }
        TypeKind::Function { parameters, result } => {
            for (index, parameter) in parameters.iter().enumerate() {
                text.push_str(if index == 0 { "(" } else { " * " });
                write_type(parameter, text);
            }
            text.push_str(" -> ");
            write_type(result, text);
            text.push(')');
        }
    }
}

/// Each method takes the gap that comes before what it prints. Comments are handed out in the
/// order of the source, so the parts of a node must be printed in that order too.
struct Printer<'a> {
    arena: &'a Arena<'a>,
    comments: Comments<'a>,
    indent: usize,
}

impl<'a> Printer<'a> {
    fn block(&mut self, gap: Gap, block: &'a Block) -> Doc<'a> {
        let before = self.comments.before(block.span.start, gap);
        let mut closing = self.arena.space();
        let commands = self.indented(|this| {
            let mut doc = this.arena.nil();
            for (index, command) in block.commands.iter().enumerate() {
                doc += match index {
                    0 => this.command(Gap::Space, command),
                    _ => this.word(";") + this.command(Gap::NewLine, command),
                };
            }
            if let Some(comments) = this.comments.before_closing(block.span.end) {
                doc += comments;
                closing = this.arena.hardline();
            }
            doc
        });
        before + "[" + commands + closing + "]"
    }

    fn command(&mut self, gap: Gap, command: &'a Command) -> Doc<'a> {
        let before = self.comments.before(command.span.start, gap);
        let print = |this: &mut Self| match &command.kind {
            CommandKind::Const { name, ty, value } => {
                this.word("CONST")
                    + this.name(Gap::Space, name)
                    + this.ty(Gap::Space, ty)
                    + this.expr(Gap::Line, value)
            }
            CommandKind::Var { name, ty } => {
                this.word("VAR") + this.name(Gap::Space, name) + this.ty(Gap::Space, ty)
            }
            CommandKind::Function(function) => this.function(function),
            CommandKind::Echo(value) => this.word("ECHO") + this.expr(Gap::Space, value),
            CommandKind::Return(value) => this.word("RETURN") + this.expr(Gap::Space, value),
            CommandKind::Set { target, value } => {
                this.word("SET") + this.place(Gap::Space, target) + this.expr(Gap::Line, value)
            }
            CommandKind::If { condition, then, otherwise } => {
                this.word("IF")
                    + this.expr(Gap::Space, condition)
                    + this.block(Gap::Line, then)
                    + this.block(Gap::Line, otherwise)
            }
            CommandKind::While { condition, body } => {
                this.word("WHILE") + this.expr(Gap::Space, condition) + this.block(Gap::Line, body)
            }
            CommandKind::Call { procedure, arguments } => {
                this.word("CALL") + this.name(Gap::Space, procedure) + this.arguments(arguments)
            }
        };
        // The operand of these two starts on the keyword's line, and indents its own parts.
        let hangs = matches!(command.kind, CommandKind::Echo(_) | CommandKind::Return(_));
        before + if hangs { print(self) } else { self.indented(print) }.group()
    }

    fn function(&mut self, function: &'a Function) -> Doc<'a> {
        let mut doc = self.word(if function.result.is_some() { "FUN" } else { "PROC" });
        if function.recursive {
            doc += " REC";
        }
        doc += self.name(Gap::Space, &function.name);
        if let Some(result) = &function.result {
            doc += self.ty(Gap::Space, result);
        }
        doc += self.word(" ") + self.parameters(&function.parameters);
        doc + match &function.body {
            Body::Expr(body) => self.expr(Gap::Line, body),
            Body::Block(body) => self.block(Gap::Line, body),
        }
    }

    fn parameters(&mut self, parameters: &'a [Parameter]) -> Doc<'a> {
        self.indented(|this| {
            let mut doc = this.word("[");
            for (index, parameter) in parameters.iter().enumerate() {
                let (comma, gap) = if index == 0 { ("", Gap::Nothing) } else { (",", Gap::Fill) };
                doc += this.word(comma) + this.comments.before(parameter.span.start, gap);
                if parameter.by_reference {
                    doc += "var ";
                }
                doc += this.word(&parameter.name.text) + ":" + type_text(&parameter.ty);
            }
            doc + "]"
        })
    }

    fn expr(&mut self, gap: Gap, expr: &'a Expr) -> Doc<'a> {
        let before = self.comments.before(expr.span.start, gap);
        let doc = self.indented(|this| match &expr.kind {
            ExprKind::Number(number) => this.arena.as_string(number),
            ExprKind::Name(name) => this.word(&name.text),
            ExprKind::If { condition, then, otherwise } => {
                this.word("(if")
                    + this.expr(Gap::Space, condition)
                    + this.expr(Gap::Line, then)
                    + this.expr(Gap::Line, otherwise)
                    + ")"
            }
            ExprKind::Apply { callee, arguments } => {
                this.word("(") + this.expr(Gap::Nothing, callee) + this.arguments(arguments) + ")"
            }
            ExprKind::Lambda { parameters, body } => {
                this.parameters(parameters) + this.expr(Gap::Line, body)
            }
        });
        before + doc.group()
    }

    /// Names and numbers at the front fill the callee's line. The rest get a line each if need be.
    fn arguments(&mut self, arguments: &'a [Argument]) -> Doc<'a> {
        let mut doc = self.arena.nil();
        let mut gap = Gap::Fill;
        for argument in arguments {
            use ExprKind::{Name, Number};
            if !matches!(argument, Argument::Value(Expr { kind: Name(_) | Number(_), .. })) {
                gap = Gap::Line;
            }
            doc += match argument {
                Argument::Value(value) => self.expr(gap, value),
                Argument::Address { place, span } => {
                    self.comments.before(span.start, gap)
                        + "(adr"
                        + self.place(Gap::Space, place)
                        + ")"
                }
            };
        }
        doc
    }

    fn place(&mut self, gap: Gap, place: &'a Place) -> Doc<'a> {
        match place {
            Place::Name(name) => self.name(gap, name),
            Place::Cell { vector, index, span } => {
                let before = self.comments.before(span.start, gap);
                let operands = self
                    .indented(|this| this.place(Gap::Space, vector) + this.expr(Gap::Space, index));
                before + "(nth" + operands + ")"
            }
        }
    }

    fn name(&mut self, gap: Gap, name: &'a Name) -> Doc<'a> {
        self.comments.before(name.span.start, gap) + &*name.text
    }

    fn ty(&mut self, gap: Gap, ty: &Type) -> Doc<'a> {
        self.comments.before(ty.span.start, gap) + type_text(ty)
    }

    fn word(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let step = if self.indent < MAX_INDENT { 2 } else { 0 };
        self.indent += step;
        let doc = print(self);
        self.indent -= step;
        doc.nest(step as isize)
    }
}
