//! The order in which the nodes of a kernel are computed, and the register of each.

use cranelift_entity::SecondaryMap;

use super::{Kernel, Node, VectorOp};

/// How many vector registers the nodes may fill.
const REGISTERS: u8 = 15;
/// Where a constant or an input that has no register is loaded, each time that it is used.
pub const RELOADED: [u8; 2] = [REGISTERS - 2, REGISTERS - 1];

pub struct Schedule {
    /// The nodes that are the same for every chunk, which are computed before the loop.
    pub invariant: Vec<Node>,
    pub in_loop: Vec<Node>,
    /// The carried vectors have the first registers.
    pub registers: SecondaryMap<Node, Option<u8>>,
}

type Nodes = SecondaryMap<Node, bool>;

impl Kernel {
    /// Gives `None` if there are too few registers, since a kernel never spills.
    pub fn schedule(&self) -> Option<Schedule> {
        let mut varies = Nodes::new();
        for (node, op) in &self.nodes {
            varies[node] = matches!(op, VectorOp::Load(_) | VectorOp::Carried(_))
                || op.operands().iter().any(|&operand| varies[operand]);
        }
        let needed = self.needed_by(self.roots());
        let is_computed = |&node: &Node| needed[node] && !self.is_carried(node);
        let (mut in_loop, invariant): (Vec<_>, Vec<_>) =
            self.nodes.keys().filter(is_computed).partition(|&node| varies[node]);
        self.move_tests_up(&mut in_loop, &varies);
        let order = [&invariant[..], &in_loop].concat();
        let registers = [false, true]
            .into_iter()
            .find_map(|reloads| self.allocate(&order, &varies, reloads))?;
        Some(Schedule { invariant, in_loop, registers })
    }

    /// What only serves to stop comes right after its operands, which then give up their registers.
    fn move_tests_up(&self, in_loop: &mut [Node], varies: &Nodes) {
        let is_result = self.needed_by(self.results());
        let mut comes_after = SecondaryMap::<Node, Option<Node>>::new();
        for &node in &*in_loop {
            let operands = self.nodes[node].operands().into_iter().filter(|&used| varies[used]);
            let latest = operands.filter_map(|used| comes_after[used]).max();
            comes_after[node] = latest.filter(|_| !is_result[node]).or(Some(node));
        }
        in_loop.sort_by_key(|&node| comes_after[node]);
    }

    /// With `reloads`, constants and inputs get no register.
    fn allocate(
        &self,
        order: &[Node],
        varies: &Nodes,
        reloads: bool,
    ) -> Option<SecondaryMap<Node, Option<u8>>> {
        // Each node gives up its register at its last use, unless the next chunk needs it too.
        let mut last_user = SecondaryMap::<Node, Option<Node>>::new();
        for &node in order {
            for operand in self.nodes[node].operands() {
                let is_free_after = varies[operand] == varies[node] && !self.is_carried(operand);
                last_user[operand] = is_free_after.then_some(node);
            }
        }
        self.roots().for_each(|root| last_user[root] = None);

        let mut free: Vec<u8> = (0..if reloads { RELOADED[0] } else { REGISTERS }).rev().collect();
        let mut registers = SecondaryMap::<Node, Option<u8>>::new();
        for carried in &self.carried {
            registers[carried.node] = Some(free.pop()?);
        }
        for &node in order {
            for operand in self.nodes[node].operands() {
                if last_user[operand].take_if(|user| *user == node).is_some() {
                    free.extend(registers[operand]);
                }
            }
            if !(reloads && matches!(self.nodes[node], VectorOp::Constant(_) | VectorOp::Input(_)))
            {
                registers[node] = Some(free.pop()?);
            }
        }
        Some(registers)
    }

    fn is_carried(&self, node: Node) -> bool {
        matches!(self.nodes[node], VectorOp::Carried(_))
    }

    /// The nodes that are stored or carried.
    fn results(&self) -> impl Iterator<Item = Node> {
        let carried = self.carried.iter().flat_map(|carried| [carried.initial, carried.next]);
        carried.chain(self.stores.iter().map(|store| store.1))
    }

    /// The nodes that are used other than by nodes.
    fn roots(&self) -> impl Iterator<Item = Node> {
        self.results().chain(self.stop.into_iter().flatten())
    }

    fn needed_by(&self, roots: impl Iterator<Item = Node>) -> Nodes {
        let mut needed = Nodes::new();
        roots.for_each(|root| needed[root] = true);
        for (node, op) in self.nodes.iter().rev() {
            if needed[node] {
                op.operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        needed
    }
}
