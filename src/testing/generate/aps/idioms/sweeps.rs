//! Short bodies that turn many times, for the loops that are split and lose their bounds checks.

use crate::fault::Fault;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// A sweep of two vectors, each forward or backward. The counter may lie far from the indices,
    /// even at an end of the word.
    pub fn long_sweep(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Vectors])?;
        self.with_total(|this, total| {
            let [v, w, i, low, high] = this.fresh(["v", "w", "i", "low", "high"]);
            let (stride, turns) = (this.pick([1, 1, 1, 2, 3]), this.rng.i64(1..16));
            let (span, (least, greatest)) = (stride * turns, this.word_limits());
            let first = this.pick([0, 0, 0, 1, -3, least + stride, greatest - span]);
            let is_rising = this.rng.bool();
            let (start, end, step) = match is_rising {
                true => (first, first + span, "add"),
                false => (first + span - stride, first - stride, "sub"),
            };
            let (start, end) = (this.hidden(start), this.hidden(end));
            let (near, far) = if is_rising { (&i, &end) } else { (&end, &i) };
            let mut condition =
                this.pick([format!("(lt {near} {far})"), format!("(not (eq {i} {end}))")]);
            if this.chance(20) {
                condition = format!("(and {condition} (lt {total} {}))", this.hidden_number());
            }
            // The vectors lack some cells, or the indices are shifted past one of their ends.
            let mut errors = [0; 4];
            if this.risks(Fault::IndexOutOfBounds) {
                errors[this.rng.usize(..4)] = this.pick([1, 1, 2, stride + 1, stride + 2, -1]);
            }
            let [v_size, w_size] = [0, 1].map(|k| this.hidden((span - stride + 1 - errors[k]).max(1)));
            let ends = [(first, errors[2]), (first + span - stride, errors[3])];
            let [lowest, highest] = ends.map(|(end, error)| this.hidden(end.saturating_add(error)));
            let other = this.pick([format!("(alloc {w_size})"), format!("(alloc {w_size})"), v.clone()]);
            let indices = [format!("(sub {i} {low})"), format!("(sub {high} {i})")];
            let [written, read] = [&v, &w].map(|v| format!("(nth {v} {})", this.pick(indices.clone())));
            let mut work = this.accumulate(total, &read);
            if this.chance(25) {
                work = format!("IF (eq {read} 2) [ SET {total} 7 ] [ {work} ]");
            }
            Some(format!(
                "CONST {v} (vec int) (alloc {v_size}); CONST {w} (vec int) {other}; \
                 CONST {low} int {lowest}; CONST {high} int {highest}; VAR {i} int; SET {i} {start}; \
                 WHILE {condition} [ SET {written} (add {read} 1); {work}; SET {i} ({step} {i} {stride}) ]; \
                 ECHO {i}; ECHO (nth {v} 0)"
            ))
        })
    }
}
