//! The program and the runtime as they will lie in memory, which is the same for every format:
//!
//! ```text
//! headers | constants, tables | program's code, runtime's code | imports | runtime's data, globals
//! '------------------- read and execute ----------------------' '------- read and write --------'
//! ```
//!
//! Addresses count from the start of the headers. The system chooses where that is, and has
//! nothing to adjust, since no word of the image holds an absolute address.

use std::ops::Range;

use object::read::elf::{ElfFile64, ElfSection64, ElfSymbol64};
use object::{
    LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget,
    SectionKind, SymbolKind,
};
use rustc_hash::FxHashMap;

use super::relocate::Relocator;
use crate::abi;
use crate::compiler::tables;
use crate::compiler::target::{Architecture, Target};
use crate::internal::InternalError;

type File<'data> = ElfFile64<'data, LittleEndian>;
type Section<'data, 'file> = ElfSection64<'data, 'file, LittleEndian>;
type Symbol<'data, 'file> = ElfSymbol64<'data, 'file, LittleEndian>;

/// The runtime names the slot of each function that it imports with this prefix.
const IMPORT_PREFIX: &str = "__imp_";

/// What a file format asks of the image.
pub struct Layout {
    /// The room to leave for the headers.
    pub header_bytes: u64,
    /// The runtime is moved by a multiple of this, so that its data stays on pages of its own.
    pub page: u64,
}

pub struct Image<'data> {
    pub architecture: Architecture,
    /// The ELF header of the runtime, which names the processor and its extensions.
    pub elf_header: &'data object::elf::FileHeader64<LittleEndian>,
    /// Everything up to the end of the code, with zeros in place of the headers.
    pub bytes: Vec<u8>,
    pub constants: Range<u64>,
    pub code: Range<u64>,
    pub code_alignment: u64,
    pub entry: u64,
    /// The writable memory, which starts as zero. It begins with one word for each of `imports`.
    pub data: Range<u64>,
    /// The system's functions that the runtime calls. The system's loader writes their addresses.
    pub imports: Vec<&'data str>,
    /// In the order of their addresses.
    pub functions: Vec<Function<'data>>,
    pub debug_sections: Vec<DebugSection<'data>>,
}

pub struct Function<'data> {
    pub name: &'data str,
    pub address: u64,
    pub size: u64,
}

pub struct DebugSection<'data> {
    pub name: &'data str,
    pub bytes: Vec<u8>,
}

impl<'data> Image<'data> {
    pub fn link(
        object: &'data [u8],
        target: Target,
        layout: Layout,
    ) -> Result<Self, InternalError> {
        let (object, runtime) = (File::parse(object)?, File::parse(target.runtime())?);
        let (constants, code) = (section(&object, ".rodata")?, section(&object, ".text")?);
        let runtime_code = section(&runtime, ".text")?;

        let constants_start = layout.header_bytes.next_multiple_of(constants.align());
        let code_start = (constants_start + constants.size()).next_multiple_of(code.align());
        let code_end = code_start + code.size();
        let runtime_start = code_end + runtime_code.address().wrapping_sub(code_end) % layout.page;
        let slide = runtime_start.wrapping_sub(runtime_code.address());
        let linker = Linker::new(
            &object,
            &runtime,
            slide,
            [(&constants, constants_start), (&code, code_start)],
        )?;

        let end = runtime_start + runtime_code.size();
        let mut bytes = Vec::with_capacity(end as usize);
        for (section, start) in [(&constants, constants_start), (&code, code_start)] {
            bytes.resize(start as usize, 0);
            linker.append_relocated(section, &mut bytes)?;
        }
        bytes.resize(runtime_start as usize, 0);
        bytes.extend(runtime_code.data()?);
        linker.tell_runtime_about_program(&mut bytes)?;

        let first_data = section(&runtime, ".imports").or_else(|_| section(&runtime, ".bss"))?;
        let data_end = linker.exported(abi::DATA_SYMBOL)? + section(&object, ".bss")?.size();
        Ok(Self {
            architecture: target.architecture(),
            elf_header: runtime.elf_header(),
            bytes,
            constants: constants_start..constants_start + constants.size(),
            code: code_start..end,
            code_alignment: code.align(),
            entry: runtime.entry().wrapping_add(slide),
            data: first_data.address().wrapping_add(slide)..data_end,
            imports: imports(&runtime, first_data.address())?,
            functions: linker.functions()?,
            debug_sections: linker.debug_sections()?,
        })
    }
}

fn section<'data, 'file>(
    file: &'file File<'data>,
    name: &str,
) -> Result<Section<'data, 'file>, InternalError> {
    file.section_by_name(name).ok_or_else(|| missing(name))
}

fn missing(name: &str) -> InternalError {
    InternalError::new(format!("the linker cannot find `{name}`"))
}

/// The names of the runtime's imports, whose slots must follow each other from `start`.
fn imports<'data>(runtime: &File<'data>, start: u64) -> Result<Vec<&'data str>, InternalError> {
    let import = |symbol: Symbol<'data, '_>| {
        Some((symbol.address(), symbol.name().ok()?.strip_prefix(IMPORT_PREFIX)?))
    };
    let mut slots: Vec<_> = runtime.symbols().filter_map(import).collect();
    slots.sort_unstable();
    let expected = (start..).step_by(abi::WORD as usize);
    if !slots.iter().zip(expected).all(|(slot, address)| slot.0 == address) {
        return Err(InternalError::new("the runtime's imports have gaps between them"));
    }
    Ok(slots.into_iter().map(|(_, name)| name).collect())
}

/// Knows the address of everything that the object names.
struct Linker<'data, 'file> {
    object: &'file File<'data>,
    runtime: &'file File<'data>,
    /// What to add to an address in the runtime's file, modulo 2^64.
    slide: u64,
    /// For each section of the object; zero for those that are not loaded.
    addresses: Vec<u64>,
    /// The global symbols of both the runtime and the object.
    exports: FxHashMap<&'data str, u64>,
}

impl<'data, 'file> Linker<'data, 'file> {
    fn new(
        object: &'file File<'data>,
        runtime: &'file File<'data>,
        slide: u64,
        placed: [(&Section, u64); 2],
    ) -> Result<Self, InternalError> {
        let mut addresses = vec![0; object.elf_section_table().len()];
        for (section, address) in placed {
            addresses[section.index().0] = address;
        }
        let mut linker = Self { object, runtime, slide, addresses, exports: FxHashMap::default() };
        let is_exported = |symbol: &Symbol| !symbol.is_undefined() && !symbol.is_local();
        for symbol in runtime.symbols().filter(is_exported) {
            linker.exports.insert(symbol.name()?, symbol.address().wrapping_add(slide));
        }
        for symbol in object.symbols().filter(is_exported) {
            linker.exports.insert(symbol.name()?, linker.address(&symbol)?);
        }
        Ok(linker)
    }

    fn exported(&self, name: &str) -> Result<u64, InternalError> {
        self.exports.get(name).copied().ok_or_else(|| missing(name))
    }

    /// The address of one of the object's symbols.
    fn address(&self, symbol: &Symbol<'data, '_>) -> Result<u64, InternalError> {
        match symbol.section_index() {
            Some(section) => Ok(self.addresses[section.0] + symbol.address()),
            None => self.exported(symbol.name()?),
        }
    }

    fn append_relocated(
        &self,
        section: &Section<'data, '_>,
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
            let target = symbol.wrapping_add_signed(relocation.addend());
            match section.kind() {
                SectionKind::Text | SectionKind::ReadOnlyData => {
                    relocator.relative(r_type, offset, target)?
                }
                // A debugger adds the image's address to these itself.
                _ => relocator.absolute(offset, target)?,
            }
        }
        Ok(())
    }

    /// The runtime has a word for the distance to the program's entry point, and one for its tables.
    fn tell_runtime_about_program(&self, bytes: &mut [u8]) -> Result<(), InternalError> {
        for name in [abi::MAIN, tables::SYMBOL] {
            let slot = self.exported(&format!("{name}_offset"))?;
            let distance = self.exported(name)?.wrapping_sub(slot);
            bytes[slot as usize..][..size_of::<u64>()].copy_from_slice(&distance.to_le_bytes());
        }
        Ok(())
    }

    fn functions(&self) -> Result<Vec<Function<'data>>, InternalError> {
        let mut functions = Vec::new();
        let is_function = |s: &Symbol| s.kind() == SymbolKind::Text && s.is_definition();
        let mut add = |symbol: Symbol<'data, '_>, address| {
            // Local labels name only the padding and the veneers between functions.
            let name = symbol.name().ok().filter(|name| !name.starts_with(".L"));
            functions.extend(name.map(|name| Function { name, address, size: symbol.size() }));
        };
        for symbol in self.object.symbols().filter(is_function) {
            add(symbol, self.address(&symbol)?);
        }
        for symbol in self.runtime.symbols().filter(is_function) {
            add(symbol, symbol.address().wrapping_add(self.slide));
        }
        functions.sort_by_key(|function| function.address);
        Ok(functions)
    }

    fn debug_sections(&self) -> Result<Vec<DebugSection<'data>>, InternalError> {
        let mut sections = Vec::new();
        for section in self.object.sections() {
            let (name, mut bytes) = (section.name()?, Vec::new());
            if name.starts_with(".debug_") {
                self.append_relocated(&section, &mut bytes)?;
                sections.push(DebugSection { name, bytes });
            }
        }
        Ok(sections)
    }
}
