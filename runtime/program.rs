//! The program that the runtime was linked with: its entry point, and its [`tables`].

use core::slice;

use crate::fault::Fault;
use crate::tables::{self, CallRow, Header, SiteRow, TrapRow};

// SAFETY: image.ld reserves these words, and apsc fills them in when it links.
unsafe extern "C" {
    safe static aps_main_address: extern "C" fn();
    safe static aps_tables_address: *const u32;
}

pub fn main() -> extern "C" fn() {
    aps_main_address
}

pub fn header(field: Header) -> usize {
    // SAFETY: The tables start with a word for each field.
    unsafe { *aps_tables_address.add(field as usize) as usize }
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
    let offset = address.checked_sub(main() as usize)?;
    rows.binary_search_by_key(&offset, |row| row[0] as usize).ok().map(|index| rows[index])
}

fn rows<const N: usize>(start: Header, end: Header) -> &'static [[u32; N]] {
    let (start, end) = (header(start), header(end));
    // SAFETY: The header gives the bounds of a table, which is read-only.
    unsafe { slice::from_raw_parts(aps_tables_address.add(start).cast(), (end - start) / N) }
}

fn text(offset: u32) -> &'static [u8] {
    // SAFETY: Offsets come from the tables, and each is that of a length and as many bytes.
    unsafe {
        let length = aps_tables_address.add(header(Header::TextsStart) + offset as usize);
        slice::from_raw_parts(length.add(1).cast(), *length as usize)
    }
}
