//! Alias analysis: which addresses may be those of the same cell.
//!
//! Memory is cut into 64 regions: by what a cell holds, by whether it is in a vector, and for
//! globals by name. Cells that share a region may be the same cell; others never are.

use crate::compiler::ir::{Function, Global, Kind, Module, Op, Symbol, Value};

/// A set of regions, a bit each.
pub type Region = u64;

pub const EVERYWHERE: Region = !0;

const KINDS: u32 = 8;
const GLOBALS: Region = EVERYWHERE << (2 * KINDS);

/// The region of the cells of vectors.
pub fn elements(kind: Kind) -> Region {
    match kind {
        Kind::Byte => 1,
        Kind::Integer => 2,
        Kind::Exact => elements(Kind::Pointer(0)),
        Kind::Pointer(family) => 4 << (family % (KINDS - 2)),
    }
}

fn variables(kind: Kind) -> Region {
    elements(kind) << KINDS
}

fn global(global: Global) -> Region {
    1 << (2 * KINDS + global.as_u32() % (Region::BITS - 2 * KINDS))
}

/// The regions of the globals and of the vector cells whose address is passed or captured.
pub fn address_taken(module: &Module) -> Region {
    let mut taken = 0;
    for function in module.functions.values() {
        let others = function.instructions().filter(|&v| !matches!(function[v].op, Op::Load(_)));
        for value in others {
            let is_store = matches!(function[value].op, Op::Store(_));
            for &operand in &function[value].operands[usize::from(is_store)..] {
                taken |= match function[operand].op {
                    Op::Element(kind) => elements(kind),
                    Op::Address(Symbol::Global(id)) => global(id),
                    _ => 0,
                };
            }
        }
    }
    taken
}

/// Whether two different addresses are visibly not those of one cell.
pub fn are_distinct(function: &Function, a: Value, b: Value) -> bool {
    let is_fresh =
        |v: Value| matches!(function[v].op, Op::NewCell(_) | Op::StackCell(_) | Op::NewVector(_));
    match (function[a].op, &function[a].operands[..], function[b].op, &function[b].operands[..]) {
        (Op::Element(_), &[v, i], Op::Element(_), &[w, j]) => {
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
        Op::Element(_) => elements(kind),
        Op::NewCell(_) | Op::StackCell(_) => variables(kind),
        Op::Address(Symbol::Global(id)) => global(id),
        Op::Select => {
            let of_choice = |choice: Value| match function[choice].op {
                Op::Select => EVERYWHERE,
                _ => region(function, choice, kind, address_taken),
            };
            of_choice(function[address].operands[1]) | of_choice(function[address].operands[2])
        }
        _ => variables(kind) | (address_taken & (elements(kind) | GLOBALS)),
    }
}
