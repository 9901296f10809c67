//! The IR as text, for `--emit ir`. Values and blocks are numbered in the order that they appear.

use std::fmt::{self, Debug, Display, Formatter};

use cranelift_entity::SecondaryMap;

use super::kernel::{Kernel, Node, Schedule};
use super::{
    Allocations, Block, Callee, Cfg, Edge, Function, FunctionId, Global, Kind, Module, Op, Symbol,
};
use super::{Terminator, Value};

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut reachable = self.callees_first();
        reachable.sort();
        for (position, id) in reachable.into_iter().enumerate() {
            f.write_str(if position == 0 { "" } else { "\n" })?;
            Printer::new(self, id, &self.functions[id]).fmt(f)?;
        }
        for (id, kernel) in &self.kernels {
            write!(f, "\nkernel {id}, {} iterations at a time:\n{kernel}", kernel.chunk)?;
        }
        Ok(())
    }
}

impl Display for Kernel {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(Schedule { invariant, in_loop, .. }) = self.schedule() else { return Ok(()) };
        let node = |node: &Node| format!("    {node} = {}\n", word(self.nodes[*node]));
        f.write_str(&invariant.iter().map(node).collect::<String>())?;
        let carried = self.carried.iter().map(|each| format!("{} = {}", each.node, each.initial));
        writeln!(f, "  loop({}):", carried.collect::<Vec<_>>().join(", "))?;
        f.write_str(&in_loop.iter().map(node).collect::<String>())?;
        if let Some([a, b]) = self.stop {
            writeln!(f, "    stop if {a} & {b}")?;
        }
        for (stream, stored) in &self.stores {
            writeln!(f, "    store({stream}) {stored}")?;
        }
        let next = self.carried.iter().map(|each| each.next.to_string());
        writeln!(f, "    jump loop({})", next.collect::<Vec<_>>().join(", "))?;
        self.fallback.iter().try_for_each(|fallback| write!(f, "  after a stop:\n{fallback}"))
    }
}

/// Shows one function.
pub struct Printer<'a> {
    module: &'a Module,
    id: FunctionId,
    function: &'a Function,
    order: Vec<Block>,
    blocks: SecondaryMap<Block, usize>,
    values: SecondaryMap<Value, Option<usize>>,
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module, id: FunctionId, function: &'a Function) -> Self {
        let order = Cfg::of(function).order;
        let uses = function.use_counts();
        let (mut blocks, mut values) = (SecondaryMap::new(), SecondaryMap::new());
        let mut numbers = 0..;
        for (number, &block) in order.iter().enumerate() {
            blocks[block] = number;
            let named = |&&value: &&Value| uses[value] > 0 || !function[value].op.has_effect();
            let results = function[block].instructions.iter().filter(named);
            for &value in function[block].parameters.iter().chain(results) {
                values[value] = numbers.next();
            }
        }
        Self { module, id, function, order, blocks, values }
    }
}

impl Display for Printer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let parameters = self.list(self.function.parameters());
        writeln!(
            f,
            "function {}({parameters}):",
            format_args!("{}.{}", self.function.name, self.id.as_u32())
        )?;
        for &block in &self.order {
            let data = &self.function[block];
            if block != Function::ENTRY {
                let cold = if data.is_cold { " cold" } else { "" };
                writeln!(f, "  {}{cold}:", self.edge(&Edge::new(block, &data.parameters)))?;
            }
            for &value in &data.instructions {
                let instruction = &self.function[value];
                let name = self.values[value].map_or(String::new(), |n| format!("v{n} = "));
                let text =
                    format!("{} {}", self.op(instruction.op), self.list(&instruction.operands));
                writeln!(f, "    {name}{}", text.trim_end())?;
            }
            writeln!(f, "    {}", self.terminator(&data.terminator))?;
        }
        Ok(())
    }
}

impl Printer<'_> {
    fn terminator(&self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Jump(edge) => format!("jump {}", self.edge(edge)),
            Terminator::Branch(condition, [then, otherwise]) => {
                let (then, otherwise) = (self.edge(then), self.edge(otherwise));
                format!("if {} then {then} else {otherwise}", self.value(*condition))
            }
            Terminator::Return(value) => format!("return {}", self.value(*value)),
            Terminator::Unreachable => "unreachable".into(),
        }
    }

    fn edge(&self, edge: &Edge) -> String {
        match edge.arguments.as_slice() {
            [] => format!("b{}", self.blocks[edge.block]),
            arguments => format!("b{}({})", self.blocks[edge.block], self.list(arguments)),
        }
    }

    fn list(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn value(&self, value: Value) -> String {
        self.values[value].map_or_else(|| self.op(self.function[value].op), |n| format!("v{n}"))
    }

    fn function_name(&self, id: FunctionId) -> String {
        format!("{}.{}", self.module.functions[id].name, id.as_u32())
    }

    fn global_name(&self, global: Global) -> String {
        format!("{}.{}", self.module.globals[global], global.as_u32())
    }

    fn op(&self, op: Op) -> String {
        match op {
            Op::Constant(number) => number.to_string(),
            Op::Address(Symbol::Global(global)) => format!("&{}", self.global_name(global)),
            Op::Address(Symbol::Closure(id)) => format!("&{}", self.function_name(id)),
            Op::Address(Symbol::Integer(i)) => format!("&{}", self.module.integers[i as usize]),
            Op::Address(Symbol::UnsetVector) => "unset".into(),
            Op::Arithmetic(arithmetic, mode) => format!("{}.{}", word(arithmetic), word(mode)),
            Op::Bits(bits) => word(bits),
            Op::Compare(comparison) => word(comparison),
            Op::CompareExact(comparison) => format!("{}.exact", word(comparison)),
            Op::Check(fault) => format!("check.{}", word(fault)),
            Op::CheckIf(fault) => format!("check_if.{}", word(fault)),
            Op::NewVector(cells) => format!("new_vector.{}", word(cells)),
            Op::Element(kind, Allocations::ANY) => format!("element.{}", kind_name(kind)),
            Op::Element(kind, allocations) => {
                format!("element.{}{:?}", kind_name(kind), Vec::from_iter(allocations.bits()))
            }
            Op::NewCell(kind) => format!("new_cell.{}", kind_name(kind)),
            Op::StackCell(kind) => format!("stack_cell.{}", kind_name(kind)),
            Op::Load(kind) => format!("load.{}", kind_name(kind)),
            Op::Store(kind) => format!("store.{}", kind_name(kind)),
            Op::DefineGlobal(global) => format!("define_global {}", self.global_name(global)),
            Op::ReadGlobal(global) => format!("read_global {}", self.global_name(global)),
            Op::Closure(id) => format!("closure {}", self.function_name(id)),
            Op::Record(fields) => format!("record.{fields}"),
            Op::SetField(index) => format!("set_field.{index}"),
            Op::Field(index) => format!("field.{index}"),
            Op::Frame(words) => format!("frame.{words}"),
            Op::LoadSlot(index) => format!("load_slot.{index}"),
            Op::StoreSlot(index) => format!("store_slot.{index}"),
            Op::Call { callee, tail } => {
                let call = if tail { "tail_call" } else { "call" };
                match callee {
                    Callee::Direct(id) => format!("{call} {}", self.function_name(id)),
                    Callee::Closure => format!("{call}_closure"),
                }
            }
            Op::Kernel(id) => format!("kernel {id}"),
            Op::Below | Op::HasAvx2 | Op::Reciprocal => word(op),
            Op::ByReciprocal(op, mode) => format!("{}_by_reciprocal.{}", word(op), word(mode)),
            Op::Runtime(entry) => word(entry),
            Op::Get(variable) => format!("get {variable}"),
            Op::Set(variable) => format!("set {variable}"),
            Op::Parameter | Op::Select | Op::CheckIndex | Op::Assume | Op::Length => word(op),
        }
    }
}

fn kind_name(kind: Kind) -> String {
    match kind {
        Kind::Pointer(family) => format!("pointer{family}"),
        Kind::Byte | Kind::Integer | Kind::Exact => word(kind),
    }
}

/// The name of a variant, in snake case.
fn word(variant: impl Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && word.ends_with(char::is_alphanumeric) {
            word.push('_');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}
