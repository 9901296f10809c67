//! Points-to analysis: the allocations that each vector of the program may come from.
//!
//! It is Andersen's: wherever a value can go, its allocations go too, in whatever order the program
//! runs and whoever the caller is. What goes through a closure or a `var` parameter is not followed
//! one by one, but all put in one place.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::alias::escaping_addresses;
use super::call_graph::CallGraph;
use crate::compiler::ir::{
    Allocations, Callee, Function, FunctionId, Global, Kind, Module, Op, Symbol, Terminator, Value,
};

/// After this many rounds over the program, any vector is taken to come from anywhere.
const MAX_ROUNDS: usize = 12;

/// Where a value can be kept, outside the function that has it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    /// The cells of the vectors from one of the bits of [`Allocations`].
    Cells(u32),
    Global(Global),
    Result(FunctionId),
    Elsewhere,
}

pub type Places = SmallVec<[Place; 4]>;

impl Place {
    pub fn cells(allocations: Allocations) -> Places {
        allocations.bits().map(Self::Cells).collect()
    }

    /// The places of the address that `op` yields.
    pub fn at(op: Op) -> Places {
        match op {
            Op::Element(_, allocations) => Self::cells(allocations),
            Op::Address(Symbol::Global(global)) => smallvec![Self::Global(global)],
            _ => smallvec![Self::Elsewhere],
        }
    }
}

#[derive(Default)]
pub struct PointsTo {
    values: SecondaryMap<FunctionId, SecondaryMap<Value, Allocations>>,
    places: FxHashMap<Place, Allocations>,
    /// How many allocations this round has met.
    count: u32,
    has_settled: bool,
}

impl PointsTo {
    pub fn of(module: &Module, graph: &CallGraph) -> Self {
        let mut found = Self::default();
        for _ in 0..MAX_ROUNDS {
            (found.count, found.has_settled) = (0, true);
            for &id in graph.callees_first.iter().rev() {
                found.function(module, id, graph.sees_every_call(id));
            }
            if found.has_settled {
                break;
            }
        }
        found
    }

    pub fn allocations(&self, id: FunctionId, vector: Value) -> Allocations {
        if self.has_settled { self.values[id][vector] } else { Allocations::ANY }
    }

    fn function(&mut self, module: &Module, id: FunctionId, sees_every_call: bool) {
        let function = &module.functions[id];
        if !sees_every_call {
            function.parameters().iter().for_each(|&p| self.read(id, p, &[Place::Elsewhere]));
            self.write(&[Place::Elsewhere], self.held_in(&[Place::Result(id)]));
        }
        for block in function.blocks.values() {
            block.instructions.iter().for_each(|&value| self.instruction(module, id, value));
            for edge in block.terminator.edges() {
                self.pass(id, &edge.arguments, id, &function[edge.block].parameters);
            }
            if let Terminator::Return(result) = block.terminator {
                self.write(&[Place::Result(id)], self.values[id][result]);
            }
        }
        for address in escaping_addresses(function) {
            let mut places = self.places_at(function, id, address);
            places.push(Place::Elsewhere);
            self.write(&places, self.held_in(&places));
        }
    }

    fn instruction(&mut self, module: &Module, id: FunctionId, value: Value) {
        let function = &module.functions[id];
        match (function[value].op, &function[value].operands[..]) {
            (Op::NewVector(_), _) => {
                self.add(id, value, Allocations(1 << (self.count % Allocations::BITS)));
                self.count += 1;
            }
            (Op::Load(kind) | Op::Store(kind), _) if matches!(kind, Kind::Byte | Kind::Integer) => {
            }
            (Op::Load(_), &[address]) => {
                self.read(id, value, &self.places_at(function, id, address))
            }
            (Op::Store(_), &[address, stored]) => {
                self.write(&self.places_at(function, id, address), self.values[id][stored])
            }
            (Op::ReadGlobal(global), _) => self.read(id, value, &[Place::Global(global)]),
            (Op::DefineGlobal(global), &[defined]) => {
                self.write(&[Place::Global(global)], self.values[id][defined])
            }
            (Op::Select, &[_, a, b]) => self.pass(id, &[a, b], id, &[value, value]),
            (Op::Call { callee: Callee::Direct(callee), .. }, arguments) => {
                self.pass(id, arguments, callee, module.functions[callee].parameters());
                self.read(id, value, &[Place::Result(callee)]);
            }
            // Many captures or arguments are kept in a vector, whose cells are read as fields.
            (Op::Field(_), &[holder]) => {
                self.read(id, value, &Place::cells(self.values[id][holder]));
                self.read(id, value, &[Place::Elsewhere]);
            }
            // These yield a number, an address or nothing, and keep no operand.
            (op, _) if op.is_idempotent() => {}
            (_, operands) => {
                for &operand in operands {
                    self.write(&[Place::Elsewhere], self.values[id][operand]);
                }
                self.read(id, value, &[Place::Elsewhere]);
            }
        }
    }

    fn places_at(&self, function: &Function, id: FunctionId, address: Value) -> Places {
        match function[address].op {
            Op::Element(..) => Place::cells(self.values[id][function[address].operands[0]]),
            op => Place::at(op),
        }
    }

    fn pass(
        &mut self,
        from: FunctionId,
        arguments: &[Value],
        to: FunctionId,
        parameters: &[Value],
    ) {
        for (&argument, &parameter) in arguments.iter().zip(parameters) {
            self.add(to, parameter, self.values[from][argument]);
        }
    }

    fn held_in(&self, places: &[Place]) -> Allocations {
        let held = places.iter().filter_map(|place| self.places.get(place));
        Allocations(held.fold(0, |all, more| all | more.0))
    }

    fn read(&mut self, id: FunctionId, value: Value, places: &[Place]) {
        self.add(id, value, self.held_in(places));
    }

    fn write(&mut self, places: &[Place], more: Allocations) {
        for &place in places {
            self.has_settled &= !grow(self.places.entry(place).or_default(), more);
        }
    }

    fn add(&mut self, id: FunctionId, value: Value, more: Allocations) {
        self.has_settled &= !grow(&mut self.values[id][value], more);
    }
}

fn grow(set: &mut Allocations, more: Allocations) -> bool {
    let old = *set;
    set.0 |= more.0;
    *set != old
}
