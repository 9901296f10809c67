//! Parameters, variables and constants: their types, their locations and their scopes.

use std::iter;

use gimli::constants as dw;
use gimli::write::{Address, AttributeValue, Expression, Range, RangeList, UnitEntryId};

use super::{DATA_SYMBOL, DwarfBuilder, text};
use crate::abi::WORD;
use crate::compiler::codegen::global_address;
use crate::compiler::codegen::machine::Function;
use crate::compiler::ir::debug::{Location, Named, Role, Shape};
use crate::text::source::Span;

impl DwarfBuilder<'_> {
    /// `start` is the function's offset from the first.
    pub(super) fn variables(&mut self, entry: UnitEntryId, function: &Function, start: u64) {
        // Each local opens a scope of its own, so that it hides an older one only once it exists.
        let mut scopes: Vec<(Span, UnitEntryId)> = Vec::new();
        for (named, bounds) in iter::zip(&function.names, self.scope_bounds(function)) {
            let (parent, tag) = match named.role {
                Role::Outer => (entry, dw::DW_TAG_variable),
                Role::Parameter => (entry, dw::DW_TAG_formal_parameter),
                Role::Local(span) => {
                    while scopes.pop_if(|(open, _)| open.end < span.end).is_some() {}
                    let parent = scopes.last().map_or(entry, |&(_, scope)| scope);
                    let Some(scope) = self.scope(parent, start, &bounds) else { continue };
                    scopes.push((span, scope));
                    (scope, dw::DW_TAG_variable)
                }
            };
            let ty = self.type_of(named.shape);
            let name = (dw::DW_AT_name, AttributeValue::String(text(&named.name)));
            self.add(
                parent,
                tag,
                [name, (dw::DW_AT_type, AttributeValue::UnitRef(ty)), location(named)],
            );
        }
    }

    /// For each name, the offsets in the code at which its scope starts, ends, starts again...
    ///
    /// From one run of instructions to the next, the position in the source moves. It enters or
    /// leaves a scope each time that it crosses one of that scope's two ends.
    fn scope_bounds(&self, function: &Function) -> Vec<Vec<u32>> {
        let mut ends = Vec::new();
        for (index, named) in function.names.iter().enumerate() {
            if let Role::Local(span) = named.role {
                ends.extend([(span.start, index), (span.end, index)]);
            }
        }
        ends.sort_unstable();
        let ends_before = |site| {
            let position = self.program.sites[site].offset;
            ends.partition_point(|&(end, _)| end <= position)
        };
        let runs = function.lines.iter().map(|&(offset, site)| (offset, ends_before(site)));
        let (mut bounds, mut previous) = (vec![Vec::new(); function.names.len()], 0);
        for (offset, passed) in runs.chain([(function.code.len() as u32, 0)]) {
            for &(_, index) in &ends[passed.min(previous)..passed.max(previous)] {
                // Two crossings at one offset cancel out.
                if bounds[index].pop_if(|last| *last == offset).is_none() {
                    bounds[index].push(offset);
                }
            }
            previous = passed;
        }
        bounds
    }

    /// A block made of the code between each pair of `bounds`, if there is any.
    fn scope(&mut self, parent: UnitEntryId, start: u64, bounds: &[u32]) -> Option<UnitEntryId> {
        bounds.first()?;
        let ranges = bounds.as_chunks().0.iter().map(|&[begin, end]| Range::OffsetPair {
            begin: start + u64::from(begin),
            end: start + u64::from(end),
        });
        let ranges =
            AttributeValue::RangeListRef(self.dwarf.unit.ranges.add(RangeList(ranges.collect())));
        Some(self.add(parent, dw::DW_TAG_lexical_block, [(dw::DW_AT_ranges, ranges)]))
    }

    fn type_of(&mut self, shape: Shape) -> UnitEntryId {
        if let Some(&known) = self.types.get(&shape) {
            return known;
        }
        let ty = match (shape.depth, shape.is_boolean) {
            (0, true) => self.base_type("bool", dw::DW_ATE_boolean, 1),
            (0, false) => self.base_type("int", dw::DW_ATE_signed, WORD),
            (depth, _) => self.vector_type(Shape { depth: depth - 1, ..shape }),
        };
        *self.types.entry(shape).or_insert(ty)
    }

    fn base_type(&mut self, name: &str, encoding: dw::DwAte, bytes: u64) -> UnitEntryId {
        let attributes = [
            (dw::DW_AT_name, AttributeValue::String(text(name))),
            (dw::DW_AT_encoding, AttributeValue::Encoding(encoding)),
            (dw::DW_AT_byte_size, AttributeValue::Udata(bytes)),
        ];
        self.add(self.dwarf.unit.root(), dw::DW_TAG_base_type, attributes)
    }

    /// A pointer to a length and as many cells.
    fn vector_type(&mut self, element: Shape) -> UnitEntryId {
        let root = self.dwarf.unit.root();
        let of = |ty| (dw::DW_AT_type, AttributeValue::UnitRef(ty));
        let word_sized = || (dw::DW_AT_byte_size, AttributeValue::Udata(WORD));
        let (int, element) =
            (self.type_of(Shape { is_boolean: false, depth: 0 }), self.type_of(element));

        let mut length = Expression::new();
        length.op(dw::DW_OP_push_object_address);
        length.op_constu(WORD);
        length.op(dw::DW_OP_minus);
        length.op_deref();
        let cells = self.add(root, dw::DW_TAG_array_type, [of(element)]);
        self.add(
            cells,
            dw::DW_TAG_subrange_type,
            [(dw::DW_AT_count, AttributeValue::Exprloc(length))],
        );

        let name = |name| (dw::DW_AT_name, AttributeValue::String(text(name)));
        let vector = self.add(root, dw::DW_TAG_structure_type, [name("vec"), word_sized()]);
        for (member, ty, offset) in [("length", int, 0), ("cells", cells, WORD)] {
            let offset = (dw::DW_AT_data_member_location, AttributeValue::Udata(offset));
            self.add(vector, dw::DW_TAG_member, [name(member), of(ty), offset]);
        }
        self.add(root, dw::DW_TAG_pointer_type, [of(vector), word_sized()])
    }
}

fn location(named: &Named<i32>) -> (dw::DwAt, AttributeValue) {
    let mut address = Expression::new();
    match named.location {
        Location::Constant(word) => return (dw::DW_AT_const_value, AttributeValue::Sdata(word)),
        Location::Global(global) => {
            address.op_addr(Address::Symbol { symbol: DATA_SYMBOL, addend: global_address(global) })
        }
        Location::In(offset) => address.op_fbreg(offset.into()),
        Location::Behind(offset) => {
            address.op_fbreg(offset.into());
            address.op_deref();
        }
    }
    (dw::DW_AT_location, AttributeValue::Exprloc(address))
}
