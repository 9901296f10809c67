//! Tests both ends of a range with one comparison, which leaves one branch to predict.
//!
//! ```text
//! Before                            After
//!     if 48 <= c then b1 else no    v1 = add.wrap c, -48
//! b1: if c <= 57 then yes else no   if below v1, 10 then yes else no
//! ```

use crate::compiler::ir::{
    Arithmetic, Block, Cfg, Comparison, Function, Mode, Op, Terminator, Value,
};
use crate::compiler::opt::analysis::test_pair::TestPair;
use crate::compiler::opt::passes::Context;

/// What a test tells about a number.
#[derive(Clone, Copy)]
enum Bound {
    AtLeast(i64),
    AtMost(i64),
    /// It is less than this length.
    Within(Value),
}

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut changed = false;
    for &block in &cfg.order {
        changed |= merge(function, &cfg, block).is_some();
    }
    function.remove_unreachable_blocks();
    changed
}

/// Merges the test of `block` with the one that follows, if they make a range.
fn merge(function: &mut Function, cfg: &Cfg, block: Block) -> Option<()> {
    let pair = TestPair::at(function, cfg, block)?;
    function[pair.next].instructions.iter().all(|&value| value == pair.tests[1].0).then_some(())?;
    let [first, second] = pair.tests.map(|(condition, side)| bound(function, condition, side));
    let ((number, a), (other, b)) = (first?, second?);
    let (low, size) = match (a, b) {
        _ if number != other => return None,
        (Bound::AtLeast(low), Bound::AtMost(high)) | (Bound::AtMost(high), Bound::AtLeast(low)) => {
            (low, function.constant(high.checked_sub(low)?.checked_add(1)?.max(0)))
        }
        (Bound::AtLeast(0), Bound::Within(length)) | (Bound::Within(length), Bound::AtLeast(0)) => {
            (0, length)
        }
        _ => return None,
    };
    pair.gather(function, block);
    let (low, site) = (function.constant(low), function[number].site);
    let offset =
        function.append(block, Op::Arithmetic(Arithmetic::Sub, Mode::Wrap), &[number, low], site);
    let is_inside = function.append(block, Op::Below, &[offset, size], site);
    function[block].terminator = Terminator::Branch(is_inside, pair.edges);
    Some(())
}

/// The number that is bounded on that side of a branch on `condition`, and how.
fn bound(function: &Function, condition: Value, side: usize) -> Option<(Value, Bound)> {
    let (comparison, a, b) = function.as_comparison(condition, side)?;
    let gap = match comparison {
        Comparison::Less => 1,
        Comparison::LessOrEqual => 0,
        Comparison::Equal | Comparison::NotEqual => return None,
    };
    match (function[a].op, function[b].op) {
        (Op::Constant(low), _) => Some((b, Bound::AtLeast(low.checked_add(gap)?))),
        (_, Op::Constant(high)) => Some((a, Bound::AtMost(high.checked_sub(gap)?))),
        (_, Op::Length) if gap == 1 => Some((a, Bound::Within(b))),
        _ => None,
    }
}
