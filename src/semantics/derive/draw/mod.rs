//! The three ways to draw a derivation.

pub mod html;
pub mod latex;
mod parts;
pub mod text;
