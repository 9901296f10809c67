//! The typing rules of APS3.

use super::syntax::{Block, Body, Command, Expr, Function, Type};
use super::{Outcome, bug, habit};

type Context = Vec<(String, Type)>;

/// `void`, `t` and `t+void`
enum Flow {
    Void,
    Returns(Type),
    MayReturn(Type),
}

pub fn program(program: &Block) -> Outcome<()> {
    let flow = block(program, &mut Vec::new(), false)?;
    require(matches!(flow, Flow::Void) || bug("program-may-return"), "the program returns")
}

fn require(condition: bool, message: &str) -> Outcome<()> {
    condition.then_some(()).ok_or_else(|| message.into())
}

fn same(one: &Type, other: &Type) -> bool {
    match (one, other) {
        (Type::Any, _) | (_, Type::Any) => true,
        (Type::Int | Type::Bool, Type::Int | Type::Bool) if bug("int-is-bool") => true,
        (Type::Vector(one), Type::Vector(other)) => same(one, other) || bug("all-vectors-equal"),
        (Type::Ref(one), Type::Ref(other)) => same(one, other),
        (Type::Ref(one), other) | (other, Type::Ref(one)) if bug("ref-is-ignored") => {
            same(one, other)
        }
        (Type::Function(from, to), Type::Function(other_from, other_to)) => {
            let same_parameters = from.len() == other_from.len()
                && from.iter().zip(other_from).all(|(one, other)| same(one, other));
            same_parameters && same(to, other_to) || bug("all-functions-equal")
        }
        _ => one == other || bug("all-types-equal"),
    }
}

/// Checks an expression, and compares its type unless the premise is `forgotten`.
fn expect(expected: &Type, value: &Expr, context: &Context, forgotten: bool) -> Outcome<()> {
    require(same(expected, &expr(value, context)?) || forgotten, "wrong type")
}

fn block(commands: &Block, context: &mut Context, leaks: bool) -> Outcome<Flow> {
    let names = context.len();
    let flow = sequence(commands, context);
    if !leaks && !bug("blocks-leak") {
        context.truncate(names);
    }
    flow
}

fn sequence(commands: &[Command], context: &mut Context) -> Outcome<Flow> {
    let [first, rest @ ..] = commands else { return Ok(Flow::Void) };
    let is_definition =
        matches!(first, Command::Const(..) | Command::Var(..) | Command::Function(_));
    match command(first, context)? {
        flow if rest.is_empty() => Ok(flow),
        Flow::Void if !is_definition && bug("one-statement-only") => Ok(Flow::Void),
        Flow::Void if is_definition && bug("definitions-need-void") => {
            require(matches!(sequence(rest, context)?, Flow::Void), "not void").map(|()| Flow::Void)
        }
        Flow::Void => sequence(rest, context),
        Flow::Returns(ty) => require(bug("dead-code"), "dead code").map(|()| Flow::Returns(ty)),
        Flow::MayReturn(ty) => match sequence(rest, context)? {
            Flow::Returns(last) if same(&ty, &last) || bug("early-return-type") => {
                Ok(Flow::Returns(last))
            }
            _ => Err("wrong end of sequence".into()),
        },
    }
}

fn command(command: &Command, context: &mut Context) -> Outcome<Flow> {
    match command {
        Command::Const(name, ty, value) => {
            context.extend(bug("constant-sees-itself").then(|| (name.clone(), ty.clone())));
            expect(ty, value, context, bug("constant-type"))?;
            context.push((name.clone(), ty.clone()));
        }
        Command::Var(name, ty) => {
            require(
                !matches!(ty, Type::Function(..)) || bug("function-variable"),
                "wrong variable",
            )?;
            context.push((name.clone(), Type::Ref(ty.clone().into())));
        }
        Command::Function(definition) => {
            let ty = function(definition, context)?;
            context
                .extend(definition.parameters.iter().filter(|_| bug("parameters-leak")).cloned());
            context.push((definition.name.clone(), ty));
        }
        Command::Echo(value) => expect(&Type::Int, value, context, bug("echo-type"))?,
        Command::Set(target, value) => {
            if let Expr::Name(name) = target {
                let is_variable = matches!(look_up(name, context)?, Type::Ref(_));
                require(is_variable || bug("set-constant") || habit("aps1-set"), "not a variable")?;
            }
            expect(&expr(target, context)?, value, context, bug("set-type"))?;
        }
        Command::If(condition, then, otherwise) => {
            expect(&Type::Bool, condition, context, bug("if-statement-condition"))?;
            let first = block(then, context, false)?;
            return if bug("second-block-unchecked") {
                Ok(first)
            } else {
                join(first, block(otherwise, context, false)?)
            };
        }
        Command::While(condition, body) => {
            expect(&Type::Bool, condition, context, bug("while-condition"))?;
            return match block(body, context, bug("while-leaks")) {
                _ if bug("while-block-unchecked") => Ok(Flow::Void),
                flow if bug("while-returns") => flow,
                flow => join(flow?, Flow::Void),
            };
        }
        Command::Call(name, arguments) => {
            let result = apply(look_up(name, context)?, arguments, context, bug("call-arguments"))?;
            require(same(&result, &Type::Void) || bug("call-of-function"), "not a procedure")?;
        }
        Command::Return(value) => return expr(value, context).map(Flow::Returns),
    }
    Ok(Flow::Void)
}

fn join(one: Flow, other: Flow) -> Outcome<Flow> {
    match (one, other) {
        (Flow::Void, Flow::Void) => Ok(Flow::Void),
        (Flow::Returns(one), Flow::Returns(other)) if same(&one, &other) => Ok(Flow::Returns(one)),
        (Flow::MayReturn(one), Flow::MayReturn(other)) if same(&one, &other) => {
            Ok(Flow::MayReturn(one))
        }
        (Flow::Void, Flow::Returns(_)) if bug("no-rule-if1") => Err("blocks differ".into()),
        (Flow::Void, Flow::Returns(ty) | Flow::MayReturn(ty))
        | (Flow::Returns(ty) | Flow::MayReturn(ty), Flow::Void) => Ok(Flow::MayReturn(ty)),
        _ => Err("blocks differ".into()),
    }
}

fn function(function: &Function, outer: &Context) -> Outcome<Type> {
    let Function { name, is_recursive, result, parameters, body } = function;
    let with_result = |result: Type| {
        Type::Function(parameters.iter().map(|it| it.1.clone()).collect(), result.into())
    };
    let mut context = if bug("body-sees-only-parameters") { Vec::new() } else { outer.clone() };
    context.extend(parameters.iter().cloned());
    if *is_recursive && !bug("rec-is-ignored") || bug("all-are-recursive") {
        context.push((name.clone(), with_result(result.clone())));
    }
    match body {
        _ if bug("bodies-unchecked") && !name.is_empty() => {}
        Body::Expr(body) if name.is_empty() => return expr(body, &context).map(with_result),
        Body::Expr(body) => expect(result, body, &context, bug("function-result"))?,
        Body::Block(body) => {
            let is_right = match block(body, &mut context, false)? {
                Flow::Void => *result == Type::Void || bug("return-is-optional"),
                _ if *result == Type::Void => bug("procedure-may-return"),
                Flow::Returns(ty) => same(result, &ty) || bug("return-type"),
                Flow::MayReturn(ty) => same(result, &ty) && bug("may-return-is-enough"),
            };
            require(is_right, "wrong block")?;
        }
    }
    Ok(with_result(result.clone()))
}

fn look_up(name: &str, context: &Context) -> Outcome<Type> {
    let binary = |operand: Type, result: Type| Type::Function(vec![operand; 2], result.into());
    let mut found = context.iter().filter(|binding| binding.0 == name);
    Ok(match (if bug("oldest-name-wins") { found.next() } else { found.next_back() }, name) {
        (Some(binding), _) => binding.1.clone(),
        (_, "true") if bug("true-is-int") => Type::Int,
        (_, "true" | "false") => Type::Bool,
        (_, "not") => Type::Function(vec![Type::Bool], Type::Bool.into()),
        (_, "and" | "or") => binary(Type::Bool, Type::Bool),
        (_, "eq") if bug("eq-takes-anything") => binary(Type::Any, Type::Bool),
        (_, "lt") if bug("lt-gives-int") => binary(Type::Int, Type::Int),
        (_, "eq" | "lt") => binary(Type::Int, Type::Bool),
        (_, "add" | "sub" | "mul" | "div") => binary(Type::Int, Type::Int),
        _ if bug("unknown-names") => Type::Any,
        _ => return Err(format!("unbound name {name}")),
    })
}

fn expr(value: &Expr, context: &Context) -> Outcome<Type> {
    match value {
        Expr::Number(_) => Ok(Type::Int),
        Expr::Name(name) => match look_up(name, context)? {
            Type::Ref(content) if !bug("no-rule-idr") => Ok(*content),
            ty => Ok(ty),
        },
        Expr::Address(name) => match look_up(name, context)? {
            ty @ Type::Ref(_) => Ok(ty),
            ty => {
                require(bug("address-of-constant"), "not a variable").map(|()| Type::Ref(ty.into()))
            }
        },
        Expr::If(parts) => {
            expect(&Type::Bool, &parts[0], context, bug("if-condition"))?;
            let ty = expr(&parts[1], context)?;
            expect(&ty, &parts[2], context, bug("if-branches"))?;
            if ty == Type::Any { expr(&parts[2], context) } else { Ok(ty) }
        }
        Expr::Lambda(lambda) => function(lambda, context),
        Expr::Apply(callee, arguments) => match &**callee {
            Expr::Name(name) if matches!(name.as_str(), "alloc" | "len" | "nth" | "vset") => {
                vector_primitive(name, arguments, context)
            }
            Expr::Name(name) if context.iter().all(|binding| binding.0 != *name) => apply(
                look_up(name, context)?,
                arguments,
                context,
                bug("operands") || bug("arguments"),
            ),
            _ => apply(expr(callee, context)?, arguments, context, bug("arguments")),
        },
    }
}

fn apply(callee: Type, arguments: &[Expr], context: &Context, forgotten: bool) -> Outcome<Type> {
    let Type::Function(parameters, result) = callee else {
        return require(callee == Type::Any, "not a function").map(|()| Type::Any);
    };
    require(parameters.len() == arguments.len() || bug("argument-count"), "wrong count")?;
    for (index, (parameter, argument)) in parameters.iter().zip(arguments).enumerate() {
        expect(parameter, argument, context, forgotten || index > 0 && bug("first-argument-only"))?;
    }
    Ok(*result)
}

fn vector_primitive(name: &str, operands: &[Expr], context: &Context) -> Outcome<Type> {
    let element = |vector| match expr(vector, context)? {
        Type::Vector(element) => Ok(*element),
        ty => require(ty == Type::Any || bug("anything-is-a-vector"), "not a vector")
            .map(|()| Type::Any),
    };
    match (name, operands) {
        ("alloc", [length]) => {
            expect(&Type::Int, length, context, bug("alloc-length"))?;
            Ok(Type::Vector(Box::new(if bug("alloc-of-int-only") { Type::Int } else { Type::Any })))
        }
        ("len", [vector]) => element(vector).map(|_| Type::Int),
        ("nth", [vector, index]) => {
            expect(&Type::Int, index, context, bug("index-type")).and(element(vector))
        }
        ("vset", [vector, index, value]) => {
            expect(&Type::Int, index, context, false)?;
            expect(&element(vector)?, value, context, false)?;
            let ty = Some(element(vector)?).filter(|ty| *ty != Type::Any);
            Ok(Type::Vector(ty.map_or_else(|| expr(value, context), Ok)?.into()))
        }
        _ => Err("wrong count".into()),
    }
}
