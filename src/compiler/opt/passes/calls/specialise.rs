//! Makes a copy of a function for the closures that a call passes it, when their code is known.
//!
//! ```text
//! Before                                   After
//! FUN twice int [f:(int -> int), x:int]    FUN twice2 int [k:int, x:int]
//!   (f (f x));                               (add (add x k) k);
//! ECHO (twice [n:int] (add n k) 1)         ECHO (twice2 k 1)
//! ```
//!
//! The copy takes what each closure captured in place of the closure, which it builds again for
//! other passes to fold away. So the caller allocates nothing, and the callee's indirect calls
//! become direct. Since a function's first argument is its own closure, this is also lambda lifting.

use crate::compiler::ir::{Builder, Callee, Function, FunctionId, Op, Value, Values};
use crate::compiler::opt::passes::context::{CallShape, Context};
use crate::compiler::opt::rewrite::inline_call;

const MAX_SIZE: usize = 600;
const MAX_ARGUMENTS: usize = 16;

/// How many copies may be in the making at once, each for a call in the one before.
const MAX_NESTING: usize = 6;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut changed = false;
    for call in function.instructions().collect::<Vec<_>>() {
        let Op::Call { callee: Callee::Direct(callee), tail } = function[call].op else { continue };
        let Some((shape, arguments)) = spread_closures(function, call, context) else { continue };
        if let Some(copy) = copy_for(context, callee, shape, arguments.len()) {
            function.rewrite(call, Op::Call { callee: Callee::Direct(copy), tail }, &arguments);
            changed = true;
        }
    }
    changed
}

/// The shape of a call that is worth specialising, and the arguments that the copy takes.
fn spread_closures(
    function: &Function,
    call: Value,
    context: &Context,
) -> Option<(CallShape, Values)> {
    let callee = context.effects.callee_summary(function[call].op)?;
    let (mut shape, mut arguments) = (CallShape::new(), Values::new());
    for (&argument, usage) in function[call].operands.iter().zip(&callee.parameters) {
        let (op, captured) = (function[argument].op, &function[argument].operands);
        // A closure that escapes would be allocated at every call, where it was allocated once.
        let spread = op.closure().is_some()
            && usage.is_dereferenced
            && (!usage.escapes || captured.is_empty());
        shape.push(spread.then_some((op, captured.len())));
        arguments.extend_from_slice(if spread {
            captured
        } else {
            std::slice::from_ref(&argument)
        });
    }
    (shape.iter().any(Option::is_some) && arguments.len() <= MAX_ARGUMENTS)
        .then_some((shape, arguments))
}

fn copy_for(
    context: &mut Context,
    id: FunctionId,
    shape: CallShape,
    arity: usize,
) -> Option<FunctionId> {
    let key = (id, shape);
    let copies = &mut context.specialisations;
    if let Some(&copy) = copies.made.get(&key) {
        return Some(copy);
    }
    let original = &context.module.functions[id];
    if original.blocks.is_empty() || original.size() > MAX_SIZE || copies.nesting == MAX_NESTING {
        return None;
    }
    copies.budget = copies.budget.checked_sub(original.size())?;

    let mut function = wrapper(original, id, &key.1, arity);
    inline_call::replace_calls(&mut function, &mut context.module.sites, |function, _, value| {
        function[value].op.is_tail_call().then_some(original)
    });

    let copy = context.module.functions.push(function);
    context.graph.calls[copy] = context.graph.calls[id];
    copies.made.insert(key, copy);
    copies.nesting += 1;
    context.prepare(copy);
    context.specialisations.nesting -= 1;
    Some(copy)
}

/// A function that builds the closures from what they captured, and calls `original` with them.
fn wrapper(original: &Function, id: FunctionId, shape: &CallShape, arity: usize) -> Function {
    let mut code = Builder::new(Function::new(&original.name, original.site, arity));
    let parameters = code.function.parameters().to_vec();
    let mut parameters = parameters.into_iter();
    let mut arguments = Vec::new();
    for part in shape {
        arguments.extend(match *part {
            Some((op, _)) if op.is_floating() => Some(code.function.floating(op)),
            Some((op, count)) => {
                Some(code.emit(op, &parameters.by_ref().take(count).collect::<Values>()))
            }
            None => parameters.next(),
        });
    }
    code.tail_call(Callee::Direct(id), &arguments);
    let mut function = code.finish();
    function.inlining_depth = original.inlining_depth;
    function.closure_pointers = original.closure_pointers;
    function.is_piece = original.is_piece;
    function.never_inline = original.never_inline;
    function
}
