//! Writing a function one instruction after another.

use super::{Block, Callee, Edge, Function, Op, Site, Terminator, Value, ssa};

pub struct Builder {
    pub function: Function,
    /// Where instructions go.
    pub block: Block,
    /// Where the next instructions come from.
    pub site: Site,
}

impl Builder {
    pub fn new(function: Function) -> Self {
        Self { block: Function::ENTRY, site: function.site, function }
    }

    pub fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.function.append(self.block, op, operands, self.site)
    }

    pub fn constant(&mut self, number: i64) -> Value {
        self.function.constant(number)
    }

    /// Continues in `block`, and returns its first parameter if it has one.
    pub fn switch_to(&mut self, block: Block) -> Option<Value> {
        self.block = block;
        self.function[block].parameters.first().copied()
    }

    pub fn jump(&mut self, block: Block, arguments: &[Value]) {
        self.terminate(Terminator::Jump(Edge::new(block, arguments)));
    }

    pub fn branch(&mut self, condition: Value, then: Block, otherwise: Block) {
        let edges = [Edge::new(then, &[]), Edge::new(otherwise, &[])];
        self.terminate(Terminator::Branch(condition, edges));
    }

    pub fn return_value(&mut self, value: Value) {
        self.terminate(Terminator::Return(value));
    }

    pub fn tail_call(&mut self, callee: Callee, arguments: &[Value]) {
        let result = self.emit(Op::Call { callee, tail: true }, arguments);
        self.return_value(result);
    }

    fn terminate(&mut self, terminator: Terminator) {
        self.function[self.block].terminator = terminator;
    }

    /// The function, with its variables turned into values.
    pub fn finish(mut self) -> Function {
        ssa::construct(&mut self.function);
        self.function
    }
}
