//! Writes the [tables](crate::compiler::tables) from which the runtime reports an error.

use std::iter;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Options;
use crate::compiler::codegen::machine::Program;
use crate::compiler::ir::{Site, Sites};
use crate::compiler::tables::{CallRow, Header, NONE, SiteRow, TrapRow};
use crate::settings::Integers;
use crate::text::source::Source;

const HEADER_WORDS: usize = Header::TextsStart as usize + 1;

/// `starts` gives the offset of each function from the first.
pub fn tables(
    program: &Program,
    starts: &[u32],
    static_closures: &[usize],
    source: &Source,
    options: &Options,
) -> Vec<u8> {
    let mut sites = SiteTable::new(&program.sites, source);
    let (mut traps, mut calls) = (Vec::<TrapRow>::new(), Vec::<CallRow>::new());
    for (function, start) in iter::zip(&program.functions, starts) {
        for &(offset, fault, site) in &function.traps {
            traps.push([start + offset, sites.number(site), fault as u32]);
        }
        for &(offset, site) in &function.calls {
            calls.push([start + offset, sites.number(site)]);
        }
    }

    let mut words = vec![0; HEADER_WORDS];
    words[Header::StressCollector as usize] = options.stress_collector.into();
    words[Header::ExactIntegers as usize] = (options.integers == Integers::Exact).into();
    words[Header::GlobalWords as usize] = program.global_words as u32;
    words[Header::LargestFrame as usize] = program.largest_frame();
    let closures: Vec<_> = static_closures.iter().map(|&function| starts[function]).collect();
    for (field, table) in [
        (Header::PointerGlobalsStart, &*program.pointer_globals),
        (Header::ClosuresStart, &closures),
        (Header::TrapsStart, traps.as_flattened()),
        (Header::CallsStart, calls.as_flattened()),
        (Header::SitesStart, sites.rows.as_flattened()),
        (Header::TextsStart, &[]),
    ] {
        words[field as usize] = words.len() as u32;
        words.extend(table);
    }
    words.into_iter().flat_map(u32::to_le_bytes).chain(sites.texts).collect()
}

/// The sites that a report can name, which are few of those that the program has.
struct SiteTable<'p> {
    sites: &'p Sites,
    source: &'p Source,
    numbers: SecondaryMap<Site, Option<u32>>,
    rows: Vec<SiteRow>,
    texts: Vec<u8>,
    text_offsets: FxHashMap<&'p str, u32>,
}

impl<'p> SiteTable<'p> {
    fn new(sites: &'p Sites, source: &'p Source) -> Self {
        let (numbers, rows, texts, text_offsets) = Default::default();
        let mut table = Self { sites, source, numbers, rows, texts, text_offsets };
        table.text(source.name());
        table
    }

    fn number(&mut self, site: Site) -> u32 {
        let chain = iter::successors(Some(site), |&site| self.sites[site].inlined_at);
        let new: Vec<_> = chain.take_while(|&site| self.numbers[site].is_none()).collect();
        for site in new.into_iter().rev() {
            let data = &self.sites[site];
            let position = self.source.position(data.offset);
            let name = data.name.as_deref().map_or(NONE, |name| self.text(name));
            let inlined_at = data.inlined_at.and_then(|call| self.numbers[call]);
            self.numbers[site] = Some(self.rows.len() as u32);
            self.rows.push([position.line, position.column, name, inlined_at.unwrap_or(NONE)]);
        }
        self.numbers[site].unwrap_or(NONE)
    }

    fn text(&mut self, text: &'p str) -> u32 {
        *self.text_offsets.entry(text).or_insert_with(|| {
            let offset = self.texts.len() / size_of::<u32>();
            self.texts.extend((text.len() as u32).to_le_bytes());
            self.texts.extend(text.as_bytes());
            self.texts.resize(self.texts.len().next_multiple_of(size_of::<u32>()), 0);
            offset as u32
        })
    }
}
