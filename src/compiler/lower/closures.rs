//! Making closures, and finding in them what they have captured.

use super::Lowering;
use super::plan::Known;
use crate::compiler::ir::{
    Arithmetic, Comparison, Edge, FunctionId, Mode, Op, Symbol, Terminator, Value,
};
use crate::front::aps::check::tree::BindingId;

/// How many arguments or captured values are passed one by one. Any more go in a record, which is
/// filled as they come, so that they are never all live at once.
pub const MAX_DIRECT: usize = 48;

/// The longest chain of links that is followed without a loop.
const MAX_UNROLLED_LINKS: usize = 4;

impl<L> Lowering<'_, '_, L> {
    /// Makes the closure of a function defined here. Its fields are the header and the link, if
    /// it has them, then what it captures.
    pub(super) fn closure(&mut self, id: FunctionId, header: Option<Value>) -> Value {
        let plan = &self.shared.plan.functions[id];
        if plan.is_static() {
            return self.code.function.floating(Op::Address(Symbol::Closure(id)));
        }
        let mut fields = Vec::new();
        if self.shared.plan.has_headers {
            fields.push(header.unwrap_or_else(|| self.code.constant(0)));
        }
        if plan.is_linked() {
            fields.push(self.code.function.parameters()[0]);
        }
        fields.extend(self.pack(&plan.captures, |this, &binding| this.word_for(binding)));
        self.emit(Op::Closure(id), &fields)
    }

    pub(super) fn captured(&mut self, binding: BindingId) -> Value {
        let plan = self.shared.plan;
        let depth = plan.functions[self.id].depth;
        let links = depth - plan.holder_depth(binding, depth);
        let holder = (0..links).fold(self.id, |id, _| plan.functions[id].parent.unwrap_or(id));
        let closure = self.follow_links(links);
        if plan.bindings[binding].known == Some(Known::Function(holder)) {
            return closure;
        }
        let index = plan.functions[holder].capture_index(binding);
        let first = usize::from(plan.has_headers) + usize::from(plan.functions[holder].is_linked());
        let field = self.emit(Op::Field((first + index.min(MAX_DIRECT)) as u32), &[closure]);
        self.unpack(field, index)
    }

    /// The closure of the function that is `links` levels out.
    fn follow_links(&mut self, links: usize) -> Value {
        let link = Op::Field(self.shared.plan.has_headers.into());
        let own = self.code.function.parameters()[0];
        if links <= MAX_UNROLLED_LINKS {
            return (0..links).fold(own, |closure, _| self.emit(link, &[closure]));
        }
        let (step, done) = (self.code.function.new_block(0), self.code.function.new_block(0));
        let [closure, left] = [(); 2].map(|()| self.code.function.new_parameter(step));
        let [zero, one, links] = [0, 1, links as i64].map(|number| self.code.constant(number));
        self.code.jump(step, &[own, links]);
        self.code.switch_to(step);
        let closure = self.emit(link, &[closure]);
        let left = self.emit(Op::Arithmetic(Arithmetic::Sub, Mode::Wrap), &[left, one]);
        let more = self.emit(Op::Compare(Comparison::Less), &[zero, left]);
        let edges = [Edge::new(step, &[closure, left]), Edge::new(done, &[])];
        self.code.function[step].terminator = Terminator::Branch(more, edges);
        self.code.switch_to(done);
        closure
    }

    /// The words that pass `items`: the first [`MAX_DIRECT`], then a record of the others.
    pub(super) fn pack<T>(
        &mut self,
        items: &[T],
        mut lower: impl FnMut(&mut Self, &T) -> Value,
    ) -> Vec<Value> {
        let (direct, others) = items.split_at(items.len().min(MAX_DIRECT));
        let mut words: Vec<Value> = direct.iter().map(|item| lower(self, item)).collect();
        if !others.is_empty() {
            let record = self.emit(Op::Record(others.len() as u32), &[]);
            for (index, item) in others.iter().enumerate() {
                let value = lower(self, item);
                self.emit(Op::SetField(index as u32), &[record, value]);
            }
            words.push(record);
        }
        words
    }

    /// Item `index` of a list that was packed, given the word that passed it.
    pub(super) fn unpack(&mut self, word: Value, index: usize) -> Value {
        match index.checked_sub(MAX_DIRECT) {
            Some(field) => self.emit(Op::Field(field as u32), &[word]),
            None => word,
        }
    }
}
