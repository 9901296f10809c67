//! Where in the source an instruction comes from.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(u32);
entity_impl!(Site);

#[derive(Clone, Debug)]
pub struct SiteData {
    /// A byte offset in the source.
    pub offset: u32,
    /// For a call, its callee as spelt there; for a look-up that can fail, the name looked up.
    pub name: Option<Arc<str>>,
    /// The call that this code was inlined into, which a run-time error still reports.
    pub inlined_at: Option<Site>,
}

pub type Sites = PrimaryMap<Site, SiteData>;
