//! Vectorisation: runs most iterations of a counted loop in a [kernel](crate::compiler::ir::kernel),
//! four or eight at a time.
//!
//! ```text
//! Before                     After
//! do  v[i] += k * w[i]       if the guard holds:
//!     i += 1                     i += kernel(n - 1 - i, &v[i], &w[i], k)
//! while i < n                do  v[i] += k * w[i]
//!                                i += 1
//!                            while i < n
//! ```
//!
//! Errors stay exact because a kernel never fails. The guard makes sure that its indices are in
//! bounds and that its streams do not overlap. The kernel stops before it stores a chunk whose
//! numbers are large enough to overflow. The original loop takes over wherever it stopped.
//!
//! It also stops before an iteration that leaves the loop or takes a [rare] arm. Such a loop goes
//! back to its kernel after a [stretch](stretches) of scalar iterations.

mod body;
mod division;
mod lanes;
mod memory;
mod plan;
mod rare;
mod reductions;
mod stretches;

use super::guard::{DISTANCE_BITS, Guard, SMALL_BITS};
use crate::compiler::ir::Arithmetic::{Add, Sub};
use crate::compiler::ir::kernel::KernelId;
use crate::compiler::ir::{Cfg, Comparison, Cpu, Function, Kind, Op, Value, Values};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::passes::Context;
use lanes::{Lanes, Signs};
use plan::{Cells, Plan};
use stretches::Stretches;

/// Below this many iterations, calling a kernel costs more than it saves.
const MIN_ITERATIONS: u32 = 16;
const MAX_SIZE: usize = 160;
/// How many instructions a kernel must save by taking no negative number, to be tried first.
const MIN_SAVING: usize = 2;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    context.finished_loops.clear();
    if !context.module.can_vectorise {
        return false;
    }
    let (cfg, cpu) = (Cfg::of(function), context.module.cpu);
    let mut changed = false;
    let far = function.constant(1 << (DISTANCE_BITS - 1));
    // Later loops come first, so a loop's entry is still as `cfg` has it when its turn comes.
    for whole in CountedLoop::all_or_open(function, &cfg, &context.effects, Some(far)) {
        if whole.instructions(function).count() > MAX_SIZE {
            continue;
        }
        let leaves_early = rare::leaves_early(function, &whole);
        let with_plan = |counted| Some((plan(function, &cfg, &counted, context)?, counted));
        let usual = || with_plan(rare::usual_loop(function, &cfg, &whole, &context.effects)?);
        let Some((plan, counted)) = with_plan(whole.clone()).or_else(usual) else { continue };
        let id = context.module.kernels.next_key();
        if plan.takes_turns {
            let stretches = Stretches::new(function, &cfg, &counted);
            let mut guard = stretches.guard(function, &counted);
            let (done, mut arguments) = call(&mut guard, &counted, &plan, id, cpu);
            arguments.push(stretches.next_length(&mut guard, done, plan.kernel.chunk));
            guard.finish(Some(arguments));
        } else {
            let mut guard =
                Guard::new(function, &cfg, &counted, MIN_ITERATIONS.max(plan.kernel.chunk));
            let (_, arguments) = call(&mut guard, &counted, &plan, id, cpu);
            guard.finish(Some(arguments));
        }
        if leaves_early || (plan.kernel.stop.is_none() && plan.cells.len() <= 2) {
            context.finished_loops.insert(counted.counter);
        }
        context.module.kernels.push(plan.kernel);
        changed = true;
    }
    changed
}

fn plan(function: &Function, cfg: &Cfg, counted: &CountedLoop, context: &Context) -> Option<Plan> {
    let (cpu, memory) = (context.module.cpu, &context.ranges.contents);
    let translate = |signs| body::translate(function, counted, memory, Lanes::new(cpu, signs));
    let plan = translate(Signs::Any)?;
    let fewest = match plan.takes_turns {
        true => 2 * stretches::call_cost(function, counted),
        false => MIN_ITERATIONS.max(plan.kernel.chunk),
    };
    let is_short = counted.trip_count(function, cfg).is_some_and(|count| count <= fewest.into());
    let overlaps = conflicts(&plan).any(|(stored, other)| surely_overlap(stored, other, &plan));
    (!is_short && !overlaps).then_some(())?;
    if plan.kernel.stop.is_none() {
        return Some(plan);
    }
    Some(match translate(Signs::NotNegative) {
        Some(cheap) if cheap.size + MIN_SAVING <= plan.size => cheap.with_fallback(plan),
        _ => plan,
    })
}

/// The pairs of cells that are written and other cells that must be kept apart from them.
fn conflicts(plan: &Plan) -> impl Iterator<Item = (&Cells, &Cells)> {
    plan.cells.iter().filter(|cells| cells.is_stored).flat_map(|stored| {
        let may_overlap = move |other: &&Cells| {
            other.address != stored.address
                && other.kind == stored.kind
                && other.allocations.0 & stored.allocations.0 != 0
                && !other.is_watched_by(stored)
        };
        plan.cells.iter().filter(may_overlap).map(move |other| (stored, other))
    })
}

/// How many iterations after a store the other stream may not come to the same cell: those that
/// could be in the same chunk. The same iteration is harmless if it only reads the cell, earlier.
fn unsafe_distances(other: &Cells, plan: &Plan) -> std::ops::Range<i64> {
    i64::from(!other.is_stored && !other.is_loaded_after_store)..plan.kernel.chunk.into()
}

fn move_together(a: &Cells, b: &Cells) -> bool {
    a.step == b.step && a.step != 0
}

fn surely_overlap(stored: &Cells, other: &Cells, plan: &Plan) -> bool {
    let distance = stored.offset.wrapping_sub(other.offset).wrapping_mul(stored.step);
    let is_near = stored.base == other.base && unsafe_distances(other, plan).contains(&distance);
    stored.vector == other.vector && (is_near || !move_together(stored, other))
}

fn require_valid_inputs(guard: &mut Guard, plan: &Plan, cpu: Cpu) {
    if cpu == Cpu::Baseline {
        let is_able = guard.emit(Op::HasAvx2, &[]);
        guard.require_condition(is_able);
    }
    guard.prove(&plan.checks);
    plan.cells.iter().for_each(|cells| guard.require_valid_address(cells.address));
    for (stored, other) in conflicts(plan) {
        if move_together(stored, other) {
            require_distance(guard, stored, other, unsafe_distances(other, plan));
        } else {
            let vectors = [stored, other].map(|cells| guard.first(cells.vector));
            guard.require(Op::Compare(Comparison::NotEqual), vectors);
        }
    }
    plan.ranges.iter().for_each(|&(value, bits)| guard.require_within(value, bits));
    for sum in plan.reductions.iter().filter(|reduction| reduction.is_sum) {
        guard.require_within(sum.start, SMALL_BITS);
    }
}

fn require_distance(
    guard: &mut Guard,
    stored: &Cells,
    other: &Cells,
    forbidden: std::ops::Range<i64>,
) {
    let [ahead, behind] = if stored.step > 0 { [stored, other] } else { [other, stored] };
    let [ahead, behind] = [ahead, behind].map(|cells| guard.first(cells.address));
    let size = if stored.kind == Kind::Byte { 1 } else { 8 };
    let bytes = guard.arithmetic(Sub, ahead, behind);
    let from_start = guard.with_constant(Add, bytes, -forbidden.start * size);
    let last = guard.function.constant((forbidden.end - forbidden.start) * size - 1);
    guard.require(Op::Below, [last, from_start]);
}

/// Calls the kernel if it may run. Gives how many iterations it has done, and the arguments with
/// which the loop goes on.
fn call(
    guard: &mut Guard,
    counted: &CountedLoop,
    plan: &Plan,
    id: KernelId,
    cpu: Cpu,
) -> (Value, Values) {
    require_valid_inputs(guard, plan, cpu);
    let mut words = vec![guard.with_constant(Add, guard.last_iteration, 1)];
    words.extend(plan.inputs.iter().map(|&input| guard.first(input)));
    let frame = guard.emit(Op::Frame(words.len() as u32), &[]);
    for (slot, word) in (0..).zip(words) {
        guard.emit(Op::StoreSlot(slot), &[frame, word]);
    }
    guard.emit(Op::Kernel(id), &[frame]);

    let done = guard.emit(Op::LoadSlot(0), &[frame]);
    let parameters = guard.function[counted.header()].parameters.clone();
    let mut arguments: Values = parameters.iter().map(|&p| guard.advanced(p, done)).collect();
    for reduction in &plan.reductions {
        let mut result = guard.emit(Op::LoadSlot(reduction.slot), &[frame]);
        if reduction.is_sum {
            let first = guard.first(reduction.start);
            result = guard.arithmetic(Add, first, result);
        }
        if let Some(position) = parameters.iter().position(|&p| p == reduction.start) {
            arguments[position] = result;
        } else if let Op::Load(kind) = guard.function[reduction.start].op {
            let address = guard.first(guard.function[reduction.start].operands[0]);
            guard.emit(Op::Store(kind), &[address, result]);
        }
    }
    (done, arguments)
}
