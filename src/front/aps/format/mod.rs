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

const INFIXES: &[&str] = &[":", "*", "->"];

/// Prints a program. `text` is where its comments are: it is empty for a generated program.
pub fn program(program: &Program, text: &str) -> String {
    let arena = Arena::new();
    let comments = Comments::new(&arena, text, &program.comments, INFIXES);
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

/// Each method takes the gap that comes before what it prints, and keeps it outside its own group,
/// which a comment there would break. Every token goes through `comments`, in the source's order.
struct Printer<'a> {
    arena: &'a Arena<'a>,
    comments: Comments<'a>,
    indent: usize,
}

impl<'a> Printer<'a> {
    fn block(&mut self, gap: Gap, block: &'a Block) -> Doc<'a> {
        let opening = self.token(gap, "[");
        let inside = self.indented(|this| {
            let mut doc = this.arena.nil();
            for (index, command) in block.commands.iter().enumerate() {
                doc += match index {
                    0 => this.command(Gap::Space, command),
                    _ => this.adjacent(";") + this.command(Gap::NewLine, command),
                };
            }
            doc + this.comments.gap(Gap::Space)
        });
        opening + inside + self.comments.word("]")
    }

    fn command(&mut self, gap: Gap, command: &'a Command) -> Doc<'a> {
        let before = self.comments.gap(gap);
        let doc = match &command.kind {
            CommandKind::Const { name, ty, value } => self.keyword_and("CONST", |this| {
                this.name(Gap::Space, name) + this.ty(Gap::Space, ty) + this.expr(Gap::Line, value)
            }),
            CommandKind::Var { name, ty } => self
                .keyword_and("VAR", |this| this.name(Gap::Space, name) + this.ty(Gap::Space, ty)),
            CommandKind::Function(function) => {
                let keyword = if function.result.is_some() { "FUN" } else { "PROC" };
                self.keyword_and(keyword, |this| this.function(function))
            }
            CommandKind::Echo(value) => self.comments.word("ECHO") + self.operand(value),
            CommandKind::Return(value) => self.comments.word("RETURN") + self.operand(value),
            CommandKind::Set { target, value } => self.keyword_and("SET", |this| {
                this.place(Gap::Space, target) + this.expr(Gap::Line, value)
            }),
            CommandKind::If { condition, then, otherwise } => self.keyword_and("IF", |this| {
                this.expr(Gap::Space, condition)
                    + this.block(Gap::Line, then)
                    + this.block(Gap::Line, otherwise)
            }),
            CommandKind::While { condition, body } => self.keyword_and("WHILE", |this| {
                this.expr(Gap::Space, condition) + this.block(Gap::Line, body)
            }),
            CommandKind::Call { procedure, arguments } => self.keyword_and("CALL", |this| {
                this.name(Gap::Space, procedure) + this.arguments(arguments)
            }),
        };
        before + doc.group()
    }

    fn keyword_and(
        &mut self,
        keyword: &'a str,
        rest: impl FnOnce(&mut Self) -> Doc<'a>,
    ) -> Doc<'a> {
        self.comments.word(keyword) + self.indented(rest)
    }

    /// It starts on its keyword's line and indents its own parts, unless a comment ends that line.
    fn operand(&mut self, value: &'a Expr) -> Doc<'a> {
        let print = |this: &mut Self| this.expr(Gap::Space, value);
        let is_below = self.comments.breaks_line_before(self.comments.next_token(&[]));
        if is_below { self.indented(print) } else { print(self) }
    }

    fn function(&mut self, function: &'a Function) -> Doc<'a> {
        let mut doc = self.arena.nil();
        if function.recursive {
            doc += self.token(Gap::Space, "REC");
        }
        doc += self.name(Gap::Space, &function.name);
        if let Some(result) = &function.result {
            doc += self.ty(Gap::Space, result);
        }
        doc += self.comments.gap(Gap::Space) + self.parameters(&function.parameters);
        doc + match &function.body {
            Body::Expr(body) => self.expr(Gap::Line, body),
            Body::Block(body) => self.block(Gap::Line, body),
        }
    }

    fn parameters(&mut self, parameters: &'a [Parameter]) -> Doc<'a> {
        self.keyword_and("[", |this| {
            let mut doc = this.arena.nil();
            for (index, parameter) in parameters.iter().enumerate() {
                doc += match index {
                    0 => this.parameter(Gap::Nothing, parameter),
                    _ => this.adjacent(",") + this.parameter(Gap::Fill, parameter),
                };
            }
            doc + this.adjacent("]")
        })
    }

    fn parameter(&mut self, gap: Gap, parameter: &'a Parameter) -> Doc<'a> {
        let name = if parameter.by_reference {
            self.token(gap, "var") + self.name(Gap::Space, &parameter.name)
        } else {
            self.name(gap, &parameter.name)
        };
        name + self.adjacent(":") + self.ty(Gap::Nothing, &parameter.ty)
    }

    fn ty(&mut self, gap: Gap, ty: &'a Type) -> Doc<'a> {
        match &ty.kind {
            TypeKind::Int => self.token(gap, "int"),
            TypeKind::Bool => self.token(gap, "bool"),
            TypeKind::Void => self.token(gap, "void"),
            TypeKind::Vector(element) => {
                self.token(gap, "(")
                    + self.adjacent("vec")
                    + self.ty(Gap::Space, element)
                    + self.adjacent(")")
            }
            TypeKind::Function { parameters, result } => {
                let mut doc = self.token(gap, "(");
                for (index, parameter) in parameters.iter().enumerate() {
                    doc += match index {
                        0 => self.ty(Gap::Nothing, parameter),
                        _ => self.token(Gap::Space, "*") + self.ty(Gap::Space, parameter),
                    };
                }
                doc + self.token(Gap::Space, "->")
                    + self.ty(Gap::Space, result)
                    + self.adjacent(")")
            }
        }
    }

    fn expr(&mut self, gap: Gap, expr: &'a Expr) -> Doc<'a> {
        let before = self.comments.gap(gap);
        let doc = self.indented(|this| match &expr.kind {
            ExprKind::Number(number) => {
                this.comments.skip(expr.span);
                this.arena.as_string(number)
            }
            ExprKind::Name(name) => this.comments.word(&name.text),
            ExprKind::If { condition, then, otherwise } => {
                this.comments.word("(")
                    + this.adjacent("if")
                    + this.expr(Gap::Space, condition)
                    + this.expr(Gap::Line, then)
                    + this.expr(Gap::Line, otherwise)
                    + this.adjacent(")")
            }
            ExprKind::Apply { callee, arguments } => {
                this.comments.word("(")
                    + this.expr(Gap::Nothing, callee)
                    + this.arguments(arguments)
                    + this.adjacent(")")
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
                Argument::Address { place, .. } => {
                    self.token(gap, "(")
                        + self.adjacent("adr")
                        + self.place(Gap::Space, place)
                        + self.adjacent(")")
                }
            };
        }
        doc
    }

    fn place(&mut self, gap: Gap, place: &'a Place) -> Doc<'a> {
        match place {
            Place::Name(name) => self.name(gap, name),
            Place::Cell { vector, index, .. } => {
                self.token(gap, "(")
                    + self.indented(|this| {
                        this.adjacent("nth")
                            + this.place(Gap::Space, vector)
                            + this.expr(Gap::Space, index)
                            + this.adjacent(")")
                    })
            }
        }
    }

    fn name(&mut self, gap: Gap, name: &'a Name) -> Doc<'a> {
        self.token(gap, &name.text)
    }

    fn token(&mut self, gap: Gap, text: &'a str) -> Doc<'a> {
        self.comments.token(gap, text)
    }

    /// A token with no space before it.
    fn adjacent(&mut self, text: &'a str) -> Doc<'a> {
        self.token(Gap::Nothing, text)
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let step = if self.indent < MAX_INDENT { 2 } else { 0 };
        self.indent += step;
        let doc = print(self);
        self.indent -= step;
        doc.nest(step as isize)
    }
}
