//! Writes the function of each piece: a copy of its blocks, with the code that joins it to the
//! other pieces. [`control`] has the calls and returns, and [`variables`] the use of the frame.

mod control;
mod variables;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::frame::{Cached, Frame};
use super::pieces::{Pieces, ROOT};
use crate::compiler::ir::{
    Block, Builder, Function, FunctionId, Module, Op, Sites, Terminator, Value, Values, Variable,
};

/// A root with a larger frame is not inlined, since each copy would have its own frame.
const MAX_INLINED_FRAME_WORDS: u32 = 32;

/// Puts the root in the place of function `id`, adds the other pieces, and returns them.
pub fn all(
    module: &mut Module,
    id: FunctionId,
    original: &Function,
    pieces: &Pieces,
    frame: &Frame,
) -> Vec<FunctionId> {
    let first = module.functions.len();
    let added: Vec<_> = (first..first + pieces.all.len() - 1).map(FunctionId::new).collect();
    let ids = [&[id], &added[..]].concat();
    for index in 0..pieces.all.len() {
        let (code, frame_address) =
            if index == ROOT { start_root(original, frame) } else { start_piece(original) };
        let extraction = Extraction {
            original,
            pieces,
            frame,
            ids: &ids,
            sites: &mut module.sites,
            index,
            code,
            frame_address,
            cached: frame.cached_in(&pieces.all[index]),
            blocks: FxHashMap::default(),
            values: FxHashMap::default(),
            variables: FxHashMap::default(),
            slot_contents: FxHashMap::default(),
            exit: None,
        };
        let function = extraction.run();
        if index == ROOT {
            module.functions[id] = function;
        } else {
            module.functions.push(function);
        }
    }
    added
}

fn start_root(original: &Function, frame: &Frame) -> (Builder, Value) {
    let mut root = Function::new(&original.name, original.site, original.parameters().len());
    root.closure_pointers = original.closure_pointers;
    root.never_inline = frame.words > MAX_INLINED_FRAME_WORDS;
    let mut code = Builder::new(root);
    let address = code.emit(Op::Frame(frame.words), &[]);
    (code, address)
}

fn start_piece(original: &Function) -> (Builder, Value) {
    let mut piece = Function::new(format!("{}.part", original.name), original.site, 1);
    (piece.is_piece, piece.never_inline) = (true, true);
    let address = piece.parameters()[0];
    (Builder::new(piece), address)
}

/// The writing of one piece. The maps lead from the original function to the copy.
struct Extraction<'e> {
    original: &'e Function,
    pieces: &'e Pieces,
    frame: &'e Frame<'e>,
    /// The function of each piece.
    ids: &'e [FunctionId],
    sites: &'e mut Sites,
    index: usize,
    code: Builder,
    frame_address: Value,
    cached: Vec<Cached>,
    /// A block of another piece leads to the code that calls that piece, or returns to it.
    blocks: FxHashMap<Block, Block>,
    values: FxHashMap<Value, Value>,
    variables: FxHashMap<Variable, Variable>,
    /// What the current block has loaded from each slot, or stored in it.
    slot_contents: FxHashMap<u32, Value>,
    /// The block that leaves the piece, once there is one.
    exit: Option<Block>,
}

impl Extraction<'_> {
    fn run(mut self) -> Function {
        let piece = &self.pieces.all[self.index];
        for &block in &piece.blocks {
            self.blocks.insert(block, self.code.function.new_block(0));
        }
        if self.index == ROOT {
            let parameters = self.original.parameters().iter().copied();
            self.values.extend(parameters.zip(self.code.function.parameters().iter().copied()));
        } else {
            self.load_cached();
        }
        self.code.jump(self.blocks[&piece.entry()], &[]);

        let mut foreign = Vec::new();
        for &block in &piece.blocks {
            self.copy_block(block, &mut foreign);
        }
        while let Some(block) = foreign.pop() {
            self.transfer_to(block, &mut foreign);
        }
        self.finish_exit();
        self.code.function
    }

    fn copy_block(&mut self, block: Block, foreign: &mut Vec<Block>) {
        let original = self.original;
        self.code.switch_to(self.blocks[&block]);
        self.slot_contents.clear();
        for &value in &original[block].instructions {
            let op = original[value].op;
            let operands: Values = original[value].operands.iter().map(|&v| self.copy(v)).collect();
            self.code.site = original[value].site;
            let copy = match op {
                Op::Get(variable) => self.get(variable, value),
                Op::Set(variable) => {
                    self.set(variable, operands[0], block);
                    continue;
                }
                Op::Call { callee, tail: true } if self.index != ROOT => {
                    return self.request_tail_call(callee, operands);
                }
                _ => self.code.emit(op, &operands),
            };
            self.values.insert(value, copy);
        }
        let mut terminator = original[block].terminator.clone();
        terminator.replace_operands(|used| self.copy(used));
        for edge in terminator.edges_mut() {
            edge.block = self.block_for(edge.block, foreign);
        }
        match terminator {
            Terminator::Return(result) if self.index != ROOT => self.request_return(result),
            _ => self.code.function[self.code.block].terminator = terminator,
        }
    }

    fn copy(&mut self, value: Value) -> Value {
        match self.original[value].op {
            op if op.is_floating() => self.code.function.floating(op),
            _ => self.values[&value],
        }
    }

    /// The block that stands for `block`. If it is new, it goes in `foreign`, to be filled later.
    fn block_for(&mut self, block: Block, foreign: &mut Vec<Block>) -> Block {
        *self.blocks.entry(block).or_insert_with(|| {
            foreign.push(block);
            self.code.function.new_block(0)
        })
    }
}
