//! The one layout of source text.
