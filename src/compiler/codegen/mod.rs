//! From the IR to machine code, through Cranelift.
//!
//! Cranelift selects instructions and allocates registers. Its own optimiser is off: ours has done
//! that work, with more knowledge, and what is left would cost a third of the compile time.

mod arithmetic;
mod calls;
mod checks;
mod copies;
mod division;
mod exact;
mod kernel;
pub mod machine;
mod memory;
mod overflow_jump;
mod placement;
mod translate;
mod unit;
mod writer;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};

use crate::compiler::ir::{Cpu, Module};
use crate::compiler::target::Target;
use crate::internal::InternalError;
pub use memory::global_address;
use unit::{Units, Worker};

/// How many instructions are worth starting another thread for.
const SIZE_PER_THREAD: usize = 60;

pub fn compile(
    module: Module,
    target: Target,
    verify: bool,
) -> Result<machine::Program, InternalError> {
    let units = Units::new(&module, target, verify)?;
    let mut jobs: Vec<usize> = (0..units.all.len()).collect();
    jobs.sort_by_cached_key(|&index| Reverse(units.size(index)));
    let spare_work: usize = jobs.iter().skip(1).map(|&index| units.size(index)).sum();
    let threads = match spare_work / SIZE_PER_THREAD {
        0 => 0,
        wanted => thread::available_parallelism().map_or(0, |cores| wanted.min(cores.get() - 1)),
    };

    // Each function is compiled alone, so the result does not depend on which thread takes it.
    let next = AtomicUsize::new(0);
    let work = || {
        let mut worker = Worker::new(&units);
        let taken = std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed)));
        taken.map(|&index| (index, worker.compile(index))).collect::<Vec<_>>()
    };
    let mut compiled = thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (0..threads).filter_map(start).collect();
        let mut compiled = work();
        for other in others {
            compiled.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        compiled
    });
    compiled.sort_unstable_by_key(|&(index, _)| index);
    let kernels = module.kernels.values().map(kernel::assemble);
    let functions = compiled
        .into_iter()
        .map(|(_, function)| function)
        .chain(kernels)
        .collect::<Result<_, _>>()?;
    Ok(machine::Program::new(module, functions))
}

/// The Cranelift IR that [`compile`] would compile, as text.
pub fn clif(module: &Module, target: Target) -> Result<String, InternalError> {
    let units = Units::new(module, target, false)?;
    let mut worker = Worker::new(&units);
    Ok((0..units.all.len()).map(|index| worker.clif(index)).collect::<Vec<_>>().join("\n"))
}

/// Cranelift's description of a target, with its baseline instructions only.
pub fn isa(target: Target) -> Result<OwnedTargetIsa, InternalError> {
    isa_for(target, Cpu::Baseline, "backtracking", false)
}

fn isa_for(
    target: Target,
    cpu: Cpu,
    allocator: &str,
    verify: bool,
) -> Result<OwnedTargetIsa, InternalError> {
    let mut flags = settings::builder();
    flags.set("opt_level", "none")?;
    flags.set("regalloc_algorithm", allocator)?;
    flags.set("enable_verifier", if verify { "true" } else { "false" })?;
    flags.set("unwind_info", "false")?;
    flags.enable("machine_code_cfg_info")?;
    // Tail calls need frame pointers, and so does the list of calls after a run-time error.
    flags.enable("preserve_frame_pointers")?;
    flags.enable("enable_probestack")?;
    flags.set("probestack_strategy", "inline")?;
    let mut builder = isa::lookup_by_name(target.architecture().cranelift_triple())?;
    if cpu >= Cpu::Avx2 {
        // Cranelift is given no vectors, so these are the only extensions that it can use.
        ["has_bmi1", "has_bmi2"].into_iter().try_for_each(|extension| builder.enable(extension))?;
    }
    Ok(builder.finish(settings::Flags::new(flags))?)
}
