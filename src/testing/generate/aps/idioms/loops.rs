//! Loops on a counter, for rotation, unrolling, hoisting and keeping cells in registers.

use crate::fault::Fault;
use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::Type;
use crate::testing::generate::aps::{Construct, Generator};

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

    /// An inner loop whose few turns are known in advance, and that may leave early.
    pub fn short_inner_loop(&mut self) -> Option<String> {
        self.with_total(|this, total| {
            this.repeat(|this, _| {
                let [j] = this.fresh(["j"]);
                let (start, end) = (this.rng.i32(0..3), this.rng.i32(3..7));
                let (start, mut condition, step) = this.pick([
                    (start, format!("(lt {j} {end})"), "add"),
                    (end, format!("(lt {start} {j})"), "sub"),
                ]);
                this.declare_pinned(&j, Type::Int, Role::Constant);
                if this.chance(30) {
                    condition = format!("(and {condition} {})", this.comparison(1));
                }
                let value = format!("(add {j} {})", this.int(1));
                let work = this.accumulate(total, &value);
                vec![format!(
                    "VAR {j} int; SET {j} {start}; WHILE {condition} [ {work}; SET {j} ({step} {j} 1) ]"
                )]
            })
        })
    }

    /// A loop that divides by one number, which is not known in advance.
    pub fn division_by_invariant(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::While])?;
        let [d, x] = self.fresh(["d", "x"]);
        let divisor = if self.risks(Fault::DivisionByZero) { 0.into() } else { self.divisor() };
        let multiple = &divisor * self.rng.i32(-3..4);
        let (large, small) = (self.large_number(), self.number());
        let dividend = self.pick([multiple, large, small]);
        let (divisor, dividend) = (self.hidden(divisor), self.hidden(dividend));
        let work = self.repeat(|this, i| {
            let near = format!("(sub {x} {i})");
            let (quotient, remainder) = (format!("(div {near} {d})"), this.remainder(&near, &d));
            let echo = format!("ECHO {}", this.pick([quotient, remainder]));
            let if_natural = format!("IF (and (lt 0 {d}) (lt 0 {near})) [ {echo} ] [ ECHO {i} ]");
            vec![this.pick([echo, if_natural])]
        })?;
        Some(format!("CONST {d} int {divisor}; CONST {x} int {dividend}; {work}"))
    }

    /// An index that wraps round by a remainder. Its dividend may just reach twice the divisor.
    pub fn wrapping_index(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::While])?;
        let [n, r] = self.fresh(["n", "r"]);
        let length = self.pick([1, 1, 3, 3, 5, 6]);
        let size = if self.rng.bool() { self.hidden(length) } else { length.to_string() };
        let start = self.hidden(length - 1);
        let show = |step| format!("ECHO {}", self.remainder(&format!("(add {r} {step})"), &n));
        let shown = [2, length, length + 1].map(show).join("; ");
        let next = self.remainder(&format!("(add {r} 1)"), &n);
        let step = format!(
            "IF (and (lt -1 {r}) (lt {r} {n})) [ {shown}; SET {r} {next} ] [ SET {r} 0 ]; ECHO {r}"
        );
        let work = self.repeat(|_, _| vec![step])?;
        Some(format!("CONST {n} int {size}; VAR {r} int; SET {r} {start}; {work}"))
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

    /// The digits of a number in some base: a quotient and a remainder of the same division.
    pub fn digits(&mut self) -> Option<String> {
        self.with_total(|this, total| {
            let [x] = this.fresh(["x"]);
            let start = if this.dialect.course_only { this.number() } else { this.large_number() };
            let (start, base) = (this.hidden(start), this.pick([2, 3, 7, 10, 10, 1000, -10]));
            let base = if this.rng.bool() { this.hidden(base) } else { base.to_string() };
            let digit = this.remainder(&x, &base);
            let condition = this.pick([format!("(lt 0 {x})"), format!("(not (eq {x} 0))")]);
            Some(format!(
                "VAR {x} int; SET {x} {start}; \
                 WHILE {condition} [ SET {total} (sub {digit} {total}); SET {x} (div {x} {base}) ]"
            ))
        })
    }

    /// A loop on variables that live in memory, and that something else in it may also reach.
    pub fn loop_on_shared_cells(&mut self) -> Option<String> {
        self.needs(&[Construct::VarParameters, Construct::Recursion, Construct::Return])?;
        self.with_total(|this, total| {
            let [peek, f, n, a, b, i] = this.fresh(["peek", "f", "n", "a", "b", "i"]);
            let other = this.addressable(&Type::Int).unwrap_or(total.into());
            let mut body = Vec::new();
            for _ in 0..this.rng.u32(1..4) {
                let target = this.pick([&a, &b, total, total, &other]);
                let value = this.pick([&a, &b, total, &other, &i, &i, &format!("({peek} 2)")]).to_owned();
                body.push(match this.rng.u32(..6) {
                    0 if this.dialect.settings.level.is_none() => format!("IF (lt {} {value}) [ RETURN {i} ] [ SET {target} {i} ]", this.number()),
                    _ => this.accumulate(target, &value),
                });
            }
            let passed = [(); 2].map(|()| format!("(adr {})", this.pick([total, &other])));
            let again = this.pick(["RETURN 0".into(), format!("RETURN (add 1 ({f} (sub {n} 1) (adr {b}) (adr {a})))")]);
            Some(format!(
                "FUN REC {peek} int [{n}:int] (if (lt {n} 1) {total} (sub ({peek} (sub {n} 1)) {n})); \
                 FUN REC {f} int [{n}:int, var {a}:int, var {b}:int] \
                 [ VAR {i} int; SET {i} 0; WHILE (lt {i} {n}) [ {}; SET {i} (add {i} 1) ]; \
                 IF (lt {n} 1) [ RETURN {a} ] [ {again} ] ]; ECHO ({f} {} {}); ECHO {other}",
                body.join("; "),
                this.hidden(3),
                passed.join(" ")
            ))
        })
    }
}
