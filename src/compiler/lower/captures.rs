//! Finds what each function captures, and lays out its closure.
//!
//! A closure holds exactly the free variables of its function, so it keeps nothing else alive. A
//! *flat* closure has a field for each. But in `fn x1 => ... fn xn => x1 + ... + xn`, the code that
//! fills flat closures is quadratic in `n`. So a closure that captures many variables holds two
//! vectors instead, one for each [`Class`].
//!
//! The largest such closure that a function makes has the same layout as the function's own. Its
//! vectors are copied by a loop, and only the entries that differ need code: a new variable is
//! stored, and one that is no longer used is set to 0. Other closures are filled entry by entry,
//! but they are smaller, so the total of code and of planning time is O(n log n).

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::ir::FunctionId;
use crate::front::aps::check::tree::{BindingId, Storable};

/// What the collector must know about a word.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// A vector, a closure, the address of a cell, or any value of Fun.
    #[default]
    Pointer,
    /// An integer or a boolean. The collector knows a large integer by its tag.
    Scalar,
}

impl Class {
    pub const ALL: [Self; 2] = [Self::Pointer, Self::Scalar];

    /// The class of a value of APS, whose type is `None` if it is a function.
    pub fn of(data_type: Option<Storable>) -> Self {
        if data_type.is_some_and(|found| found.depth == 0) { Self::Scalar } else { Self::Pointer }
    }
}

/// The contents of a function's closure.
#[derive(Clone)]
pub enum Captures {
    /// Pointers first, each class in the order of definition.
    Flat(Vec<BindingId>),
    Vectors(Box<Vectors>),
}

#[derive(Clone, Default)]
pub struct Vectors {
    /// The length of each class's vector.
    pub lengths: [u32; 2],
    /// Whether they start as copies of the vectors of the enclosing function, or else as zeros.
    pub are_copies: bool,
    /// The entries that are then set to 0.
    pub cleared: Vec<(Class, u32)>,
    /// The entries that are stored last.
    pub stores: Vec<(Class, u32, BindingId)>,
    /// The index of each variable that the function's own code reads.
    pub indices: FxHashMap<BindingId, u32>,
}

impl Default for Captures {
    fn default() -> Self {
        Self::Flat(Vec::new())
    }
}

impl Captures {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Flat(fields) if fields.is_empty())
    }
}

/// What is known of the variables of a function that is being walked.
#[derive(Default)]
pub struct FreeVariables {
    defined: Vec<BindingId>,
    /// What its own code reads, for itself or to fill a closure.
    used: Vec<BindingId>,
    /// The inner function that captures most, if it has vectors. Its variables are not in `used`.
    largest: Option<Environment>,
}

impl FreeVariables {
    pub fn define(&mut self, binding: BindingId) {
        self.defined.push(binding);
    }

    pub fn add_use(&mut self, binding: BindingId) {
        self.used.push(binding);
    }
}

/// Where each variable is in the vectors of a function.
struct Environment {
    function: FunctionId,
    indices: FxHashMap<BindingId, u32>,
    lengths: [u32; 2],
    /// The entries of each vector that hold no variable.
    holes: [Vec<u32>; 2],
}

impl Environment {
    fn new(function: FunctionId) -> Self {
        Self { function, indices: FxHashMap::default(), lengths: [0; 2], holes: Default::default() }
    }

    fn insert(&mut self, binding: BindingId, class: Class) -> u32 {
        let index = self.holes[class as usize].pop().unwrap_or_else(|| {
            self.lengths[class as usize] += 1;
            self.lengths[class as usize] - 1
        });
        self.indices.insert(binding, index);
        index
    }
}

/// Lays out closures, inner functions first.
pub struct Layouts<'l> {
    pub captures: &'l mut SecondaryMap<FunctionId, Captures>,
    pub class_of: &'l dyn Fn(BindingId) -> Class,
    /// The most variables that a flat closure holds.
    pub max_flat: usize,
}

impl Layouts<'_> {
    /// Lays out the closure of function `id`, and tells its parent what that closure needs.
    pub fn close(&mut self, id: FunctionId, mut own: FreeVariables, parent: &mut FreeVariables) {
        own.defined.sort_unstable();
        let shared = own.largest.take().and_then(|inner| self.share_layout(inner, &mut own));
        let mut free = own.used;
        free.retain(|binding| own.defined.binary_search(binding).is_err());
        free.sort_unstable_by_key(|&binding| ((self.class_of)(binding), binding));
        free.dedup();
        if shared.is_none() && free.len() <= self.max_flat {
            parent.used.extend(&free);
            self.captures[id] = Captures::Flat(free);
            return;
        }

        let mut environment = shared.unwrap_or_else(|| Environment::new(id));
        let indices =
            free.iter().map(|&binding| (binding, self.index(&mut environment, binding, id)));
        let indices = indices.collect();
        let vectors = Vectors { lengths: environment.lengths, indices, ..Vectors::default() };
        self.captures[id] = Captures::Vectors(Box::new(vectors));
        environment.function = id;
        self.offer(environment, parent);
    }

    /// Makes the largest inner closure a copy of the enclosing one, and returns what the two have
    /// in common. If that is too little, the inner one is filled entry by entry.
    fn share_layout(
        &mut self,
        mut inner: Environment,
        outer: &mut FreeVariables,
    ) -> Option<Environment> {
        let is_captured = |binding: &&BindingId| inner.indices.contains_key(binding);
        let added: Vec<BindingId> = outer.defined.iter().filter(is_captured).copied().collect();
        let common = inner.indices.len() - added.len();
        if common <= self.max_flat || 2 * common < inner.lengths.iter().sum::<u32>() as usize {
            self.fill(inner, outer);
            return None;
        }
        let stores = added.into_iter().filter_map(|binding| {
            let (class, index) = ((self.class_of)(binding), inner.indices.remove(&binding)?);
            inner.holes[class as usize].push(index);
            Some((class, index, binding))
        });
        let stores = stores.collect();
        if let Captures::Vectors(vectors) = &mut self.captures[inner.function] {
            (vectors.are_copies, vectors.stores) = (true, stores);
        }
        Some(inner)
    }

    /// The index of a variable of function `id`. If it is new, an inner copy must drop it.
    fn index(&mut self, environment: &mut Environment, binding: BindingId, id: FunctionId) -> u32 {
        if let Some(&index) = environment.indices.get(&binding) {
            return index;
        }
        let class = (self.class_of)(binding);
        let index = environment.insert(binding, class);
        if environment.function != id
            && let Captures::Vectors(inner) = &mut self.captures[environment.function]
            && index < inner.lengths[class as usize]
        {
            inner.cleared.push((class, index));
        }
        index
    }

    /// Keeps the larger of two inner closures as the one that may be copied, and fills the other.
    fn offer(&mut self, mut environment: Environment, parent: &mut FreeVariables) {
        let Some(largest) = &mut parent.largest else {
            parent.largest = Some(environment);
            return;
        };
        if environment.indices.len() > largest.indices.len() {
            std::mem::swap(largest, &mut environment);
        }
        self.fill(environment, parent);
    }

    /// Has the enclosing function store every entry of an inner closure.
    fn fill(&mut self, inner: Environment, outer: &mut FreeVariables) {
        outer.used.extend(inner.indices.keys());
        if let Captures::Vectors(vectors) = &mut self.captures[inner.function] {
            let entries = inner.indices.into_iter();
            vectors.stores = entries.map(|(b, index)| ((self.class_of)(b), index, b)).collect();
            vectors.stores.sort_unstable();
        }
    }

    /// Ends the program, which captures nothing.
    pub fn close_program(&mut self, mut program: FreeVariables) {
        if let Some(inner) = program.largest.take() {
            self.fill(inner, &mut program);
        }
    }
}
