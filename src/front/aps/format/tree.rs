//! The syntax tree as `--emit ast` shows it: one node a line, under its parent. It has no
//! positions and no comments, so two layouts of one program give the same text.

use super::type_text;
use crate::front::aps::syntax::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Function, Parameter, Place,
    Program,
};
use crate::text::layout::MAX_INDENT;

pub fn tree(program: &Program) -> String {
    let mut outline = Outline::default();
    outline.block(&program.body);
    outline.text
}

#[derive(Default)]
struct Outline {
    text: String,
    depth: usize,
}

impl Outline {
    fn block(&mut self, block: &Block) {
        self.node("block", |this| block.commands.iter().for_each(|command| this.command(command)));
    }

    fn command(&mut self, command: &Command) {
        match &command.kind {
            CommandKind::Const { name, ty, value } => {
                self.node(&format!("CONST {}: {}", name.text, type_text(ty)), |this| {
                    this.expr(value)
                });
            }
            CommandKind::Var { name, ty } => {
                self.leaf(&format!("VAR {}: {}", name.text, type_text(ty)));
            }
            CommandKind::Function(function) => self.function(function),
            CommandKind::Echo(value) => self.node("ECHO", |this| this.expr(value)),
            CommandKind::Return(value) => self.node("RETURN", |this| this.expr(value)),
            CommandKind::Set { target, value } => self.node("SET", |this| {
                this.place(target);
                this.expr(value);
            }),
            CommandKind::If { condition, then, otherwise } => self.node("IF", |this| {
                this.expr(condition);
                this.block(then);
                this.block(otherwise);
            }),
            CommandKind::While { condition, body } => self.node("WHILE", |this| {
                this.expr(condition);
                this.block(body);
            }),
            CommandKind::Call { procedure, arguments } => {
                self.node(&format!("CALL {}", procedure.text), |this| this.arguments(arguments));
            }
        }
    }

    fn function(&mut self, function: &Function) {
        let (name, rec) = (&function.name.text, if function.recursive { " REC" } else { "" });
        let label = match &function.result {
            Some(result) => format!("FUN{rec} {name}: {}", type_text(result)),
            None => format!("PROC{rec} {name}"),
        };
        self.node(&label, |this| {
            this.parameters(&function.parameters);
            match &function.body {
                Body::Expr(body) => this.expr(body),
                Body::Block(body) => this.block(body),
            }
        });
    }

    fn parameters(&mut self, parameters: &[Parameter]) {
        for Parameter { by_reference, name, ty, .. } in parameters {
            let mode = if *by_reference { "var " } else { "" };
            self.leaf(&format!("{mode}parameter {}: {}", name.text, type_text(ty)));
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number(number) => self.leaf(&format!("number {number}")),
            ExprKind::Name(name) => self.leaf(&format!("name {}", name.text)),
            ExprKind::If { condition, then, otherwise } => self.node("if", |this| {
                [condition, then, otherwise].into_iter().for_each(|part| this.expr(part));
            }),
            ExprKind::Apply { callee, arguments } => self.node("apply", |this| {
                this.expr(callee);
                this.arguments(arguments);
            }),
            ExprKind::Lambda { parameters, body } => self.node("lambda", |this| {
                this.parameters(parameters);
                this.expr(body);
            }),
        }
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        for argument in arguments {
            match argument {
                Argument::Value(value) => self.expr(value),
                Argument::Address { place, .. } => self.node("adr", |this| this.place(place)),
            }
        }
    }

    fn place(&mut self, place: &Place) {
        match place {
            Place::Name(name) => self.leaf(&format!("name {}", name.text)),
            Place::Cell { vector, index, .. } => self.node("cell", |this| {
                this.place(vector);
                this.expr(index);
            }),
        }
    }

    fn node(&mut self, label: &str, children: impl FnOnce(&mut Self)) {
        self.leaf(label);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn leaf(&mut self, label: &str) {
        let indent = 2 * self.depth;
        self.text.extend(std::iter::repeat_n(' ', indent.min(MAX_INDENT)));
        if indent > MAX_INDENT {
            self.text += &format!("[depth {}] ", self.depth);
        }
        self.text += label;
        self.text.push('\n');
    }
}
