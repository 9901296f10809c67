//! Loops that are long and regular enough for vector instructions. Their vectors may be one and
//! the same, lack a cell, or hold one number that is too large for a lane's arithmetic.

use crate::fault::Fault;
use crate::testing::generate::aps::{Construct, Generator};

/// How far an index may be from the counter. It is more than the iterations of a chunk.
pub const MARGIN: i64 = 9;

/// What the body of such a loop can name.
pub struct Names {
    pub vectors: [String; 3],
    pub counter: String,
    /// An invariant, and the index of the last cell.
    pub factor: String,
    pub last: String,
    pub total: String,
}

impl Generator {
    /// Maps, stencils and reductions on three vectors of integers.
    pub fn loop_on_arrays(&mut self) -> Option<String> {
        let length = self.rng.i64(14..32) + 2 * MARGIN;
        self.with_arrays(length, |this, names, commands| {
            let body = match this.rng.u32(..15) {
                0..4 => vec![this.operation_at_limit(names, commands)],
                4..7 => vec![this.division_at_limit(names, commands)],
                7 => vec![this.recurrence(names, &names.counter)],
                8 => vec![this.lane_command(names, 1), this.lane_command(names, 1)],
                9 => this.stores_around_fixed_cell(names, length),
                10 => vec![this.wide_stencil(names)],
                _ => vec![this.lane_command(names, 1)],
            };
            commands.push(this.sweep(&names.counter, length, None, &body.join("; ")));
        })
    }

    /// Defines the vectors, lets `work` add commands, and echoes every cell.
    pub fn with_arrays(
        &mut self,
        length: i64,
        work: impl FnOnce(&mut Self, &Names, &mut Vec<String>),
    ) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Vectors])?;
        self.with_total(|this, total| {
            let [a, b, c, i, k, last] = this.fresh(["a", "b", "c", "i", "k", "last"]);
            let names = Names { vectors: [a, b, c], counter: i, factor: k, last, total: total.into() };
            let Names { vectors: [a, b, c], counter: i, factor: k, last, .. } = &names;
            let factor = if this.chance(15) { this.edge_of_lane() } else { this.rng.i64(-4..9) };
            let mut commands = vec![
                format!("CONST {k} int {}", this.hidden(factor)),
                format!("CONST {last} int {}", this.hidden(length - 1)),
                format!("VAR {i} int"),
                this.array(a, i, length),
                this.array(b, i, length),
                format!("CONST {c} (vec int) (if (eq {} 0) {a} {b})", this.hidden_bit()),
            ];
            if this.chance(15) {
                let start = this.edge_of_lane();
                commands.push(format!("SET {total} {}", this.hidden(start)));
            }
            work(this, &names, &mut commands);
            commands.push(format!(
                "SET {i} 0; WHILE (lt {i} {length}) [ ECHO (nth {a} {i}); ECHO (nth {b} {i}); SET {i} (add {i} 1) ]"
            ));
            Some(commands.join("; "))
        })
    }

    /// Filling, copying and counting booleans, which take a byte each.
    pub fn loop_on_booleans(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Vectors])?;
        self.with_total(|this, total| {
            let [a, b, i] = this.fresh(["a", "b", "i"]);
            let length = this.rng.i64(30..140) + 2 * MARGIN;
            let (size, stride) = (this.hidden(length), this.rng.u8(2..8));
            let other = format!("(if (eq {} 0) {a} (alloc {size}))", this.hidden_bit());
            let [source, target] = [&a, &b].map(|v| format!("(nth {v} {})", this.near(&i)));
            let truth = format!("(eq {} 0)", this.hidden_bit());
            let body = this.pick([
                format!("SET {target} {source}"),
                format!("SET {target} true"),
                format!("SET {source} {truth}"),
                format!("SET {total} (add {total} (if {source} 1 0))"),
            ]);
            let sweep = this.sweep(&i, length, None, &body);
            Some(format!(
                "CONST {a} (vec bool) (alloc {size}); CONST {b} (vec bool) {other}; VAR {i} int; \
                 WHILE (lt {i} {size}) [ SET (nth {a} {i}) true; SET {i} (add {i} {stride}) ]; {sweep}; \
                 SET {i} 0; WHILE (lt {i} {size}) \
                 [ ECHO (if (nth {a} {i}) (if (nth {b} {i}) 3 2) (if (nth {b} {i}) 1 0)); SET {i} (add {i} 1) ]"
            ))
        })
    }

    /// Stores twice in one cell, and between them reads a cell that the loop goes over.
    fn stores_around_fixed_cell(&mut self, names: &Names, length: i64) -> Vec<String> {
        let Names { vectors: [a, b, _], counter: i, factor: k, .. } = names;
        let fixed = format!("(nth {a} {})", self.rng.i64(0..length));
        let copy = format!("(nth {b} {i})");
        let last = self.pick([&fixed, &copy, k]);
        vec![
            format!("SET (nth {a} {i}) (add {k} {i})"),
            format!("SET {copy} {fixed}"),
            format!("SET (nth {a} {i}) {last}"),
        ]
    }

    fn hidden_bit(&mut self) -> String {
        let bit = self.rng.u8(..2);
        self.hidden(bit)
    }

    /// A number next to one of the limits that a kernel tests.
    fn edge_of_lane(&mut self) -> i64 {
        let magnitude = match self.rng.u32(..4) {
            0 => self.word_limits().1,
            _ => 1 << self.pick([0, 31, 31, 31, 32, 51, 57, 58, 60, 61, 62]),
        };
        (magnitude * self.pick([1, -1])).saturating_add(self.rng.i64(-2..=1))
    }

    /// Defines a vector of small numbers, of one sign or both, and perhaps a few large ones.
    fn array(&mut self, v: &str, i: &str, length: i64) -> String {
        let (size, modulus) = (self.hidden(length), self.pick(["7", "16", "101"]));
        let multiple = format!("(mul {i} {})", self.rng.u8(3..60));
        let (scattered, shift) = (self.remainder(&multiple, modulus), self.pick([3, 0, -1]));
        let mut text = format!(
            "CONST {v} (vec int) (alloc {size}); SET {i} 0; \
             WHILE (lt {i} {size}) [ SET (nth {v} {i}) (sub {scattered} {shift}); SET {i} (add {i} 1) ]"
        );
        let fewest = u8::from(self.goal == Some(Fault::Overflow));
        for _ in 0..self.pick([fewest, fewest, 1, 2]) {
            text += &format!("; SET (nth {v} {}) {}", self.rng.i64(0..length), self.edge_of_lane());
        }
        text
    }

    /// Runs `body` up or down all the indices but the margins, or a little too far. It
    /// leaves early unless `test` holds.
    pub fn sweep(&mut self, i: &str, length: i64, test: Option<&str>, body: &str) -> String {
        let mut ends = [MARGIN, length - MARGIN - 1];
        if self.risks(Fault::IndexOutOfBounds) {
            let (side, excess) = (self.rng.usize(..2), self.rng.i64(MARGIN - 1..MARGIN + 3));
            ends[side] += [-excess, excess][side];
        }
        let [low, high] = ends.map(|end| self.hidden(end));
        let (start, condition, step) = match self.rng.u32(..8) {
            0..4 => (&low, format!("(lt {i} {high})"), "add"),
            4 => (&low, format!("(not (lt {high} {i}))"), "add"),
            5 => (&low, format!("(not (eq {i} {high}))"), "add"),
            _ => (&high, format!("(not (lt {i} {low}))"), "sub"),
        };
        let condition = test.map_or(condition.clone(), |test| format!("(and {condition} {test})"));
        format!("SET {i} {start}; WHILE {condition} [ {body}; SET {i} ({step} {i} 1) ]")
    }

    fn near(&mut self, i: &str) -> String {
        let offset = self.rng.i64(-MARGIN..=MARGIN);
        match self.rng.u32(..10) {
            0..5 => i.into(),
            5..7 => format!("(add {i} {offset})"),
            _ => format!("(add {i} {})", self.hidden(offset)),
        }
    }

    /// One operation, after `commands` that put numbers at its limits among the first cells.
    fn operation_at_limit(&mut self, names: &Names, commands: &mut Vec<String>) -> String {
        let Names { vectors: [a, b, c], counter: i, total, .. } = names;
        let [x, y] = [a, b].map(|v| format!("(nth {v} {i})"));
        let distance = self.pick([-8, -7, -7, -4, -3, -3, -1, 1, 3, 3, 4, 7, 7, 8]);
        let (command, bits) = match self.rng.u32(..8) {
            0 => (format!("SET {y} (mul {x} {y})"), [31, 31, 32]),
            1 => (format!("SET {y} (mul {y} {x})"), [31, 31, 32]),
            2 => (format!("SET {y} (div {x} {})", self.pick([3, 7, 1000])), [31, 32, 33]),
            3 => (format!("SET {y} (add {x} {x})"), [60, 62, 62]),
            4 | 5 => (format!("SET {total} (add {total} {x})"), [58, 62, 62]),
            _ => return format!("SET {x} (add (nth {c} (add {i} {})) 1)", self.hidden(distance)),
        };
        let edge = self.pick([1i64, 1, -1]) << self.pick(bits);
        for _ in 0..3 {
            let (index, number) = (MARGIN + self.rng.i64(0..16), edge + self.rng.i64(-1..=1));
            commands.push(format!("SET (nth {a} {index}) {number}"));
        }
        command
    }

    /// A division whose dividends lie next to multiples of the divisor, and may be too large.
    fn division_at_limit(&mut self, names: &Names, commands: &mut Vec<String>) -> String {
        let Names { vectors: [a, b, _], counter: i, .. } = names;
        let log = self.pick([1, 15, 15, 19, 29, 30, 30, 31, 40, 51]);
        let anywhere = self.rng.i64(0..1 << log);
        let number = (1 << log) + self.pick([1, (1 << log) - 1, anywhere]);
        let sign = self.pick([1, 1, -1]);
        let (divisor, bits) = match self.rng.u32(..4) {
            0 => (self.hidden(number * sign), 51),
            1 => (format!("(add (nth {b} {i}) {number})"), 51),
            _ => (number.to_string(), if log < 31 { log + 31 } else { 51 }),
        };
        let limit = 1i64 << (bits + self.pick([0, 0, 1, 2])).min(62);
        for _ in 0..8 {
            let quotient = self.rng.i64(limit / number / 2..=limit / number);
            let dividend = (quotient * number + self.rng.i64(-1..=1)) * self.pick([1, 1, 1, -1]);
            commands.push(format!("SET (nth {a} {}) {dividend}", MARGIN + self.rng.i64(0..16)));
        }
        let dividend = format!("(nth {a} {i})");
        let remainder = self.remainder(&dividend, &divisor);
        format!("SET {dividend} {}", self.pick([format!("(div {dividend} {divisor})"), remainder]))
    }

    /// More constants and invariants than a kernel has registers for.
    fn wide_stencil(&mut self, names: &Names) -> String {
        let Names { vectors: [a, b, _], counter: i, .. } = names;
        let sum = (-3..self.rng.i64(2..6)).fold(names.factor.clone(), |sum, offset| {
            let weight =
                if self.rng.bool() { self.fixed_cell(names) } else { (offset + 9).to_string() };
            format!("(add {sum} (mul (add (nth {a} (add {i} {offset})) {offset}) {weight}))")
        });
        format!("SET (nth {b} {i}) {sum}")
    }

    pub fn lane_command(&mut self, names: &Names, depth: u32) -> String {
        let value = self.lane_value(names, 2);
        let fixed = self.fixed_cell(names);
        let variable = if self.chance(20) { &fixed } else { &names.total };
        match self.rng.u32(..15) {
            12.. => self.recurrence(names, &value),
            0..2 => {
                format!("SET {variable} ({} {variable} {value})", self.pick(["add", "add", "sub"]))
            }
            2..4 => {
                let cell = self.moving_cell(names);
                let best = self.pick([variable, variable, &cell]);
                let order =
                    self.pick([format!("(lt {best} {value})"), format!("(lt {value} {best})")]);
                format!("IF {order} [ SET {best} {value} ] [ SET {0} {0} ]", names.counter)
            }
            4..6 if depth > 0 => {
                let (condition, then) = (self.lane_condition(names), self.lane_command(names, 0));
                let otherwise = match self.rng.bool() {
                    true => self.lane_command(names, 0),
                    false => format!("SET {0} {0}", names.counter),
                };
                format!("IF {condition} [ {then} ] [ {otherwise} ]")
            }
            _ => format!("SET {} {value}", self.moving_cell(names)),
        }
    }

    /// Makes a cell depend on its neighbour, which the last iteration may have written.
    fn recurrence(&mut self, names: &Names, value: &str) -> String {
        let (v, i) = (self.pick(names.vectors.each_ref()), &names.counter);
        let offset = self.pick([-1, -1, -1, 1, 1, -2]);
        let (cell, neighbour) = (format!("(nth {v} {i})"), format!("(nth {v} (add {i} {offset}))"));
        let mut update = format!("SET {cell} (sub {value} {neighbour})");
        if self.chance(60) {
            let (condition, other) = (self.lane_condition(names), self.moving_cell(names));
            let target = self.pick([&cell, &cell, &other, &names.total]);
            let otherwise = self.pick([format!("SET {target} {i}"), format!("ECHO {i}")]);
            update = format!("IF {condition} [ {update} ] [ {otherwise} ]");
        }
        if self.chance(25) {
            update += &format!("; SET {0} (sub {neighbour} {0})", names.total);
        }
        update
    }

    fn lane_condition(&mut self, names: &Names) -> String {
        let (a, b) = (self.moving_cell(names), self.lane_value(names, 0));
        let test = format!("({} {a} {b})", self.pick(["lt", "lt", "eq"]));
        match self.rng.u32(..6) {
            0 => format!("(not {test})"),
            1 => {
                format!("({} {test} (lt 0 {}))", self.pick(["and", "or"]), self.moving_cell(names))
            }
            _ => test,
        }
    }

    fn lane_value(&mut self, names: &Names, depth: u32) -> String {
        if depth == 0 || self.chance(25) {
            return match self.rng.u32(..10) {
                0 => names.counter.clone(),
                1 => names.factor.clone(),
                2 => self.pick(["1", "2", "3", "8", "-5"]).into(),
                3 => self.fixed_cell(names),
                _ => self.moving_cell(names),
            };
        }
        let [a, b] = [depth - 1, 0].map(|depth| self.lane_value(names, depth));
        let varying = format!("(add {} 4)", self.moving_cell(names));
        let divisor = self.pick(["2", "4", "3", "7", "1000", "65536", "2147483647", &varying]);
        match self.rng.u32(..11) {
            10 => format!("(if (lt {b} 0) (sub 0 {b}) {b})"),
            0 => format!("(div {a} {divisor})"),
            1 => self.remainder(&a, divisor),
            2 => format!("(if {} {a} {b})", self.lane_condition(names)),
            3 => {
                format!("(if (lt {a} {b}) {})", self.pick([format!("{a} {b}"), format!("{b} {a}")]))
            }
            _ => format!("({} {a} {b})", self.pick(["add", "add", "sub", "mul", "mul"])),
        }
    }

    fn moving_cell(&mut self, names: &Names) -> String {
        let mut index = self.near(&names.counter);
        if self.chance(10) {
            index = format!("(sub {} {index})", names.last);
        }
        format!("(nth {} {index})", self.pick(names.vectors.each_ref()))
    }

    fn fixed_cell(&mut self, names: &Names) -> String {
        format!("(nth {} {})", self.pick(names.vectors.each_ref()), self.rng.u8(..20))
    }
}
