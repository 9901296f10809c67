//! The tables at the end of the file. dyld reads the bindings and the exports; debuggers, profilers
//! and crash reports read the rest.

use gimli::leb128::write::Leb128;
use object::{LittleEndian as LE, U16, U32, U64, bytes_of, macho};

use super::{BASE, CODE_SECTION, CONSTANTS_SECTION, DATA_SEGMENT};
use crate::compiler::link::image::Image;

/// The one symbol that every executable exports: the address of its header.
const HEADER_SYMBOL: &str = "_mh_execute_header";

/// Libraries count from 1, and libSystem is the only one.
const LIBSYSTEM: u8 = 1;

/// As a load command gives it: an offset in the file or a first index, then a size or a count.
type Extent = [u32; 2];

#[derive(Default)]
pub struct LinkEdit {
    /// The offset of `bytes` in the file.
    pub start: u32,
    pub bytes: Vec<u8>,
    pub bindings: Extent,
    pub exports: Extent,
    pub function_starts: Extent,
    pub symbols: Extent,
    /// Which of the symbols are local, exported and imported.
    pub symbol_groups: [Extent; 3],
    /// The symbol of each import's slot, which Apple calls the indirect symbol table.
    pub slots: Extent,
    pub strings: Extent,
}

impl LinkEdit {
    /// Apple's tools expect the tables in this order, with no gap between them.
    pub fn new(image: &Image, start: u32) -> Self {
        let mut linkedit = Self { start, ..Self::default() };
        linkedit.bindings = linkedit.append(&bindings(&image.imports), 8);
        linkedit.exports = linkedit.append(&exports(), 8);
        linkedit.function_starts = linkedit.append(&function_starts(image), 8);

        let (locals, imports) = (image.functions.len() as u32, image.imports.len() as u32);
        linkedit.symbol_groups = [[0, locals], [locals, 1], [locals + 1, imports]];
        let (table, slots) = symbols(image);
        linkedit.symbols = [linkedit.append(&table.entries, 8)[0], table.count];
        linkedit.slots = [linkedit.append(&slots, 8)[0], imports];
        // The signature comes next, and must start at a multiple of 16.
        linkedit.strings = linkedit.append(&table.strings, 16);
        linkedit
    }

    pub fn end(&self) -> u32 {
        self.start + self.bytes.len() as u32
    }

    /// Appends a table, padded so that the next one has this alignment.
    fn append(&mut self, table: &[u8], alignment: usize) -> Extent {
        let start = self.end();
        self.bytes.extend(table);
        self.bytes.resize(self.bytes.len().next_multiple_of(alignment), 0);
        [start, self.end() - start]
    }
}

/// A C name as Mach-O stores it.
fn symbol_name(name: &str) -> Vec<u8> {
    [b"_", name.as_bytes(), b"\0"].concat()
}

/// The small program that dyld runs to fill the slots. Each binding moves on to the next slot.
fn bindings(imports: &[&str]) -> Vec<u8> {
    let first_slot_offset = 0;
    let mut opcodes = vec![
        macho::BIND_OPCODE_SET_DYLIB_ORDINAL_IMM | LIBSYSTEM,
        macho::BIND_OPCODE_SET_TYPE_IMM | macho::BIND_TYPE_POINTER,
        macho::BIND_OPCODE_SET_SEGMENT_AND_OFFSET_ULEB | DATA_SEGMENT,
        first_slot_offset,
    ];
    for name in imports {
        opcodes.push(macho::BIND_OPCODE_SET_SYMBOL_TRAILING_FLAGS_IMM);
        opcodes.extend(symbol_name(name));
        opcodes.push(macho::BIND_OPCODE_DO_BIND);
    }
    opcodes.push(macho::BIND_OPCODE_DONE);
    opcodes
}

/// A trie of two nodes. A node is the size of its value, the value, the number of its edges, and
/// for each edge a name and the offset of a node.
fn exports() -> Vec<u8> {
    let mut root = [&[0, 1], &*symbol_name(HEADER_SYMBOL)].concat();
    root.push(root.len() as u8 + 1);
    let (flags, address) = (0, 0);
    [root, vec![2, flags, address, 0]].concat()
}

/// The distance from each function to the next, then zero.
fn function_starts(image: &Image) -> Vec<u8> {
    let (mut table, mut previous) = (Vec::new(), 0);
    for function in &image.functions {
        if function.address > previous {
            table.extend(Leb128::unsigned(function.address - previous).bytes());
            previous = function.address;
        }
    }
    table.push(0);
    table
}

/// The symbol table, and the index in it of each slot's import.
fn symbols(image: &Image) -> (SymbolTable, Vec<u8>) {
    // No name may be at offset 0, which means that there is none.
    let mut table = SymbolTable { count: 0, entries: Vec::new(), strings: b" \0".to_vec() };
    for function in &image.functions {
        table.add(function.name, macho::N_SECT, CODE_SECTION, 0, BASE + function.address);
    }
    let (exported, keep) = (macho::N_SECT | macho::N_EXT, macho::REFERENCED_DYNAMICALLY);
    table.add(HEADER_SYMBOL, exported, CONSTANTS_SECTION, keep, BASE);

    let (first_import, mut sorted) = (table.count, image.imports.clone());
    sorted.sort_unstable();
    for name in &sorted {
        let library = u16::from(LIBSYSTEM) << 8;
        table.add(name, macho::N_UNDF | macho::N_EXT, macho::NO_SECT, library, 0);
    }
    let index = |name| first_import + sorted.partition_point(|other| other < name) as u32;
    (table, image.imports.iter().flat_map(|name| index(name).to_le_bytes()).collect())
}

struct SymbolTable {
    count: u32,
    entries: Vec<u8>,
    strings: Vec<u8>,
}

impl SymbolTable {
    fn add(&mut self, name: &str, n_type: u8, n_sect: u8, description: u16, address: u64) {
        self.entries.extend(bytes_of(&macho::Nlist64 {
            n_strx: U32::new(LE, self.strings.len() as u32),
            n_type,
            n_sect,
            n_desc: U16::new(LE, description),
            n_value: U64::new(LE, address),
        }));
        self.strings.extend(symbol_name(name));
        self.count += 1;
    }
}
