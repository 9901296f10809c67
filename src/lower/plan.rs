//! Decides where each binding lives, and what each function captures.
//!
//! A closure is *flat*: it holds a copy of all that its function, and the functions inside it, use
//! from outside. That is the fastest to read, but its cost grows with the square of the nesting.
//! So past [`FLAT_DEPTH`] a closure is *linked*: it holds what comes from the function just around
//! it, and a link to that function's closure.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::abi::exact;
use crate::check::tree::{self, Argument, BindingId, Body, CommandKind, Expr, ExprKind, Place};
use crate::ir::{FunctionId, MAIN};
use crate::settings::Integers;
use crate::source::Span;

const FLAT_DEPTH: usize = 8;

/// The most nodes that a function may have and be optimised. Beyond it, register allocation would
/// no longer take time in step with size.
const GIANT_SIZE: usize = 6000;

pub struct Plan {
    pub functions: PrimaryMap<FunctionId, FunctionPlan>,
    pub bindings: SecondaryMap<BindingId, BindingPlan>,
    by_span: FxHashMap<Span, FunctionId>,
}

#[derive(Default)]
pub struct FunctionPlan {
    /// The function around it.
    pub parent: Option<FunctionId>,
    /// How many functions are around it, the program included.
    pub depth: usize,
    pub captures: Vec<BindingId>,
    capture_indices: FxHashMap<BindingId, usize>,
    size: usize,
}

#[derive(Clone, Copy, Default)]
pub struct BindingPlan {
    /// The function that defines it.
    owner: Option<FunctionId>,
    pub known: Option<Known>,
    /// Whether its definition runs at most once, so that it can have a fixed address.
    once: bool,
    /// Whether it needs no capturing, being the same wherever it is used.
    pub is_static: bool,
    used_inside: bool,
    addressed: bool,
}

/// What a binding is known to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Known {
    Word(i64),
    Function(FunctionId),
}

impl Plan {
    pub fn of(program: &tree::Program, integers: Integers) -> Self {
        let mut plan = Self {
            functions: PrimaryMap::new(),
            bindings: SecondaryMap::new(),
            by_span: FxHashMap::default(),
        };
        plan.functions.push(FunctionPlan::default());
        let mut planner = Planner { plan, integers, nest: vec![MAIN], loops: 0 };
        planner.block(&program.body);
        planner.plan
    }

    pub fn id(&self, function: &tree::Function) -> FunctionId {
        self.by_span[&function.span]
    }

    /// The depth of the closure in which a function at `depth` finds `binding`.
    pub fn holder_depth(&self, binding: BindingId, depth: usize) -> usize {
        (self.owner_depth(binding) + 1).max(depth.min(FLAT_DEPTH))
    }

    fn owner_depth(&self, binding: BindingId) -> usize {
        self.bindings[binding].owner.map_or(0, |owner| self.functions[owner].depth)
    }
}

impl FunctionPlan {
    pub fn is_linked(&self) -> bool {
        self.depth > FLAT_DEPTH
    }

    /// Whether its closure is the same every time, so that it can be made at compile time.
    pub fn is_static(&self) -> bool {
        self.captures.is_empty() && !self.is_linked()
    }

    pub fn is_giant(&self) -> bool {
        self.size > GIANT_SIZE
    }

    pub fn capture_index(&self, binding: BindingId) -> usize {
        self.capture_indices[&binding]
    }
}

impl BindingPlan {
    pub fn is_global(&self) -> bool {
        self.once && self.used_inside && !self.is_static
    }

    /// Whether a variable must be in memory, for a closure or a callee to reach it.
    pub fn is_shared(&self) -> bool {
        self.used_inside || self.addressed
    }
}

/// The word that stands for a literal, unless it is too large for one.
pub fn word(literal: &BigInt, integers: Integers) -> Option<i64> {
    let small = |word: &i64| (exact::SMALLEST..=exact::LARGEST).contains(word);
    literal.to_i64().filter(|word| integers != Integers::Exact || small(word))
}

struct Planner {
    plan: Plan,
    integers: Integers,
    /// The functions around the current node, the program first.
    nest: Vec<FunctionId>,
    loops: usize,
}

impl Planner {
    fn current(&self) -> FunctionId {
        self.nest[self.nest.len() - 1]
    }

    fn grow(&mut self, nodes: usize) {
        let current = self.current();
        self.plan.functions[current].size += nodes;
    }

    fn define(&mut self, binding: BindingId, known: Option<Known>) {
        let once = self.current() == MAIN && self.loops == 0;
        // What a function defined once uses is global, so it captures nothing.
        let is_static = known.is_some_and(|known| once || matches!(known, Known::Word(_)));
        let owner = Some(self.current());
        self.plan.bindings[binding] =
            BindingPlan { owner, known, once, is_static, ..BindingPlan::default() };
    }

    fn mention(&mut self, binding: BindingId) {
        let (depth, owner_depth) = (self.nest.len() - 1, self.plan.owner_depth(binding));
        let plan = &mut self.plan.bindings[binding];
        plan.used_inside |= depth > owner_depth;
        if plan.is_static || plan.once || depth == owner_depth {
            return;
        }
        let known = plan.known;
        for &holder in &self.nest[owner_depth + 1..=self.plan.holder_depth(binding, depth)] {
            // A recursive function has its own closure at hand.
            let function = &mut self.plan.functions[holder];
            if known != Some(Known::Function(holder)) {
                function.capture_indices.entry(binding).or_insert_with(|| {
                    function.captures.push(binding);
                    function.captures.len() - 1
                });
            }
        }
    }

    fn function(&mut self, name: Option<BindingId>, function: &tree::Function) {
        let (parent, depth) = (Some(self.current()), self.nest.len());
        let id =
            self.plan.functions.push(FunctionPlan { parent, depth, ..FunctionPlan::default() });
        self.plan.by_span.insert(function.span, id);
        if let Some(name) = name {
            self.define(name, Some(Known::Function(id)));
        }
        self.nest.push(id);
        self.grow(function.parameters.len());
        function.parameters.iter().for_each(|&parameter| self.define(parameter, None));
        match &function.body {
            Body::Expr(body) => self.expression(body),
            Body::Block(body) => self.block(body),
        }
        self.nest.pop();
        self.grow(self.plan.functions[id].captures.len() + usize::from(depth > FLAT_DEPTH));
        if let Some(name) = name {
            self.plan.bindings[name].is_static = self.plan.functions[id].is_static();
        }
    }

    fn block(&mut self, block: &tree::Block) {
        block.commands.iter().for_each(|command| self.command(&command.kind));
    }

    fn command(&mut self, command: &CommandKind) {
        match command {
            CommandKind::Function(name, function)
            | CommandKind::Const(name, Expr { kind: ExprKind::Lambda(function), .. }) => {
                return self.function(Some(*name), function);
            }
            CommandKind::Const(name, value) => {
                self.expression(value);
                let word = match &value.kind {
                    ExprKind::Int(literal) => word(literal, self.integers),
                    ExprKind::Bool(truth) => Some(i64::from(*truth)),
                    _ => None,
                };
                self.define(*name, word.map(Known::Word));
            }
            CommandKind::Var(name) => self.define(*name, None),
            CommandKind::Echo(value) | CommandKind::Return(value) => self.expression(value),
            CommandKind::Set(target, value) => {
                self.expression(value);
                self.place(target);
            }
            CommandKind::If(condition, then, otherwise) => {
                self.expression(condition);
                self.block(then);
                self.block(otherwise);
            }
            CommandKind::While(condition, body) => {
                self.loops += 1;
                self.expression(condition);
                self.block(body);
                self.loops -= 1;
            }
            CommandKind::Call(call) => self.call(call),
        }
        self.grow(1);
    }

    fn place(&mut self, place: &Place) {
        self.grow(1);
        match place {
            Place::Variable(binding) => self.mention(*binding),
            Place::Cell(_, operands, _) => self.expressions(&operands[..]),
        }
    }

    fn call(&mut self, call: &tree::Call) {
        self.expression(&call.callee);
        for argument in &call.arguments {
            match argument {
                Argument::Value(value) => self.expression(value),
                Argument::Address(place) => {
                    if let Place::Variable(binding) = place {
                        self.plan.bindings[*binding].addressed = true;
                    }
                    self.place(place);
                }
            }
        }
    }

    fn expressions(&mut self, expressions: &[Expr]) {
        expressions.iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expr) {
        self.grow(1);
        match &expression.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Operator(_) => {}
            ExprKind::Read(binding) => self.mention(*binding),
            ExprKind::Operate(_, operands) => self.expressions(operands),
            ExprKind::If(operands) | ExprKind::Vset(_, operands) => self.expressions(&operands[..]),
            ExprKind::Nth(_, operands) => self.expressions(&operands[..]),
            ExprKind::Alloc(_, operand) | ExprKind::Len(operand) => self.expression(operand),
            ExprKind::Lambda(function) => self.function(None, function),
            ExprKind::Call(call) => self.call(call),
        }
    }
}
