//! Where a function starts within a cache line.
//!
//! A processor fetches one line a cycle, so a short loop that straddles two can take a quarter
//! longer. Cranelift does not align loops, but we can choose where the whole function goes.

pub const LINE: u32 = 64;

/// Constants follow the code, and should stay aligned.
const STEP: usize = 8;

/// A longer loop is not held back by fetching.
const MAX_LOOP_BYTES: u32 = 4 * LINE;

/// How many bytes past the start of a line the function's short loops take the fewest lines.
/// `starts` are the offsets of its blocks, and `edges` lead from one of those to another.
pub fn lead(starts: &[u32], edges: &[(u32, u32)]) -> u32 {
    let mut starts = starts.to_vec();
    starts.sort_unstable();
    let end_of = |block: u32| starts.get(starts.partition_point(|&start| start <= block)).copied();
    let backward = edges.iter().filter(|&&(from, to)| to <= from);
    let loops: Vec<_> =
        backward.filter_map(|&(from, to)| Some((to, from, end_of(from)?))).collect();
    let short = loops.iter().filter(|&&(start, _, end)| end - start <= MAX_LOOP_BYTES);
    // Each level of nesting is taken to run eight times as often as the one around it. The first
    // and last blocks of a loop count twice, since an iteration may skip any other.
    let weighted: Vec<_> = short
        .flat_map(|&(start, last, end)| {
            let depth = loops.iter().filter(|outer| outer.0 < start && end <= outer.2).count();
            let parts = [(start, end), (start, end_of(start).unwrap_or(end)), (last, end)];
            parts.map(|(start, end)| (start, end, 1u64 << (3 * depth.min(10))))
        })
        .collect();
    let fetches = |lead: &u32| -> u64 {
        let lines = |start, end| u64::from((lead + end - 1) / LINE - (lead + start) / LINE);
        weighted.iter().map(|&(start, end, weight)| weight * lines(start, end)).sum()
    };
    (0..LINE).step_by(STEP).min_by_key(fetches).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_loop_across_a_line_is_moved_onto_the_next() {
        assert_eq!(super::lead(&[0, 50, 80], &[(0, 50), (50, 50), (50, 80)]), 16);
        assert_eq!(super::lead(&[0, 20, 50], &[(0, 20), (20, 20), (20, 50)]), 0);
    }

    #[test]
    fn a_loop_longer_than_a_line_is_cut_in_the_block_that_an_iteration_may_skip() {
        let edges = [(0, 40), (40, 72), (40, 104), (72, 104), (104, 40), (104, 120)];
        assert_eq!(super::lead(&[0, 40, 72, 104, 120], &edges), 24);
    }
}
