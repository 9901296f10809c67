//! The checks that raise run-time errors. Each ends in a trap, which the runtime looks up.

use cranelift_codegen::ir::{self as clif, InstBuilder, condcodes::IntCC};

use super::translate::Translator;
use super::unit::trap_code;
use crate::abi;
use crate::compiler::ir::Value;
use crate::fault::Fault;

impl Translator<'_, '_> {
    pub fn check(&mut self, fault: Fault, operands: &[Value]) {
        let holds = self.condition(operands[0], false);
        match &operands[1..] {
            [] => drop(self.clif.builder.ins().trapz(holds, trap_code(fault))),
            details => self.fail_unless(holds, fault, details, None),
        }
    }

    pub fn check_index(&mut self, operands: &[Value]) {
        let [index, length] = self.words(&operands[1..]);
        let holds = self.clif.builder.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.fail_unless(holds, Fault::IndexOutOfBounds, &operands[..2], operands.get(3).copied());
    }

    /// Each such check has its own cold block. One shared block makes register allocation quadratic.
    pub fn fail_unless(
        &mut self,
        holds: clif::Value,
        fault: Fault,
        details: &[Value],
        guard: Option<Value>,
    ) {
        let (failed, next) = (self.clif.cold_block(), self.clif.next_block());
        self.clif.branch_aside(holds, next, failed);
        self.clif.builder.switch_to_block(failed);
        if !details.is_empty() {
            let destination = self.clif.shared(abi::FAULT_OPERANDS);
            for (index, &detail) in details.iter().enumerate() {
                let detail = self.word(detail);
                self.clif.store_word(destination, index, detail);
            }
        }
        if let Some(guard) = guard {
            let guard = self.condition(guard, false);
            self.clif.builder.ins().trapnz(guard, trap_code(fault));
            self.clif.builder.ins().jump(next, &[]);
        } else {
            self.clif.builder.ins().trap(trap_code(fault));
        }
        self.clif.builder.switch_to_block(next);
    }
}
