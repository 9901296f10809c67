//! Simplifying one instruction, from what its operands are.

use crate::abi::exact;
use crate::compiler::ir::Arithmetic::{self, Add, Div, Mul, Rem, Sub};
use crate::compiler::ir::{
    Bits, Block, Callee, Comparison, Function, Mode, Op, POINTERS, Symbol, Value, Values,
};

pub enum Folded {
    Unchanged,
    /// It is now a simpler instruction.
    Rewritten,
    /// It is no longer needed.
    Into(Value),
}

/// Folds `value`, which is about to be appended to `block`.
pub fn fold(function: &mut Function, block: Block, value: Value) -> Folded {
    let (op, operands) = (function[value].op, function[value].operands.clone());
    let mut folder = Folder { function, block, value };
    match (op, &operands[..]) {
        (Op::Arithmetic(op, mode), &[a, b]) => folder.arithmetic(op, mode, a, b),
        // In an absolute value, the one number that has no opposite is negative anyway.
        (Op::Arithmetic(Sub, _), &[zero, a, guard])
            if let (Op::Compare(Comparison::Less | Comparison::LessOrEqual), tested) =
                folder.definition(guard)
                && tested == [a, zero]
                && folder.number(zero) == Some(0) =>
        {
            folder.rewrite(op, &[zero, a])
        }
        (Op::Bits(bits), &[a, b]) => folder.bits(bits, a, b),
        (Op::Compare(comparison), &[a, b]) => folder.compare(comparison, a, b),
        (Op::CompareExact(comparison), &[a, b])
            if a == b || folder.number(a).or(folder.number(b)).is_some() =>
        {
            folder.rewrite(Op::Compare(comparison), &[a, b])
        }
        (Op::Below, &[a, b]) if let (Some(a), Some(b)) = (folder.number(a), folder.number(b)) => {
            folder.constant(((a as u64) < b as u64).into())
        }
        (Op::Select, &[condition, a, b]) => match [condition, a, b].map(|v| folder.number(v)) {
            [Some(truth), ..] => Folded::Into(if truth != 0 { a } else { b }),
            [_, Some(1), Some(0)] => Folded::Into(condition),
            [_, Some(0), Some(1)] => {
                folder.rewrite(Op::Compare(Comparison::Equal), &[condition, a])
            }
            _ if a == b => Folded::Into(a),
            _ => Folded::Unchanged,
        },
        (Op::CheckIf(_), &[_, guard]) if folder.number(guard) == Some(0) => Folded::Into(guard),
        (Op::Check(_) | Op::CheckIf(_) | Op::Assume, &[condition, ..])
            if folder.number(condition) == Some(1) =>
        {
            Folded::Into(condition)
        }
        (Op::Length, &[vector]) => match folder.definition(vector) {
            (Op::NewVector(_), length) => Folded::Into(length[0]),
            (Op::Address(Symbol::UnsetVector), _) => folder.constant(0),
            _ => Folded::Unchanged,
        },
        (Op::Field(index), &[closure]) => match folder.definition(closure) {
            (Op::Closure(_), fields) => {
                fields.get(index as usize).map_or(Folded::Unchanged, |&field| Folded::Into(field))
            }
            _ => Folded::Unchanged,
        },
        (Op::Call { callee: Callee::Closure, tail }, _) => folder.call(tail, operands),
        _ => Folded::Unchanged,
    }
}

struct Folder<'f> {
    function: &'f mut Function,
    block: Block,
    value: Value,
}

impl Folder<'_> {
    fn number(&self, value: Value) -> Option<i64> {
        self.function.as_constant(value)
    }

    fn definition(&self, value: Value) -> (Op, &[Value]) {
        (self.function[value].op, &self.function[value].operands)
    }

    fn constant(&mut self, number: i64) -> Folded {
        Folded::Into(self.function.constant(number))
    }

    fn rewrite(&mut self, op: Op, operands: &[Value]) -> Folded {
        self.function.rewrite(self.value, op, operands);
        Folded::Rewritten
    }

    /// The call of a closure whose function is known is a direct call.
    fn call(&mut self, tail: bool, mut operands: Values) -> Folded {
        let closure = self.function[operands[0]].op;
        let Some(id) = closure.closure() else { return Folded::Unchanged };
        if closure.is_floating() {
            operands[0] = self.function.constant(0);
        }
        self.rewrite(Op::Call { callee: Callee::Direct(id), tail }, &operands)
    }

    fn arithmetic(&mut self, op: Arithmetic, mode: Mode, a: Value, b: Value) -> Folded {
        match (op, self.number(a), self.number(b)) {
            (_, Some(a), Some(b)) => match op.apply(a, b).and_then(|result| word(result, mode)) {
                Some(result) => self.constant(result),
                None => Folded::Unchanged,
            },
            (Add | Mul, Some(_), _) => self.rewrite(Op::Arithmetic(op, mode), &[b, a]),
            (Add | Sub, _, Some(0)) | (Mul | Div, _, Some(1)) => Folded::Into(a),
            (Mul, _, Some(0)) | (Rem, _, Some(1)) => self.constant(0),
            (Sub, _, Some(number)) => self.add_constant(mode, a, -i128::from(number)),
            (Add, _, Some(outer)) => match self.definition(a) {
                // The inner sum stays if it has a check to make.
                (Op::Arithmetic(Add, inner_mode), &[x, inner])
                    if let Some(inner) = self.number(inner)
                        && (inner_mode != Mode::Wrap || mode == Mode::Wrap)
                        && (!inner_mode.is_exact() || mode.is_exact()) =>
                {
                    self.add_constant(mode, x, i128::from(inner) + i128::from(outer))
                }
                _ => Folded::Unchanged,
            },
            (Sub, ..) if a == b => self.constant(0),
            (Sub, ..) => match self.rounded_down(b) {
                Some((dividend, divisor, division)) if dividend == a => {
                    self.rewrite(Op::Arithmetic(Rem, division), &[a, divisor])
                }
                _ => Folded::Unchanged,
            },
            _ => Folded::Unchanged,
        }
        .or_else(|| match self.rounded_down(self.value) {
            // It lies between zero and the dividend.
            Some(_) if mode == Mode::Checked => {
                self.rewrite(Op::Arithmetic(Mul, Mode::Fits), &[a, b])
            }
            _ => Folded::Unchanged,
        })
    }

    fn add_constant(&mut self, mode: Mode, a: Value, number: i128) -> Folded {
        let Some(number) = word(number, mode) else { return Folded::Unchanged };
        let mode = if mode.is_exact() { Mode::Exact } else { mode };
        let number = self.function.constant(number);
        self.rewrite(Op::Arithmetic(Add, mode), &[a, number])
    }

    /// Recognises `a / b * b`, with which a language without a remainder spells one.
    fn rounded_down(&self, product: Value) -> Option<(Value, Value, Mode)> {
        let (Op::Arithmetic(Mul, _), &[x, y]) = self.definition(product) else { return None };
        [(x, y), (y, x)].into_iter().find_map(|(quotient, factor)| {
            match self.definition(quotient) {
                (Op::Arithmetic(Div, mode), &[a, b]) if b == factor => Some((a, b, mode)),
                _ => None,
            }
        })
    }

    fn bits(&mut self, bits: Bits, a: Value, b: Value) -> Folded {
        let is_condition = |value| matches!(self.definition(value).0, Op::Compare(_));
        match (bits, self.number(a), self.number(b)) {
            (_, Some(a), Some(b)) => self.constant(bits.apply(a, b)),
            (_, Some(_), _) => self.rewrite(Op::Bits(bits), &[b, a]),
            (Bits::Or | Bits::Xor, _, Some(0)) => Folded::Into(a),
            (Bits::Xor, ..)
                if let (Op::Bits(Bits::Xor), &[x, mask]) = self.definition(a)
                    && mask == b =>
            {
                Folded::Into(x)
            }
            (Bits::And, _, Some(0)) => Folded::Into(b),
            (Bits::Or, _, Some(1)) if is_condition(a) => Folded::Into(b),
            (Bits::And, _, Some(1)) if is_condition(a) => Folded::Into(a),
            _ => Folded::Unchanged,
        }
    }

    fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Folded {
        let is_closure = |value| self.definition(value).0.closure().is_some();
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        match (self.number(a), self.number(b)) {
            (Some(a), Some(b)) => self.constant(comparison.apply(a, b).into()),
            _ if a == b => self.constant(comparison.apply(0, 0).into()),
            (Some(a), _) if is_closure(b) && !POINTERS.contains(&a) => {
                self.constant(comparison.apply(a, POINTERS.start).into())
            }
            (_, Some(b)) if is_closure(a) && !POINTERS.contains(&b) => {
                self.constant(comparison.apply(POINTERS.start, b).into())
            }
            (Some(_), _) if is_equality => self.rewrite(Op::Compare(comparison), &[b, a]),
            (_, Some(0)) if is_equality => self.compare_with_zero(comparison, a, b),
            _ => Folded::Unchanged,
        }
    }

    fn compare_with_zero(&mut self, comparison: Comparison, a: Value, zero: Value) -> Folded {
        match self.definition(a) {
            (Op::Compare(_) | Op::CompareExact(_), _) if comparison == Comparison::NotEqual => {
                Folded::Into(a)
            }
            (Op::Compare(inner), &[x, y]) => self.rewrite(Op::Compare(inner.opposite()), &[y, x]),
            (Op::CompareExact(inner), &[x, y]) => {
                self.rewrite(Op::CompareExact(inner.opposite()), &[y, x])
            }
            // Whatever its sign, a multiple of a power of two ends in zero bits.
            (Op::Arithmetic(Rem, mode), &[x, divisor])
                if let Some(divisor @ 2..) = self.number(divisor)
                    && divisor.count_ones() == 1
                    && !mode.is_exact() =>
            {
                let (mask, site) = (self.function.constant(divisor - 1), self.function[a].site);
                let low_bits =
                    self.function.append(self.block, Op::Bits(Bits::And), &[x, mask], site);
                self.rewrite(Op::Compare(comparison), &[low_bits, zero])
            }
            _ => Folded::Unchanged,
        }
    }
}

impl Folded {
    fn or_else(self, otherwise: impl FnOnce() -> Self) -> Self {
        if matches!(self, Self::Unchanged) { otherwise() } else { self }
    }
}

/// The word for a result, unless it is for the running program to make it, or to fail.
fn word(result: i128, mode: Mode) -> Option<i64> {
    match mode {
        Mode::Wrap => Some(result as i64),
        Mode::Checked | Mode::Fits | Mode::Natural => i64::try_from(result).ok(),
        Mode::Exact | Mode::ExactNatural => i64::try_from(result)
            .ok()
            .filter(|&word| (exact::SMALLEST..=exact::LARGEST).contains(&word)),
    }
}
