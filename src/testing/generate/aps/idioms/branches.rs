//! Short branches in loops, which a compiler may turn into selects or thread together. The arm
//! that is not taken often holds something that would fail.

use crate::fault::Fault;
use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::Type;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// Two cursors that walk a vector, led by what they read, as in a merge.
    pub fn merge(&mut self) -> Option<String> {
        self.with_vector(|this, v| {
            this.with_total(|this, total| {
                let [i, j] = this.fresh(["i", "j"]);
                let (left, right) = (format!("(nth {v} {i})"), format!("(nth {v} {j})"));
                let (has_left, has_right) = (format!("(lt {i} (len {v}))"), format!("(lt 0 {j})"));
                let order = this
                    .pick([format!("(lt {left} {right})"), format!("(not (lt {left} {right}))")]);
                let condition = match this.risks(Fault::IndexOutOfBounds) {
                    true => format!("(or (not {has_right}) {order})"),
                    false => format!("(or (not {has_right}) (and {has_left} {order}))"),
                };
                let sink =
                    this.place(&Type::Int).filter(|_| this.chance(50)).unwrap_or(total.into());
                let [take_left, take_right] =
                    [left, right].map(|cell| this.accumulate(&sink, &cell));
                Some(format!(
                    "VAR {i} int; SET {i} 0; VAR {j} int; SET {j} (sub (len {v}) 1); \
                     WHILE (or {has_left} {has_right}) [ IF {condition} \
                     [ {take_left}; SET {i} (add {i} 1) ] [ {take_right}; SET {j} (sub {j} 1) ] ]; \
                     ECHO {sink}"
                ))
            })
        })
    }

    /// A test of each cell, which is all that keeps one arm from overflowing or going out of bounds.
    pub fn filter(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Vset])?;
        self.with_total(|this, total| {
            let [v, i] = this.fresh(["v", "i"]);
            let cell = format!("(nth {v} {i})");
            let (greatest, other) = (this.word_limits().1, format!("(nth {v} {cell})"));
            let (fault, limit, work) = match this.rng.u32(..5) {
                0 => (Fault::Overflow, greatest - 4, format!("SET {total} (add {cell} 5)")),
                1 => (Fault::Overflow, greatest / 7 + 1, format!("SET {cell} (mul {cell} 7)")),
                2 => (Fault::Overflow, greatest, format!("SET {total} (sub {cell} {})", this.hidden(-1))),
                3 => (Fault::IndexOutOfBounds, 4, format!("SET {total} (add {total} {other})")),
                _ => (Fault::IndexOutOfBounds, 4, format!("SET {other} {i}")),
            };
            let mut cells = [limit - 1, limit, 1, this.pick([2, greatest])];
            this.rng.shuffle(&mut cells);
            let vector = cells.iter().enumerate().fold("(alloc 4)".into(), |vector: String, (index, value)| {
                format!("(vset {vector} {index} {value})")
            });
            // A known limit lets the check be removed, and an unknown one lets it be guarded.
            let limit = i128::from(limit) + i128::from(this.risks(fault));
            let limit = this.hidden(limit);
            let otherwise = this.pick([total.into(), format!("(sub {i} {total})"), i.clone()]);
            this.scope.declare(&v, Type::vector(Type::Int), Role::Constant);
            Some(format!(
                "CONST {v} (vec int) {vector}; VAR {i} int; WHILE (lt {i} {}) \
                 [ IF (lt {cell} {limit}) [ {work} ] [ SET {total} {otherwise} ]; SET {i} (add {i} 1) ]",
                this.hidden(4)
            ))
        })
    }

    /// Short branches that a compiler may compute both of, though the one not taken would fail.
    pub fn loop_with_branch(&mut self) -> Option<String> {
        self.with_total(|this, total| {
            this.repeat(|this, i| {
                let parity = format!("(eq {} 0)", this.remainder(i, "2"));
                let (comparison, turn) = (this.comparison(1), this.rng.u8(..4));
                let turn = format!("(lt {i} {})", this.hidden(turn));
                let condition = this.pick([parity, comparison, turn]);
                let [then, otherwise] = [(); 2].map(|()| {
                    let place = this.place(&Type::Int).filter(|_| this.chance(50));
                    let place = place.unwrap_or(total.into());
                    let operator = this.pick(["add", "sub", "mul"]);
                    match this.rng.u32(..4) {
                        0 => format!("SET {total} {total}"),
                        1 => format!("SET {place} {}", this.int(0)),
                        _ => format!("SET {place} ({operator} {place} {})", this.int(0)),
                    }
                });
                vec![format!("IF {condition} [ {then} ] [ {otherwise} ]")]
            })
        })
    }

    /// APS has no `break`, so a search sets a flag that the next test reads.
    pub fn loop_with_flag(&mut self) -> Option<String> {
        self.needs(&[Construct::While])?;
        let [found, i] = self.fresh(["found", "i"]);
        let end = self.hidden(5);
        self.declare_pinned(&found, Type::Bool, Role::Cell);
        self.declare_pinned(&i, Type::Int, Role::Constant);
        let (test, next) = (self.bool(2), format!("SET {i} (add {i} 1)"));
        let body = match self.rng.bool() {
            true => format!("[ IF {test} [ SET {found} true ] [ {next} ] ]"),
            false => {
                format!("[ SET {found} {test}; IF {found} {} [ ECHO {i} ]; {next} ]", self.block())
            }
        };
        Some(format!(
            "VAR {found} bool; SET {found} false; VAR {i} int; SET {i} 0; \
             WHILE (and (not {found}) (lt {i} {end})) {body}; ECHO (if {found} {i} -1)"
        ))
    }

    /// Tests whether numbers next to its ends are in a range, which may be empty or very wide.
    pub fn range_test(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Vectors, Construct::While])?;
        let [v, x] = self.fresh(["v", "x"]);
        let (least, greatest) = self.word_limits();
        let (low, high) = self.pick([
            (0, 3),
            (0, 3),
            (-2, 1),
            (2, 1),
            (least, 2),
            (-2, greatest),
            (least, greatest),
        ]);
        let end = if self.chance(30) { format!("(len {v})") } else { high.to_string() };
        let mut tests = [
            self.pick([format!("(lt {low} {x})"), format!("(not (lt {x} {low}))")]),
            self.pick([format!("(lt {x} {end})"), format!("(not (lt {end} {x}))")]),
        ];
        self.rng.shuffle(&mut tests);
        let [a, b] = tests;
        let test = self.pick([format!("(and {a} {b})"), format!("(or (not {a}) (not {b}))")]);
        let first = self.pick([low, high]).saturating_sub(2).min(greatest - 5);
        let [size, first, stop] = [3, first, first + 5].map(|number| self.hidden(number));
        Some(format!(
            "CONST {v} (vec int) (if (lt {first} 1) (alloc {size}) (alloc 2)); VAR {x} int; SET {x} {first}; \
             WHILE (lt {x} {stop}) [ IF {test} [ ECHO {x} ] [ ECHO 7 ]; SET {x} (add {x} 1) ]"
        ))
    }
}
