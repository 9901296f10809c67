//! When to collect, when to compact, and when to return memory to the system.
//!
//! Time is measured in bytes allocated, so the same program always makes the same choices.

use super::RUN_BYTES;
use super::sweep::Survivors;

/// The least to allocate between two collections. It is reused while it is still in the cache.
const MIN_BUDGET: usize = 256 << 10;

/// The most memory spent on making collections rarer than the live data requires.
const MAX_SLACK: usize = 8 << 20;

/// Less wasted memory than this is not worth any work.
const TOLERATED_WASTE: usize = 2 << 20;

/// The least to allocate between two searches for idle memory.
const MIN_RELEASE_PERIOD: usize = 16 << 20;

/// All sizes are in bytes.
pub struct Policy {
    /// What has been handed out since the last collection.
    allocated: usize,
    /// What may be before the next, beyond the least budget.
    extra_budget: usize,
    live: usize,
    /// The fragmented memory that the last compaction could not free.
    stuck: usize,
    allocated_since_release: usize,
    has_released_all: bool,
}

impl Policy {
    fn budget(&self) -> usize {
        MIN_BUDGET + self.extra_budget
    }

    pub fn allows(&self, bytes: usize) -> bool {
        self.allocated.saturating_add(bytes) <= self.budget()
    }

    pub fn count_allocation(&mut self, bytes: usize) {
        self.allocated += bytes;
        self.allocated_since_release += bytes;
    }

    /// Free cells cost nothing while the program reuses them. Once it does not, the heap grows
    /// beyond what the live data and the budget explain.
    pub fn should_compact(&self, survivors: &Survivors, resident: usize) -> bool {
        let live = survivors.live;
        survivors.fragmented > self.stuck + live / 2 + TOLERATED_WASTE
            && resident > live + live / 4 + self.budget() + TOLERATED_WASTE
    }

    /// Allocating as much as a collection reads keeps the cost of a byte constant. What holds no
    /// pointer is not read, so a large vector of integers does not make the heap grow.
    pub fn count_collection(
        &mut self,
        survivors: &Survivors,
        marking_work: usize,
        classes: usize,
        has_compacted: bool,
    ) {
        let work = marking_work + survivors.work;
        self.extra_budget = classes * RUN_BYTES + work + MAX_SLACK.min(8 * work);
        self.stuck = survivors.fragmented.min(if has_compacted { usize::MAX } else { self.stuck });
        (self.allocated, self.live, self.has_released_all) = (0, survivors.live, false);
    }

    /// Whether to release the chunks that have stayed free since this last returned `true`.
    pub fn should_release_idle(&mut self, resident: usize) -> bool {
        let is_due = self.allocated_since_release > MIN_RELEASE_PERIOD.max(resident / 4);
        if is_due {
            self.allocated_since_release = 0;
        }
        is_due
    }

    /// Whether to release every free chunk, now that a large object has needed new ones because no
    /// hole could take it. That walks the heap, so it happens at most once per collection.
    pub fn should_release_all(&mut self, resident: usize) -> bool {
        let needed = self.live + self.allocated;
        resident > needed + needed / 2 + self.budget() + TOLERATED_WASTE
            && !core::mem::replace(&mut self.has_released_all, true)
    }
}
