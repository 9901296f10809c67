//! The bytes of the header and of the load commands, which tell the system what is in the file.

use std::ops::Range;

use object::{LittleEndian as LE, U32, U64, bytes_of, macho};

/// Every command starts with its kind and its size.
const COMMAND_HEADER_BYTES: usize = 8;

pub struct Segment {
    pub name: &'static str,
    pub protection: u32,
    pub addresses: Range<u64>,
    pub in_file: Range<u64>,
    pub sections: Vec<Section>,
}

pub struct Section {
    pub name: &'static str,
    pub flags: u32,
    pub addresses: Range<u64>,
    pub offset: u32,
    pub alignment: u64,
}

#[derive(Default)]
pub struct LoadCommands {
    count: u32,
    bytes: Vec<u8>,
}

impl LoadCommands {
    /// Adds a command made of 32-bit `fields`, then of other bytes.
    pub fn add(&mut self, kind: u32, fields: &[u32], rest: &[u8]) {
        let size = (COMMAND_HEADER_BYTES + size_of_val(fields) + rest.len()).next_multiple_of(8);
        let end = self.bytes.len() + size;
        self.bytes.extend([kind, size as u32].iter().chain(fields).flat_map(|f| f.to_le_bytes()));
        self.bytes.extend(rest);
        self.bytes.resize(end, 0);
        self.count += 1;
    }

    /// Adds a command whose first field is the offset of a path, which follows the other `fields`.
    pub fn add_path(&mut self, kind: u32, fields: &[u32], path: &str) {
        let offset = COMMAND_HEADER_BYTES + size_of::<u32>() + size_of_val(fields);
        self.add(kind, &[&[offset as u32], fields].concat(), &[path.as_bytes(), &[0]].concat());
    }

    pub fn add_segment(&mut self, segment: &Segment) {
        let Segment { name, protection, addresses, in_file, sections } = segment;
        let mut body = padded(name).to_vec();
        for range in [addresses, in_file] {
            body.extend([range.start, range.end - range.start].map(u64::to_le_bytes).concat());
        }
        let (maximum_protection, flags) = (*protection, 0);
        let fields = [maximum_protection, *protection, sections.len() as u32, flags];
        body.extend(fields.map(u32::to_le_bytes).concat());
        for section in sections {
            body.extend(bytes_of(&section_header(section, name)));
        }
        self.add(macho::LC_SEGMENT_64, &[], &body);
    }

    /// The file's header, and the commands after it.
    pub fn with_header(self, [cpu_type, cpu_subtype]: [u32; 2]) -> Vec<u8> {
        let flags = macho::MH_NOUNDEFS | macho::MH_DYLDLINK | macho::MH_TWOLEVEL | macho::MH_PIE;
        let (magic, kind, size) = (macho::MH_MAGIC_64, macho::MH_EXECUTE, self.bytes.len() as u32);
        let header = [magic, cpu_type, cpu_subtype, kind, self.count, size, flags, 0];
        header.into_iter().flat_map(u32::to_le_bytes).chain(self.bytes).collect()
    }
}

fn section_header(section: &Section, segment: &str) -> macho::Section64<LE> {
    let zero = U32::new(LE, 0);
    macho::Section64 {
        sectname: padded(section.name),
        segname: padded(segment),
        addr: U64::new(LE, section.addresses.start),
        size: U64::new(LE, section.addresses.end - section.addresses.start),
        offset: U32::new(LE, section.offset),
        align: U32::new(LE, section.alignment.ilog2()),
        reloff: zero,
        nreloc: zero,
        flags: U32::new(LE, section.flags),
        reserved1: zero,
        reserved2: zero,
        reserved3: zero,
    }
}

fn padded(name: &str) -> [u8; 16] {
    std::array::from_fn(|index| name.as_bytes().get(index).copied().unwrap_or(0))
}
