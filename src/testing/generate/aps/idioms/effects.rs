//! Aliases, effects inside operands, and scopes: where the order of things decides the result.

use std::rc::Rc;

use crate::settings::Level;
use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::{Parameter, Signature, Type};
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// Two `var` parameters and a captured place, any of which may be the same cell.
    pub fn aliased_parameters(&mut self) -> Option<String> {
        self.needs(&[Construct::VarParameters, Construct::Procedures])?;
        let ty = self.cell_type();
        let definition = self.define_variable(ty.clone());
        let outer = self.addressable(&ty).unwrap_or_default();
        let [p, a, b] = self.fresh(["p", "a", "b"]);
        let mut places = [a.clone(), b.clone(), outer.clone()];
        self.rng.shuffle(&mut places);
        let [first, second, third] = &places;
        let seen = |place: &str| match ty {
            Type::Int => place.into(),
            Type::Bool => format!("(if {place} 1 0)"),
            _ => format!("(len {place})"),
        };
        let body = format!(
            "SET {first} {}; ECHO {}; SET {second} {}; ECHO {}; ECHO {}",
            self.expr(&ty, 1),
            seen(third),
            self.expr(&ty, 1),
            seen(first),
            seen(third)
        );
        let other = self.variable(&ty).unwrap_or_default();
        let calls =
            format!("CALL {p} (adr {outer}) (adr {outer}); CALL {p} (adr {other}) (adr {outer})");
        // Recursion keeps a copy of the procedure that is not inlined.
        let definition = if self.has(Construct::Recursion) && self.chance(50) {
            let again = format!(
                "IF (eq {} 0) [ {body} ] [ CALL {p} (adr {b}) (adr {a}); ECHO 0 ]",
                self.hidden(0)
            );
            format!("{definition}; PROC REC {p} [var {a}:{ty}, var {b}:{ty}] [ {again} ]")
        } else {
            format!("{definition}; PROC {p} [var {a}:{ty}, var {b}:{ty}] [ {body} ]")
        };
        let parameters = vec![Parameter { ty, by_reference: true }; 2];
        let signature = Rc::new(Signature { parameters, result: None });
        self.scope.declare(&p, Type::Function(signature), Role::Callable);
        Some(format!("{definition}; {calls}"))
    }

    /// A store through one name, between two loads through another.
    pub fn aliased_vectors(&mut self) -> Option<String> {
        self.with_vector(|this, v| {
            let [w] = this.fresh(["w"]);
            let ty = Type::vector(Type::Int);
            let alias = format!("(if (eq {} 0) {v} {})", this.hidden(0), this.leaf(&ty));
            let (read, written) = (this.index(v), this.index(v));
            let store = format!("SET (nth {w} {written}) (add (nth {v} {read}) {})", this.int(0));
            let store = match this.rng.u32(..4) {
                0 => format!("IF {} [ {store} ] [ ECHO 0 ]", this.bool(1)),
                1 => this.repeat(|_, _| vec![store.clone()]).unwrap_or(store),
                _ => store,
            };
            this.scope.declare(&w, ty.clone(), Role::Constant);
            let load = format!("ECHO (nth {v} {read})");
            Some(format!("CONST {w} {ty} {alias}; {load}; {store}; {load}"))
        })
    }

    /// Operands that show when they are evaluated, and whether they are.
    pub fn traced_operands(&mut self) -> Option<String> {
        self.one_of(&[(3, &Self::echoing_operands), (1, &Self::storing_operands)])
    }

    fn echoing_operands(&mut self) -> Option<String> {
        self.needs(&[Construct::Return])?;
        let [say, x] = self.fresh(["say", "x"]);
        let change = self.assignment().map(|change| change + "; ").unwrap_or_default();
        let definition = format!("FUN {say} int [{x}:int] [ ECHO {x}; {change}RETURN {x} ]");
        self.declare_pinned(&say, Type::int_to_int(), Role::Callable);
        let [one, two] = [(); 2].map(|()| format!("({say} {})", self.int(0)));
        let usage = self.one_of(&[
            (2, &|this| Some(format!("ECHO (sub (add {} {one}) {two})", this.int(0)))),
            (3, &|this| {
                let operator = this.pick(["and", "or"]);
                Some(format!("ECHO (if ({operator} (lt {one} {}) (lt {two} 3)) 1 0)", this.int(0)))
            }),
            (4, &|this| {
                let v = this.find(|binding| binding.ty == Type::vector(Type::Int))?.name;
                Some(format!("SET (nth {v} ({say} {})) {two}", this.rng.u8(..2)))
            }),
            (2, &|this| {
                let binary = Type::function([Type::Int, Type::Int], Some(Type::Int));
                this.needs(&[Construct::Lambdas])?;
                let (then, otherwise) = (this.leaf(&binary), this.leaf(&binary));
                Some(format!("ECHO ((if (lt ({say} 1) 2) {then} {otherwise}) {one} {two})"))
            }),
        ]);
        Some(format!("{definition}; {}", usage.unwrap_or(format!("ECHO {one}"))))
    }

    /// Before APS3, `vset` is the only effect that an expression can have.
    fn storing_operands(&mut self) -> Option<String> {
        self.needs(&[Construct::Vset])?;
        self.with_vector(|this, v| {
            let stored = format!("(nth (vset {v} 0 {}) 0)", this.rng.u8(..2));
            let usage = match this.rng.u32(..3) {
                0 => format!("SET (nth {v} {stored}) (add (nth {v} 0) 1)"),
                1 => format!("ECHO (sub (nth {v} 0) {stored})"),
                _ => format!(
                    "ECHO (if ({} {} (eq {stored} 0)) 1 0)",
                    this.pick(["and", "or"]),
                    this.bool(1)
                ),
            };
            Some(format!("{usage}; ECHO (nth {v} 0); ECHO (nth {v} 1)"))
        })
    }

    /// The same call twice, of a function that reads, writes, echoes or allocates, or does none
    /// of those. It is recursive, so that it stays a call.
    pub fn call_around_change(&mut self) -> Option<String> {
        self.needs(&[Construct::Recursion, Construct::Variables])?;
        let definition = self.define_variable(Type::Int);
        let place = self.place(&Type::Int).unwrap_or_default();
        let [f, n, a, b] = self.fresh(["f", "n", "a", "b"]);
        let call = format!("({f} {})", self.hidden(3));
        let (again, change) =
            (format!("({f} (sub {n} 1))"), format!("SET {place} (add {place} 1)"));
        let rest = match self.rng.u32(..5) {
            0 if self.has(Construct::Vectors) => format!(
                "FUN REC {f} (vec int) [{n}:int] (if (lt {n} 1) (alloc 2) {again}); \
                 CONST {a} (vec int) {call}; CONST {b} (vec int) {call}; \
                 SET (nth {a} 0) 1; SET (nth {b} 0) 2; ECHO (nth {a} 0)"
            ),
            1 | 2 if self.has(Construct::Return) => format!(
                "FUN REC {f} int [{n}:int] \
                 [ IF (lt {n} 1) [ {}; RETURN 1 ] [ RETURN (add {again} {again}) ] ]; \
                 CONST {a} int {call}; ECHO (add {call} {call}); ECHO {place}",
                self.pick([change, format!("ECHO {n}")])
            ),
            _ => format!(
                "FUN REC {f} int [{n}:int] (if (lt {n} 1) {place} (sub {again} ({f} (sub {n} 2)))); \
                 ECHO {call}; {change}; ECHO {call}"
            ),
        };
        Some(format!("{definition}; {rest}"))
    }

    /// A name that is hidden for a while, and a function that must go on seeing the old one.
    pub fn block_scope(&mut self) -> Option<String> {
        self.needs(&[Construct::Shadowing])?;
        let [x, f, y] = self.fresh(["x", "f", "y"]);
        let (old, new) = (self.int(1), self.int(1));
        let inner = match self.has(Construct::Variables) && self.chance(50) {
            true => format!("VAR {x} int; SET {x} {new}"),
            false => format!("CONST {x} int (add {x} {new})"),
        };
        let inner = format!("{inner}; {}", self.echo(&format!("({f} {x})")));
        let inner = match self.rng.u32(..4) {
            0 | 1 if self.dialect.reaches(Level::Aps1) => {
                format!("IF {} [ {inner} ] [ {inner} ]", self.bool(1))
            }
            2 => self.repeat(|_, _| vec![inner.clone()]).unwrap_or(inner),
            _ => inner,
        };
        let after = self.echo(&x);
        Some(format!("CONST {x} int {old}; FUN {f} int [{y}:int] (sub {x} {y}); {inner}; {after}"))
    }

    /// The name of a primitive that means something else, or a primitive under another name.
    pub fn shadowed_primitive(&mut self) -> Option<String> {
        self.beyond_course()?;
        self.needs(&[Construct::Shadowing, Construct::HigherOrder, Construct::Vectors])?;
        let (x, y, test) = (self.int(1), self.int(0), self.bool(1));
        let unless_skipped = format!("(eq (nth (vset cell 0 {y}) 0) 1)");
        let logic = self.pick(["and", "or"]);
        let block = match self.rng.u32(..5) {
            0 => format!(
                "CONST add (int * int -> int) {}; ECHO (add {x} {y})",
                self.pick(["sub", "mul"])
            ),
            1 => format!("CONST true bool false; ECHO (if (or true {test}) 1 0)"),
            2 => format!(
                "CONST x int {x}; FUN nth int [len:int, alloc:int] (sub alloc len); ECHO (nth x 1)"
            ),
            _ if !self.has(Construct::Vset) => {
                format!("CONST x int {x}; CONST div int 4; ECHO (sub x div)")
            }
            _ => format!(
                "CONST cell (vec int) (alloc 1); CONST {logic} (bool * bool -> bool) {logic}; \
                 ECHO (if ({logic} {test} {unless_skipped}) 1 0); ECHO (nth cell 0)"
            ),
        };
        Some(format!("IF true [ {block} ] [ ECHO 0 ]"))
    }
}
