//! Arithmetic at the edge of what its guard allows, for range analysis, for division by a constant,
//! and for branches that must not be computed ahead of their test.

use num_bigint::BigInt;

use crate::fault::Fault;
use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::Type;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// An operation under the test that makes it safe.
    pub fn guarded(&mut self, depth: u32) -> Option<String> {
        let x = self.find(|binding| binding.ty == Type::Int)?.name;
        let other = self.int(depth / 2);
        self.one_of(&[
            (3, &|this| Some(format!("(if (eq {x} 0) {other} (div {} {x}))", this.int(depth)))),
            (2, &|this| {
                let quotient = format!("(lt (div {} {x}) {other})", this.int(0));
                Some(match this.rng.bool() {
                    true => format!("(if (or (eq {x} 0) {quotient}) 1 0)"),
                    false => format!("(if (and (lt 0 {x}) {quotient}) 1 0)"),
                })
            }),
            (2, &|_| Some(format!("(if (lt {x} 0) (sub 0 {x}) {x})"))),
            (3, &|_| Some(format!("(if (lt {x} {other}) {x} {other})"))),
            (3, &|this| {
                let v = this.find(|binding| binding.ty == Type::vector(Type::Int))?.name;
                Some(format!("(if (and (lt -1 {x}) (lt {x} (len {v}))) (nth {v} {x}) {other})"))
            }),
        ])
    }

    /// `x < limit`, in one of the ways that programs write it.
    pub fn below(&mut self, x: &str, limit: &BigInt) -> String {
        match self.rng.bool() {
            true => format!("(lt {x} {})", self.representable(limit.clone())),
            false => format!("(not (lt {} {x}))", self.representable(limit - 1)),
        }
    }

    /// `limit < x`.
    pub fn above(&mut self, x: &str, limit: &BigInt) -> String {
        match self.rng.bool() {
            true => format!("(lt {} {x})", self.representable(limit.clone())),
            false => format!("(not (lt {x} {}))", self.representable(limit + 1)),
        }
    }

    /// An operation with a constant, guarded by the exact range in which it fits.
    pub fn edge_of_overflow(&mut self) -> Option<String> {
        self.beyond_course()?;
        let (least, greatest) = self.word_limits();
        let (least, greatest) = (BigInt::from(least), BigInt::from(greatest));
        let [x] = self.fresh(["x"]);
        let k = if self.rng.bool() { self.divisor() } else { self.rng.u8(1..10).into() };
        let (operation, ends) = match self.rng.u32(..7) {
            0 => (format!("(add {x} {k})"), [least - &k, greatest - &k]),
            1 => (format!("(add {k} {x})"), [least - &k, greatest - &k]),
            2 => (format!("(sub {x} {k})"), [least + &k, greatest + &k]),
            3 => (format!("(sub {k} {x})"), [&k - least, &k - greatest]),
            4 | 5 => (format!("(mul {x} {k})"), [least / &k, greatest / &k]),
            _ if self.chance(50) => (format!("(div {x} -1)"), [least + 1, greatest]),
            _ => (format!("(mul {x} {x})"), [-greatest.sqrt(), greatest.sqrt()]),
        };
        let [low, high] = [ends.iter().min()?, ends.iter().max()?];
        let low = low - i32::from(self.risks(Fault::Overflow));
        let high = high + i32::from(self.risks(Fault::Overflow));
        let (above, below) = (self.above(&x, &(&low - 1)), self.below(&x, &(&high + 1)));
        let body = match self.rng.u32(..4) {
            0 => operation,
            1 => format!("(if {above} (if {below} {operation} 1) 2)"),
            _ => format!("(if (and {above} {below}) {operation} 3)"),
        };
        let mut inputs = vec![low.clone(), high.clone()];
        if body.starts_with("(if") {
            inputs.push(self.pick([low - 1, high + 1]));
        }
        Some(self.tabulate(&[&x], &body, inputs.into_iter().map(|input| vec![input]).collect()))
    }

    /// Random arithmetic on operands whose ranges are known, tried at the corners of those ranges.
    pub fn bounded_operands(&mut self) -> Option<String> {
        let names = self.fresh(["x", "y"]);
        let [x, y] = &names;
        let outer = self.boldness;
        self.boldness = if self.dialect.course_only { 0 } else { self.pick([0, 50, 80]) };
        let ranges = [(); 2].map(|()| {
            let mut ends = [self.fresh_number(), self.fresh_number()];
            ends.sort();
            ends
        });
        self.boldness = outer;
        let operator = self.pick(["add", "sub", "mul", "div", "rem"]);
        let mut body = match operator {
            "rem" => self.remainder(x, y),
            _ => format!("({operator} {x} {y})"),
        };
        let [a, b] = [0, 1].map(|operand| ranges[operand][self.rng.usize(..2)].clone());
        let corner = match operator {
            "add" => Some(a + b),
            "sub" => Some(a - b),
            "mul" => Some(a * b),
            "div" => a.checked_div(&b),
            _ => {
                Some(BigInt::from(b.magnitude().clone()) * self.pick([1, -1]) + self.pick([1, -1]))
            }
        };
        // A range that is too narrow by one decides this test, and decides it wrongly.
        if let Some(corner) = corner.filter(|_| self.chance(60)) {
            let test = match self.rng.u32(..3) {
                0 => self.below(&body, &corner),
                1 => self.above(&body, &corner),
                _ => format!("(eq {body} {})", self.representable(corner)),
            };
            body = format!("(if {test} {x} 7)");
        }
        for (name, [low, high]) in names.iter().zip(&ranges) {
            let (above, below) = (self.above(name, &(low - 1)), self.below(name, &(high + 1)));
            body = format!("(if (and {above} {below}) {body} 9)");
        }
        let corners = (0..4).map(|n| vec![ranges[0][n % 2].clone(), ranges[1][n / 2].clone()]);
        Some(self.tabulate(&[x, y], &body, corners.collect()))
    }

    /// A quotient or a remainder, around a multiple of the divisor and on both sides of zero.
    pub fn division_by_constant(&mut self) -> Option<String> {
        let [x] = self.fresh(["x"]);
        let divisor = self.divisor();
        let mut body = match self.rng.u32(..5) {
            0 | 1 => format!("(div {x} {divisor})"),
            2 | 3 => self.remainder(&x, &divisor.to_string()),
            _ => format!("(if (eq {} 0) 1 0)", self.remainder(&x, &divisor.to_string())),
        };
        let mut any = if self.dialect.course_only { self.number() } else { self.large_number() };
        let mut inputs = vec![BigInt::from(self.rng.i32(-20..0))];
        if self.chance(50) {
            // A dividend of known sign or width allows a cheaper division.
            let floor = BigInt::from(self.pick([-1, -1, -1, 0, -2, -3]));
            any = any.magnitude().clone().into();
            let (above, below) = (self.above(&x, &floor), self.below(&x, &(&any + 1)));
            let test = if self.rng.bool() { above } else { format!("(and {above} {below})") };
            body = format!("(if {test} {body} 5)");
            inputs = vec![floor + 1];
        }
        inputs.extend([&any / &divisor * &divisor - self.pick([0, 1, 1]), any, divisor]);
        Some(self.tabulate(&[&x], &body, inputs.into_iter().map(|input| vec![input]).collect()))
    }

    /// Defines a function of integers, and shows it on each row of inputs.
    pub fn tabulate(
        &mut self,
        parameters: &[&str],
        body: &str,
        mut rows: Vec<Vec<BigInt>>,
    ) -> String {
        let [f] = self.fresh(["f"]);
        let declared: Vec<_> = parameters.iter().map(|name| format!("{name}:int")).collect();
        let mut commands = vec![format!("FUN {f} int [{}] {body}", declared.join(", "))];
        self.rng.shuffle(&mut rows);
        for row in rows {
            let arguments: Vec<_> = row.into_iter().map(|input| self.hidden(input)).collect();
            commands.push(self.echo(&format!("({f} {})", arguments.join(" "))));
        }
        if self.has(Construct::HigherOrder) && self.chance(30) {
            let ty = Type::function(parameters.iter().map(|_| Type::Int), Some(Type::Int));
            self.scope.declare(&f, ty, Role::Constant);
        }
        commands.join("; ")
    }
}
