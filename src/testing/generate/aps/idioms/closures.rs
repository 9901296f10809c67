//! Closures and calls: cells that outlive their block, functions as arguments, and more
//! arguments, captures or levels than a compiler's fast path allows.

use crate::testing::generate::aps::scope::Role;
use crate::testing::generate::aps::types::Type;
use crate::testing::generate::aps::{Construct, Generator};

impl Generator {
    /// Two closures from one maker, each over a cell of its own or over the caller's.
    pub fn escaping_cell(&mut self) -> Option<String> {
        self.needs(&[Construct::Return, Construct::HigherOrder, Construct::VarParameters])?;
        let [make, cell, step, x, f, g] = self.fresh(["make", "cell", "step", "x", "f", "g"]);
        let closure = match self.rng.bool() {
            _ if self.dialect.course_only && !self.has(Construct::Lambdas) => return None,
            is_reader
                if self.has(Construct::Lambdas) && (is_reader || self.dialect.course_only) =>
            {
                format!(
                    "CONST {step} (int -> int) [{x}:int] (add {cell} {x}); SET {cell} (add {cell} 1)"
                )
            }
            _ => format!("FUN {step} int [{x}:int] [ SET {cell} (add {cell} {x}); RETURN {cell} ]"),
        };
        let [start, wrap] = self.fresh(["start", "wrap"]);
        let head = format!("FUN {wrap} (int -> int) [{start}:int]");
        let borrower =
            format!("FUN {make} (int -> int) [var {cell}:int] [ {closure}; RETURN {step} ]");
        let local = format!("VAR {cell} int; SET {cell} {start}");
        let makers = match self.rng.u32(..4) {
            0 => format!("{borrower}; {head} [ {local}; RETURN ({make} (adr {cell})) ]"),
            1 if self.has(Construct::Vectors) && !self.dialect.course_only => {
                // Only a pointer into its middle keeps this vector alive.
                let last = format!("(nth {cell} {})", self.pick([0, 2, 40, 1500]));
                let vector = format!("CONST {cell} (vec int) (alloc {})", self.pick([1501, 2000]));
                format!(
                    "{borrower}; {head} [ {vector}; SET {last} {start}; RETURN ({make} (adr {last})) ]"
                )
            }
            2 => {
                let definition = self.define_variable(Type::Int);
                let shared = self.variable(&Type::Int).unwrap_or_default();
                format!("{definition}; {borrower}; {head} [ RETURN ({make} (adr {shared})) ]")
            }
            _ => format!("{head} [ {local}; {closure}; RETURN {step} ]"),
        };
        let mut commands = vec![makers];
        // A maker that is called through a recursive function is not inlined into its user.
        let mut wrap = wrap;
        if self.has(Construct::Recursion) && self.chance(40) {
            let [far, n] = self.fresh(["far", "n"]);
            commands.push(format!(
                "FUN REC {far} (int -> int) [{n}:int, {x}:int] \
                 [ IF (lt {n} 1) [ RETURN ({wrap} {x}) ] \
                 [ CONST {g} (int -> int) ({far} (sub {n} 1) {x}); ECHO ({g} {n}); RETURN {g} ] ]"
            ));
            wrap = format!("{far} {}", self.hidden(2));
        }
        for name in [&f, &g] {
            commands.push(format!("CONST {name} (int -> int) ({wrap} {})", self.int(0)));
        }
        for name in [&f, &g, &f] {
            commands.push(format!("ECHO ({name} {})", self.rng.u8(1..9)));
        }
        self.scope.declare(&f, Type::int_to_int(), Role::Callable);
        Some(commands.join("; "))
    }

    /// A recursive function of two functions, which it passes on as they are, swapped or wrapped.
    pub fn higher_order(&mut self) -> Option<String> {
        self.needs(&[Construct::Recursion, Construct::HigherOrder, Construct::Lambdas])?;
        let [apply, n, f, g, x, y] = self.fresh(["apply", "n", "f", "g", "x", "y"]);
        let passed = match self.rng.u32(..6) {
            0 => format!("{g} {f}"),
            1 => format!("{g} {g}"),
            2 => format!("{f} [{y}:int] ({g} (add {y} {n}))"),
            _ => format!("{f} {g}"),
        };
        let step = match self.rng.bool() {
            true => format!("({apply} (sub {n} 1) {passed} ({f} {x}))"),
            false => format!("(sub ({f} {n}) ({apply} (sub {n} 1) {passed} {x}))"),
        };
        let ty = Type::int_to_int();
        let mut commands = vec![format!(
            "FUN REC {apply} int [{n}:int, {f}:{ty}, {g}:{ty}, {x}:int] (if (lt {n} 1) ({g} {x}) {step})"
        )];
        let whole = Type::function([Type::Int, ty.clone(), ty, Type::Int], Some(Type::Int));
        let function = self.scope.declare(&apply, whole, Role::Recursive(None));
        for _ in 0..self.rng.u32(1..3) {
            commands.extend(self.show(&function));
        }
        Some(commands.join("; "))
    }

    /// A call that passes its parameters on in another order: more of them than there are
    /// registers, or than a compiler passes one by one. The result may capture them all.
    pub fn many_arguments(&mut self) -> Option<String> {
        self.needs(&[Construct::Recursion])?;
        let count = match self.rng.u32(..100) {
            0..8 if !self.dialect.course_only => self.rng.usize(61..68),
            8..14 if !self.dialect.course_only => self.rng.usize(30..35),
            _ => self.rng.usize(5..12),
        };
        let [f, n, k, y] = self.fresh(["f", "n", "k", "y"]);
        let mut names: Vec<_> = (0..count).map(|index| format!("{f}a{index}")).collect();
        let declared: Vec<_> = names.iter().map(|name| format!("{name}:int")).collect();
        let summed = names.iter().filter(|_| count < 40 || self.rng.u32(..8) == 0);
        let mut base = summed.fold(n.clone(), |sum, name| format!("(sub {name} {sum})"));
        let has_closures = self.needs(&[Construct::HigherOrder, Construct::Lambdas]).is_some();
        self.rng.shuffle(&mut names);
        let step = format!("({f} (sub {n} 1) {})", names.join(" "));
        let step = self.pick([step.clone(), step.clone(), format!("(add 1 {step})")]);
        let mut commands = Vec::new();
        if has_closures && self.chance(50) {
            // This makes a tail call from a large frame to a small one, and builds a wide closure.
            let g = format!("{k}g");
            commands.push(format!(
                "FUN REC {k} int [{n}:int, {g}:(int -> int)] \
                 (if (lt {n} 1) ({g} 1) ({k} (sub {n} 1) [{y}:int] ({g} (add {y} 1))))"
            ));
            base = format!("({k} {} [{y}:int] (add {y} {base}))", self.hidden(1));
        }
        commands.push(format!(
            "FUN REC {f} int [{n}:int, {}] (if (lt {n} 1) {base} {step})",
            declared.join(", ")
        ));
        let arguments: Vec<_> = (0..count).map(|index| (index * index + 1).to_string()).collect();
        let call = format!("({f} {} {})", self.hidden(2), arguments.join(" "));
        commands.push(self.echo(&call));
        Some(commands.join("; "))
    }

    /// Functions nested a dozen deep, the innermost of which uses names from many levels.
    pub fn nested_functions(&mut self) -> Option<String> {
        let levels = if self.dialect.course_only { 3 } else { self.rng.usize(8..13) };
        let [f] = self.fresh(["f"]);
        let names: Vec<_> = (0..levels).map(|level| format!("{f}x{level}")).collect();
        let outer = self.int(0);
        let used = names.iter().filter(|_| self.rng.bool());
        let innermost = used.fold(outer, |sum, name| format!("(sub {name} {sum})"));
        if self.needs(&[Construct::Return, Construct::Variables]).is_some() && self.chance(50) {
            let (shared, owner) = (format!("{f}s"), self.rng.usize(..levels));
            let mut body =
                format!("SET {shared} (add {shared} 1); RETURN (add {shared} {innermost})");
            for (level, name) in names.iter().enumerate().rev() {
                if level == owner {
                    body = format!("VAR {shared} int; SET {shared} {name}; {body}");
                }
                let (inner, keyword) =
                    (format!("{f}f{level}"), if level > 0 { "RETURN" } else { "ECHO" });
                let call = format!("({inner} {})", self.hidden(level * level));
                let call = if self.chance(20) { format!("(add {call} {call})") } else { call };
                body = format!("FUN {inner} int [{name}:int] [ {body} ]; {keyword} {call}");
            }
            return Some(body);
        }
        self.needs(&[Construct::Lambdas, Construct::HigherOrder])?;
        let lambdas: String = names.iter().map(|name| format!("[{name}:int] ")).collect();
        let call = (0..levels).fold(format!("{lambdas}{innermost}"), |callee, level| {
            format!("({callee} {})", self.hidden(level * level))
        });
        Some(self.echo(&call))
    }

    /// A tail call that is given the address of a local, which must outlive the frame.
    pub fn tail_call_with_address(&mut self) -> Option<String> {
        self.needs(&[Construct::Recursion, Construct::Procedures, Construct::VarParameters])?;
        self.with_total(|this, total| {
            let [p, n, a, b, mine] = this.fresh(["p", "n", "a", "b", "mine"]);
            let passed = this.pick([(&mine, &a), (&a, &mine), (&b, &a)]);
            let after = this.pick([String::new(), String::new(), format!("; ECHO {mine}")]);
            Some(format!(
                "PROC REC {p} [{n}:int, var {a}:int, var {b}:int] \
                 [ VAR {mine} int; SET {mine} (add {a} {n}); SET {b} (add {b} {mine}); ECHO {a}; \
                 IF (lt {n} 1) [ ECHO {b} ] [ CALL {p} (sub {n} 1) (adr {}) (adr {}){after} ] ]; \
                 CALL {p} {} (adr {total}) (adr {total})",
                passed.0,
                passed.1,
                this.hidden(3)
            ))
        })
    }
}
