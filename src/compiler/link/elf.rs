//! The ELF file of an executable: two segments for the kernel, and sections for debuggers.

use std::ops::Range;

use object::elf::{self, FileHeader64};
use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Endianness, LittleEndian};

use crate::internal::InternalError;

/// The largest size of a page on any target.
const PAGE: u64 = 64 << 10;

pub struct Executable<'a> {
    /// The runtime's header, which gives the machine and the entry point.
    pub header: &'a FileHeader64<LittleEndian>,
    /// The addresses of the memory that starts as zero.
    pub variables: Range<u64>,
    /// Within its page, this leaves just enough room for the headers, so the file needs no padding.
    pub code_address: u64,
    pub code: Vec<u8>,
    pub debug_sections: Vec<Section<'a>>,
    pub functions: Vec<Function<'a>>,
}

pub struct Section<'a> {
    pub name: &'a str,
    pub bytes: Vec<u8>,
}

pub struct Function<'a> {
    pub name: &'a [u8],
    pub address: u64,
    pub size: u64,
}

/// The writer wants every part reserved first, and then written in the same order.
pub fn write(executable: &Executable) -> Result<Vec<u8>, InternalError> {
    let Executable { header, variables, code_address, code, debug_sections, functions } =
        executable;
    if variables.end > code_address - code_address % PAGE {
        return Err(InternalError::new("the globals overlap the code"));
    }
    let segments = segments(executable);
    let code_offset = (code_address % PAGE) as usize;
    let mut bytes = Vec::new();
    let mut writer = Writer::new(Endianness::Little, true, &mut bytes);

    writer.reserve_file_header();
    writer.reserve_program_headers(segments.len() as u32);
    writer.reserve_until(code_offset);
    let text = writer.reserve_section_index();
    let mut sections = vec![SectionHeader {
        sh_flags: (elf::SHF_ALLOC | elf::SHF_EXECINSTR).into(),
        sh_addr: *code_address,
        ..reserve_section(&mut writer, ".text", code)
    }];
    for section in debug_sections {
        writer.reserve_section_index();
        sections.push(reserve_section(&mut writer, section.name, &section.bytes));
    }
    writer.reserve_null_symbol_index();
    let symbols = functions.iter().map(|function| {
        writer.reserve_symbol_index(Some(text));
        Sym {
            name: Some(writer.add_string(function.name)),
            section: Some(text),
            st_info: elf::STB_LOCAL << 4 | elf::STT_FUNC,
            st_other: 0,
            st_shndx: 0,
            st_value: function.address,
            st_size: function.size,
        }
    });
    let symbols: Vec<_> = symbols.collect();
    writer.reserve_symtab_section_index();
    writer.reserve_strtab_section_index();
    writer.reserve_shstrtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    writer.write_file_header(&FileHeader {
        os_abi: elf::ELFOSABI_NONE,
        abi_version: 0,
        e_type: elf::ET_EXEC,
        e_machine: header.e_machine.get(LittleEndian),
        e_entry: header.e_entry.get(LittleEndian),
        e_flags: header.e_flags.get(LittleEndian),
    })?;
    writer.write_align_program_headers();
    segments.iter().for_each(|segment| writer.write_program_header(segment));
    writer.pad_until(code_offset);
    writer.write(code);
    debug_sections.iter().for_each(|section| writer.write(&section.bytes));
    writer.write_null_symbol();
    symbols.iter().for_each(|symbol| writer.write_symbol(symbol));
    writer.write_strtab();
    writer.write_shstrtab();
    writer.write_null_section_header();
    sections.iter().for_each(|section| writer.write_section_header(section));
    writer.write_symtab_section_header(1 + symbols.len() as u32);
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    Ok(bytes)
}

fn segments(executable: &Executable) -> [ProgramHeader; 3] {
    let Executable { variables, code_address, code, .. } = executable;
    let segment = |p_type, p_flags, address, p_filesz, p_memsz| ProgramHeader {
        p_type,
        p_flags,
        p_offset: 0,
        p_vaddr: address,
        p_paddr: address,
        p_filesz,
        p_memsz,
        p_align: PAGE,
    };
    let (headers, writable) = (code_address % PAGE, elf::PF_R | elf::PF_W);
    let loaded = headers + code.len() as u64;
    [
        segment(elf::PT_LOAD, writable, variables.start, 0, variables.end - variables.start),
        segment(elf::PT_LOAD, elf::PF_R | elf::PF_X, code_address - headers, loaded, loaded),
        // Without this, the kernel would make the stack executable.
        segment(elf::PT_GNU_STACK, writable, 0, 0, 0),
    ]
}

fn reserve_section<'a>(writer: &mut Writer<'a>, name: &'a str, bytes: &[u8]) -> SectionHeader {
    SectionHeader {
        name: Some(writer.add_section_name(name.as_bytes())),
        sh_type: elf::SHT_PROGBITS,
        sh_flags: 0,
        sh_addr: 0,
        sh_offset: writer.reserve(bytes.len(), 1) as u64,
        sh_size: bytes.len() as u64,
        sh_link: 0,
        sh_info: 0,
        sh_addralign: 1,
        sh_entsize: 0,
    }
}
