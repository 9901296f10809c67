//! The ELF object: the program's code, its constants, and the tables that the runtime reads.

use std::iter;

use object::write::{Object, Relocation, StandardSection, SymbolId, SymbolSection};
use object::{
    RelocationEncoding, RelocationFlags, RelocationKind, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope,
};

use super::{Options, data_bytes, dwarf, tables, text};
use crate::abi;
use crate::compiler::codegen::machine::Program;
use crate::internal::InternalError;
use crate::text::source::Source;

pub fn object_file(
    program: &Program,
    source: &Source,
    options: &Options,
) -> Result<Vec<u8>, InternalError> {
    let text::Text { mut product, functions: symbols, data, static_closures } =
        text::define(program, options)?;
    let object = &mut product.object;
    // Functions are declared without their names, which Cranelift would need to be unique.
    for (function, &symbol) in iter::zip(&program.functions, &symbols).skip(1) {
        object.symbol_mut(symbol).name = function.name.clone().into_bytes();
    }
    let start = |symbol| (object.symbol(symbol).value - object.symbol(symbols[0]).value) as u32;
    let starts: Vec<_> = symbols.iter().copied().map(start).collect();

    add_tables(object, &tables::tables(program, &starts, &static_closures, source, options));
    // The linker reads only the size of this section, which it puts after the runtime's data.
    let globals = object.section_id(StandardSection::UninitializedData);
    object.append_section_bss(globals, data_bytes(program, &static_closures), abi::WORD);
    if let Some(folder) = options.debug_folder {
        let sections =
            dwarf::sections(program, &starts, source, folder, options.target.architecture())?;
        sections.for_each(|id, section| {
            add_debug_section(object, id.name(), section, &symbols, data)
        })?;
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
    data: SymbolId,
) -> Result<(), object::write::Error> {
    if section.bytes.slice().is_empty() {
        return Ok(());
    }
    let id = object.add_section(Vec::new(), name.into(), SectionKind::Debug);
    object.append_section_data(id, section.bytes.slice(), 1);
    let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
    let flags = RelocationFlags::Generic { kind, encoding, size: 64 };
    section.addresses.iter().try_for_each(|&(offset, address)| {
        let (symbol, addend) = match address {
            dwarf::Place::Function(index) => (functions[index], 0),
            dwarf::Place::Data(offset) => (data, offset),
        };
        object.add_relocation(id, Relocation { offset: offset as u64, symbol, addend, flags })
    })
}
