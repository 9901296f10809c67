//! A global that, after inlining, only the main function mentions becomes one of its own cells.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{Function, Global, Op, Symbol, Value};
use crate::compiler::opt::Context;

pub fn run(main: &mut Function, context: &mut Context) -> bool {
    let mut shared = EntitySet::<Global>::new();
    for id in context.module.reachable_from(main) {
        let function = &context.module.functions[id];
        function.for_each_use(|used| {
            if let Op::Address(Symbol::Global(global)) | Op::ReadGlobal(global) = function[used].op
            {
                shared.insert(global);
            }
        });
    }
    let mut cells = SecondaryMap::<Value, Option<Value>>::new();
    let mut definitions = Vec::new();
    for value in main.instructions().collect::<Vec<_>>() {
        match (main[value].op, main[value].operands.first().copied()) {
            (Op::ReadGlobal(global), _) => drop(shared.insert(global)),
            (Op::Store(kind), Some(address))
                if let Op::Address(Symbol::Global(global)) = main[address].op
                    && !shared.contains(global)
                    && cells[address].is_none() =>
            {
                let (site, zero) = (main[value].site, main.constant(0));
                let cell = main.new_value(Op::NewCell(kind), &[], site);
                definitions.extend([cell, main.new_value(Op::Store(kind), &[cell, zero], site)]);
                cells[address] = Some(cell);
            }
            _ => {}
        }
    }
    let has_cells = !definitions.is_empty();
    main[Function::ENTRY].instructions.splice(0..0, definitions);
    main.replace_uses(|used| cells[used].unwrap_or(used));
    let is_unread = |op| matches!(op, Op::DefineGlobal(global) if !shared.contains(global));
    main.retain_instructions(|_, instruction| !is_unread(instruction.op)) || has_cells
}
