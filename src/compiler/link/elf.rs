//! Linux's format: a static, position-independent ELF file. The kernel reads its segments, and
//! debuggers and profilers read its sections.

use std::ops::Range;

use object::elf;
use object::write::StringId;
use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, SectionIndex, Sym, Writer};
use object::{Endianness, LittleEndian};

use super::image::{Image, Layout};
use crate::internal::InternalError;

const SEGMENTS: usize = 3;
const HEADER_BYTES: usize = size_of::<elf::FileHeader64<LittleEndian>>()
    + SEGMENTS * size_of::<elf::ProgramHeader64<LittleEndian>>();

pub const LAYOUT: Layout = Layout { header_bytes: HEADER_BYTES as u64, page: 4 << 10 };

/// The largest page that a kernel uses. The runtime leaves this much between its code and its data.
const MAX_PAGE: u64 = 64 << 10;

/// The writer wants every part reserved first, and then written in the same order.
pub fn write(image: &Image) -> Result<Vec<u8>, InternalError> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(Endianness::Little, true, &mut bytes);

    writer.reserve_file_header();
    writer.reserve_program_headers(SEGMENTS as u32);
    writer.reserve_until(image.bytes.len());
    let (sections, text) = reserve_sections(&mut writer, image);
    let symbols = reserve_symbols(&mut writer, image, text);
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
        e_type: elf::ET_DYN,
        e_machine: image.elf_header.e_machine.get(LittleEndian),
        e_entry: image.entry,
        e_flags: image.elf_header.e_flags.get(LittleEndian),
    })?;
    writer.write_align_program_headers();
    segments(image).iter().for_each(|segment| writer.write_program_header(segment));
    writer.write(&image.bytes[HEADER_BYTES..]);
    image.debug_sections.iter().for_each(|section| writer.write(&section.bytes));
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

fn segments(image: &Image) -> [ProgramHeader; SEGMENTS] {
    let segment = |p_type, p_flags, addresses: Range<u64>, p_filesz| ProgramHeader {
        p_type,
        p_flags,
        p_offset: 0,
        p_vaddr: addresses.start,
        p_paddr: addresses.start,
        p_filesz,
        p_memsz: addresses.end - addresses.start,
        p_align: MAX_PAGE,
    };
    let writable = elf::PF_R | elf::PF_W;
    // Valgrind reads symbols only from a file that has a writable part. So this segment starts
    // before the data, with a copy of the headers that nothing reads.
    let data = (image.data.start - HEADER_BYTES as u64) / MAX_PAGE * MAX_PAGE..image.data.end;
    [
        segment(elf::PT_LOAD, elf::PF_R | elf::PF_X, 0..image.code.end, image.code.end),
        segment(elf::PT_LOAD, writable, data, HEADER_BYTES as u64),
        // Without this, the kernel would make the stack executable.
        segment(elf::PT_GNU_STACK, writable, 0..0, 0),
    ]
}

/// Also returns the index of the code's section.
fn reserve_sections<'a>(
    writer: &mut Writer<'a>,
    image: &Image<'a>,
) -> (Vec<SectionHeader>, SectionIndex) {
    let mut loaded = |name: &'a str, sh_type, flags: u32, addresses: &Range<u64>| {
        let header = SectionHeader {
            sh_type,
            sh_flags: (elf::SHF_ALLOC | flags).into(),
            sh_addr: addresses.start,
            ..section_header(writer.add_section_name(name.as_bytes()), addresses)
        };
        (header, writer.reserve_section_index())
    };
    let (constants, _) = loaded(".rodata", elf::SHT_PROGBITS, 0, &image.constants);
    let (code, text) = loaded(".text", elf::SHT_PROGBITS, elf::SHF_EXECINSTR, &image.code);
    let (data, _) = loaded(".bss", elf::SHT_NOBITS, elf::SHF_WRITE, &image.data);
    let mut sections = vec![constants, code, SectionHeader { sh_offset: 0, ..data }];
    for section in &image.debug_sections {
        writer.reserve_section_index();
        let name = writer.add_section_name(section.name.as_bytes());
        let offset = writer.reserve(section.bytes.len(), 1) as u64;
        sections.push(section_header(name, &(offset..offset + section.bytes.len() as u64)));
    }
    (sections, text)
}

fn section_header(name: StringId, in_file: &Range<u64>) -> SectionHeader {
    SectionHeader {
        name: Some(name),
        sh_type: elf::SHT_PROGBITS,
        sh_flags: 0,
        sh_addr: 0,
        sh_offset: in_file.start,
        sh_size: in_file.end - in_file.start,
        sh_link: 0,
        sh_info: 0,
        sh_addralign: 1,
        sh_entsize: 0,
    }
}

fn reserve_symbols<'a>(writer: &mut Writer<'a>, image: &Image<'a>, text: SectionIndex) -> Vec<Sym> {
    writer.reserve_null_symbol_index();
    let symbols = image.functions.iter().map(|function| {
        writer.reserve_symbol_index(Some(text));
        Sym {
            name: Some(writer.add_string(function.name.as_bytes())),
            section: Some(text),
            st_info: elf::STB_LOCAL << 4 | elf::STT_FUNC,
            st_other: 0,
            st_shndx: 0,
            st_value: function.address,
            st_size: function.size,
        }
    });
    symbols.collect()
}
