//! macOS's format: a Mach-O file that the system's loader, dyld, binds to libSystem.
//!
//! ```text
//! __TEXT      the header, the load commands, the constants and the code
//! __DATA      the slots of the imports; the rest starts as zero and takes no room in the file
//! __LINKEDIT  the tables for dyld and for debuggers, then the signature
//! ```

mod commands;
mod linkedit;
mod signature;

use std::ops::Range;

use object::macho;
use sha2::{Digest, Sha256};

use super::image::{Image, Layout};
use crate::abi::WORD;
use crate::compiler::target::Architecture;
use crate::internal::InternalError;
use commands::{LoadCommands, Section, Segment};
use linkedit::LinkEdit;

/// The page of Apple silicon, which also runs the executables for x86-64.
const PAGE: u64 = 16 << 10;

/// The image's address before the system moves it. The 4 GiB below it must stay unmapped.
const BASE: u64 = 1 << 32;

/// The load commands take 984 bytes. The rest lets Apple's tools add one.
pub const LAYOUT: Layout = Layout { header_bytes: 1024, page: PAGE };

/// Segments count from 0 and sections from 1, in the order of [`segments`].
const DATA_SEGMENT: u8 = 2;
const CONSTANTS_SECTION: u8 = 1;
const CODE_SECTION: u8 = 2;

/// macOS 11.0, the first for Apple silicon.
const OLDEST_SYSTEM: u32 = 11 << 16;

pub fn write(image: Image) -> Result<Vec<u8>, InternalError> {
    if image.data.start != image.code.end.next_multiple_of(PAGE) {
        return Err(InternalError::new("the runtime's data is not on the page after its code"));
    }
    let linkedit = LinkEdit::new(&image, u32::try_from(image.data.start + PAGE)?);
    let header = load_commands(&image, &linkedit).with_header(processor(image.architecture)?);
    if header.len() as u64 > LAYOUT.header_bytes {
        return Err(InternalError::new("the load commands overlap the constants"));
    }

    let mut bytes = image.bytes;
    bytes[..header.len()].copy_from_slice(&header);
    bytes.resize(linkedit.start as usize, 0);
    bytes.extend(&linkedit.bytes);
    bytes.extend(signature::sign(&bytes, image.data.start));
    Ok(bytes)
}

/// The type and the subtype of the processor.
fn processor(architecture: Architecture) -> Result<[u32; 2], InternalError> {
    match architecture {
        Architecture::Aarch64 => Ok([macho::CPU_TYPE_ARM64, macho::CPU_SUBTYPE_ARM64_ALL]),
        Architecture::X86_64 => {
            Ok([macho::CPU_TYPE_X86_64, macho::CPU_SUBTYPE_X86_64_ALL | macho::CPU_SUBTYPE_LIB64])
        }
        Architecture::Riscv64 => Err(InternalError::new("macOS does not run on RISC-V")),
    }
}

/// They come in the order that Apple's and LLVM's linkers use.
fn load_commands(image: &Image, linkedit: &LinkEdit) -> LoadCommands {
    let mut commands = LoadCommands::default();
    let signature = [linkedit.end(), signature::size(linkedit.end())];
    let file_end = u64::from(signature[0]) + u64::from(signature[1]);
    for segment in segments(image, linkedit.start.into()..file_end) {
        commands.add_segment(&segment);
    }

    let LinkEdit { bindings, exports, symbols, strings, .. } = *linkedit;
    let (rebases, weak_bindings, lazy_bindings) = ([0; 2], [0; 2], [0; 2]);
    let tables = [rebases, bindings, weak_bindings, lazy_bindings, exports];
    commands.add(macho::LC_DYLD_INFO_ONLY, tables.as_flattened(), &[]);
    commands.add(macho::LC_SYMTAB, [symbols, strings].as_flattened(), &[]);
    let [local, exported, imported] = linkedit.symbol_groups;
    let unused = [0; 2];
    let tables =
        [local, exported, imported, unused, unused, unused, linkedit.slots, unused, unused];
    commands.add(macho::LC_DYSYMTAB, tables.as_flattened(), &[]);

    commands.add_path(macho::LC_LOAD_DYLINKER, &[], "/usr/lib/dyld");
    commands.add(macho::LC_UUID, &[], &uuid(image));
    let (sdk, tools) = (OLDEST_SYSTEM, 0);
    commands.add(macho::LC_BUILD_VERSION, &[macho::PLATFORM_MACOS, OLDEST_SYSTEM, sdk, tools], &[]);
    let default_stack = 0;
    commands.add(
        macho::LC_MAIN,
        &[],
        [image.entry, default_stack].map(u64::to_le_bytes).as_flattened(),
    );
    // The versions of libSystem are that of macOS 11, and the oldest that will do.
    let (timestamp, current, compatible) = (0, 1292 << 16, 1 << 16);
    let library = "/usr/lib/libSystem.B.dylib";
    commands.add_path(macho::LC_LOAD_DYLIB, &[timestamp, current, compatible], library);
    commands.add(macho::LC_FUNCTION_STARTS, &linkedit.function_starts, &[]);
    commands.add(macho::LC_CODE_SIGNATURE, &signature, &[]);
    commands
}

fn segments(image: &Image, linkedit: Range<u64>) -> [Segment; 4] {
    use macho::{VM_PROT_EXECUTE as EXECUTE, VM_PROT_READ as READ, VM_PROT_WRITE as WRITE};
    let data = image.data.start..image.data.end.next_multiple_of(PAGE);
    let slots = data.start..data.start + image.imports.len() as u64 * WORD;
    let linkedit_pages = (linkedit.end - linkedit.start).next_multiple_of(PAGE);
    let instructions = macho::S_ATTR_PURE_INSTRUCTIONS | macho::S_ATTR_SOME_INSTRUCTIONS;
    let section = |name, flags, range: Range<u64>| Section {
        name,
        flags,
        alignment: if flags == instructions { image.code_alignment } else { WORD },
        offset: if flags == macho::S_ZEROFILL { 0 } else { range.start as u32 },
        addresses: BASE + range.start..BASE + range.end,
    };
    let segment = |name, protection, range: Range<u64>, in_file, sections| Segment {
        name,
        protection,
        addresses: BASE + range.start..BASE + range.end,
        in_file,
        sections,
    };
    [
        Segment { addresses: 0..BASE, ..segment("__PAGEZERO", 0, 0..0, 0..0, Vec::new()) },
        segment(
            "__TEXT",
            READ | EXECUTE,
            0..data.start,
            0..data.start,
            vec![
                section("__const", macho::S_REGULAR, image.constants.clone()),
                section("__text", instructions, image.code.clone()),
            ],
        ),
        segment(
            "__DATA",
            READ | WRITE,
            data.clone(),
            data.start..linkedit.start,
            vec![
                section("__got", macho::S_NON_LAZY_SYMBOL_POINTERS, slots.clone()),
                section("__bss", macho::S_ZEROFILL, slots.end..image.data.end),
            ],
        ),
        segment("__LINKEDIT", READ, data.end..data.end + linkedit_pages, linkedit, Vec::new()),
    ]
}

/// The system tells executables apart by this. It is a hash, so that the same source always gives
/// the same bytes.
fn uuid(image: &Image) -> [u8; 16] {
    let hash = Sha256::digest(&image.bytes);
    let mut uuid: [u8; 16] = std::array::from_fn(|index| hash[index]);
    // These bits mark a UUID as made from a hash.
    uuid[6] = uuid[6] & 0x0f | 0x30;
    uuid[8] = uuid[8] & 0x3f | 0x80;
    uuid
}
