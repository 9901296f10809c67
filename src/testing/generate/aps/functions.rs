//! Defining functions and procedures, and calling them.

use std::rc::Rc;

use super::scope::{Binding, Role};
use super::types::{Parameter, Signature, Type};
use super::{Construct, Generator};

impl Generator {
    /// A definition, followed by calls of it.
    pub(super) fn function(&mut self) -> Option<String> {
        let is_procedure = self.has(Construct::Procedures) && self.chance(30);
        let has_block = is_procedure || self.has(Construct::Return) && self.chance(50);
        let is_recursive = self.has(Construct::Recursion) && self.chance(35);
        let mut parameters = Vec::from_iter(is_recursive.then(|| Parameter::value(Type::Int)));
        for _ in usize::from(is_recursive)..self.pick([1, 1, 2, 2, 2, 3, 3, 4]) {
            parameters.push(self.parameter(has_block));
        }
        let result = (!is_procedure).then(|| self.value_type(2));
        // The course has no rule that applies a function with a block other than by its name.
        let role = if is_recursive {
            Role::Recursive(None)
        } else if has_block && !is_procedure && self.dialect.course_only {
            Role::Callable
        } else {
            Role::Constant
        };
        let head = match &result {
            Some(_) => "FUN",
            None => "PROC",
        };
        let shown_result = result.as_ref().map(Type::to_string).unwrap_or_default();
        let signature = Rc::new(Signature { parameters, result });
        let ty = Type::Function(signature.clone());
        let name = self.name_for(&ty);
        let definition = self.scoped(|this| {
            let counter = is_recursive.then(|| this.fresh(["n"])[0].clone());
            let parameters = this.declare_parameters(&signature, counter.as_deref());
            match counter {
                Some(counter) => {
                    let body = this.recursive_body(&name, &signature, &counter, has_block);
                    format!("{head} REC {name} {shown_result} {parameters} {body}")
                }
                None => {
                    let body = match &signature.result {
                        Some(result) if !has_block => this.expr(result, 3),
                        result => this.body_block(result.as_ref()),
                    };
                    format!("{head} {name} {shown_result} {parameters} {body}")
                }
            }
        });
        let function = self.scope.declare(&name, ty, role);
        Some(format!("{definition}; {}", self.exercise(&function)))
    }

    fn parameter(&mut self, may_be_reference: bool) -> Parameter {
        if may_be_reference && self.has(Construct::VarParameters) && self.chance(35) {
            return Parameter { ty: self.cell_type(), by_reference: true };
        }
        // A procedure has no lambda, so its type is used only where there is one to pass.
        let can_pass = self.has(Construct::HigherOrder) && self.chance(25);
        let has_void = self.has(Construct::ProcedureValues);
        let known = self.find(|binding| {
            let signature = binding.ty.signature().filter(|_| can_pass && binding.is_value());
            signature.is_some_and(|signature| {
                (has_void || signature.result.is_some())
                    && signature.parameters.iter().all(|one| !one.by_reference)
            })
        });
        Parameter::value(match known {
            Some(known) => {
                self.scope.pin(&known.name);
                known.ty
            }
            None => self.value_type(1),
        })
    }

    /// `[x:int, var y:bool]`. The first is named `counter`, if there is one.
    fn declare_parameters(&mut self, signature: &Signature, mut counter: Option<&str>) -> String {
        let declare = |Parameter { ty, by_reference }: &Parameter| {
            if let Some(counter) = counter.take() {
                self.declare_pinned(counter, Type::Int, Role::Constant);
                return format!("{counter}:int");
            }
            let name = self.name_for(ty);
            let (role, mode) =
                if *by_reference { (Role::Cell, "var ") } else { (Role::Constant, "") };
            self.scope.declare(&name, ty.clone(), role);
            format!("{mode}{name}:{ty}")
        };
        format!("[{}]", signature.parameters.iter().map(declare).collect::<Vec<_>>().join(", "))
    }

    fn body_block(&mut self, result: Option<&Type>) -> String {
        let outer = self.returns.take();
        let block = match result {
            Some(result) => self.returning_block(result),
            None => self.block(),
        };
        self.returns = outer;
        block
    }

    /// A base case, and a step that calls the function again, in tail position or not.
    fn recursive_body(
        &mut self,
        name: &str,
        signature: &Rc<Signature>,
        counter: &str,
        has_block: bool,
    ) -> String {
        // The name is in scope in the base case too, where it must not be called.
        self.declare_pinned(name, Type::function([], None), Role::Callable);
        let result = signature.result.as_ref();
        let base = match result {
            Some(result) if !has_block => self.expr(result, 1),
            _ => self.body_block(result),
        };
        let role = Role::Recursive(Some(counter.into()));
        let itself = self.scope.declare(name, Type::Function(signature.clone()), role);
        self.scope.pin(name);
        let outer = self.returns.take();
        let step = self.scoped(|this| {
            let mut commands = if has_block { this.commands(0..3) } else { Vec::new() };
            let Some(result) = result else {
                commands.extend(this.call_statement(&itself));
                commands.extend(this.chance(40).then(|| this.command()));
                return this.close_block(commands);
            };
            let call = this.application(&itself, 2).unwrap_or_else(|| this.leaf(result));
            this.scope.remember(&call, result);
            let value = match result {
                _ if this.chance(40) => call,
                Type::Int => {
                    format!("({} {} {call})", this.pick(["add", "sub", "mul"]), this.int(2))
                }
                Type::Bool => format!("({} {} {call})", this.pick(["and", "or"]), this.bool(1)),
                _ => this.expr(result, 2),
            };
            commands.push(format!("RETURN {value}"));
            if has_block { this.close_block(commands) } else { value }
        });
        self.returns = outer;
        let branches = match self.rng.bool() {
            true => format!("(lt {counter} {}) {base} {step}", self.pick([1, 1, 2])),
            false => format!("(lt 0 {counter}) {step} {base}"),
        };
        if has_block { format!("[ IF {branches} ]") } else { format!("(if {branches})") }
    }

    /// Shows what a new function does, after declaring the variables that it needs.
    fn exercise(&mut self, function: &Binding) -> String {
        self.scope.pin(&function.name);
        let mut commands = Vec::new();
        for parameter in function.ty.signature().iter().flat_map(|one| &one.parameters) {
            if parameter.by_reference && self.variable(&parameter.ty).is_none() {
                commands.push(self.define_variable(parameter.ty.clone()));
            }
        }
        let in_loop =
            self.chance(25).then(|| self.repeat(|this, _| Vec::from_iter(this.show(function))));
        commands.extend(in_loop.flatten());
        for _ in 0..self.pick([1, 1, 2]) {
            commands.extend(self.show(function));
        }
        if commands.is_empty() { self.echo_something() } else { commands.join("; ") }
    }

    pub(super) fn call_returning(&mut self, ty: &Type, depth: u32) -> Option<String> {
        let callee = self.find(|binding| binding.returns(Some(ty)))?;
        self.application(&callee, depth)
    }

    pub(super) fn application(&mut self, callee: &Binding, depth: u32) -> Option<String> {
        let arguments = self.arguments(callee.ty.signature()?, &callee.role, depth)?;
        Some(format!("({} {arguments})", callee.name))
    }

    pub(super) fn call_statement(&mut self, callee: &Binding) -> Option<String> {
        let arguments = self.arguments(callee.ty.signature()?, &callee.role, 1)?;
        Some(format!("CALL {} {arguments}", callee.name))
    }

    /// An application whose callee is a lambda, an `if` or another application.
    pub(super) fn call_of_expression(&mut self, ty: &Type, depth: u32) -> Option<String> {
        self.needs(&[Construct::Lambdas])?;
        let parameter = self.value_type(1);
        let function = Type::function([parameter.clone()], Some(ty.clone()));
        Some(format!("({} {})", self.expr(&function, depth), self.expr(&parameter, depth / 2)))
    }

    pub(super) fn arguments(
        &mut self,
        signature: &Signature,
        role: &Role,
        depth: u32,
    ) -> Option<String> {
        let mut arguments = Vec::new();
        for Parameter { ty, by_reference } in &signature.parameters {
            arguments.push(match role {
                Role::Recursive(Some(counter)) if arguments.is_empty() => {
                    format!("(sub {counter} {})", self.pick([1, 1, 1, 2]))
                }
                Role::Recursive(None) if arguments.is_empty() => {
                    let times = self.rng.u8(..7);
                    self.hidden(times)
                }
                _ if *by_reference => format!("(adr {})", self.addressable(ty)?),
                _ if !self.can_write(ty) => self.find(|one| one.ty == *ty && one.is_value())?.name,
                _ => self.expr(ty, depth.min(2)),
            });
        }
        (!arguments.is_empty()).then(|| arguments.join(" "))
    }

    /// Whether a value of this type can be written with no help from the scope.
    fn can_write(&self, ty: &Type) -> bool {
        ty.signature().is_none_or(|signature| {
            self.has(Construct::Lambdas)
                && signature.result.as_ref().is_some_and(|result| self.can_write(result))
        })
    }

    /// A lambda, or a primitive of that type.
    pub(super) fn function_value(&mut self, signature: &Rc<Signature>, depth: u32) -> String {
        let ty = Type::Function(signature.clone());
        let binary =
            |operand: Type, result| Type::function([operand.clone(), operand], Some(result));
        match ty {
            _ if !self.has(Construct::PrimitiveValues) || self.chance(50) => {}
            _ if ty == binary(Type::Int, Type::Int) => {
                return self.pick(["add", "sub", "mul", "div"]).into();
            }
            _ if ty == binary(Type::Int, Type::Bool) => return self.pick(["eq", "lt"]).into(),
            _ if ty == binary(Type::Bool, Type::Bool) => return self.pick(["and", "or"]).into(),
            _ if ty == Type::function([Type::Bool], Some(Type::Bool)) => return "not".into(),
            _ => {}
        }
        self.scoped(|this| {
            let parameters = this.declare_parameters(signature, None);
            let result = signature.result.as_ref().unwrap_or(&Type::Int);
            let depth = if result.signature().is_some() { depth - 1 } else { depth };
            format!("{parameters} {}", this.expr(result, depth.min(2)))
        })
    }
}
