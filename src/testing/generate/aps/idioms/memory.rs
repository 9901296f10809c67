//! Data that must survive while more is allocated, for the collector.

use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::Type;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// Closures that each hold the one before and a value of their own, built before any is run.
    pub fn closure_chain(&mut self) -> Option<String> {
        self.needs(&[Construct::Recursion, Construct::HigherOrder, Construct::Lambdas])?;
        let [chain, n, f, x, held, g, h] = self.fresh(["chain", "n", "f", "x", "held", "g", "h"]);
        let (ty, value, usage) = match self.has(Construct::Vset) && self.chance(60) {
            true => {
                let vector =
                    format!("(vset (alloc {}) 0 (add {n} {}))", self.length(), self.int(0));
                ("(vec int)", vector, format!("(nth {held} 0)"))
            }
            false => ("int", format!("(mul {n} {})", self.int(0)), held.clone()),
        };
        let mut parameters = [format!("{h}:(int -> int)"), format!("{held}:{ty}")];
        let mut arguments = [f.clone(), value];
        let mut body = [format!("({h} {x})"), usage];
        // The pointers are not always in the same word of the closure.
        if self.rng.bool() {
            [&mut parameters, &mut arguments, &mut body]
                .into_iter()
                .for_each(|pair| pair.reverse());
        }
        let link = format!(
            "([{}] [{x}:int] (sub {}) {})",
            parameters.join(", "),
            body.join(" "),
            arguments.join(" ")
        );
        let length = self.rng.u8(2..9);
        let (length, first) = (self.hidden(length), self.leaf(&Type::int_to_int()));
        self.scope.declare(&g, Type::int_to_int(), Role::Constant);
        Some(format!(
            "FUN REC {chain} (int -> int) [{n}:int, {f}:(int -> int)] \
             (if (lt {n} 1) {f} ({chain} (sub {n} 1) {link})); \
             CONST {g} (int -> int) ({chain} {length} {first}); {}",
            self.echo(&format!("({g} 1)"))
        ))
    }

    /// A ring of vectors, each replaced in turn. A fresh one must be zero, and an old one intact.
    pub fn surviving_vectors(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::NestedVectors, Construct::While, Construct::Vset])?;
        let [ring, i, slot, new] = self.fresh(["ring", "i", "slot", "new"]);
        let size = self.rng.u32(2..5);
        // From the smallest size class to objects that have pages of their own.
        let length = self.pick([1, 2, 3, 7, 31, 32, 100, 255, 600, 1100, 5000]);
        let (turns, last) = (size + self.rng.u32(2..6), length - 1);
        let (length, turns) = (self.hidden(length), self.hidden(turns));
        let old = format!("(nth {ring} {slot})");
        Some(format!(
            "CONST {ring} (vec (vec int)) (alloc {size}); VAR {i} int; WHILE (lt {i} {turns}) \
             [ CONST {slot} int (sub {i} (mul {size} (div {i} {size}))); \
             CONST {new} (vec int) (alloc {length}); ECHO (nth {new} {last}); \
             IF (lt {i} {size}) [ ECHO {i} ] [ ECHO (nth {old} {last}) ]; \
             SET {old} (vset {new} {last} (add {i} {})); SET {i} (add {i} 1) ]",
            self.hidden_number()
        ))
    }
}
