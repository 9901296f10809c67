//! The rules for assignment, lvalues and the arguments of a procedure.

use std::rc::Rc;

use super::recorder::{ApsRecorder, Conclusion, Subject};
use super::value::{Address, Environment, Value};
use super::{Interpreter, Rule};
use crate::front::aps::syntax::ast::{Argument, Expr, Name, Place};
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::text::source::Span;

impl<'p, R: ApsRecorder<'p>> Interpreter<'_, 'p, R> {
    #[inline(never)]
    pub fn set(
        &mut self,
        environment: &Environment<'p>,
        target: &'p Place,
        value: &'p Expr,
    ) -> Outcome<()> {
        self.recorder.rule(Rule::Set);
        let value = self.expression(environment, value)?;
        let address = self.place(environment, target)?;
        address.set(value);
        self.recorder.stored(&address);
        Ok(())
    }

    /// `ρ, σ, ω ⊢LVAL e ⇝ (a, σ', ω')`, for an lvalue that is written to.
    #[inline(never)]
    fn place(
        &mut self,
        environment: &Environment<'p>,
        place: &'p Place,
    ) -> Outcome<Rc<Address<'p>>> {
        let mark = self.recorder.mark();
        self.recorder.open(Subject::Place(place), environment);
        let address = match place {
            Place::Name(name) => {
                self.recorder.rule(Rule::LId0);
                self.address_of(environment, name)?
            }
            Place::Cell { vector, index, span } => {
                self.recorder.rule(Rule::LNth1);
                Rc::new(self.cell(environment, vector, index, *span)?)
            }
        };
        self.recorder.conclude(mark, Conclusion::Address(&address));
        Ok(address)
    }

    /// `ρ, σ, ω ⊢LVAL e ⇝ (a, σ', ω')`, for an lvalue that is indexed. The formulary's result is the
    /// address of the first cell; this one is the vector, which also knows its length.
    fn indexed(&mut self, environment: &Environment<'p>, place: &'p Place) -> Outcome<Value<'p>> {
        let mark = self.recorder.mark();
        self.recorder.open(Subject::Place(place), environment);
        let vector = match place {
            Place::Name(name) => {
                self.recorder.rule(Rule::LId1);
                match self.look_up(environment, name)? {
                    Value::Address(address) => self.read(address)?,
                    value => value.clone(),
                }
            }
            Place::Cell { vector, index, span } => {
                self.recorder.rule(Rule::LNth2);
                let address = self.cell(environment, vector, index, *span)?;
                self.read(&address)?
            }
        };
        self.recorder.conclude(mark, Conclusion::Cells(&vector));
        Ok(vector)
    }

    fn cell(
        &mut self,
        environment: &Environment<'p>,
        vector: &'p Place,
        index: &'p Expr,
        at: Span,
    ) -> Outcome<Address<'p>> {
        let vector = self.indexed(environment, vector)?;
        vector.cell(&self.expression(environment, index)?, at)
    }

    /// `ρ, σ, ω ⊢EXPAR p ⇝ (u, σ', ω')`
    pub fn procedure_argument(
        &mut self,
        environment: &Environment<'p>,
        argument: &'p Argument,
    ) -> Outcome<Value<'p>> {
        let mark = self.recorder.mark();
        self.recorder.open(Subject::Argument(argument), environment);
        self.recorder.rule(if let Argument::Value(_) = argument { Rule::Val } else { Rule::Ref });
        let value = self.argument(environment, argument)?;
        self.recorder.conclude(mark, Conclusion::Value(&value));
        Ok(value)
    }

    pub fn argument(
        &mut self,
        environment: &Environment<'p>,
        argument: &'p Argument,
    ) -> Outcome<Value<'p>> {
        match argument {
            Argument::Value(expression) => self.expression(environment, expression),
            Argument::Address { place: Place::Name(name), .. } => {
                self.address_of(environment, name).map(Value::Address)
            }
            Argument::Address { place, .. } => self.place(environment, place).map(Value::Address),
        }
    }

    /// `ρ(x) = inA(a)`
    fn address_of(
        &mut self,
        environment: &Environment<'p>,
        name: &'p Name,
    ) -> Outcome<Rc<Address<'p>>> {
        match self.look_up(environment, name)? {
            Value::Address(address) => Ok(Rc::clone(address)),
            _ => Err(Failure::unbound(&name.text, name.span)),
        }
    }

    /// `ρ(x) = v`
    pub fn look_up<'e>(
        &mut self,
        environment: &'e Environment<'p>,
        name: &'p Name,
    ) -> Outcome<&'e Value<'p>> {
        let found = environment.get(&name.text);
        let value = found.ok_or_else(|| Failure::unbound(&name.text, name.span))?;
        self.recorder.looks_up(environment, &name.text, value);
        Ok(value)
    }

    /// `σ(a)`
    pub fn read(&self, address: &Address<'p>) -> Outcome<Value<'p>> {
        match address.get() {
            Value::Unset if self.course_only => Err(Failure::outside_course()),
            value => Ok(value),
        }
    }
}
