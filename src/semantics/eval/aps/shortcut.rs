//! A shortcut through the rules for integers, names, primitives and `SET`, for when nothing
//! records them.
//!
//! Most of a program's steps are in small expressions such as `(add (nth v i) 1)`. Those have no
//! effect, so their value can be tried with bare 64-bit integers and no copy of any other value.
//! Each becomes a Rust closure, made for its primitive and for the forms of its operands.
//!
//! Anything unusual gives `None`: an error, a large integer, a value that is no integer. The rules
//! then start from the beginning, so only they decide what such a case means.

use std::rc::Rc;

use super::code::{
    CommandKind, Expr, ExprKind, Other, Place, Primitive, Slot, Statement, Variable,
};
use super::value::{Value, Vector};

/// A larger expression is not tried as a whole, which bounds the work that may be done twice.
const MAX_STEPS: u64 = 31;

/// It takes the local slots of the running function, and its captured ones.
pub type Attempt<T> = dyn Fn(&[Value], &[Value]) -> Option<T>;
type Read = Rc<Attempt<i64>>;
type Write = Box<Attempt<()>>;

pub struct Shortcut<F> {
    /// How many steps the rules take for the same work.
    pub steps: u64,
    pub attempt: F,
}

pub type ReadShortcut = Shortcut<Read>;
pub type WriteShortcut = Shortcut<Write>;

#[derive(Clone, Copy)]
struct Name {
    is_local: bool,
    index: usize,
}

/// Evaluates `$body` with `$get` bound to a closure that gives the integer of `$operand`. The
/// closure has a type of its own for each form of operand, so it does not ask which at run time.
macro_rules! with_operand {
    ($operand:expr, $get:ident => $body:expr) => {
        if let Some(constant) = constant($operand) {
            let $get = move |_: &[Value], _: &[Value]| Some(constant);
            $body
        } else if let Some(name) = Name::of_expression($operand) {
            let $get = move |own: &[Value], outer: &[Value]| name.integer(own, outer);
            $body
        } else {
            let inner = Rc::clone(&$operand.shortcut.as_ref()?.attempt);
            let $get = move |own: &[Value], outer: &[Value]| inner(own, outer);
            $body
        }
    };
}

/// The shortcut for an expression whose operands already have theirs.
pub fn expression(kind: &ExprKind) -> Option<ReadShortcut> {
    let (steps, attempt) = match kind {
        ExprKind::Binary(operation) => {
            let [left, right] = &operation.operands;
            let steps = Some(1 + steps(left)? + steps(right)?).filter(|&it| it <= MAX_STEPS)?;
            (steps, binary(operation.primitive, left, right)?)
        }
        ExprKind::Other(other) => match &**other {
            Other::Unary(Primitive::Len, vector) => (2, length(Name::of_expression(vector)?)),
            _ => return None,
        },
        _ => return None,
    };
    Some(Shortcut { steps, attempt })
}

/// The shortcut for a `SET` of an integer. Its one effect comes last, when nothing can fail.
pub fn command(kind: &CommandKind) -> Option<WriteShortcut> {
    let CommandKind::Statement(Statement::Set(target, value)) = kind else { return None };
    let (target_steps, attempt) = match target {
        Place::Variable(x, _) => (0, set_variable(Name::of(x)?, value)?),
        Place::Element(element) => match (&element.vector, &element.index) {
            (Place::Variable(x, _), index) => {
                (steps(index)?, set_cell(Name::of(x)?, index, value)?)
            }
            (Place::Element(row), index) => {
                let Place::Variable(x, _) = &row.vector else { return None };
                let attempt = set_inner_cell(Name::of(x)?, &row.index, index, value)?;
                (steps(&row.index)? + steps(index)?, attempt)
            }
        },
    };
    Some(Shortcut { steps: 1 + steps(value)? + target_steps, attempt })
}

fn steps(operand: &Expr) -> Option<u64> {
    let is_leaf = constant(operand).is_some() || Name::of_expression(operand).is_some();
    if is_leaf { Some(1) } else { Some(operand.shortcut.as_ref()?.steps) }
}

fn constant(operand: &Expr) -> Option<i64> {
    match operand.kind {
        ExprKind::Small(small) => Some(small),
        ExprKind::Boolean(truth) => Some(truth.into()),
        _ => None,
    }
}

fn binary(primitive: Primitive, left: &Expr, right: &Expr) -> Option<Read> {
    match primitive {
        Primitive::Add => arithmetic(left, right, |a, b| Primitive::Add.apply_small(a, b)),
        Primitive::Sub => arithmetic(left, right, |a, b| Primitive::Sub.apply_small(a, b)),
        Primitive::Mul => arithmetic(left, right, |a, b| Primitive::Mul.apply_small(a, b)),
        Primitive::Div => arithmetic(left, right, |a, b| Primitive::Div.apply_small(a, b)),
        Primitive::Eq => arithmetic(left, right, |a, b| Primitive::Eq.apply_small(a, b)),
        Primitive::Lt => arithmetic(left, right, |a, b| Primitive::Lt.apply_small(a, b)),
        Primitive::Nth => nth(left, right),
        _ => None,
    }
}

fn arithmetic(
    left: &Expr,
    right: &Expr,
    apply: impl Fn(i64, i64) -> Option<i64> + 'static,
) -> Option<Read> {
    with_operand!(left, left => with_operand!(right, right => {
        Some(Rc::new(move |own, outer| apply(left(own, outer)?, right(own, outer)?)))
    }))
}

/// `(nth x index)` or `(nth (nth x row) index)`
fn nth(vector: &Expr, index: &Expr) -> Option<Read> {
    if let Some(name) = Name::of_expression(vector) {
        return with_operand!(index, index => Some(Rc::new(move |own, outer| {
            let index = index(own, outer)?;
            name.vector(own, outer, |vector| cell(vector, index, Value::small))
        })));
    }
    let ExprKind::Binary(inner) = &vector.kind else { return None };
    let [rows, row] = &inner.operands;
    let name = Name::of_expression(rows).filter(|_| inner.primitive == Primitive::Nth)?;
    with_operand!(row, row => with_operand!(index, index => Some(Rc::new(move |own, outer| {
        let (row, index) = (row(own, outer)?, index(own, outer)?);
        name.vector(own, outer, |rows| cell(rows, row, |it| cell(it, index, Value::small)))
    }))))
}

fn length(name: Name) -> Read {
    Rc::new(move |own, outer| name.vector(own, outer, |it| Some(as_vector(it)?.length() as i64)))
}

fn set_variable(name: Name, value: &Expr) -> Option<Write> {
    with_operand!(value, value => Some(Box::new(move |own, outer| {
        let small = value(own, outer)?;
        let Value::Address(address) = name.find(own, outer)? else { return None };
        address.set(Value::Small(small));
        Some(())
    })))
}

fn set_cell(name: Name, index: &Expr, value: &Expr) -> Option<Write> {
    with_operand!(index, index => with_operand!(value, value => Some(Box::new(move |own, outer| {
        let (index, small) = (index(own, outer)?, value(own, outer)?);
        name.vector(own, outer, |vector| store(vector, index, small))
    }))))
}

fn set_inner_cell(name: Name, row: &Expr, index: &Expr, value: &Expr) -> Option<Write> {
    with_operand!(row, row => with_operand!(index, index => with_operand!(value, value => {
        Some(Box::new(move |own, outer| {
            let (row, index, small) = (row(own, outer)?, index(own, outer)?, value(own, outer)?);
            name.vector(own, outer, |rows| cell(rows, row, |it| store(it, index, small)))
        }))
    })))
}

impl Name {
    fn of(x: &Variable) -> Option<Self> {
        match x.slot {
            Slot::Local(index) => Some(Self { is_local: true, index: index as usize }),
            Slot::Captured(index) => Some(Self { is_local: false, index: index as usize }),
            _ => None,
        }
    }

    fn of_expression(expression: &Expr) -> Option<Self> {
        if let ExprKind::Variable(x) = &expression.kind { Self::of(x) } else { None }
    }

    #[inline(always)]
    fn find<'v>(self, own: &'v [Value], outer: &'v [Value]) -> Option<&'v Value> {
        if self.is_local { own } else { outer }.get(self.index)
    }

    /// Its value, or the contents of its cell if it has one.
    #[inline(always)]
    fn integer(self, own: &[Value], outer: &[Value]) -> Option<i64> {
        match self.find(own, outer)? {
            Value::Small(small) => Some(*small),
            Value::Address(address) => address.small(),
            _ => None,
        }
    }

    /// Looks at the same, for a vector.
    #[inline(always)]
    fn vector<T>(
        self,
        own: &[Value],
        outer: &[Value],
        look: impl Fn(&Value) -> Option<T>,
    ) -> Option<T> {
        match self.find(own, outer)? {
            Value::Address(address) => address.inspect_vector(look),
            value => look(value),
        }
    }
}

#[inline(always)]
fn cell<T>(vector: &Value, index: i64, look: impl Fn(&Value) -> Option<T>) -> Option<T> {
    look(as_vector(vector)?.cells.try_borrow().ok()?.get(usize::try_from(index).ok()?)?)
}

#[inline(always)]
fn store(vector: &Value, index: i64, small: i64) -> Option<()> {
    let mut cells = as_vector(vector)?.cells.try_borrow_mut().ok()?;
    cells.get_mut(usize::try_from(index).ok()?)?.replace(Value::Small(small));
    Some(())
}

#[inline(always)]
fn as_vector(value: &Value) -> Option<&Vector> {
    if let Value::Vector(vector) = value { Some(vector) } else { None }
}
