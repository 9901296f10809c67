//! Alias analysis: which addresses may be those of the same cell.
//!
//! Memory is cut into 128 regions: by what a cell holds, for a vector by where it is allocated, and
//! for a global by name. Cells that share a region may be the same cell; others never are.

use crate::compiler::ir::{Allocations, Function, Global, Kind, Module, Op, Symbol, Value};

/// A set of regions, a bit each.
pub type Region = u128;

pub const EVERYWHERE: Region = !0;

const FIRST_VARIABLE: u32 = 3 * Allocations::BITS;
const POINTER_FAMILIES: u32 = 6;
const FIRST_GLOBAL: u32 = FIRST_VARIABLE + 2 + POINTER_FAMILIES;
const GLOBALS: Region = EVERYWHERE << FIRST_GLOBAL;

/// The regions of the cells of those vectors.
pub fn elements(kind: Kind, allocations: Allocations) -> Region {
    Region::from(allocations.0) << (number(kind).min(2) * Allocations::BITS)
}

fn variables(kind: Kind) -> Region {
    1 << (FIRST_VARIABLE + number(kind))
}

fn number(kind: Kind) -> u32 {
    match kind {
        Kind::Byte => 0,
        Kind::Integer => 1,
        Kind::Exact => 2,
        Kind::Pointer(family) => 2 + family % POINTER_FAMILIES,
    }
}

fn global(global: Global) -> Region {
    1 << (FIRST_GLOBAL + global.as_u32() % (Region::BITS - FIRST_GLOBAL))
}

/// The regions of the globals and of the vector cells whose address is passed or captured.
pub fn address_taken(module: &Module) -> Region {
    let mut taken = 0;
    for function in module.functions.values() {
        for address in escaping_addresses(function) {
            taken |= match function[address].op {
                Op::Element(kind, allocations) => elements(kind, allocations),
                Op::Address(Symbol::Global(id)) => global(id),
                _ => 0,
            };
        }
    }
    taken
}

/// The addresses of globals and of vector cells that serve for more than a load or a store.
pub fn escaping_addresses(function: &Function) -> impl Iterator<Item = Value> {
    let in_instructions = function.instructions().flat_map(|value| {
        let is_access = matches!(function[value].op, Op::Load(_) | Op::Store(_));
        function[value].operands[usize::from(is_access)..].iter().copied()
    });
    let in_terminators = function.blocks.values().flat_map(|block| block.terminator.operands());
    in_instructions.chain(in_terminators).filter(|&used| {
        matches!(function[used].op, Op::Element(..) | Op::Address(Symbol::Global(_)))
    })
}

/// Whether two different addresses are visibly not those of one cell.
pub fn are_distinct(function: &Function, a: Value, b: Value) -> bool {
    let is_fresh =
        |v: Value| matches!(function[v].op, Op::NewCell(_) | Op::StackCell(_) | Op::NewVector(_));
    match (function[a].op, &function[a].operands[..], function[b].op, &function[b].operands[..]) {
        (Op::Element(..), &[v, i], Op::Element(..), &[w, j]) => {
            let is_older = |v: Value| is_fresh(v) || function.parameters().contains(&v);
            let other_vector =
                v != w && ((is_fresh(v) && is_older(w)) || (is_fresh(w) && is_older(v)));
            other_vector
                || (i != j && function.as_constant(i).and(function.as_constant(j)).is_some())
        }
        _ => a != b && is_fresh(a) && is_fresh(b),
    }
}

/// The regions that `address` may be in. A `var` parameter may point to any local variable, and to
/// the regions of [`address_taken`].
pub fn region(function: &Function, address: Value, kind: Kind, address_taken: Region) -> Region {
    match function[address].op {
        Op::Element(_, allocations) => elements(kind, allocations),
        Op::NewCell(_) | Op::StackCell(_) => variables(kind),
        Op::Address(Symbol::Global(id)) => global(id),
        Op::Select => {
            let of_choice = |choice: Value| match function[choice].op {
                Op::Select => EVERYWHERE,
                _ => region(function, choice, kind, address_taken),
            };
            of_choice(function[address].operands[1]) | of_choice(function[address].operands[2])
        }
        _ => variables(kind) | (address_taken & (elements(kind, Allocations::ANY) | GLOBALS)),
    }
}
