//! Random terms of Exp and Fun.
//!
//! Terms follow simple types, so that most have a value under static scope, and draw on a handful
//! of names, so that dynamic scope finds another binding more often than none. Now and then a
//! part is wrong or endless, which only a lazy semantics may get past. For somebody's
//! evaluator, terms keep to the grammar of the notes, without the forms of SML.

use fastrand::Rng;

use super::Dialect;
use crate::abi::exact;
use crate::front::fun;
use crate::internal::InternalError;
use crate::settings::Integers;
use crate::text::source::Source;

pub fn term(
    rng: &mut Rng,
    dialect: &Dialect,
    has_functions: bool,
) -> Result<String, InternalError> {
    let mistake_percent = if dialect.course_only { 0 } else { [0, 0, 1, 4][rng.usize(..4)] };
    let (depth, is_function) = (rng.u32(2..5), has_functions && rng.u8(..30) == 0);
    let is_function = is_function && !dialect.course_only;
    let mut generator =
        Generator { rng, dialect, has_functions, mistake_percent, scope: Vec::new() };
    let draft = generator.program(if is_function { Type::Unary } else { Type::Number }, depth);
    let program = fun::syntax::parse(&Source::new("draft.fun", &draft)).map_err(|error| {
        InternalError::new(format!("a generated term is refused: {}\n{draft}", error.message))
    })?;
    Ok(fun::format::program(&program, ""))
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// From a number to a number.
    Unary,
    /// From a number to a unary function.
    Binary,
    /// From a unary function to a number.
    Consumer,
    /// From a unary function to another, like a Church numeral.
    Transformer,
}

impl Type {
    /// Each function type, with its parameter and its result.
    const ARROWS: [(Self, Self, Self); 4] = [
        (Self::Unary, Self::Number, Self::Number),
        (Self::Binary, Self::Number, Self::Unary),
        (Self::Consumer, Self::Unary, Self::Number),
        (Self::Transformer, Self::Unary, Self::Unary),
    ];

    /// A name mostly keeps its type, so that dynamic scope does not always go wrong.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Number => &["x", "y", "z"],
            Self::Unary => &["f", "g"],
            Self::Binary => &["b"],
            Self::Consumer => &["k"],
            Self::Transformer => &["t", "u"],
        }
    }
}

struct Generator<'a> {
    rng: &'a mut Rng,
    dialect: &'a Dialect,
    has_functions: bool,
    /// The percentage of subterms that are wrong on purpose.
    mistake_percent: u32,
    scope: Vec<(&'static str, Type)>,
}

impl Generator<'_> {
    fn program(&mut self, ty: Type, depth: u32) -> String {
        let mut declarations = String::new();
        for _ in 0..self.rng.u32(..4) {
            let ty = self.any_type();
            let (value, name) = (self.term(ty, 2), self.name(ty));
            declarations += &match self.dialect.course_only {
                true => format!("let {name} = {value} in "),
                false => format!("val {name} = {value}; "),
            };
            self.scope.push((name, ty));
        }
        let mut body = self.term(ty, depth);
        if ty == Type::Number {
            for (name, ty) in self.scope.clone() {
                body += &format!(" + {}", self.usage(name, ty));
            }
        }
        declarations + &body
    }

    fn term(&mut self, ty: Type, depth: u32) -> String {
        if self.rng.u32(..100) < self.mistake_percent {
            return self.mistake();
        }
        let arrows = Type::ARROWS.iter().filter(|arrow| arrow.2 == ty && self.has_functions);
        let arrow = self.rng.choice(arrows.collect::<Vec<_>>());
        let Some(inner) = depth.checked_sub(1) else { return self.leaf(ty) };
        match (self.rng.u32(..100), arrow) {
            (0..22, _) => {
                let bound = self.any_type();
                let (value, name) = (self.term(bound, inner.min(2)), self.name(bound));
                let body = self.under(name, bound, |this| this.body(name, bound, ty, inner));
                match self.rng.u8(..5) {
                    0 if !self.dialect.course_only => {
                        format!("let val {name} = {value} in {body} end")
                    }
                    _ => format!("(let {name} = {value} in {body})"),
                }
            }
            (22..60, Some(&(function, parameter, _))) => {
                let function_depth = self.rng.u32(..=inner);
                format!("({} {})", self.term(function, function_depth), self.term(parameter, inner))
            }
            (22..92, _) if ty == Type::Number => {
                let operator = if self.rng.u8(..3) == 0 { '*' } else { '+' };
                format!("({} {operator} {})", self.term(ty, inner), self.term(ty, inner))
            }
            (22..92, _) => self.function(ty, depth),
            _ => self.leaf(ty),
        }
    }

    /// A term that most often depends on the name just bound, since a result is only one number.
    fn body(&mut self, name: &str, bound: Type, ty: Type, depth: u32) -> String {
        match ty {
            Type::Number if self.rng.bool() => {
                format!("{} + {}", self.term(ty, depth), self.usage(name, bound))
            }
            _ => self.term(ty, depth),
        }
    }

    /// A name, applied until it gives a number.
    fn usage(&mut self, name: &str, ty: Type) -> String {
        match Type::ARROWS.iter().find(|arrow| arrow.0 == ty) {
            Some(&(_, Type::Number, result)) => {
                let applied = format!("{name} {}", self.leaf(Type::Number));
                self.usage(&applied, result)
            }
            Some(&(_, _, result)) => self.usage(&format!("{name} (fn x => x + 1)"), result),
            None => name.into(),
        }
    }

    fn leaf(&mut self, ty: Type) -> String {
        let is_visible = |name| {
            self.scope.iter().rfind(|bound| bound.0 == name).is_some_and(|bound| bound.1 == ty)
        };
        let names: Vec<_> =
            self.scope.iter().map(|bound| bound.0).filter(|&name| is_visible(name)).collect();
        match self.rng.choice(names) {
            Some(name) if self.rng.u8(..5) > 0 => name.into(),
            _ => self.function(ty, 1),
        }
    }

    /// A `fn`, or a literal if the type is not that of a function.
    fn function(&mut self, ty: Type, depth: u32) -> String {
        let Some(&(_, parameter, result)) = Type::ARROWS.iter().find(|arrow| arrow.0 == ty) else {
            return self.number();
        };
        if ty == Type::Transformer && self.rng.bool() {
            let times = self.rng.usize(..5);
            let head = if self.dialect.course_only { "fn f => fn x =>" } else { "fn f x =>" };
            return format!("({head} {}x{})", "f (".repeat(times), ")".repeat(times));
        }
        let name = self.name(parameter);
        let depth = depth - u32::from(depth > 1 || self.rng.bool());
        format!(
            "(fn {name} => {})",
            self.under(name, parameter, |this| this.body(name, parameter, result, depth))
        )
    }

    fn mistake(&mut self) -> String {
        match self.rng.u8(..if self.has_functions { 6 } else { 1 }) {
            0 => "w".into(),
            1 => "((fn x => x x) (fn x => x x))".into(),
            2 => format!("({} {})", self.leaf(Type::Number), self.term(Type::Number, 1)),
            3 => self.leaf(Type::Unary),
            4 => self.leaf(Type::Number),
            _ => "((fn f => f f) (fn g => g))".into(),
        }
    }

    fn number(&mut self) -> String {
        let is_exact = self.dialect.settings.integers == Integers::Exact;
        if self.dialect.course_only || self.rng.u32(..100) >= if is_exact { 30 } else { 4 } {
            return self.rng.u8(..10).to_string();
        }
        let largest = if is_exact { exact::LARGEST } else { i64::MAX } as u128;
        let beyond = if is_exact { [1 << 64, u128::MAX, largest + 2] } else { [1 << 31; 3] };
        let edges =
            [largest, largest / 2 + 1, largest.isqrt() + 1, 1 << 32].into_iter().chain(beyond);
        let edge = self.rng.choice(edges.collect::<Vec<_>>()).unwrap_or(largest);
        (edge - self.rng.u128(..3)).to_string()
    }

    fn any_type(&mut self) -> Type {
        match self.rng.usize(..10) {
            roll @ 0..4 if self.has_functions => Type::ARROWS[roll].0,
            4 if self.has_functions => Type::Unary,
            _ => Type::Number,
        }
    }

    fn name(&mut self, ty: Type) -> &'static str {
        let like =
            if self.rng.u32(..100) < 2 * self.mistake_percent { self.any_type() } else { ty };
        like.names()[self.rng.usize(..like.names().len())]
    }

    fn under(
        &mut self,
        name: &'static str,
        ty: Type,
        write: impl FnOnce(&mut Self) -> String,
    ) -> String {
        self.scope.push((name, ty));
        let text = write(self);
        self.scope.pop();
        text
    }
}
