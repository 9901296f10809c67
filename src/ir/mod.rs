//! The intermediate representation.

mod site;

pub use site::{Site, SiteData, Sites};
