//! The rules for assignment, lvalues and the arguments of a procedure.

use std::rc::Rc;

use super::Rule;
use super::code::{Argument, Element, Expr, Place, Variable};
use super::interpreter::{Frame, Interpreter};
use super::recorder::{ApsRecorder, Conclusion, Condition, Judgement};
use super::value::{Address, Value};
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::text::source::Span;

impl<R: ApsRecorder> Interpreter<'_, R> {
    #[inline(never)]
    pub fn set(&mut self, frame: &Frame, target: &Place, value: &Expr) -> Outcome<()> {
        self.recorder.rule(Rule::Set);
        let value = self.expression(frame, value)?;
        match target {
            Place::Variable(x, at) => {
                let address = self.variable_place(frame, x, at)?;
                self.store(&address, value);
            }
            Place::Element(element) => {
                let address = self.element_place(frame, element)?;
                self.store(&address, value);
            }
        }
        Ok(())
    }

    /// `σ[a := v]`
    #[inline(always)]
    pub fn store(&mut self, address: &Address, value: Value) {
        address.set(value);
        self.recorder.stored(address);
    }

    /// `ρ, σ, ω ⊢LVAL x ⇝ (a, σ, ω)`, for a variable that is written to.
    #[inline(always)]
    fn variable_place(&mut self, frame: &Frame, x: &Variable, at: &Span) -> Outcome<Rc<Address>> {
        let mark = self.recorder.mark();
        self.recorder.open(Judgement::Place, *at);
        self.recorder.rule(Rule::LId0);
        self.recorder.condition(Condition::IsIdentifier(&x.name));
        let address = self.address_of(frame, x, at)?;
        self.recorder.conclude(mark, Conclusion::Address(&address));
        Ok(address)
    }

    /// `ρ, σ, ω ⊢LVAL (nth e1 e2) ⇝ (a, σ', ω')`, for a cell that is written to.
    #[inline(always)]
    fn element_place(&mut self, frame: &Frame, element: &Element) -> Outcome<Address> {
        let mark = self.recorder.mark();
        self.recorder.open(Judgement::Place, element.span);
        self.recorder.rule(Rule::LNth1);
        let address = self.element(frame, element)?;
        self.recorder.conclude(mark, Conclusion::Address(&address));
        Ok(address)
    }

    /// `ρ, σ, ω ⊢LVAL e ⇝ (a, σ', ω')`, for an lvalue that is indexed. The formulary's result is the
    /// address of the first cell; this one is the vector, which also knows its length.
    fn indexed(&mut self, frame: &Frame, place: &Place) -> Outcome<Value> {
        let mark = self.recorder.mark();
        let vector = match place {
            Place::Variable(x, at) => {
                self.recorder.open(Judgement::Place, *at);
                self.recorder.rule(Rule::LId1);
                self.recorder.condition(Condition::IsIdentifier(&x.name));
                match self.look_up(frame, x, at)? {
                    Value::Address(address) => self.contents(address.get())?,
                    value => value,
                }
            }
            Place::Element(element) => {
                self.recorder.open(Judgement::Place, element.span);
                self.recorder.rule(Rule::LNth2);
                let address = self.element(frame, element)?;
                self.contents(address.get())?
            }
        };
        self.recorder.conclude(mark, Conclusion::Cells(&vector));
        Ok(vector)
    }

    /// The premises of LNTH1 and LNTH2.
    #[inline(always)]
    fn element(&mut self, frame: &Frame, element: &Element) -> Outcome<Address> {
        let vector = self.indexed(frame, &element.vector)?;
        let index = self.expression(frame, &element.index)?;
        let (vector, index) = vector.element(&index, element.span)?;
        let address = Address::Element(Rc::clone(vector), index);
        self.recorder.condition(Condition::Contents(&address));
        Ok(address)
    }

    /// `ρ, σ, ω ⊢EXPAR p ⇝ (u, σ', ω')`
    #[inline(always)]
    pub fn procedure_argument(&mut self, frame: &Frame, argument: &Argument) -> Outcome<Value> {
        let mark = self.recorder.mark();
        let value = match argument {
            Argument::Value(expression) => {
                self.recorder.open(Judgement::Argument, expression.span);
                self.recorder.rule(Rule::Val);
                self.last_premise(frame, expression)?
            }
            Argument::Address(place, at) => Value::Address(self.reference(frame, place, at)?),
        };
        self.recorder.conclude(mark, Conclusion::Value(&value));
        Ok(value)
    }

    #[inline(never)]
    fn reference(&mut self, frame: &Frame, place: &Place, at: &Span) -> Outcome<Rc<Address>> {
        self.recorder.open(Judgement::Argument, *at);
        self.recorder.rule(Rule::Ref);
        match place {
            Place::Variable(x, at) => self.address_of(frame, x, at),
            Place::Element(element) => self.element_place(frame, element).map(Rc::new),
        }
    }

    /// `ρ(x) = inA(a)`
    #[inline(always)]
    fn address_of(&mut self, frame: &Frame, x: &Variable, at: &Span) -> Outcome<Rc<Address>> {
        let value = self.state.get(frame, x, at)?;
        self.recorder.condition(Condition::Lookup(&x.name, value));
        match value {
            Value::Address(address) => Ok(Rc::clone(address)),
            _ => Err(Failure::unbound(&x.name, *at)),
        }
    }
}
