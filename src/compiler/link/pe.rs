//! Windows's format: a PE file for the console, which imports from `kernel32.dll` alone and which
//! the system loads at a random address.

use object::pe;
use object::write::pe::{NtHeaders, Writer};
use object::{LittleEndian as LE, U32, bytes_of};

use super::image::{Image, Layout};
use crate::abi::WORD;
use crate::internal::InternalError;

const PAGE: u32 = 4 << 10;
const FILE_ALIGNMENT: u32 = 512;
const LIBRARY: &str = "kernel32.dll";

/// The headers have the first page to themselves.
pub const LAYOUT: Layout = Layout { header_bytes: PAGE as u64, page: PAGE as u64 };

/// The writer wants every part reserved first, and then written in the same order. It gives each
/// section the next free page.
pub fn write(image: &Image) -> Result<Vec<u8>, InternalError> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(true, PAGE, FILE_ALIGNMENT, &mut bytes);
    writer.reserve_dos_header_and_stub();
    writer.reserve_nt_headers(pe::IMAGE_NUMBEROF_DIRECTORY_ENTRIES);
    writer.reserve_section_headers(4);

    let code = &image.bytes[PAGE as usize..];
    let text = writer.reserve_text_section(u32::try_from(code.len())?);
    let slot_bytes = (image.imports.len() as u32 + 1) * WORD as u32;
    let data_bytes = u32::try_from(image.data.end - image.data.start)?;
    let data = writer.reserve_data_section(data_bytes, slot_bytes);
    if (text.virtual_address, u64::from(data.virtual_address)) != (PAGE, image.data.start) {
        return Err(InternalError::new("the runtime's data is not on the page after its code"));
    }
    writer.set_data_directory(pe::IMAGE_DIRECTORY_ENTRY_IAT, data.virtual_address, slot_bytes);
    let imports = Imports::new(&image.imports, writer.virtual_len(), data.virtual_address);
    let idata = writer.reserve_idata_section(imports.section.len() as u32);
    // No address needs adjusting. An entry that does nothing says that the image may be moved, to
    // the tools and versions of Windows that would take a missing table to mean that it may not.
    writer.add_reloc(text.virtual_address, pe::IMAGE_REL_BASED_ABSOLUTE);
    writer.reserve_reloc_section();

    writer.write_dos_header_and_stub()?;
    writer.write_nt_headers(headers(image.entry as u32));
    writer.write_section_headers();
    writer.write_section(text.file_offset, code);
    writer.write_section(data.file_offset, &imports.lookup_table);
    writer.write_section(idata.file_offset, &imports.section);
    writer.write_reloc_section();
    Ok(bytes)
}

fn headers(entry: u32) -> NtHeaders {
    NtHeaders {
        machine: pe::IMAGE_FILE_MACHINE_AMD64,
        // The same source always gives the same bytes.
        time_date_stamp: 0,
        characteristics: pe::IMAGE_FILE_EXECUTABLE_IMAGE | pe::IMAGE_FILE_LARGE_ADDRESS_AWARE,
        major_linker_version: 14,
        minor_linker_version: 0,
        address_of_entry_point: entry,
        // The usual base. Only one above 4 GiB is moved anywhere in the 64-bit address space.
        image_base: 0x1_4000_0000,
        major_operating_system_version: 6,
        minor_operating_system_version: 0,
        major_image_version: 0,
        minor_image_version: 0,
        major_subsystem_version: 6,
        minor_subsystem_version: 0,
        subsystem: pe::IMAGE_SUBSYSTEM_WINDOWS_CUI,
        dll_characteristics: pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
            | pe::IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA
            | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT
            | pe::IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
        // These are the usual sizes. The runtime makes the program's large stack itself.
        size_of_stack_reserve: 1 << 20,
        size_of_stack_commit: PAGE.into(),
        size_of_heap_reserve: 1 << 20,
        size_of_heap_commit: PAGE.into(),
    }
}

/// What tells the loader which function's address to write in each of the runtime's slots.
struct Imports {
    /// The address of each function's name, then zero. The slots start as a copy of it.
    lookup_table: Vec<u8>,
    /// The library's descriptor, an empty descriptor, the lookup table, and the names.
    section: Vec<u8>,
}

impl Imports {
    /// `start` is the address of the section, and `slots` that of the first slot.
    fn new(functions: &[&str], start: u32, slots: u32) -> Self {
        const DESCRIPTOR_BYTES: usize = size_of::<pe::ImageImportDescriptor>();
        let table_start = start + 2 * DESCRIPTOR_BYTES as u32;
        let names_start = table_start + (functions.len() as u32 + 1) * WORD as u32;
        let (mut lookup_table, mut names) = (Vec::new(), Vec::new());
        for function in functions {
            lookup_table.extend((u64::from(names_start) + names.len() as u64).to_le_bytes());
            // Two bytes of hint come first, and each entry starts at an even address.
            names.extend([&[0, 0], function.as_bytes(), &[0]].concat());
            names.resize(names.len().next_multiple_of(2), 0);
        }
        lookup_table.extend(0u64.to_le_bytes());
        let descriptor = pe::ImageImportDescriptor {
            original_first_thunk: U32::new(LE, table_start),
            time_date_stamp: U32::new(LE, 0),
            forwarder_chain: U32::new(LE, 0),
            name: U32::new(LE, names_start + names.len() as u32),
            first_thunk: U32::new(LE, slots),
        };
        names.extend(LIBRARY.bytes().chain([0]));
        let parts = [bytes_of(&descriptor), &[0; DESCRIPTOR_BYTES], &lookup_table, &names];
        Self { section: parts.concat(), lookup_table }
    }
}
