//! Expressions of a given type, and the places that `SET` and `adr` take.

use super::scope::Role;
use super::types::Type;
use super::{Construct, Generator};
use crate::fault::Fault;

impl Generator {
    pub(super) fn expr(&mut self, ty: &Type, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.chance(12)) else {
            return self.leaf(ty);
        };
        let text = self.one_of(&[
            (48, &|this| this.operation(ty, depth)),
            (22, &|this| this.call_returning(ty, depth)),
            (12, &|this| this.element(ty, depth)),
            (8, &|this| this.recall(ty)),
            (8, &|this| {
                let (then, otherwise) = (this.expr(ty, depth), this.expr(ty, depth / 2));
                Some(format!("(if {} {then} {otherwise})", this.bool(depth.max(1))))
            }),
            (3, &|this| this.call_of_expression(ty, depth)),
        ]);
        let text = text.unwrap_or_else(|| self.leaf(ty));
        // A second copy of a lambda would define its parameters a second time.
        if text.len() < 50 && !text.contains('[') {
            self.scope.remember(&text, ty);
        }
        text
    }

    pub(super) fn int(&mut self, depth: u32) -> String {
        self.expr(&Type::Int, depth)
    }

    pub(super) fn bool(&mut self, depth: u32) -> String {
        self.expr(&Type::Bool, depth)
    }

    pub(super) fn leaf(&mut self, ty: &Type) -> String {
        let named = self.find(|binding| binding.ty == *ty && binding.is_value());
        match (named, ty) {
            (Some(binding), _) if self.chance(80) => binding.name,
            (_, Type::Int) if self.chance(30) => self.hidden_number(),
            (_, Type::Int) => self.number().to_string(),
            (_, Type::Bool) if self.chance(65) => self.comparison(0),
            (_, Type::Bool) => self.rng.bool().to_string(),
            (Some(binding), _) if !self.has(Construct::Vset) => binding.name,
            (_, Type::Vector(element)) => self.new_vector(element, 0),
            (_, Type::Function(signature)) => self.function_value(signature, 1),
        }
    }

    fn operation(&mut self, ty: &Type, depth: u32) -> Option<String> {
        match ty {
            Type::Int => self.arithmetic(depth),
            Type::Bool => Some(match self.rng.u32(..100) {
                0..60 => self.comparison(depth),
                60..72 => format!("(not {})", self.bool(depth)),
                _ => format!(
                    "({} {} {})",
                    self.pick(["and", "or"]),
                    self.bool(depth),
                    self.bool(depth)
                ),
            }),
            Type::Vector(element) if self.has(Construct::Vset) && self.chance(40) => {
                let vector = self.expr(ty, depth);
                Some(format!(
                    "(vset {vector} {} {})",
                    self.index(&vector),
                    self.expr(element, depth)
                ))
            }
            Type::Vector(element) => Some(self.new_vector(element, depth)),
            Type::Function(signature) => Some(self.function_value(signature, depth + 1)),
        }
    }

    fn arithmetic(&mut self, depth: u32) -> Option<String> {
        self.one_of(&[
            (50, &|this| {
                let operator = this.pick(["add", "add", "sub", "sub", "mul"]);
                Some(format!("({operator} {})", this.operands(depth, depth)))
            }),
            (20, &|this| {
                let operator = this.pick(["add", "sub", "mul"]);
                let (operand, constant) = (this.int(depth), this.number());
                Some(match this.rng.bool() {
                    true => format!("({operator} {operand} {constant})"),
                    false => format!("({operator} {constant} {operand})"),
                })
            }),
            (7, &|this| Some(format!("(div {} {})", this.int(depth), this.divisor()))),
            (4, &|this| Some(format!("(div {})", this.operands(depth, depth)))),
            (6, &|this| {
                let dividend = this.int(0);
                let divisor =
                    if this.chance(70) { this.divisor().to_string() } else { this.int(0) };
                Some(this.remainder(&dividend, &divisor))
            }),
            (5, &|this| {
                let vector = this.find(|binding| binding.ty.element().is_some())?;
                Some(format!("(len {})", this.expr(&vector.ty, depth / 2)))
            }),
            (8, &|this| this.guarded(depth)),
        ])
    }

    /// APS has no remainder, so programs spell it out. A few here only look like one.
    pub(super) fn remainder(&mut self, dividend: &str, divisor: &str) -> String {
        let quotient = format!("(div {dividend} {divisor})");
        match self.rng.u32(..100) {
            0..4 => format!("(sub {} (mul {divisor} {quotient}))", self.int(0)),
            4..8 => format!("(sub {dividend} (mul {} {quotient}))", self.int(0)),
            8..40 => format!("(sub {dividend} (mul {quotient} {divisor}))"),
            _ => format!("(sub {dividend} (mul {divisor} {quotient}))"),
        }
    }

    pub(super) fn comparison(&mut self, depth: u32) -> String {
        format!("({} {})", self.pick(["lt", "lt", "eq"]), self.operands(depth, depth / 2))
    }

    /// Two integers that are seldom the same text, which would mostly fold away.
    fn operands(&mut self, left_depth: u32, right_depth: u32) -> String {
        let (left, right) = (self.int(left_depth), self.int(right_depth));
        let right = if left == right && self.chance(85) { self.hidden_number() } else { right };
        format!("{left} {right}")
    }

    /// A cell of a vector in scope, or of one made on the spot.
    fn element(&mut self, ty: &Type, depth: u32) -> Option<String> {
        let cell = self.cell_of_vector(ty)?;
        if self.chance(85) {
            return Some(cell);
        }
        let vector = self.expr(&Type::vector(ty.clone()), depth);
        Some(format!("(nth {vector} {})", self.index(&vector)))
    }

    /// A variable or a cell of a vector, of this type.
    pub(super) fn place(&mut self, ty: &Type) -> Option<String> {
        self.one_of(&[(3, &|this| this.variable(ty)), (2, &|this| this.cell_of_vector(ty))])
    }

    /// A place for `adr`. Only APS3 lets it be a cell, and even there no rule evaluates that.
    pub(super) fn addressable(&mut self, ty: &Type) -> Option<String> {
        if self.has(Construct::CellAddresses) { self.place(ty) } else { self.variable(ty) }
    }

    pub(super) fn variable(&mut self, ty: &Type) -> Option<String> {
        Some(self.find(|binding| binding.role == Role::Cell && binding.ty == *ty)?.name)
    }

    fn cell_of_vector(&mut self, ty: &Type) -> Option<String> {
        let levels = |vector: &Type| {
            std::iter::successors(vector.element(), |row| row.element()).position(|one| one == ty)
        };
        let root = self.find(|binding| levels(&binding.ty).is_some())?;
        let cell = |vector: String, _| format!("(nth {vector} {})", self.index(&vector));
        Some((0..=levels(&root.ty)?).fold(root.name, cell))
    }

    /// An index that is likely to be valid: nearly every vector has two cells or more.
    pub(super) fn index(&mut self, vector: &str) -> String {
        let is_name = !vector.starts_with('(');
        if is_name && self.goal == Some(Fault::IndexOutOfBounds) && self.chance(6) {
            let far = self.large_number();
            return [format!("(len {vector})"), self.hidden(-1), self.hidden(far)]
                [self.rng.usize(..3)]
            .clone();
        }
        let role = Role::IndexOf(vector.into());
        let index = self.one_of(&[
            (150, &|this| Some(this.find(|binding| binding.role == role)?.name)),
            (12, &|this| is_name.then(|| format!("(sub (len {vector}) {})", this.pick([1, 1, 2])))),
            (15, &|this| {
                let index = this.rng.u8(..2);
                Some(this.hidden(index))
            }),
            (4, &|this| Some(format!("(if {} 0 1)", this.bool(1)))),
            (4, &|this| {
                let any = this.find(|binding| is_name && binding.ty == Type::Int)?;
                Some(this.remainder(&any.name, &format!("(len {vector})")))
            }),
            (6, &|this| {
                let tracer = this.find(|binding| binding.name.starts_with("say"))?;
                Some(format!("({} {})", tracer.name, this.rng.u8(..2)))
            }),
            (30, &|this| Some(this.rng.u8(..2).to_string())),
        ]);
        index.unwrap_or_default()
    }

    /// A vector with its rows set; for the course, with every cell set.
    fn new_vector(&mut self, element: &Type, depth: u32) -> String {
        let must_fill = self.dialect.course_only
            || element.element().is_some() && !self.risks(Fault::UnsetVector);
        let (length, filled) =
            if must_fill { (2, 2) } else { (self.length(), self.rng.usize(..3)) };
        let mut vector = format!("(alloc {})", self.hidden(length));
        if self.has(Construct::Vset) {
            for index in 0..filled.min(length) {
                vector = format!("(vset {vector} {index} {})", self.expr(element, depth / 2));
            }
        }
        vector
    }

    /// Lengths on both sides of a word of `bool`s and of an unrolled loop's stride.
    pub(super) fn length(&mut self) -> usize {
        match self.rng.u32(..100) {
            0..2 => 1,
            2..75 => self.rng.usize(2..7),
            _ if self.dialect.course_only => 3,
            75..95 => self.rng.usize(7..18),
            _ => self.rng.usize(30..36),
        }
    }
}
