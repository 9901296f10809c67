//! Loops on a counter, for rotation, unrolling, hoisting, selects and jump threading.

use crate::difftest::generate::aps::scope::Role;
use crate::difftest::generate::aps::types::Type;
use crate::difftest::generate::aps::{Construct, Generator};
use crate::fault::Fault;

impl Generator {
    /// A loop that runs a few times, or not at all. `body` gets the name of its counter.
    pub fn repeat(&mut self, body: impl FnOnce(&mut Self, &str) -> Vec<String>) -> Option<String> {
        self.needs(&[Construct::While])?;
        let [i] = self.fresh(["i"]);
        let stride = self.pick([1, 1, 1, 1, 2, 3]);
        let longest = if self.nesting == 0 && self.chance(30) { 20 } else { 6 };
        let low = self.pick([0, 0, 0, 1, -2]);
        let high = low + self.rng.i32(0..longest) * stride;
        let (start, end) = (low.to_string(), self.hidden(high));
        let (start, condition, step) = match self.rng.u32(..10) {
            0..5 => (start, format!("(lt {i} {end})"), "add"),
            5 => (start, format!("(not (lt {end} {i}))"), "add"),
            6 => (start, format!("(not (eq {i} {end}))"), "add"),
            7 => (end, format!("(not (lt {i} {start}))"), "sub"),
            _ => (end, format!("(lt {start} {i})"), "sub"),
        };
        self.declare_pinned(&i, Type::Int, Role::Constant);
        let block = self.block_of(|this| {
            let mut commands = body(this, &i);
            let at = if this.chance(80) { commands.len() } else { 0 };
            commands.insert(at, format!("SET {i} ({step} {i} {stride})"));
            commands
        });
        Some(format!("VAR {i} int; SET {i} {start}; WHILE {condition} {block}"))
    }

    /// Declares an `int` variable for `write` to use, and echoes it afterwards.
    pub fn with_total(
        &mut self,
        write: impl FnOnce(&mut Self, &str) -> Option<String>,
    ) -> Option<String> {
        self.needs(&[Construct::While])?;
        let [total] = self.fresh(["s"]);
        let start = self.int(0);
        self.declare_pinned(&total, Type::Int, Role::Cell);
        let work = write(self, &total).unwrap_or_else(|| self.echo_something());
        Some(format!("VAR {total} int; SET {total} {start}; {work}; ECHO {total}"))
    }

    /// Adds to a total, in a way that may depend on the order of what is added.
    pub fn accumulate(&mut self, total: &str, value: &str) -> String {
        match self.rng.u32(..4) {
            0 => format!("SET {total} (sub {value} {total})"),
            1 => format!("SET {total} (add (mul {total} 2) {value})"),
            _ => format!("SET {total} (add {total} {value})"),
        }
    }

    pub fn counted_loop(&mut self) -> Option<String> {
        self.with_total(|this, total| {
            this.repeat(|this, _| {
                let value = this.int(2);
                let mut commands = vec![this.accumulate(total, &value)];
                commands.extend(this.commands(0..3));
                commands
            })
        })
    }

    /// A counter that stops at the last integer of the word, or tries to step past it.
    pub fn loop_at_limit(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::While])?;
        let [i] = self.fresh(["i"]);
        let (least, greatest) = self.word_limits();
        let stride = self.pick([1, 1, 1, 2, 3]);
        let distance = stride * self.rng.i64(1..10) + i64::from(self.risks(Fault::Overflow));
        let is_rising = self.rng.bool();
        let (start, end, step) = match is_rising {
            true => (greatest - distance, greatest, "add"),
            false => (least + distance, least, "sub"),
        };
        let (start, end) = (self.hidden(start), self.hidden(end));
        let (first, second) = if is_rising { (&i, &end) } else { (&end, &i) };
        let condition = match self.risks(Fault::Overflow) {
            true => format!("(not (lt {second} {first}))"),
            false => format!("(lt {first} {second})"),
        };
        let ahead = 1 + u8::from(self.risks(Fault::Overflow));
        let body = format!("ECHO ({step} {i} {ahead}); SET {i} ({step} {i} {stride})");
        Some(format!("VAR {i} int; SET {i} {start}; WHILE {condition} [ {body} ]"))
    }

    /// An operation that is the same on every turn and that would fail. It comes after an effect,
    /// under a test, or in a loop that never turns, so it cannot simply move in front of the loop.
    pub fn loop_with_invariant(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.with_total(|this, total| {
            let [k, i] = this.fresh(["k", "i"]);
            let vector = this.find(|binding| binding.ty == Type::vector(Type::Int));
            let (fault, safe, harmful, invariant) = match (this.rng.u32(..4), vector) {
                (0 | 1, Some(v)) => {
                    (Fault::IndexOutOfBounds, 1, 99, format!("(nth {} {k})", v.name))
                }
                (0 | 2, _) => (Fault::DivisionByZero, 3, 0, format!("(div 100 {k})")),
                _ => {
                    (Fault::Overflow, 3, i64::MAX, format!("({} {k} 2)", this.pick(["add", "mul"])))
                }
            };
            let work = this.accumulate(total, &invariant);
            let fails = this.risks(fault);
            let (value, turns, body) = match this.rng.u32(..4) {
                0 => (harmful, if fails { 2 } else { 0 }, work),
                1 => {
                    let turn = this.hidden(if fails { 2 } else { 9 });
                    (harmful, 4, format!("IF (eq {i} {turn}) [ {work} ] [ ECHO {i} ]"))
                }
                _ => {
                    let effect =
                        this.assignment().filter(|_| !fails).unwrap_or(format!("ECHO {i}"));
                    (if fails { harmful } else { safe }, 3, format!("{effect}; {work}"))
                }
            };
            let (value, turns) = (this.hidden(value), this.hidden(turns));
            Some(format!(
                "CONST {k} int {value}; VAR {i} int; \
                 WHILE (lt {i} {turns}) [ {body}; SET {i} (add {i} 1) ]"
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

    /// Variables that trade values on every turn, which must be moved all at once.
    pub fn loop_with_rotation(&mut self) -> Option<String> {
        self.with_total(|this, a| {
            let [old] = this.fresh(["old"]);
            this.with_total(|this, b| {
                this.repeat(|this, _| {
                    let next = this.pick([
                        old.clone(),
                        format!("(add {old} {b})"),
                        format!("(mul {old} {b})"),
                    ]);
                    vec![format!("CONST {old} int {a}; SET {a} {b}; SET {b} {next}")]
                })
            })
        })
    }
}
