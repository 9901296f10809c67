//! How long a run may take and how deep it may go, and the meter that holds it to that.

use super::error::Stop;
use super::failure::{Failure, Outcome};
use super::memory;
use crate::fault::Fault;
use crate::text::lexical::MAX_NESTING;
use crate::text::source::Span;

/// The limit on steps where a run is not to go on for ever.
pub const DEFAULT_STEPS: u64 = 10_000_000;

/// How many cells or digits of 64 bits can be handled in about the time of a rule.
pub const WORDS_PER_STEP: u64 = 16;

/// How many steps are taken between two looks at [`Resources::is_interrupted`].
const STEPS_PER_BATCH: u64 = 1 << 14;

/// How many levels of rules are entered between two requests for stack.
const LEVELS_PER_BATCH: usize = 256;

/// The most stack that one level takes. Frames are much larger in a build that is not optimised.
const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 8192 } else { 2048 };

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// How many rules may be applied before `step limit reached`.
    pub steps: Option<u64>,
    /// Whether to stop with [`Stop::OutsideCourse`].
    pub course_only: bool,
    pub resources: Resources,
}

/// What the system that runs the interpreter can give it.
#[derive(Clone, Copy, Debug)]
pub struct Resources {
    /// The most data that a run may hold. Past it: `out of memory`.
    pub heap_bytes: usize,
    /// Whether a block of that many bytes could be allocated now.
    pub is_available: fn(usize) -> bool,
    /// How many levels of rules may be unfinished at a call. Past it: `stack overflow`. The stack
    /// must also hold the body of the last function called, [`MAX_NESTING`] levels at most.
    pub depth: usize,
    /// Runs the work with at least that many bytes of stack, or gives `false` if it cannot.
    pub with_stack: fn(usize, &mut dyn FnMut()) -> bool,
    /// Whether to stop with [`Stop::Interrupted`].
    pub is_interrupted: fn() -> bool,
}

/// For a stack of some tens of megabytes that cannot grow.
impl Default for Resources {
    fn default() -> Self {
        Self {
            heap_bytes: 4095 << 20,
            is_available: |_| true,
            depth: 100_000,
            with_stack: |_, work| {
                work();
                true
            },
            is_interrupted: || false,
        }
    }
}

impl Resources {
    /// For a system that decides for itself how far the heap and the stack grow.
    pub fn of_host(
        is_available: fn(usize) -> bool,
        with_stack: fn(usize, &mut dyn FnMut()) -> bool,
    ) -> Self {
        Self { is_available, depth: usize::MAX, with_stack, ..Self::default() }
    }
}

/// Counts steps and levels. It hands both out in batches, so that the usual case is one
/// subtraction.
pub struct Meter {
    limits: Limits,
    steps_in_batch: u64,
    steps_after_batch: u64,
    levels_in_batch: usize,
    levels_after_batch: usize,
}

impl Meter {
    /// Starts a run.
    pub fn new(limits: Limits) -> Self {
        memory::set_limits(limits.resources.heap_bytes, limits.resources.is_available);
        Self {
            limits,
            steps_in_batch: 0,
            steps_after_batch: limits.steps.unwrap_or(u64::MAX),
            levels_in_batch: 0,
            levels_after_batch: limits.resources.depth,
        }
    }

    /// A rule is one step. An operation on something large is many, so that steps bound time.
    #[inline(always)]
    pub fn take_steps(&mut self, count: u64, at: &Span) -> Outcome<()> {
        if !self.has_steps(count) {
            return self.take_from_next_batch(count, at);
        }
        self.spend(count);
        Ok(())
    }

    /// Whether the current batch has that many steps.
    #[inline(always)]
    pub fn has_steps(&self, count: u64) -> bool {
        self.steps_in_batch >= count
    }

    /// Takes steps that the current batch has.
    #[inline(always)]
    pub fn spend(&mut self, count: u64) {
        self.steps_in_batch -= count;
    }

    #[cold]
    #[inline(never)]
    fn take_from_next_batch(&mut self, count: u64, at: &Span) -> Outcome<()> {
        if (self.limits.resources.is_interrupted)() {
            return Err(Failure::new(Stop::Interrupted));
        }
        let Some(left) = (self.steps_in_batch + self.steps_after_batch).checked_sub(count) else {
            let limit = self.limits.steps.unwrap_or(u64::MAX);
            let details = format_args!("no result after {limit} steps; `--steps` allows more");
            return Err(Failure::detailed(Fault::StepLimit, *at, details));
        };
        self.steps_in_batch = left.min(STEPS_PER_BATCH);
        self.steps_after_batch = left - self.steps_in_batch;
        Ok(())
    }
}

/// An interpreter, which recurses only as far as its meter allows.
pub trait Metered: Sized {
    fn meter(&mut self) -> &mut Meter;

    /// Runs `work` under that many more unfinished rules.
    #[inline(always)]
    fn descend<T>(
        &mut self,
        levels: usize,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let before = self.meter().levels_in_batch;
        let Some(left) = before.checked_sub(levels) else {
            return self.descend_into_next_batch(levels, work);
        };
        self.meter().levels_in_batch = left;
        let outcome = work(self);
        self.meter().levels_in_batch = before;
        outcome
    }

    #[cold]
    #[inline(never)]
    fn descend_into_next_batch<T>(
        &mut self,
        levels: usize,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let overflow = || Failure::exhausted(Fault::StackOverflow);
        let meter = self.meter();
        let before = (meter.levels_in_batch, meter.levels_after_batch);
        let left = (before.0 + before.1).checked_sub(levels).ok_or_else(overflow)?;
        meter.levels_in_batch = left.min(LEVELS_PER_BATCH);
        meter.levels_after_batch = left - meter.levels_in_batch;

        let with_stack = meter.limits.resources.with_stack;
        let (mut work, mut outcome) = (Some(work), None);
        with_stack((LEVELS_PER_BATCH + MAX_NESTING) * BYTES_PER_LEVEL, &mut || {
            outcome = work.take().map(|work| work(self));
        });
        let meter = self.meter();
        (meter.levels_in_batch, meter.levels_after_batch) = before;
        outcome.unwrap_or_else(|| Err(overflow()))
    }
}
