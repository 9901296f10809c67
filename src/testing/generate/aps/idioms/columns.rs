//! Walks down a column of a matrix, whose rows are replaced in the meantime.

use crate::fault::Fault;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// Reads or writes a column twice. In between, a row may become too short for it, or unset.
    pub fn column_walk(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[
            Construct::NestedVectors,
            Construct::VarParameters,
            Construct::VectorVariables,
            Construct::Procedures,
            Construct::Recursion,
            Construct::Shadowing,
        ])?;
        self.with_total(|this, total| {
            let [m, i, j, row, put] = this.fresh(["m", "i", "j", "row", "put"]);
            let (rows, width) = (this.rng.i64(8..32), this.rng.i64(2..6));
            let column = this.rng.i64(1..width) + i64::from(this.chance(10) && this.risks(Fault::IndexOutOfBounds));
            let length = if this.risks(Fault::IndexOutOfBounds) { column } else { column + 1 };
            let new_row = match this.risks(Fault::UnsetVector) {
                true => "(nth (alloc 1) 0)".into(),
                false => format!("(alloc {})", this.hidden(length)),
            };
            let (count, place) = (this.hidden(rows), this.rng.i64(0..rows));
            let each_row = |body: &str| {
                format!("SET {i} 0; WHILE (lt {i} {count}) [ {body}; SET {i} (add {i} 1) ]")
            };
            let depth = this.hidden(2);
            let replace = this.pick([
                format!("SET (nth {m} {place}) {row}"),
                format!("CALL {put} (adr (nth {m} {place})) {depth}"),
                each_row(&format!("IF (lt {i} {place}) [ SET (nth {m} {i}) {row} ] [ SET {i} {i} ]")),
            ]);
            let cell = format!("(nth (nth {m} {i}) {j})");
            let work = this.pick([
                format!("SET {cell} (add {cell} {i}); SET {total} (add {total} {cell})"),
                format!("SET {total} (sub {cell} {total})"),
                format!("IF (lt {i} {place}) [ SET {cell} {i} ] [ SET {total} (sub {cell} {total}) ]"),
                format!("SET {total} (sub {cell} {total}); SET (nth {m} {place}) {row}"),
            ]);
            let walk = each_row(&work);
            let fill = each_row(&format!("SET (nth {m} {i}) (alloc {width}); SET (nth (nth {m} {i}) 1) {i}"));
            Some(format!(
                "CONST {m} (vec (vec int)) (alloc {count}); CONST {j} int {}; CONST {row} (vec int) {new_row}; \
                 PROC REC {put} [var {m}:(vec int), {i}:int] \
                 [ IF (lt 0 {i}) [ CALL {put} (adr {m}) (sub {i} 1); ECHO {i} ] [ SET {m} {row} ] ]; \
                 VAR {i} int; {fill}; {walk}; ECHO {total}; {replace}; {walk}",
                this.hidden(column)
            ))
        })
    }
}
