//! Loops and tests that keep an index within its vector, or miss by one.

use num_bigint::BigInt;

use crate::fault::Fault;
use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::Type;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    pub fn filled_vector(&mut self) -> Option<String> {
        let element = self.scalar_type();
        Some(self.fill_new_vector(&element)?.1)
    }

    /// The name of a new vector, and the commands that define it and set every cell.
    pub fn fill_new_vector(&mut self, element: &Type) -> Option<(String, String)> {
        self.needs(&[Construct::Vectors, Construct::While])?;
        let [v, i] = self.fresh(["v", "i"]);
        let (ty, length) = (Type::vector(element.clone()), self.length().max(2));
        let length = self.hidden(length);
        let value = self.scoped(|this| {
            this.declare_pinned(&i, Type::Int, Role::Constant);
            match element {
                Type::Int => format!("(sub (mul {i} {}) {})", this.rng.i32(-3..9), this.int(1)),
                _ => this.expr(element, 2),
            }
        });
        let (role, definition) = match self.has(Construct::VectorVariables) && self.chance(30) {
            true => (Role::Cell, format!("VAR {v} {ty}; SET {v} (alloc {length})")),
            false => (Role::Constant, format!("CONST {v} {ty} (alloc {length})")),
        };
        self.declare_pinned(&v, ty, role);
        let end = self.pick([length, format!("(len {v})")]);
        let fill =
            format!("WHILE (lt {i} {end}) [ SET (nth {v} {i}) {value}; SET {i} (add {i} 1) ]");
        Some((v, format!("{definition}; VAR {i} int; SET {i} 0; {fill}")))
    }

    /// Gives `write` the name of a vector of integers: one in scope, or a new one.
    pub fn with_vector(
        &mut self,
        write: impl FnOnce(&mut Self, &str) -> Option<String>,
    ) -> Option<String> {
        if let Some(vector) = self.find(|binding| binding.ty == Type::vector(Type::Int)) {
            self.scope.pin(&vector.name);
            return write(self, &vector.name);
        }
        let (vector, definition) = self.fill_new_vector(&Type::Int)?;
        Some([definition].into_iter().chain(write(self, &vector)).collect::<Vec<_>>().join("; "))
    }

    /// A sweep up or down that reaches the cell `i + offset`.
    pub fn vector_loop(&mut self) -> Option<String> {
        self.with_vector(|this, v| {
            this.with_total(|this, total| {
                let [i, n] = this.fresh(["i", "n"]);
                let offset = this.pick([0, 0, 0, 0, 1, -1, 2]);
                // One mistake at most, or the first would hide the others.
                let mistake = this.risks(Fault::IndexOutOfBounds).then(|| this.rng.u32(..5));
                let first = (-offset).max(0) - i32::from(mistake == Some(0));
                let past_last = -offset.max(0) + i32::from(matches!(mistake, Some(1 | 2)));
                let length = this.pick([format!("(len {v})"), format!("(len {v})"), n.clone()]);
                let (end, last) = (plus(&length, past_last), plus(&length, past_last - 1));
                let (start, condition, step) = match this.rng.u32(..10) {
                    0..3 => (first.to_string(), format!("(lt {i} {end})"), "add"),
                    3..5 => (first.to_string(), format!("(not (eq {i} {end}))"), "add"),
                    5 => (first.to_string(), format!("(not (lt {last} {i}))"), "add"),
                    6 => (
                        first.to_string(),
                        format!("(lt {} {length})", plus(&i, -past_last)),
                        "add",
                    ),
                    7 => (last, format!("(not (lt {i} {first}))"), "sub"),
                    _ => (last, format!("(lt {} {i})", first - 1), "sub"),
                };
                // A longer stride can step over the end that `eq` waits for.
                let must_land = condition.contains("(eq ") && mistake.is_none();
                let stride = this.pick([1, 1, 1, 1, 2, 3]);
                let step = format!("SET {i} ({step} {i} {})", if must_land { 1 } else { stride });
                let block = this.block_of(|this| {
                    this.declare_pinned(&i, Type::Int, Role::IndexOf(v.into()));
                    let mut commands = Vec::from_iter(this.visit_cell(v, &plus(&i, offset), total));
                    commands.extend(this.commands(0..2));
                    if mistake == Some(4) {
                        commands.extend(this.outgrow(v, &i));
                    }
                    commands.insert(if mistake == Some(3) { 0 } else { commands.len() }, step);
                    commands
                });
                let saved =
                    if length == n { format!("CONST {n} int (len {v}); ") } else { String::new() };
                Some(format!("{saved}VAR {i} int; SET {i} {start}; WHILE {condition} {block}"))
            })
        })
    }

    fn visit_cell(&mut self, v: &str, index: &str, total: &str) -> Option<String> {
        let cell = format!("(nth {v} {index})");
        self.one_of(&[
            (5, &|this| Some(this.accumulate(total, &cell))),
            (3, &|this| Some(format!("SET {cell} {}", this.int(2)))),
            (2, &|_| Some(format!("SET {total} (add {total} {cell}); SET {cell} {total}"))),
            (2, &|_| {
                Some(format!(
                    "IF (lt {total} {cell}) [ SET {total} {cell} ] [ SET {total} {total} ]"
                ))
            }),
            (2, &|this| {
                let [old] = this.fresh(["old"]);
                let other = format!("(nth {v} {})", this.index(v));
                let swap = format!("CONST {old} int {cell}; SET {cell} {other}; SET {other} {old}");
                Some(format!("IF (lt {cell} {other}) [ {swap} ] [ SET {total} (add {total} 1) ]"))
            }),
            (2, &|this| {
                let mirror = format!("(nth {v} (sub (sub (len {v}) 1) {index}))");
                Some(this.accumulate(total, &format!("(sub {mirror} {cell})")))
            }),
        ])
    }

    /// Uses an index that was tested against another length than the one that counts.
    fn outgrow(&mut self, v: &str, i: &str) -> Option<String> {
        if self.find(|binding| binding.name == v)?.role == Role::Cell {
            return Some(format!("SET {v} (alloc {}); ECHO (nth {v} {i})", self.hidden(1)));
        }
        let other = self.find(|binding| binding.ty == Type::vector(Type::Int) && binding.name != v);
        let other = other.map_or_else(|| format!("(alloc {})", self.hidden(1)), |other| other.name);
        Some(format!("ECHO (nth {other} {i})"))
    }

    /// A function that tests its index, tried on both sides of each end.
    pub fn checked_index(&mut self) -> Option<String> {
        self.needs(&[Construct::Vectors])?;
        self.beyond_course()?;
        let [v, i] = self.fresh(["v", "i"]);
        let (length, offset) = (self.length() as i32, self.pick([0, 0, 1, -1]));
        let mistake = self.risks(Fault::IndexOutOfBounds).then(|| self.rng.u32(..4));
        let low = -1 - offset - i32::from(mistake == Some(0));
        let end = self.pick([format!("(len {v})"), length.to_string()]);
        let above = self.above(&i, &low.into());
        let below = format!("(lt {i} {})", plus(&end, i32::from(mistake == Some(1)) - offset));
        let test = match mistake {
            Some(2) => below,
            Some(3) => format!("(or {above} {below})"),
            _ => format!("(and {above} {below})"),
        };
        let body = format!("(if {test} (nth {v} {}) -1)", plus(&i, offset));
        let inputs = [-1, length - 1, length].map(|index| vec![BigInt::from(index - offset)]);
        let length = self.hidden(length);
        let calls = self.tabulate(&[&i], &body, inputs.into());
        Some(format!("CONST {v} (vec int) (alloc {length}); {calls}"))
    }

    /// An index made of two that are tested: their minimum, their midpoint, a remainder and so on.
    pub fn computed_index(&mut self) -> Option<String> {
        self.needs(&[Construct::Vectors])?;
        self.beyond_course()?;
        let [v, i, j, k] = self.fresh(["v", "i", "j", "k"]);
        let (length, len) = (self.rng.i32(1..6), format!("(len {v})"));
        // With this, `j` may be one past the last index.
        let slack = i32::from(self.risks(Fault::IndexOutOfBounds));
        let (a, b) = self.pick([(&i, &j), (&j, &i)]);
        let (index, before) = match self.rng.u32(..6) {
            0 => (format!("(if (lt {a} {b}) {b} {a})"), None),
            1 => (format!("(if {} {a} {b})", self.bool(1)), None),
            2 => (format!("(div (add {a} {}) 2)", plus(b, 1)), None),
            3 => (format!("(sub (sub {len} 1) {j})"), None),
            4 => (self.remainder(&format!("(add {a} {b})"), &plus(&len, slack)), None),
            // An arm with an effect stays a branch, so the index comes from two paths.
            _ => (
                k.clone(),
                Some(format!("IF (lt {a} {b}) [ SET {k} {b}; ECHO 0 ] [ SET {k} {a} ]")),
            ),
        };
        let cell = format!("(nth {v} {index})");
        let tests = [
            format!("(lt {i} {len})"),
            format!("(lt {j} {})", plus(&len, slack)),
            format!("(lt -1 {i})"),
        ];
        let test =
            tests.iter().fold(format!("(lt -1 {j})"), |all, one| format!("(and {one} {all})"));
        let body = match before {
            None => format!("(if {test} {cell} -1)"),
            Some(_) if self.needs(&[Construct::Return, Construct::Variables]).is_none() => {
                return None;
            }
            Some(before) => {
                format!("[ IF {test} [ VAR {k} int; {before}; RETURN {cell} ] [ RETURN -1 ] ]")
            }
        };
        let inputs = [[0, length], [length - 1, length], [length - 1, length - 1]];
        let length = self.hidden(length);
        let calls =
            self.tabulate(&[&i, &j], &body, inputs.map(|row| row.map(BigInt::from).into()).into());
        Some(format!("CONST {v} (vec int) (alloc {length}); {calls}"))
    }

    /// Rows of unequal lengths, one of which may be replaced while it is being read.
    pub fn matrix(&mut self) -> Option<String> {
        self.needs(&[Construct::NestedVectors])?;
        self.with_total(|this, total| {
            let [m, i, j] = this.fresh(["m", "i", "j"]);
            let (rows, row) = (this.rng.u8(2..4), format!("(nth {m} {i})"));
            let rows = this.hidden(rows);
            let is_jagged = this.risks(Fault::IndexOutOfBounds);
            let width = if is_jagged { format!("(sub 4 {i})") } else { format!("(add {i} 2)") };
            let make_row = match this.risks(Fault::UnsetVector) {
                true => format!("IF (lt {i} 1) [ SET {row} (alloc 2) ] [ ECHO {i} ]"),
                false => format!("SET {row} (alloc {width})"),
            };
            let end = if is_jagged { format!("(len (nth {m} 0))") } else { format!("(len {row})") };
            let mut work = vec![format!("SET (nth {row} {j}) (add {total} {j})")];
            if !this.dialect.course_only && this.chance(30) {
                work.push(format!("SET (nth {m} {}) (alloc 5)", this.hidden(0)));
            }
            let source = this.pick([row.clone(), format!("(nth {m} 0)")]);
            work.push(this.accumulate(total, &format!("(nth {source} 0)")));
            this.scope.declare(&m, Type::vector(Type::vector(Type::Int)), Role::Constant);
            Some(format!(
                "CONST {m} (vec (vec int)) (alloc {rows}); VAR {i} int; SET {i} 0; \
                 WHILE (lt {i} (len {m})) [ {make_row}; VAR {j} int; SET {j} 0; \
                 WHILE (lt {j} {end}) [ {}; SET {j} (add {j} 1) ]; SET {i} (add {i} 1) ]",
                work.join("; ")
            ))
        })
    }
}

fn plus(value: &str, offset: i32) -> String {
    match offset {
        0 => value.into(),
        1.. => format!("(add {value} {offset})"),
        _ => format!("(sub {value} {})", -offset),
    }
}
