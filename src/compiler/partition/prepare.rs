//! Rewrites a function so that it can be cut between any two blocks: afterwards, only variables
//! carry data from one piece to another.

use cranelift_entity::SecondaryMap;

use super::pieces::Pieces;
use crate::compiler::ir::{Block, Edge, Function, Op, Site, Terminator, Value, Variable};

/// Turns each block of more than `max_size` instructions into a chain of blocks.
pub fn split_long_blocks(function: &mut Function, max_size: usize) {
    for mut block in function.blocks.keys() {
        if function[block].instructions.len() <= max_size {
            continue;
        }
        let instructions = std::mem::take(&mut function[block].instructions);
        let terminator = std::mem::take(&mut function[block].terminator);
        for (index, chunk) in instructions.chunks(max_size).enumerate() {
            if index > 0 {
                let next = function.new_block(0);
                function[block].terminator = Terminator::Jump(Edge::new(next, &[]));
                block = next;
            }
            function[block].instructions = chunk.to_vec();
        }
        function[block].terminator = terminator;
    }
}

/// Replaces each block parameter by a variable, which is set before every jump to the block.
pub fn parameters_to_variables(function: &mut Function) {
    let mut variables = SecondaryMap::<Block, Vec<Variable>>::new();
    for block in function.blocks.keys().filter(|&block| block != Function::ENTRY) {
        for parameter in std::mem::take(&mut function[block].parameters) {
            let variable = function.new_variable();
            function.rewrite(parameter, Op::Get(variable), &[]);
            function[block].instructions.insert(0, parameter);
            variables[block].push(variable);
        }
    }
    for block in function.blocks.keys() {
        let mut terminator = std::mem::take(&mut function[block].terminator);
        for edge in terminator.edges_mut() {
            for (&variable, argument) in variables[edge.block].iter().zip(edge.arguments.drain(..))
            {
                let site = last_site(function, block);
                function.append(block, Op::Set(variable), &[argument], site);
            }
        }
        function[block].terminator = terminator;
    }
}

/// Passes each value through a variable to the pieces that use it but do not define it.
pub fn shared_values_to_variables(function: &mut Function, pieces: &Pieces) {
    let mut sharing = Sharing { owners: SecondaryMap::new(), variables: SecondaryMap::new() };
    for &block in &pieces.cfg.order {
        sharing.add_gets(function, block, pieces.containing(block));
    }
    for &block in &pieces.cfg.order {
        sharing.add_sets(function, block);
    }
}

struct Sharing {
    /// The piece that defines each value. A constant has none.
    owners: SecondaryMap<Value, Option<u32>>,
    variables: SecondaryMap<Value, Option<Variable>>,
}

impl Sharing {
    fn add_gets(&mut self, function: &mut Function, block: Block, piece: usize) {
        let data = &function[block];
        for &value in data.parameters.iter().chain(&data.instructions) {
            self.owners[value] = Some(piece as u32);
        }
        let mut local = |function: &mut Function, used: Value| {
            if self.owners[used].is_none_or(|owner| owner as usize == piece) {
                return used;
            }
            let variable = *self.variables[used].get_or_insert_with(|| function.new_variable());
            let site = last_site(function, block);
            function.append(block, Op::Get(variable), &[], site)
        };
        for value in std::mem::take(&mut function[block].instructions) {
            let mut operands = std::mem::take(&mut function[value].operands);
            operands.iter_mut().for_each(|used| *used = local(function, *used));
            function[value].operands = operands;
            function[block].instructions.push(value);
        }
        let mut terminator = std::mem::take(&mut function[block].terminator);
        terminator.replace_operands(|used| local(function, used));
        function[block].terminator = terminator;
    }

    fn add_sets(&self, function: &mut Function, block: Block) {
        let share = |function: &mut Function, value: Value| {
            if let Some(variable) = self.variables[value] {
                function.append(block, Op::Set(variable), &[value], function[value].site);
            }
        };
        let instructions = std::mem::take(&mut function[block].instructions);
        for parameter in function[block].parameters.clone() {
            share(function, parameter);
        }
        for value in instructions {
            function[block].instructions.push(value);
            share(function, value);
        }
    }
}

fn last_site(function: &Function, block: Block) -> Site {
    function[block].instructions.last().map_or(function.site, |&last| function[last].site)
}
