//! The ELF object: the program's code, its constants, and the tables that the runtime reads.

use std::iter;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_module::{
    DataDescription, DataId, FuncId, Linkage, Module, ModuleReloc, ModuleRelocTarget,
    default_libcall_names,
};
use cranelift_object::{ObjectBuilder, ObjectModule};
use object::write::{Object, Relocation, StandardSection, SymbolId, SymbolSection};
use object::{
    RelocationEncoding, RelocationFlags, RelocationKind, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope,
};
use rustc_hash::FxHashMap;

use super::{Options, dwarf, tables};
use crate::abi;
use crate::compiler::codegen;
use crate::compiler::codegen::machine::{Program, Symbol};
use crate::internal::InternalError;
use crate::text::source::Source;

pub fn object_file(
    program: &Program,
    source: &Source,
    options: &Options,
) -> Result<Vec<u8>, InternalError> {
    let isa = codegen::isa(options.target)?;
    let module = ObjectModule::new(ObjectBuilder::new(isa, "program", default_libcall_names())?);
    let mut builder =
        ModuleBuilder { program, module, functions: Vec::new(), known: Default::default() };
    builder.define_functions()?;
    let mut product = builder.module.finish();

    let symbols: Vec<_> = builder.functions.iter().map(|&id| product.function_symbol(id)).collect();
    let object = &mut product.object;
    // Functions are declared without their names, which Cranelift would need to be unique.
    for (function, &symbol) in iter::zip(&program.functions, &symbols).skip(1) {
        object.symbol_mut(symbol).name = function.name.clone().into_bytes();
    }
    let start = |symbol| (object.symbol(symbol).value - object.symbol(symbols[0]).value) as u32;
    let starts: Vec<_> = symbols.iter().copied().map(start).collect();

    add_tables(object, &tables::tables(program, &starts, source, options));
    let globals = object.section_id(StandardSection::UninitializedData);
    object.append_section_bss(globals, program.global_words as u64 * abi::WORD, abi::WORD);
    if let Some(folder) = options.debug_folder {
        let sections =
            dwarf::sections(program, &starts, source, folder, options.target.architecture())?;
        sections.for_each(|id, section| add_debug_section(object, id.name(), section, &symbols))?;
    }
    Ok(product.emit()?)
}

fn add_tables(object: &mut Object, tables: &[u8]) {
    let constants = object.section_id(StandardSection::ReadOnlyData);
    let value = object.append_section_data(constants, tables, abi::WORD);
    object.add_symbol(object::write::Symbol {
        name: crate::compiler::tables::SYMBOL.into(),
        value,
        size: tables.len() as u64,
        kind: SymbolKind::Data,
        scope: SymbolScope::Linkage,
        weak: false,
        section: SymbolSection::Section(constants),
        flags: SymbolFlags::None,
    });
}

fn add_debug_section(
    object: &mut Object,
    name: &str,
    section: &dwarf::Section,
    functions: &[SymbolId],
) -> Result<(), object::write::Error> {
    if section.bytes.slice().is_empty() {
        return Ok(());
    }
    let id = object.add_section(Vec::new(), name.into(), SectionKind::Debug);
    object.append_section_data(id, section.bytes.slice(), 1);
    let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
    let flags = RelocationFlags::Generic { kind, encoding, size: 64 };
    section.addresses.iter().try_for_each(|&(offset, function)| {
        let (offset, symbol) = (offset as u64, functions[function]);
        object.add_relocation(id, Relocation { offset, symbol, addend: 0, flags })
    })
}

/// Hands the functions to Cranelift's module, with whatever they refer to.
struct ModuleBuilder<'p> {
    program: &'p Program,
    module: ObjectModule,
    functions: Vec<FuncId>,
    known: FxHashMap<Symbol, ModuleRelocTarget>,
}

/// The code is compiled already, so nothing reads the signatures that the module asks for.
fn any_signature() -> Signature {
    Signature::new(CallConv::SystemV)
}

impl ModuleBuilder<'_> {
    fn define_functions(&mut self) -> Result<(), InternalError> {
        let main = self.module.declare_function(abi::MAIN, Linkage::Export, &any_signature())?;
        self.functions.push(main);
        for _ in 1..self.program.functions.len() {
            self.functions.push(self.module.declare_anonymous_function(&any_signature())?);
        }
        for (index, function) in self.program.functions.iter().enumerate() {
            let id = self.functions[index];
            let relocations = function.relocations.iter().map(|relocation| {
                Ok(ModuleReloc {
                    offset: relocation.offset,
                    kind: relocation.kind,
                    name: self.target(relocation.target, id)?,
                    addend: relocation.addend,
                })
            });
            let relocations = relocations.collect::<Result<Vec<_>, InternalError>>()?;
            let mut alignment = function.alignment.into();
            if function.lead > 0 {
                let padding = self.module.declare_anonymous_function(&any_signature())?;
                self.module.define_function_bytes(
                    padding,
                    alignment,
                    &vec![0; function.lead as usize],
                    &[],
                )?;
                alignment = 1;
            }
            self.module.define_function_bytes(id, alignment, &function.code, &relocations)?;
        }
        Ok(())
    }

    fn target(&mut self, symbol: Symbol, user: FuncId) -> Result<ModuleRelocTarget, InternalError> {
        if let Some(target) = self.known.get(&symbol) {
            return Ok(target.clone());
        }
        let target: ModuleRelocTarget = match symbol {
            Symbol::Function(index) => return Ok(self.functions[index].into()),
            Symbol::Local(offset) => return Ok(ModuleRelocTarget::FunctionOffset(user, offset)),
            Symbol::Runtime(entry) => {
                let name = entry.symbol();
                self.module.declare_function(name, Linkage::Import, &any_signature())?.into()
            }
            Symbol::Closure(index) => self.constant(&[0], Some(self.functions[index]))?.into(),
            Symbol::Integer(index) => {
                let mut words = self.program.integers[index].magnitude().to_u64_digits();
                words.insert(0, words.len() as u64);
                self.constant(&words, None)?.into()
            }
        };
        self.known.insert(symbol, target.clone());
        Ok(target)
    }

    /// Defines read-only words, of which the first is the address of `code` if there is one.
    fn constant(&mut self, words: &[u64], code: Option<FuncId>) -> Result<DataId, InternalError> {
        let mut data = DataDescription::new();
        data.define(words.iter().flat_map(|word| word.to_le_bytes()).collect());
        data.set_align(abi::WORD);
        if let Some(code) = code {
            let code = self.module.declare_func_in_data(code, &mut data);
            data.write_function_addr(0, code);
        }
        let id = self.module.declare_anonymous_data(false, false)?;
        self.module.define_data(id, &data)?;
        Ok(id)
    }
}
