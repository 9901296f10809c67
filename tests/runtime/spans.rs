//! Where the heap puts the rows of a matrix, as the runtime's own definition of a span says.

#[allow(dead_code, reason = "only the geometry is tested")]
#[path = "../../runtime/heap/span.rs"]
mod subject;

use crate::abi::{Cells, Layout};
use subject::{SHARED_SPAN_BYTES, Span};

const WORD: usize = 8;
const ROWS: usize = 1024;

/// The offsets of rows that are allocated one after the other.
fn rows(length: u64) -> impl Iterator<Item = usize> {
    let layout = Layout::of_vector(length, Cells::Words);
    let spans = (0..).map(move |serial| match layout.words as usize * WORD {
        bytes if bytes <= SHARED_SPAN_BYTES / 4 => Span::shared(1, layout, serial),
        _ => Span::large(layout, serial).unwrap(),
    });
    let mut end = 0;
    spans.flat_map(move |span| {
        let first = end + usize::from(span.padding) * WORD;
        end += span.bytes();
        assert!(first + usize::from(span.cells) * span.cell_bytes <= end);
        (0..span.cells.into()).map(move |cell: usize| first + cell * span.cell_bytes)
    })
}

#[test]
fn a_column_is_spread_over_the_sets_of_a_cache() {
    for length in [127, 255, 511].into_iter().chain(512..4200) {
        // These are the sets and the ways of a small first level, and of a usual second level.
        for (sets, ways, count) in [(64, 8, 256), (1024, 8, ROWS)] {
            let mut lines = vec![0; sets];
            rows(length).take(count).for_each(|row| lines[row / 64 % sets] += 1);
            let evicted: usize = lines.iter().filter(|&&lines| lines > ways).sum();
            assert!(evicted <= count / 4, "{evicted} rows of {length} cells, in {sets} sets");
        }
    }
}
