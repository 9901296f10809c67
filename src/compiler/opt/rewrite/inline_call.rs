//! Putting a copy of a function's body in place of a call to it.
//!
//! A run-time error in the copy still lists the call: the sites of the copy remember it.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::ir::{Block, Edge, Function, Op, Site, SiteData, Sites, Terminator, Value};

/// Replaces each call for which `choose` gives a body, and says whether there was one.
pub fn replace_calls<'c>(
    function: &mut Function,
    sites: &mut Sites,
    mut choose: impl FnMut(&Function, Block, Value) -> Option<&'c Function>,
) -> bool {
    let mut changed = false;
    for original in function.blocks.keys() {
        let mut block = original;
        for value in std::mem::take(&mut function[original].instructions) {
            match choose(function, original, value) {
                Some(callee) => {
                    block = splice(function, sites, block, value, callee);
                    changed = true;
                }
                None => function[block].instructions.push(value),
            }
        }
    }
    function.remove_unreachable_blocks();
    changed
}

/// Ends `block` with the body of `callee`, and gives the block in which the caller goes on.
fn splice(
    function: &mut Function,
    sites: &mut Sites,
    block: Block,
    call: Value,
    callee: &Function,
) -> Block {
    let (is_tail, call_site) = (function[call].op.is_tail_call(), function[call].site);
    let arguments = function[call].operands.clone();
    let rest = function.new_block(0);
    function[rest].terminator = std::mem::take(&mut function[block].terminator);
    function.rewrite(call, Op::Parameter, &[]);
    function[rest].parameters.push(call);

    let blocks: Vec<Block> = callee.blocks.keys().map(|_| function.new_block(0)).collect();
    function[block].terminator = Terminator::Jump(Edge::new(blocks[0], &arguments));
    let mut copies = SecondaryMap::<Value, Option<Value>>::with_capacity(callee.values.len());
    let mut copy = |function: &mut Function, value: Value| {
        *copies[value].get_or_insert_with(|| match callee[value].op {
            op if op.is_floating() => function.floating(op),
            op => function.new_value(op, &[], callee[value].site),
        })
    };
    let mut inlined_sites = FxHashMap::default();
    for (original, &block) in callee.blocks.values().zip(&blocks) {
        function[block].parameters =
            original.parameters.iter().map(|&p| copy(function, p)).collect();
        for &value in &original.instructions {
            let copied = copy(function, value);
            function[copied].operands =
                callee[value].operands.iter().map(|&v| copy(function, v)).collect();
            function[block].instructions.push(copied);
            let copied = &mut function[copied];
            match &mut copied.op {
                _ if is_tail => {}
                // It would have taken over the callee's frame, and so it stands for the same call.
                Op::Call { tail: tail @ true, .. } => (*tail, copied.site) = (false, call_site),
                op if op.can_fail() || matches!(op, Op::NewVector(_)) => {
                    copied.site = inlined(sites, &mut inlined_sites, copied.site, call_site)
                }
                _ => {}
            }
        }
        let mut terminator = original.terminator.clone();
        terminator.replace_operands(|used| copy(function, used));
        for edge in terminator.edges_mut() {
            edge.block = blocks[edge.block.as_u32() as usize];
        }
        function[block].terminator = match terminator {
            Terminator::Return(result) if !is_tail => Terminator::Jump(Edge::new(rest, &[result])),
            other => other,
        };
    }
    rest
}

/// The site that is `site`, reached through `call`.
fn inlined(sites: &mut Sites, made: &mut FxHashMap<Site, Site>, site: Site, call: Site) -> Site {
    if let Some(&known) = made.get(&site) {
        return known;
    }
    let outer = sites[site].inlined_at.map_or(call, |outer| inlined(sites, made, outer, call));
    let copy = sites.push(SiteData { inlined_at: Some(outer), ..sites[site].clone() });
    made.insert(site, copy);
    copy
}
