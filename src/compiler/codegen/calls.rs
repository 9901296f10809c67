//! Calls, to the program's functions and to the runtime, and the symbols that they need.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    self as clif, AbiParam, ExtFuncData, ExternalName, FuncRef, GlobalValueData,
};
use cranelift_codegen::ir::{InstBuilder, Signature, SourceLoc, UserExternalName};
use cranelift_codegen::isa::CallConv;

use super::machine::Symbol;
use super::translate::Translator;
use super::unit::Unit;
use super::writer::Clif;
use super::{exact, memory};
use crate::abi::{self, Entry};
use crate::compiler::ir::{Callee, Function, FunctionId, Op, Value};
use crate::compiler::target::Architecture;

/// How many arguments every entry that is a slow path takes.
const SLOW_PATH_ARITY: usize = 2;

pub fn signature(call_conv: CallConv, parameters: usize, returns: bool) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(returns.into()), call_conv }
}

/// The entry of the runtime that an instruction falls back on.
pub fn slow_path(function: &Function, value: Value) -> Option<Entry> {
    match function[value].op {
        Op::Arithmetic(op, mode) if mode.is_exact() => Some(exact::entry(op)),
        Op::CompareExact(_) => Some(Entry::ExactCompare),
        _ => memory::allocates_inline(function, value).then_some(Entry::Allocate),
    }
}

impl Translator<'_, '_> {
    pub fn call(&mut self, callee: Callee, tail: bool, operands: &[Value]) -> Option<clif::Value> {
        let arguments: Vec<_> = operands.iter().map(|&operand| self.word(operand)).collect();
        let clif = &mut *self.clif;
        let call = match callee {
            Callee::Direct(id) => {
                let callee = clif.function(id);
                let ins = clif.builder.ins();
                if tail {
                    ins.return_call(callee, &arguments)
                } else {
                    ins.call(callee, &arguments)
                }
            }
            Callee::Closure => {
                let code = clif.load_word(arguments[0], 0);
                let signature =
                    clif.builder.import_signature(signature(CallConv::Tail, arguments.len(), true));
                let ins = clif.builder.ins();
                if tail {
                    ins.return_call_indirect(signature, code, &arguments)
                } else {
                    ins.call_indirect(signature, code, &arguments)
                }
            }
        };
        clif.builder.inst_results(call).first().copied()
    }
}

impl Clif<'_> {
    pub fn call_runtime(&mut self, entry: Entry, arguments: &[clif::Value]) -> Option<clif::Value> {
        let signature = || signature(CallConv::SystemV, arguments.len(), entry.has_result());
        let callee = self.callee(Symbol::Runtime(entry), signature);
        let call = self.builder.ins().call(callee, arguments);
        self.builder.inst_results(call).first().copied()
    }

    /// A call that disturbs no register, so that the fast path beside it pays nothing for it.
    pub fn call_slow_path(
        &mut self,
        entry: Entry,
        arguments: [clif::Value; SLOW_PATH_ARITY],
    ) -> clif::Value {
        let symbol = Symbol::Function(self.units.index(Unit::SlowPath(entry)));
        let signature = self.slow_path_signature();
        let callee = self.callee(symbol, || signature);
        self.builder.ins().call(callee, &arguments);
        let result = self.shared(abi::SLOW_PATH_RESULT);
        self.load_word(result, 0)
    }

    /// The function that such a call goes to. It saves the registers where the collector sees them.
    pub fn slow_path_function(&mut self, entry: Entry) {
        self.builder.func.signature = self.slow_path_signature();
        let block = self.builder.create_block();
        self.builder.append_block_params_for_function_params(block);
        self.builder.switch_to_block(block);
        self.builder.set_srcloc(SourceLoc::default());
        let arguments = self.builder.block_params(block).to_vec();
        if let Some(result) = self.call_runtime(entry, &arguments) {
            let destination = self.shared(abi::SLOW_PATH_RESULT);
            self.store_word(destination, 0, result);
        }
        self.builder.ins().return_(&[]);
    }

    fn slow_path_signature(&self) -> Signature {
        // On RISC-V, Cranelift would also save vector registers, which the baseline lacks.
        let is_riscv = self.units.target.architecture() == Architecture::Riscv64;
        signature(
            if is_riscv { CallConv::SystemV } else { CallConv::PreserveAll },
            SLOW_PATH_ARITY,
            false,
        )
    }

    pub fn code_address(&mut self, id: FunctionId) -> clif::Value {
        let function = self.function(id);
        self.builder.ins().func_addr(I64, function)
    }

    pub fn data_address(&mut self, symbol: Symbol, offset: i64) -> clif::Value {
        let name = self.name(symbol);
        let data =
            GlobalValueData::Symbol { name, offset: offset.into(), colocated: true, tls: false };
        let data = self.builder.create_global_value(data);
        self.builder.ins().symbol_value(I64, data)
    }

    fn function(&mut self, id: FunctionId) -> FuncRef {
        let arity = self.units.module.functions[id].parameters().len();
        let symbol = Symbol::Function(self.units.index(Unit::Function(id)));
        self.callee(symbol, || signature(CallConv::Tail, arity, true))
    }

    pub fn callee(&mut self, symbol: Symbol, signature: impl FnOnce() -> Signature) -> FuncRef {
        if let Some(&known) = self.callees.get(&symbol) {
            return known;
        }
        let (name, signature) = (self.name(symbol), self.builder.import_signature(signature()));
        let callee = ExtFuncData { name, signature, colocated: true, patchable: false };
        *self.callees.entry(symbol).or_insert(self.builder.import_function(callee))
    }

    fn name(&mut self, symbol: Symbol) -> ExternalName {
        let name = UserExternalName::new(0, self.symbols.len() as u32);
        self.symbols.push(symbol);
        ExternalName::User(self.builder.func.declare_imported_user_function(name))
    }
}
