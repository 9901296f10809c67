//! The parts of APS that an implementation may lack, and which of them a program uses.

use std::collections::BTreeSet;

use clap::ValueEnum;

use super::reference;
use crate::front::aps::check::PRIMITIVES;
use crate::front::aps::syntax;
use crate::front::aps::syntax::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Function, Name, Parameter, Place,
    Program, Type, TypeKind,
};
use crate::front::{self, Language};
use crate::settings::Settings;
use crate::text::source::Source;

/// Those that `--without` does not offer are left out by the level, or by the course itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Construct {
    /// Literals such as -1
    NegativeLiterals,
    /// A definition or a parameter that hides another
    Shadowing,
    /// FUN REC and PROC REC
    Recursion,
    /// Anonymous functions
    Lambdas,
    /// Function types: functions as arguments, results and constants
    HigherOrder,
    /// VAR, and so WHILE and `var` parameters too
    Variables,
    /// WHILE
    While,
    /// PROC and CALL
    Procedures,
    /// Procedures as arguments, with `void` in their type
    ProcedureValues,
    /// `var` and `adr`
    VarParameters,
    /// `vec`, `alloc`, `len`, `nth` and `vset`
    Vectors,
    /// Vectors of vectors
    NestedVectors,
    /// A VAR or a `var` parameter that holds a vector
    VectorVariables,
    /// The primitive `vset`
    Vset,
    /// Functions with a block, and RETURN
    Return,
    /// Programs whose result depends on whether `and` and `or` skip their second operand
    ShortCircuit,
    /// A statement that is followed by other commands.
    #[value(skip)]
    Sequences,
    /// A primitive that is not applied.
    #[value(skip)]
    PrimitiveValues,
    /// A definition or a parameter with the name of a primitive.
    #[value(skip)]
    HiddenPrimitives,
    /// `(adr (nth v i))`, which no rule evaluates.
    #[value(skip)]
    CellAddresses,
    /// A `SET` with a `vset` in an index of its target. Only APS3 orders the two effects.
    #[value(skip)]
    VsetInTarget,
}

pub type Constructs = BTreeSet<Construct>;

/// What a program uses. Exp and Fun have none of these, nor has a text that is not a program.
pub fn used_by(source: &Source, settings: Settings) -> Constructs {
    if Language::of(source) != Language::Aps {
        return Constructs::new();
    }
    let mut used = syntax::parse(source).map(|program| written_in(&program)).unwrap_or_default();
    let has_logic = Language::Aps.tokens(source.text()).any(|it| matches!(it.text, "and" | "or"));
    let program = has_logic.then(|| front::verdict(source, settings).program).flatten();
    if program.is_some_and(|program| reference::depends_on_short_circuit(&program, settings)) {
        used.insert(Construct::ShortCircuit);
    }
    used
}

/// What can be seen without running the program: all but [`Construct::ShortCircuit`].
pub fn written_in(program: &Program) -> Constructs {
    let mut finder = Finder::default();
    finder.block(&program.body);
    finder.found
}

#[derive(Default)]
struct Finder<'a> {
    found: Constructs,
    scope: Vec<&'a str>,
    is_in_target: bool,
}

impl<'a> Finder<'a> {
    fn note_if(&mut self, condition: bool, construct: Construct) {
        self.found.extend(condition.then_some(construct));
    }

    fn note(&mut self, construct: Construct) {
        self.found.insert(construct);
    }

    fn define(&mut self, name: &'a Name) {
        self.note_if(self.scope.contains(&&*name.text), Construct::Shadowing);
        self.note_if(is_primitive(&name.text), Construct::HiddenPrimitives);
        self.scope.push(&name.text);
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.scope.len();
        visit(self);
        self.scope.truncate(outer);
    }

    fn block(&mut self, block: &'a Block) {
        let statements = block.commands.iter().filter(|command| !command.is_definition());
        self.note_if(statements.count() > 1, Construct::Sequences);
        self.scoped(|this| block.commands.iter().for_each(|command| this.command(command)));
    }

    fn command(&mut self, command: &'a Command) {
        match &command.kind {
            CommandKind::Const { name, ty, value } => {
                self.ty(ty);
                self.expr(value);
                self.define(name);
            }
            CommandKind::Var { name, ty } => {
                self.note(Construct::Variables);
                self.cell_type(ty);
                self.define(name);
            }
            CommandKind::Function(function) => self.function(function),
            CommandKind::Echo(value) => self.expr(value),
            CommandKind::Return(value) => {
                self.note(Construct::Return);
                self.expr(value);
            }
            CommandKind::Set { target, value } => {
                self.is_in_target = true;
                self.place(target);
                self.is_in_target = false;
                self.expr(value);
            }
            CommandKind::If { condition, then, otherwise } => {
                self.expr(condition);
                self.block(then);
                self.block(otherwise);
            }
            CommandKind::While { condition, body } => {
                self.note(Construct::While);
                self.expr(condition);
                self.block(body);
            }
            CommandKind::Call { arguments, .. } => {
                self.note(Construct::Procedures);
                self.arguments(arguments);
            }
        }
    }

    fn function(&mut self, function: &'a Function) {
        let Function { name, recursive, result, parameters, body, .. } = function;
        self.note_if(*recursive, Construct::Recursion);
        self.note_if(result.is_none(), Construct::Procedures);
        self.note_if(result.is_some() && matches!(body, Body::Block(_)), Construct::Return);
        result.iter().for_each(|ty| self.ty(ty));
        self.scoped(|this| {
            this.parameters(parameters);
            if *recursive {
                this.define(name);
            }
            match body {
                Body::Expr(body) => this.expr(body),
                Body::Block(body) => this.block(body),
            }
        });
        self.define(name);
    }

    fn parameters(&mut self, parameters: &'a [Parameter]) {
        for parameter in parameters {
            if parameter.by_reference {
                self.note(Construct::VarParameters);
                self.cell_type(&parameter.ty);
            } else {
                self.ty(&parameter.ty);
            }
            self.define(&parameter.name);
        }
    }

    fn arguments(&mut self, arguments: &'a [Argument]) {
        for argument in arguments {
            match argument {
                Argument::Value(value) => self.expr(value),
                Argument::Address { place, .. } => {
                    self.note(Construct::VarParameters);
                    self.note_if(matches!(place, Place::Cell { .. }), Construct::CellAddresses);
                    self.place(place);
                }
            }
        }
    }

    fn place(&mut self, place: &'a Place) {
        if let Place::Cell { vector, index, .. } = place {
            self.note(Construct::Vectors);
            self.place(vector);
            self.expr(index);
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Number(number) => {
                self.note_if(number.sign() == num_bigint::Sign::Minus, Construct::NegativeLiterals);
            }
            ExprKind::Name(_) => {
                let is_operator =
                    self.primitive(expr).is_some_and(|it| !matches!(it, "true" | "false"));
                self.note_if(is_operator, Construct::PrimitiveValues);
            }
            ExprKind::If { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|part| self.expr(part));
            }
            ExprKind::Apply { callee, arguments } => {
                match self.primitive(callee) {
                    Some("vset") => {
                        self.found.extend([Construct::Vectors, Construct::Vset]);
                        self.note_if(self.is_in_target, Construct::VsetInTarget);
                    }
                    Some("alloc" | "len" | "nth") => self.note(Construct::Vectors),
                    Some(_) => {}
                    None => self.expr(callee),
                }
                self.arguments(arguments);
            }
            ExprKind::Lambda { parameters, body } => self.scoped(|this| {
                this.note(Construct::Lambdas);
                this.parameters(parameters);
                this.expr(body);
            }),
        }
    }

    /// The primitive that an expression names, unless a definition hides it.
    fn primitive(&self, expr: &'a Expr) -> Option<&'a str> {
        let ExprKind::Name(name) = &expr.kind else { return None };
        Some(&*name.text).filter(|name| is_primitive(name) && !self.scope.contains(name))
    }

    fn cell_type(&mut self, ty: &Type) {
        self.note_if(matches!(ty.kind, TypeKind::Vector(_)), Construct::VectorVariables);
        self.ty(ty);
    }

    fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Int | TypeKind::Bool => {}
            TypeKind::Void => self.note(Construct::ProcedureValues),
            TypeKind::Vector(element) => {
                self.note(Construct::Vectors);
                self.note_if(matches!(element.kind, TypeKind::Vector(_)), Construct::NestedVectors);
                self.ty(element);
            }
            TypeKind::Function { parameters, result } => {
                self.note(Construct::HigherOrder);
                parameters.iter().chain([&**result]).for_each(|part| self.ty(part));
            }
        }
    }
}

pub fn is_primitive(name: &str) -> bool {
    PRIMITIVES.iter().any(|primitive| primitive.0 == name)
}
