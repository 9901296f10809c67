//! From an object and the runtime to a static executable.
//!
//! The runtime is linked already, at a fixed address, so there is little to do: put the object's
//! sections after it, [`relocate`] them, tell the runtime where the program is, and [`write`] the file.

mod relocate;
mod write;

use object::read::elf::{ElfFile64, ElfSymbol64};
use object::{
    LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget,
    SectionKind, SymbolKind,
};
use rustc_hash::FxHashMap;

use crate::abi;
use crate::compiler::tables;
use crate::compiler::target::Target;
use crate::internal::InternalError;
use relocate::Relocator;
use write::{Executable, Function, Section};

type File<'data> = ElfFile64<'data, LittleEndian>;
type Symbol<'data, 'file> = ElfSymbol64<'data, 'file, LittleEndian>;

pub fn executable(object: &[u8], target: Target) -> Result<Vec<u8>, InternalError> {
    let (runtime, object) = (File::parse(target.runtime())?, File::parse(object)?);
    let runtime_section = |name| runtime.section_by_name(name).ok_or_else(|| missing(name));
    let (runtime_code, variables) = (runtime_section(".text")?, runtime_section(".bss")?);
    let globals = object.section_by_name(".bss").map_or(0, |section| section.size());
    let start = runtime_code.address();
    let linker = Linker::new(&runtime, &object, start + runtime_code.size())?;

    let mut code = runtime_code.data()?.to_vec();
    let mut debug_sections = Vec::new();
    for section in object.sections() {
        if is_loaded(section.kind()) {
            code.resize((linker.addresses[section.index().0] - start) as usize, 0);
            linker.append(&section, &mut code)?;
        } else if section.name()?.starts_with(".debug_") {
            let mut bytes = Vec::new();
            linker.append(&section, &mut bytes)?;
            debug_sections.push(Section { name: section.name()?, bytes });
        }
    }
    for name in [abi::MAIN, tables::SYMBOL] {
        let slot = (linker.exported(&format!("{name}_address"))? - start) as usize;
        code[slot..slot + size_of::<u64>()].copy_from_slice(&linker.exported(name)?.to_le_bytes());
    }

    let mut functions = functions(&runtime, |symbol| Ok(symbol.address()))?;
    functions.extend(self::functions(&object, |symbol| linker.address(symbol))?);
    write::write(&Executable {
        header: runtime.elf_header(),
        variables: variables.address()..abi::GLOBALS + globals,
        code_address: start,
        code,
        debug_sections,
        functions,
    })
}

/// Constants are loaded with the code, as nothing writes to them: the executable is not moved.
fn is_loaded(kind: SectionKind) -> bool {
    matches!(kind, SectionKind::Text | SectionKind::ReadOnlyData | SectionKind::Data)
}

fn missing(name: &str) -> InternalError {
    InternalError::new(format!("the linker cannot find `{name}`"))
}

fn functions<'data>(
    file: &File<'data>,
    address: impl Fn(&Symbol<'data, '_>) -> Result<u64, InternalError>,
) -> Result<Vec<Function<'data>>, InternalError> {
    let defined = file.symbols().filter(|s| s.kind() == SymbolKind::Text && s.is_definition());
    // Local labels name only the padding between functions.
    let defined = defined.filter(|symbol| !symbol.name().is_ok_and(|name| name.starts_with(".L")));
    let function = |symbol: Symbol<'data, '_>| {
        Ok(Function { name: symbol.name_bytes()?, address: address(&symbol)?, size: symbol.size() })
    };
    defined.map(function).collect()
}

/// Knows the address of everything that the object names.
struct Linker<'data, 'file> {
    object: &'file File<'data>,
    /// For each section of the object; zero for those that are not loaded.
    addresses: Vec<u64>,
    /// The global symbols of both the runtime and the object.
    exports: FxHashMap<&'data str, u64>,
}

impl<'data, 'file> Linker<'data, 'file> {
    fn new(
        runtime: &File<'data>,
        object: &'file File<'data>,
        mut next: u64,
    ) -> Result<Self, InternalError> {
        let mut addresses = vec![0; object.elf_section_table().len()];
        for section in object.sections().filter(|section| is_loaded(section.kind())) {
            let address = next.next_multiple_of(section.align().max(64));
            addresses[section.index().0] = address;
            next = address + section.size();
        }
        let mut linker = Self { object, addresses, exports: FxHashMap::default() };
        for symbol in runtime.symbols().filter(|symbol| symbol.is_global()) {
            linker.exports.insert(symbol.name()?, symbol.address());
        }
        for symbol in object.symbols().filter(|symbol| symbol.is_global() && !symbol.is_undefined())
        {
            linker.exports.insert(symbol.name()?, linker.address(&symbol)?);
        }
        Ok(linker)
    }

    fn exported(&self, name: &str) -> Result<u64, InternalError> {
        self.exports.get(name).copied().ok_or_else(|| missing(name))
    }

    fn address(&self, symbol: &Symbol<'data, '_>) -> Result<u64, InternalError> {
        match symbol.section_index() {
            Some(section) => Ok(self.addresses[section.0] + symbol.address()),
            None => self.exported(symbol.name()?),
        }
    }

    /// Appends a section to `bytes`, relocated.
    fn append(
        &self,
        section: &impl ObjectSection<'data>,
        bytes: &mut Vec<u8>,
    ) -> Result<(), InternalError> {
        let start = bytes.len();
        bytes.extend(section.data()?);
        let address = self.addresses[section.index().0];
        let mut relocator =
            Relocator::new(self.object.architecture(), &mut bytes[start..], address);
        for (offset, relocation) in section.relocations() {
            let (RelocationTarget::Symbol(symbol), RelocationFlags::Elf { r_type }) =
                (relocation.target(), relocation.flags())
            else {
                return Err(InternalError::new("a relocation has no symbol"));
            };
            let symbol = self.address(&self.object.symbol_by_index(symbol)?)?;
            relocator.apply(r_type, offset, symbol.wrapping_add_signed(relocation.addend()))?;
        }
        Ok(())
    }
}
