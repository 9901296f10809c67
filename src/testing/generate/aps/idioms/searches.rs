//! Searches, which leave their loop early or seldom take an arm. Most are long enough for a kernel
//! and the scalar loop to take turns.

use super::kernels::{MARGIN, Names};
use crate::fault::Fault;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// A sweep that meets a few cells which are much larger or smaller than the others.
    pub fn long_search(&mut self) -> Option<String> {
        let length = self.rng.i64(40..130) + 2 * MARGIN;
        self.with_arrays(length, |this, names, commands| {
            let Names { vectors: [a, b, c], counter: i, total, .. } = names;
            for _ in 0..this.rng.u32(..5) {
                let (index, number) = (this.rng.i64(0..length), this.pick([500, 500, 600, -500]));
                commands.push(format!("SET (nth {a} {index}) {number}"));
            }
            let [best] = this.fresh(["best"]);
            let index = this.rng.i64(0..length);
            commands.push(format!("VAR {best} int; SET {best} {}", this.hidden(index)));
            let work = match this.rng.u32(..6) {
                0 => format!("SET {total} (add {total} (nth {b} {i}))"),
                1 => format!("SET (nth {c} {i}) (nth {a} (add {i} {}))", this.pick([-1, 1])),
                2 => this.lane_command(names, 0),
                _ => format!("SET {i} {i}"),
            };
            let sweep = match this.rng.u32(..8) {
                0..2 => {
                    let cell =
                        format!("(nth {a} {})", this.pick([i.clone(), format!("(add {i} 1)")]));
                    let test =
                        this.pick([format!("(lt {cell} 500)"), format!("(not (eq {cell} 500))")]);
                    this.sweep(i, length, Some(&test), &work)
                }
                2 => {
                    let body = format!(
                        "{work}; IF (eq (nth {a} {i}) 500) [ SET {best} -1 ] [ SET {i} {i} ]"
                    );
                    this.sweep(i, length, Some(&format!("(not (eq {best} -1))")), &body)
                }
                3 => this.sweep_from_edge(names),
                _ => {
                    let mut body = [this.rare_arm(names, &best), work];
                    this.rng.shuffle(&mut body);
                    this.sweep(i, length, None, &body.join("; "))
                }
            };
            commands.extend([sweep, format!("ECHO {i}; ECHO {best}")]);
        })
    }

    /// Keeps the best cell or its index, or does for a few cells what no kernel can do.
    fn rare_arm(&mut self, names: &Names, best: &str) -> String {
        let Names { vectors: [a, b, _], counter: i, total, .. } = names;
        let cell = format!("(nth {a} {i})");
        let mut order =
            |old: &str| self.pick([format!("(lt {old} {cell})"), format!("(lt {cell} {old})")]);
        let (by_index, by_value) = (order(&format!("(nth {a} {best})")), order(total));
        let found = format!("(eq {cell} {})", self.pick([500, 500, 3]));
        let offset = self.rng.i64(-MARGIN..MARGIN);
        let (mut test, arm) = self.pick([
            (by_index, format!("SET {best} {i}")),
            (by_value, format!("SET {total} {cell}; SET {best} {i}")),
            (found.clone(), format!("ECHO {i}; SET (nth {b} {best}) {i}")),
            (found, format!("SET {best} {i}; SET (nth {a} (add {i} {offset})) 500")),
        ]);
        if self.chance(25) {
            test = format!("(and (lt 0 (nth {b} {i})) {test})");
        }
        format!("IF {test} [ {arm} ] [ SET {i} {i} ]")
    }

    /// A test of the counter is all that keeps an index in bounds, as in the table of a knapsack.
    fn sweep_from_edge(&mut self, names: &Names) -> String {
        let Names { vectors: [a, b, c], counter: i, last, .. } = names;
        let reach = self.pick([1, 1, 5, 8, 30]);
        let limit = reach - i32::from(self.risks(Fault::IndexOutOfBounds));
        let (reach, limit, target) = (self.hidden(reach), self.hidden(limit), self.pick([b, b, c]));
        let value = self.pick([
            format!("(if (lt {i} {limit}) 0 (nth {a} (sub {i} {reach})))"),
            format!("(if (lt (sub {last} {i}) {limit}) 0 (nth {a} (add {i} {reach})))"),
        ]);
        format!(
            "SET {i} 0; WHILE (not (lt {last} {i})) \
             [ SET (nth {target} {i}) (add (nth {a} {i}) {value}); SET {i} (add {i} 1) ]"
        )
    }

    /// A function that returns from its loop, if the key is in the vector at all.
    pub fn search_that_returns(&mut self) -> Option<String> {
        // At the course's levels, both arms of an `IF` return or neither does.
        self.beyond_course().filter(|()| self.dialect.settings.level.is_none())?;
        self.needs(&[Construct::Return, Construct::Vectors, Construct::While])?;
        let [f, v, key, i] = self.fresh(["f", "v", "key", "i"]);
        let length = self.pick([5, 5, 70, 120]);
        let (size, place, sought) = (self.hidden(length), self.rng.i32(0..length), self.int(0));
        Some(format!(
            "CONST {v} (vec int) (alloc {size}); SET (nth {v} {place}) 7; \
             FUN {f} int [{key}:int] [ VAR {i} int; SET {i} 0; WHILE (lt {i} (len {v})) \
             [ IF (eq (nth {v} {i}) {key}) [ RETURN {i} ] [ SET {i} (add {i} 1) ] ]; RETURN -1 ]; \
             ECHO ({f} 7); ECHO ({f} {sought})"
        ))
    }

    /// Tries the divisors of a number, in a loop that may have no fixed end.
    pub fn trial_division(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.with_total(|this, total| {
            let [n, d] = this.fresh(["n", "d"]);
            let (factor, stride) = (this.pick([47, 61, 97, 120]), this.pick([1, 1, 2]));
            let (number, first) = (factor * this.pick([1, 53, 101, factor]), this.pick([1, 3, 3]));
            let first = if this.risks(Fault::DivisionByZero) { -40 } else { first };
            let scale = this.pick([1i64, 1, 1, -1, 1 << 38, 1 << 45]);
            let remainder = this.remainder(&n, &d);
            let condition = this.pick([
                format!("(not (lt {number} (mul {d} {d})))"),
                format!("(lt {d} (div {number} {d}))"),
                format!("(lt {d} {factor})"),
                format!("(and (lt (mul {d} {d}) {number}) (or (lt {d} 20) (not (eq {remainder} 0))))"),
            ]);
            let found = this.pick([
                format!("SET {total} (add {total} (div {n} {d}))"),
                format!("SET {total} {d}"),
                format!("ECHO {d}"),
            ]);
            Some(format!(
                "CONST {n} int {}; VAR {d} int; SET {d} {}; WHILE {condition} \
                 [ IF (eq {remainder} 0) [ {found} ] [ SET {d} {d} ]; SET {d} (add {d} {stride}) ]; ECHO {d}",
                this.hidden(number * scale),
                this.hidden(first),
            ))
        })
    }

    /// A procedure that calls itself for each of a few choices.
    pub fn backtracking(&mut self) -> Option<String> {
        self.needs(&[Construct::Procedures, Construct::Recursion])?;
        self.with_total(|this, total| {
            let [p, n, i] = this.fresh(["p", "n", "i"]);
            let (choices, depth) = (this.rng.u8(1..5), this.rng.u8(..4));
            let note = this.accumulate(total, &i);
            Some(format!(
                "PROC REC {p} [{n}:int] [ VAR {i} int; SET {i} 0; WHILE (lt {i} {choices}) \
                 [ IF (lt {i} {n}) [ CALL {p} (sub {n} 1) ] [ {note} ]; SET {i} (add {i} 1) ] ]; CALL {p} {}",
                this.hidden(depth)
            ))
        })
    }
}
