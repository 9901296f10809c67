//! The program that the runtime was linked with: its code, its data and its [`tables`].

use core::slice;

use crate::fault::Fault;
use crate::tables::{self, CallRow, Header, SiteRow, TrapRow};
use crate::{abi, arch};

// apsc fills in these two when it links, each with the distance from itself to what it names.
// They start the runtime's code, which the program's code comes just before.
#[unsafe(export_name = "aps_main_offset")]
#[unsafe(link_section = ".slots")]
static MAIN_OFFSET: usize = 0;
#[unsafe(export_name = "aps_tables_offset")]
#[unsafe(link_section = ".slots")]
static TABLES_OFFSET: usize = 0;

/// The words that [`abi`] describes. They are the last of the runtime's, so the globals can follow.
#[unsafe(export_name = "aps_data")]
#[unsafe(link_section = ".bss.last")]
static mut DATA: [u64; (abi::GLOBALS / abi::WORD) as usize] = [0; _];

/// The address of one of the offsets in [`abi`].
pub fn data(offset: u64) -> usize {
    &raw mut DATA as usize + offset as usize
}

fn resolve(slot: &usize) -> usize {
    // SAFETY: This reads a reference. It is volatile because the value is set after compiling.
    (&raw const *slot as usize).wrapping_add(unsafe { (&raw const *slot).read_volatile() })
}

fn entry_point() -> usize {
    resolve(&MAIN_OFFSET)
}

fn tables() -> *const u32 {
    resolve(&TABLES_OFFSET) as *const u32
}

/// Whether an address is in the generated code, and not in the runtime or in the system.
pub fn contains(address: usize) -> bool {
    (entry_point()..&raw const MAIN_OFFSET as usize).contains(&address)
}

/// Fills in the words that could not be known before, and then runs the program.
pub fn run() {
    // SAFETY: The word is one of `DATA`.
    unsafe { *(data(abi::HAS_AVX2) as *mut u64) = arch::has_avx2().into() };
    let closures = globals().wrapping_add(header(Header::GlobalWords));
    for (index, &[code]) in rows(Header::ClosuresStart, Header::TrapsStart).iter().enumerate() {
        // SAFETY: The executable has a word for each closure after the globals.
        unsafe { *closures.add(index) = entry_point() + code as usize };
    }
    // SAFETY: The entry point is a C function with no argument and no result.
    unsafe { core::mem::transmute::<usize, extern "C" fn()>(entry_point())() }
}

pub fn header(field: Header) -> usize {
    // SAFETY: The tables start with a word for each field.
    unsafe { *tables().add(field as usize) as usize }
}

pub fn has_exact_integers() -> bool {
    header(Header::ExactIntegers) != 0
}

pub fn globals() -> *mut usize {
    data(abi::GLOBALS) as *mut usize
}

/// The addresses of the globals that hold pointers.
pub fn pointer_globals() -> impl Iterator<Item = usize> {
    let numbers = rows(Header::PointerGlobalsStart, Header::ClosuresStart).iter();
    numbers.map(|&[number]| globals().wrapping_add(number as usize) as usize)
}

pub fn file_name() -> &'static [u8] {
    text(0)
}

/// A place in the source.
#[derive(Clone, Copy)]
pub struct Site(&'static SiteRow);

impl Site {
    fn numbered(number: u32) -> Option<Self> {
        rows(Header::SitesStart, Header::TextsStart).get(number as usize).map(Self)
    }

    pub fn line_and_column(self) -> [u32; 2] {
        [self.0[0], self.0[1]]
    }

    pub fn name(self) -> Option<&'static [u8]> {
        (self.0[2] != tables::NONE).then(|| text(self.0[2]))
    }

    pub fn inlined_at(&self) -> Option<Self> {
        Self::numbered(self.0[3])
    }
}

pub fn trap_at(address: usize) -> Option<(Fault, Site)> {
    let [_, site, fault]: TrapRow = row_at(rows(Header::TrapsStart, Header::CallsStart), address)?;
    Some((Fault::ALL.into_iter().find(|&known| known as u32 == fault)?, Site::numbered(site)?))
}

pub fn call_returning_to(address: usize) -> Option<Site> {
    let [_, site]: CallRow = row_at(rows(Header::CallsStart, Header::SitesStart), address)?;
    Site::numbered(site)
}

fn row_at<const N: usize>(rows: &[[u32; N]], address: usize) -> Option<[u32; N]> {
    let offset = address.checked_sub(entry_point())?;
    rows.binary_search_by_key(&offset, |row| row[0] as usize).ok().map(|index| rows[index])
}

fn rows<const N: usize>(start: Header, end: Header) -> &'static [[u32; N]] {
    let (start, end) = (header(start), header(end));
    // SAFETY: The header gives the bounds of a table, which is read-only.
    unsafe { slice::from_raw_parts(tables().add(start).cast(), (end - start) / N) }
}

fn text(offset: u32) -> &'static [u8] {
    // SAFETY: Offsets come from the tables, and each is that of a length and as many bytes.
    unsafe {
        let length = tables().add(header(Header::TextsStart) + offset as usize);
        slice::from_raw_parts(length.add(1).cast(), *length as usize)
    }
}
