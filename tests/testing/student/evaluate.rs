//! The evaluation rules of APS3, with an environment and a memory.

use std::rc::Rc;

use super::syntax::{Block, Body, Command, Expr, Function, Type};
use super::{Outcome, bug, habit, hang};

#[derive(Clone)]
enum Value {
    Unset,
    Int(i64),
    Address(usize),
    /// The address of its length, which its cells follow.
    Vector(usize),
    Closure(Rc<Function>, Rc<Environment>),
}

type Environment = Vec<(String, Value)>;

#[derive(Default)]
struct Machine {
    memory: Vec<Value>,
    output: Vec<i64>,
    depth: usize,
    iterations: usize,
}

pub fn program(program: &Block) -> Outcome<Vec<i64>> {
    let mut machine = Machine::default();
    machine.commands(program, &mut Vec::new())?;
    Ok(machine.output)
}

fn look_up(name: &str, environment: &Environment) -> Outcome<Value> {
    let mut found = environment.iter().filter(|binding| binding.0 == name);
    match (if bug("oldest-name-wins") { found.next() } else { found.next_back() }, name) {
        (Some(binding), _) => Ok(binding.1.clone()),
        (None, "true" | "false") => {
            Ok(Value::Int(((name == "true") != bug("booleans-swapped")).into()))
        }
        _ => Err(format!("unbound name {name}")),
    }
}

impl Machine {
    fn commands(&mut self, block: &Block, scope: &mut Environment) -> Outcome<Option<Value>> {
        let mut result = None;
        for command in block {
            let returned = self.command(command, scope)?;
            let is_statement =
                !matches!(command, Command::Const(..) | Command::Var(..) | Command::Function(_));
            match returned {
                Some(Value::Int(0)) if bug("zero-is-no-return") => {}
                Some(_) if bug("return-goes-on") => result = returned,
                Some(_) => return Ok(returned),
                None if is_statement && bug("one-statement-only") => break,
                None => {}
            }
        }
        Ok(result)
    }

    fn block(
        &mut self,
        block: &Block,
        scope: &mut Environment,
        leaks: bool,
    ) -> Outcome<Option<Value>> {
        let (names, before) =
            (scope.len(), bug("block-restores-memory").then(|| self.memory.clone()));
        let result = self.commands(block, scope)?;
        if !leaks && !bug("blocks-leak") {
            scope.truncate(names);
        }
        if let Some(before) = before {
            self.memory[..before.len()].clone_from_slice(&before);
        }
        Ok(result)
    }

    fn command(&mut self, command: &Command, scope: &mut Environment) -> Outcome<Option<Value>> {
        match command {
            Command::Const(name, _, Expr::Name(other)) if bug("constant-aliases-variable") => {
                scope.push((name.clone(), look_up(other, scope)?));
            }
            Command::Const(name, _, value) => {
                let value = self.expr(value, scope)?;
                scope.push((name.clone(), self.copied_if(bug("constant-copies-vector"), value)));
            }
            Command::Var(name, _) if bug("var-reuses-address") && look_up(name, scope).is_ok() => {}
            Command::Var(name, _) => {
                scope.push((name.clone(), Value::Address(self.store(Value::Unset))))
            }
            Command::Function(function) => {
                scope.push((function.name.clone(), self.close(function, scope)))
            }
            Command::Echo(value) => {
                let value = self.int(value, scope)?;
                if !(bug("echo-skips-zero") && value == 0) {
                    self.output.push(if bug("echo-drops-sign") { value.abs() } else { value });
                }
            }
            Command::Set(target, value) => {
                let early =
                    bug("target-before-value").then(|| self.place(target, scope)).transpose()?;
                let value = self.expr(value, scope)?;
                let address = early.map_or_else(|| self.place(target, scope), Ok)?;
                if !bug("set-only-once") || matches!(self.memory[address], Value::Unset) {
                    self.memory[address] = value;
                }
            }
            Command::If(condition, then, otherwise) => {
                let is_true = (self.int(condition, scope)? != 0) != bug("if-statement-inverted");
                let result =
                    self.block(if is_true { then } else { otherwise }, scope, bug("if-leaks"))?;
                return Ok(result.filter(|_| !bug("if-drops-return")));
            }
            Command::While(condition, body) => return self.repeat(condition, body, scope),
            Command::Call(name, arguments) => {
                drop(self.apply(look_up(name, scope)?, arguments, scope)?)
            }
            Command::Return(value) => return self.expr(value, scope).map(Some),
        }
        Ok(None)
    }

    fn repeat(
        &mut self,
        condition: &Expr,
        body: &Block,
        scope: &mut Environment,
    ) -> Outcome<Option<Value>> {
        let mut skips_test = bug("do-while");
        while std::mem::take(&mut skips_test) || self.int(condition, scope)? != 0 {
            self.iterations += 1;
            if bug("while-hangs") {
                hang();
            } else if self.iterations > 5000 {
                return Err("too many iterations".into());
            }
            let result = self.block(body, scope, bug("while-leaks"))?;
            if result.is_some() && !bug("loop-ignores-return") || bug("while-runs-once") {
                return Ok(result);
            }
        }
        Ok(None)
    }

    fn place(&mut self, target: &Expr, scope: &Environment) -> Outcome<usize> {
        match target {
            Expr::Apply(_, operands)
                if bug("no-nested-targets") && matches!(operands[0], Expr::Apply(..)) =>
            {
                Err("not a target".into())
            }
            Expr::Apply(_, operands) => {
                let (vector, index) =
                    (self.expr(&operands[0], scope)?, self.expr(&operands[1], scope)?);
                self.cell(&vector, &index)
            }
            Expr::Name(name) => match look_up(name, scope)? {
                Value::Address(address) => Ok(address),
                _ => Err("not a variable".into()),
            },
            _ => Err("not a target".into()),
        }
    }

    fn cell(&self, vector: &Value, index: &Value) -> Outcome<usize> {
        let (&Value::Vector(start), &Value::Int(index)) = (vector, index) else {
            return Err("not a vector".into());
        };
        let address = start as i64 + index + i64::from(!bug("cell-zero-is-length"));
        let is_valid =
            index >= i64::from(bug("index-from-one")) && (address as usize) < self.memory.len();
        is_valid.then_some(address as usize).ok_or("bad index".into())
    }

    fn store(&mut self, value: Value) -> usize {
        self.memory.push(value);
        self.memory.len() - 1
    }

    fn copied_if(&mut self, condition: bool, value: Value) -> Value {
        let Value::Vector(start) = value else { return value };
        let (true, Value::Int(length)) = (condition, self.memory[start].clone()) else {
            return value;
        };
        let copy = self.memory.len();
        self.memory.extend_from_within(start..copy.min(start + length as usize + 1));
        Value::Vector(copy)
    }

    fn close(&mut self, function: &Rc<Function>, scope: &Environment) -> Value {
        let mut captured = scope.clone();
        for (_, value) in captured.iter_mut().filter(|_| bug("closure-copies-variables")) {
            if let Value::Address(address) = *value {
                *value = Value::Address(self.store(self.memory[address].clone()));
            }
        }
        Value::Closure(function.clone(), captured.into())
    }

    fn int(&mut self, expr: &Expr, scope: &Environment) -> Outcome<i64> {
        let Value::Int(value) = self.expr(expr, scope)? else { return Err("not a number".into()) };
        Ok(value)
    }

    fn expr(&mut self, expr: &Expr, scope: &Environment) -> Outcome<Value> {
        match expr {
            Expr::Number(number) => Ok(Value::Int(*number)),
            Expr::Name(name) => match look_up(name, scope)? {
                Value::Address(address) => Ok(self.memory[address].clone()),
                value => Ok(value),
            },
            Expr::Address(name) if bug("adr-copies") => {
                let value = self.expr(&Expr::Name(name.clone()), scope)?;
                Ok(Value::Address(self.store(value)))
            }
            Expr::Address(name) => look_up(name, scope),
            Expr::If(parts) => {
                let is_true = self.int(&parts[0], scope)? != 0 || bug("if-always-first");
                if bug("if-evaluates-both") {
                    self.expr(&parts[if is_true { 2 } else { 1 }], scope)?;
                }
                self.expr(&parts[if is_true != bug("if-inverted") { 1 } else { 2 }], scope)
            }
            Expr::Lambda(function) => Ok(self.close(function, scope)),
            Expr::Apply(callee, arguments) => match &**callee {
                Expr::Name(name) if look_up(name, scope).is_err() => {
                    self.primitive(name, arguments, scope)
                }
                Expr::Apply(..) | Expr::If(_) if bug("only-names-are-applied") => {
                    Err("not a name".into())
                }
                _ => {
                    let callee = self.expr(callee, scope)?;
                    self.apply(callee, arguments, scope)?.ok_or("no value returned".into())
                }
            },
        }
    }

    fn all(&mut self, exprs: &[Expr], scope: &Environment, backward: bool) -> Outcome<Vec<Value>> {
        let mut values = vec![Value::Unset; exprs.len()];
        for step in 0..exprs.len() {
            let index =
                if backward || bug("right-to-left") { exprs.len() - 1 - step } else { step };
            values[index] = self.expr(&exprs[index], scope)?;
        }
        Ok(values)
    }

    fn apply(
        &mut self,
        callee: Value,
        arguments: &[Expr],
        caller: &Environment,
    ) -> Outcome<Option<Value>> {
        let Value::Closure(function, captured) = &callee else {
            return Err("not a function".into());
        };
        let is_dynamic = bug("dynamic-scope")
            || bug("dynamic-procedures") && function.result == Type::Void
            || bug("dynamic-lambdas") && function.name.is_empty();
        let mut scope = if is_dynamic { caller.clone() } else { (**captured).clone() };
        let outer = if bug("arguments-in-closure") { &scope } else { caller };
        let mut values = self.all(arguments, outer, bug("arguments-right-to-left"))?;
        if bug("arguments-reversed") {
            values.reverse();
        }
        let mut copies = Vec::new();
        for ((name, _), mut value) in function.parameters.iter().zip(values) {
            if let (&Value::Address(address), true) = (&value, bug("copy-in-copy-out")) {
                copies.push((address, self.store(self.memory[address].clone())));
                value = Value::Address(self.memory.len() - 1);
            }
            scope.push((name.clone(), self.copied_if(bug("call-copies-vector"), value)));
        }
        if function.is_recursive && !bug("rec-is-ignored") || bug("all-are-recursive") {
            scope.push((function.name.clone(), callee.clone()));
        }
        let before = (bug("functions-lose-effects") && function.result != Type::Void)
            .then(|| self.memory.clone());
        self.depth += 1;
        let result = match &function.body {
            _ if self.depth > 300 => return Err("stack overflow".into()),
            Body::Expr(body) => Some(self.expr(body, &scope)?),
            Body::Block(body) => self.block(body, &mut scope, false)?,
        };
        self.depth -= 1;
        for (original, copy) in copies {
            self.memory[original] = self.memory[copy].clone();
        }
        if let Some(before) = before {
            self.memory[..before.len()].clone_from_slice(&before);
        }
        Ok(result)
    }

    fn primitive(&mut self, name: &str, operands: &[Expr], scope: &Environment) -> Outcome<Value> {
        if matches!(name, "and" | "or") {
            let first = self.int(&operands[0], scope)?;
            let is_decided = (first != 0) == (name == "or" || bug("and-is-or"));
            let second =
                if is_decided && !habit("strict") { first } else { self.int(&operands[1], scope)? };
            return Ok(Value::Int(if is_decided { first } else { second }));
        }
        let values = self.all(operands, scope, bug("operands-right-to-left"))?;
        match (name, &values[..]) {
            ("not", &[Value::Int(a)]) => {
                Ok(Value::Int(if bug("not-does-nothing") { a } else { 1 - a }))
            }
            (_, &[Value::Int(a), Value::Int(b)]) => arithmetic(name, a, b).map(Value::Int),
            ("alloc", &[Value::Int(length @ 1..10_000)]) => {
                let start = self.store(Value::Int(length));
                let reserved = length as usize - usize::from(bug("alloc-is-short"));
                self.memory.extend(vec![Value::Unset; reserved]);
                Ok(Value::Vector(start))
            }
            ("len", &[Value::Vector(start)]) => match self.memory[start] {
                Value::Int(length) => Ok(Value::Int(length + i64::from(bug("len-is-one-more")))),
                _ => Err("not a length".into()),
            },
            ("nth", [vector, index]) => Ok(self.memory[self.cell(vector, index)?].clone()),
            ("vset", [vector, index, value]) => {
                let address = self.cell(vector, index)?;
                self.memory[address] = value.clone();
                Ok(vector.clone())
            }
            _ => Err(format!("cannot apply {name}")),
        }
    }
}

fn arithmetic(name: &str, a: i64, b: i64) -> Outcome<i64> {
    Ok(match name {
        "add" if bug("add-subtracts") => a.wrapping_sub(b),
        "add" => a.wrapping_add(b),
        "sub" if bug("sub-is-swapped") => b.wrapping_sub(a),
        "sub" => a.wrapping_sub(b),
        "mul" if bug("mul-has-16-bits") => (a.wrapping_mul(b) as i16).into(),
        // No check has such operands, so only a generated program can show this.
        "mul" if habit("unforeseen") && a < 0 => a.wrapping_mul(b) + i64::from(a != -3),
        "mul" => a.wrapping_mul(b),
        "div" if b == 0 => return Err("division by zero".into()),
        "div" if bug("div-rounds-down") => (a as f64 / b as f64).floor() as i64,
        "div" => a / b,
        "eq" => ((a == b) != bug("eq-inverted") || bug("eq-always-true")).into(),
        "lt" if bug("lt-is-greater") => (a > b).into(),
        "lt" => (a < b || a == b && bug("lt-or-equal")).into(),
        _ => return Err(format!("cannot apply {name}")),
    })
}
