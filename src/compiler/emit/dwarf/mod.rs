//! `-g`: the DWARF that tells a debugger the program's functions, lines, [`variables`] and [`frames`].

mod frames;
mod variables;

use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, Expression, FileId, LineProgram, LineString,
    Sections, UnitEntryId, Writer,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian, constants as dw};
use rustc_hash::FxHashMap;

use crate::compiler::codegen::machine::{Function, Program};
use crate::compiler::ir::Site;
use crate::compiler::ir::debug::Shape;
use crate::compiler::target::Architecture;
use crate::internal::InternalError;
use crate::text::source::Source;

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// A section of debugging information.
#[derive(Clone)]
pub struct Section {
    pub bytes: EndianVec<LittleEndian>,
    /// The offset of each word that must hold an address.
    pub addresses: Vec<(usize, Place)>,
}

/// Something whose address only the linker knows.
#[derive(Clone, Copy)]
pub enum Place {
    Function(usize),
    /// An offset in the program's writable memory.
    Data(i64),
}

/// gimli knows a symbol by a number. A function's is its index, and this is that of the data.
const DATA_SYMBOL: usize = usize::MAX;

/// `starts` gives the offset of each function from the first.
pub fn sections(
    program: &Program,
    starts: &[u32],
    source: &Source,
    folder: &str,
    architecture: Architecture,
) -> Result<Sections<Section>, InternalError> {
    let mut builder = DwarfBuilder::new(program, source, folder);
    let mut code_bytes = 0;
    for (index, function) in program.functions.iter().enumerate() {
        let start = u64::from(starts[index]);
        code_bytes = start + function.code.len() as u64;
        if let Some(site) = function.site {
            let entry = builder.function(index, function, site, architecture);
            builder.variables(entry, function, start);
            builder.lines(index, function, site);
        }
    }
    let unit = &mut builder.dwarf.unit;
    unit.get_mut(unit.root()).set(dw::DW_AT_high_pc, AttributeValue::Udata(code_bytes));
    let empty = Section { bytes: EndianVec::new(LittleEndian), addresses: Vec::new() };
    let mut sections = Sections::new(empty);
    builder.dwarf.write(&mut sections)?;
    frames::table(program, architecture)?.write_debug_frame(&mut sections.debug_frame)?;
    Ok(sections)
}

fn address_of(function: usize) -> Address {
    Address::Symbol { symbol: function, addend: 0 }
}

/// DWARF's texts end with a zero byte, so they cannot hold one, and a path cannot be empty.
fn text(text: &str) -> Vec<u8> {
    if text.is_empty() { b".".to_vec() } else { text.replace('\0', "?").into_bytes() }
}

struct DwarfBuilder<'p> {
    program: &'p Program,
    source: &'p Source,
    dwarf: DwarfUnit,
    file: FileId,
    types: FxHashMap<Shape, UnitEntryId>,
}

impl<'p> DwarfBuilder<'p> {
    fn new(program: &'p Program, source: &'p Source, folder: &str) -> Self {
        let [folder_path, file_path] =
            [folder, source.name()].map(|path| LineString::String(text(path)));
        let mut lines = LineProgram::new(
            ENCODING,
            LineEncoding::default(),
            folder_path,
            None,
            file_path.clone(),
            None,
        );
        let file = lines.add_file(file_path, lines.default_directory(), None);
        let mut dwarf = DwarfUnit::new(ENCODING);
        dwarf.unit.line_program = lines;

        let root = dwarf.unit.root();
        let unit = dwarf.unit.get_mut(root);
        let producer = concat!("apsc ", env!("CARGO_PKG_VERSION"));
        unit.set(dw::DW_AT_producer, AttributeValue::String(text(producer)));
        // Debuggers know no APS, and with C they accept the expressions that people expect.
        unit.set(dw::DW_AT_language, AttributeValue::Language(dw::DW_LANG_C99));
        unit.set(dw::DW_AT_name, AttributeValue::String(text(source.name())));
        unit.set(dw::DW_AT_comp_dir, AttributeValue::String(text(folder)));
        unit.set(dw::DW_AT_low_pc, AttributeValue::Address(address_of(0)));
        Self { program, source, dwarf, file, types: FxHashMap::default() }
    }

    fn line(&self, site: Site) -> u64 {
        self.source.position(self.program.sites[site].offset).line.into()
    }

    fn add<const N: usize>(
        &mut self,
        parent: UnitEntryId,
        tag: dw::DwTag,
        attributes: [(dw::DwAt, AttributeValue); N],
    ) -> UnitEntryId {
        let id = self.dwarf.unit.add(parent, tag);
        for (name, value) in attributes {
            self.dwarf.unit.get_mut(id).set(name, value);
        }
        id
    }

    fn function(
        &mut self,
        index: usize,
        function: &Function,
        site: Site,
        architecture: Architecture,
    ) -> UnitEntryId {
        let mut frame_base = Expression::new();
        frame_base.op_breg(frames::Registers::of(architecture).frame_pointer, 0);
        let attributes = [
            (dw::DW_AT_name, AttributeValue::String(text(&function.name))),
            (dw::DW_AT_decl_file, AttributeValue::FileIndex(Some(self.file))),
            (dw::DW_AT_decl_line, AttributeValue::Udata(self.line(site))),
            (dw::DW_AT_low_pc, AttributeValue::Address(address_of(index))),
            (dw::DW_AT_high_pc, AttributeValue::Udata(function.code.len() as u64)),
            (dw::DW_AT_frame_base, AttributeValue::Exprloc(frame_base)),
            (dw::DW_AT_external, AttributeValue::Flag(index == 0)),
            (dw::DW_AT_main_subprogram, AttributeValue::Flag(index == 0)),
        ];
        self.add(self.dwarf.unit.root(), dw::DW_TAG_subprogram, attributes)
    }

    /// There is a row for the function's entry, one where its body starts, and then one wherever
    /// the line changes: a debugger would stop at any other.
    fn lines(&mut self, index: usize, function: &Function, site: Site) {
        let body = function.lines.iter().skip_while(|&&(_, other)| other == site);
        let mut rows: Vec<_> = body.map(|&(offset, site)| (offset, self.line(site))).collect();
        rows.dedup_by_key(|&mut (_, line)| line);
        rows.insert(0, (0, self.line(site)));

        let lines = &mut self.dwarf.unit.line_program;
        lines.begin_sequence(Some(address_of(index)));
        for (number, (offset, line)) in rows.into_iter().enumerate() {
            let row = lines.row();
            (row.file, row.line, row.address_offset) = (self.file, line, offset.into());
            row.prologue_end = number == 1;
            lines.generate_row();
        }
        lines.end_sequence(function.code.len() as u64);
    }
}

/// The program is the only unit, so offsets between sections are final and only addresses move.
impl Writer for Section {
    type Endian = LittleEndian;

    fn endian(&self) -> LittleEndian {
        LittleEndian
    }

    fn len(&self) -> usize {
        self.bytes.len()
    }

    fn write(&mut self, bytes: &[u8]) -> gimli::write::Result<()> {
        self.bytes.write(bytes)
    }

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> gimli::write::Result<()> {
        self.bytes.write_at(offset, bytes)
    }

    fn write_address(&mut self, address: Address, size: u8) -> gimli::write::Result<()> {
        match address {
            Address::Constant(value) => self.write_udata(value, size),
            Address::Symbol { symbol, addend } => {
                let place = if symbol == DATA_SYMBOL {
                    Place::Data(addend)
                } else {
                    Place::Function(symbol)
                };
                self.addresses.push((self.len(), place));
                self.write_udata(0, size)
            }
        }
    }
}
