//! What vectors hold, and which of them are the same one. A compiler that follows this through the
//! whole program decides the tests here, and does so wrongly if it has missed a way to write a cell.

use crate::fault::Fault;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// Sets a cell by some roundabout way, between two tests of what it holds.
    pub fn indirect_write(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[
            Construct::NestedVectors,
            Construct::VectorVariables,
            Construct::VarParameters,
            Construct::CellAddresses,
            Construct::Procedures,
            Construct::Recursion,
            Construct::HigherOrder,
            Construct::Lambdas,
            Construct::Return,
            Construct::Vset,
        ])?;
        let [v, w, f, g, x, n] = self.fresh(["v", "w", "f", "g", "x", "n"]);
        let (number, one, two) = (self.pick([-7, 1, 2, 9, 300]), self.hidden(1), self.hidden(2));
        let set = |vector: &str| format!("SET (nth {vector} {one}) {number}");
        let through = |vector: String| format!("CONST {g} (vec int) {vector}; {}", set(&g));
        // Being recursive, it is not inlined.
        let passing = |ty: &str| {
            format!(
                "FUN REC {f} {ty} [{x}:{ty}, {n}:int] (if (lt {n} 1) {x} ({f} ({f} {x} 0) (sub {n} 1)))"
            )
        };
        let setting = |ty: &str, value: &str| {
            format!(
                "PROC REC {f} [var {x}:{ty}, {n}:int] \
                 [ IF (lt {n} 1) [ SET {x} {value} ] [ CALL {f} (adr {x}) (sub {n} 1); ECHO {n} ] ]"
            )
        };
        let (matrix, getter) =
            (format!("CONST {x} (vec (vec int)) (alloc 2)"), "(int -> (vec int))");
        let write = self.pick([
            through(format!("(if (lt 0 {one}) {v} {w})")),
            format!("{}; {}", passing("(vec int)"), through(format!("({f} {v} {two})"))),
            format!("{}; {}", passing(getter), through(format!("(({f} [{n}:int] {v} {two}) 0)"))),
            format!("{matrix}; SET (nth {x} {one}) {v}; {}", through(format!("(nth {x} 1)"))),
            format!(
                "{}; CALL {f} (adr (nth {v} {one})) {two}",
                setting("int", &number.to_string())
            ),
            format!(
                "{}; VAR {x} (vec int); SET {x} {w}; CALL {f} (adr {x}) {two}; {}",
                setting("(vec int)", &v),
                set(&x)
            ),
            format!(
                "{}; {matrix}; CALL {f} (adr (nth {x} 1)) {two}; {}",
                setting("(vec int)", &v),
                through(format!("(nth {x} {one})"))
            ),
            format!(
                "{}; ECHO (len (({f} [{n}:int] (vset {v} 1 {n}) {two}) {number}))",
                passing(getter)
            ),
            // Each turn of this loop makes a larger number of the one before.
            format!(
                "VAR {n} int; WHILE (lt {n} 12) [ SET (nth {w} 1) (add (nth {v} {one}) {number}); \
                 SET (nth {v} 1) (nth {w} {one}); SET {n} (add {n} 1) ]"
            ),
        ]);
        let limit = number * self.pick([0, 1, 1, 12]) + self.rng.i32(0..2);
        let test = format!("ECHO (if (lt (nth {v} 1) {limit}) (nth {w} 1) (sub 5 (nth {v} 1)))");
        Some(format!(
            "CONST {v} (vec int) (alloc 3); CONST {w} (vec int) (alloc 2); {test}; {write}; {test}"
        ))
    }

    /// Fills a new vector with positive numbers or with rows, and may miss a cell or read one early.
    pub fn nearly_filled_vector(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::NestedVectors, Construct::While])?;
        let [v, n, i] = self.fresh(["v", "n", "i"]);
        let has_rows = self.goal == Some(Fault::UnsetVector) || self.chance(25);
        let is_wrong = if has_rows { self.risks(Fault::UnsetVector) } else { self.chance(75) };
        let show = |index: &str| match has_rows {
            true => format!("ECHO (nth (nth {v} {index}) 1)"),
            false => format!("ECHO (if (lt 0 (nth {v} {index})) 1 2)"),
        };
        let (ty, value) = if has_rows { ("(vec int)", "(alloc 2)") } else { ("int", "7") };
        let (set, last) = (format!("SET (nth {v} {i}) {value}"), format!("(sub {n} 1)"));
        let (mut first, mut end, mut step, mut body) = (0, &n, 1, set.clone());
        match is_wrong.then(|| self.rng.u32(..6)) {
            Some(0) => first = 1,
            Some(1) => end = &last,
            Some(2) => step = 2,
            Some(3) => body = format!("IF (eq {i} {}) [ ECHO 0 ] [ {set} ]", self.hidden(1)),
            Some(4) => body = format!("{set}; {}", show(&last)),
            Some(_) => body = format!("{set}; IF (eq {i} 1) [ SET {i} 2 ] [ ECHO 0 ]"),
            None => {}
        }
        let length = self.rng.u8(3..6);
        Some(format!(
            "CONST {n} int {}; CONST {v} (vec {ty}) (alloc {n}); VAR {i} int; SET {i} {first}; \
             WHILE (lt {i} {end}) [ {body}; SET {i} (add {i} {step}) ]; \
             SET {i} 0; WHILE (lt {i} {n}) [ {}; SET {i} (add {i} 1) ]",
            self.hidden(length),
            show(&i)
        ))
    }

    /// An `and` or an `or` of cells. Some are in bounds anyway, and some only after the test before.
    pub fn tests_of_cells(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Vectors, Construct::While, Construct::ShortCircuit])?;
        let [v, flags, i] = self.fresh(["v", "flags", "i"]);
        let (length, factor) = (self.rng.i64(17..90), self.rng.i64(2..9));
        let (cell, greatest) = (format!("(nth {v} {i})"), self.word_limits().1);
        // The cells of `v` go from 0 to `length + 2`, and `flags` has `length + 1` of them.
        let index_limit = length + 1 + i64::from(self.risks(Fault::IndexOutOfBounds));
        let term = greatest - 8 + i64::from(self.risks(Fault::Overflow));
        let tests: Vec<_> = (0..self.pick([2, 2, 3, 5]))
            .map(|_| {
                let limit = self.rng.i64(0..length);
                let test = self.pick([
                    format!("(nth {flags} {i})"),
                    format!("(nth {flags} (add {i} 1))"),
                    format!("(nth {flags} (sub {length} {i}))"),
                    format!("(lt {limit} {cell})"),
                    format!("(and (lt 3 {cell}) (lt {cell} {limit}))"),
                    format!("(and (lt {cell} {index_limit}) (nth {flags} {cell}))"),
                    format!("(and (lt {cell} 9) (lt {} (add {cell} {term})))", greatest - 4),
                    format!("(if (lt {cell} {limit}) (nth {flags} {i}) (nth {flags} (add {i} 1)))"),
                ]);
                if self.chance(35) { format!("(not {test})") } else { test }
            })
            .collect();
        let condition = tests
            .into_iter()
            .reduce(|rest, test| format!("({} {test} {rest})", self.pick(["and", "or"])))?;
        let each = |body: String| {
            format!("SET {i} 0; WHILE (lt {i} {length}) [ {body}; SET {i} (add {i} 1) ]")
        };
        let scrambled = self.remainder(&format!("(mul {i} {factor})"), &(length + 3).to_string());
        let flag = format!("(lt {} 2)", self.remainder(&format!("(add {cell} {i})"), "5"));
        // With nothing to do on one side, the loop is a search that a kernel can make.
        let mark = format!("ECHO {i}; SET (nth {flags} (add {i} 1)) (not (nth {flags} {i}))");
        let mut arms = [
            self.pick([format!("ECHO {i}"), mark]),
            self.pick(["ECHO 0".into(), format!("SET {i} {i}"), format!("SET {i} {i}")]),
        ];
        self.rng.shuffle(&mut arms);
        let [then, otherwise] = arms;
        Some(format!(
            "CONST {v} (vec int) (alloc {length}); CONST {flags} (vec bool) (alloc {}); VAR {i} int; {}; {}",
            length + 1,
            each(format!("SET {cell} {scrambled}; SET (nth {flags} {i}) {flag}")),
            each(format!("IF {condition} [ {then} ] [ {otherwise} ]"))
        ))
    }
}
