//! A global that, after inlining, only the main function mentions becomes one of its own cells.
//! `promote_cells` can then keep it in a register.
//!
//! ```text
//! Before              After
//! v1 = load &ticks    p = new_cell
//! store &ticks, v2    v1 = load p
//!                     store p, v2
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{Function, Global, Module, Op, Symbol, Value};
use crate::compiler::opt::passes::Context;

pub fn run(main: &mut Function, context: &mut Context) -> bool {
    let shared = shared_globals(main, context.module);
    let has_new_cells = replace_by_cells(main, &shared);
    let is_unread = |op| matches!(op, Op::DefineGlobal(global) if !shared.contains(global));
    main.retain_instructions(|_, instruction| !is_unread(instruction.op)) || has_new_cells
}

/// The variables that other functions mention, and the constants that any function reads.
fn shared_globals(main: &Function, module: &Module) -> EntitySet<Global> {
    let mut shared = EntitySet::new();
    for id in module.reachable_from(main) {
        let function = &module.functions[id];
        function.for_each_use(|used| {
            if let Op::Address(Symbol::Global(global)) | Op::ReadGlobal(global) = function[used].op
            {
                shared.insert(global);
            }
        });
    }
    for value in main.instructions() {
        if let Op::ReadGlobal(global) = main[value].op {
            shared.insert(global);
        }
    }
    shared
}

/// Gives each variable that is not shared a cell, at the start of the program.
fn replace_by_cells(main: &mut Function, shared: &EntitySet<Global>) -> bool {
    let mut cells = SecondaryMap::<Value, Option<Value>>::new();
    let mut definitions = Vec::new();
    for value in main.instructions().collect::<Vec<_>>() {
        if let (Op::Store(kind), &[address, _]) = (main[value].op, &main[value].operands[..])
            && let Op::Address(Symbol::Global(global)) = main[address].op
            && !shared.contains(global)
            && cells[address].is_none()
        {
            let (site, zero) = (main[value].site, main.constant(0));
            let cell = main.new_value(Op::NewCell(kind), &[], site);
            definitions.extend([cell, main.new_value(Op::Store(kind), &[cell, zero], site)]);
            cells[address] = Some(cell);
        }
    }
    let changed = !definitions.is_empty();
    main[Function::ENTRY].instructions.splice(0..0, definitions);
    main.replace_uses(|used| cells[used].unwrap_or(used));
    changed
}
