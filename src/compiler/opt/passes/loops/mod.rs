//! Passes on loops.

pub mod carry;
pub mod columns;
pub mod full_unroll;
mod guard;
pub mod hoist;
mod preheaders;
pub mod rotate;
pub mod scalar_promotion;
pub mod split;
pub mod vectorise;
