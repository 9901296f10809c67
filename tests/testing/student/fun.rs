//! An evaluator of Fun. It is eager and static, unless it has the habits `lazy` and `dynamic`.

use std::rc::Rc;

use super::syntax::Tokens;
use super::{Outcome, bug, habit};

enum Term {
    Number(i64),
    Name(String),
    Sum(Rc<Term>, Rc<Term>),
    Product(Rc<Term>, Rc<Term>),
    Let(String, Rc<Term>, Rc<Term>),
    Function(String, Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
}

#[derive(Clone)]
enum Value {
    Number(i64),
    Closure(String, Rc<Term>, Rc<Environment>),
    Delayed(Rc<Term>, Rc<Environment>),
}

type Environment = Vec<(String, Value)>;

pub fn run(text: &str) -> Outcome<i64> {
    number(&*sum(&mut Tokens::new(text))?, &Rc::default(), 0)
}

fn sum(tokens: &mut Tokens) -> Outcome<Rc<Term>> {
    let mut left = product(tokens)?;
    while tokens.eat("+") {
        left = Term::Sum(left, product(tokens)?).into();
    }
    Ok(left)
}

fn product(tokens: &mut Tokens) -> Outcome<Rc<Term>> {
    let mut left = atom(tokens)?;
    while !matches!(tokens.peek(0), "" | "+" | "*" | ")" | "in") {
        left = Term::Apply(left, atom(tokens)?).into();
    }
    if !tokens.eat("*") {
        return Ok(left);
    }
    Ok(Term::Product(left, if bug("no-precedence") { sum(tokens) } else { product(tokens) }?)
        .into())
}

fn atom(tokens: &mut Tokens) -> Outcome<Rc<Term>> {
    let term = match tokens.take()?.as_str() {
        "(" => return sum(tokens).and_then(|term| tokens.expect(")").map(|()| term)),
        "let" => {
            let (name, (), value) = (tokens.take()?, tokens.expect("=")?, sum(tokens)?);
            tokens.expect("in")?;
            Term::Let(name, value, sum(tokens)?)
        }
        "fn" => Term::Function(tokens.take()?, tokens.expect("⇒").and_then(|()| sum(tokens))?),
        word => word.parse().map_or_else(|_| Term::Name(word.into()), Term::Number),
    };
    Ok(term.into())
}

fn number(term: &Term, scope: &Rc<Environment>, depth: u32) -> Outcome<i64> {
    let Value::Number(number) = evaluate(term, scope, depth)? else {
        return Err("not a number".into());
    };
    Ok(number)
}

fn evaluate(term: &Term, scope: &Rc<Environment>, depth: u32) -> Outcome<Value> {
    let depth = if depth < 1000 { depth + 1 } else { return Err("stack overflow".into()) };
    let own_or_current = |own| if habit("dynamic") { scope.clone() } else { own };
    let bind = |outer: &Environment, name: &String, bound: &Rc<Term>| {
        let value = match habit("lazy") {
            true => Value::Delayed(bound.clone(), scope.clone()),
            false => evaluate(bound, scope, depth)?,
        };
        Ok::<_, String>(Rc::new([&outer[..], &[(name.clone(), value)]].concat()))
    };
    match term {
        Term::Number(number) => Ok(Value::Number(*number)),
        Term::Name(name) => {
            let mut found = scope.iter().filter(|binding| binding.0 == *name);
            let binding = if bug("oldest-name-wins") { found.next() } else { found.next_back() };
            match binding.ok_or("unbound name")?.1.clone() {
                Value::Delayed(term, own) => evaluate(&term, &own_or_current(own), depth),
                value => Ok(value),
            }
        }
        Term::Sum(a, b) => {
            Ok(Value::Number(number(a, scope, depth)?.wrapping_add(number(b, scope, depth)?)))
        }
        Term::Product(a, _) if bug("product-drops-operand") => evaluate(a, scope, depth),
        Term::Product(a, b) => {
            Ok(Value::Number(number(a, scope, depth)?.wrapping_mul(number(b, scope, depth)?)))
        }
        Term::Let(name, bound, body) => evaluate(body, &bind(scope, name, bound)?, depth),
        Term::Function(name, body) => Ok(Value::Closure(name.clone(), body.clone(), scope.clone())),
        Term::Apply(function, argument) => match evaluate(function, scope, depth)? {
            Value::Closure(name, body, own) => {
                evaluate(&body, &bind(&own_or_current(own), &name, argument)?, depth)
            }
            _ => Err("not a function".into()),
        },
    }
}
