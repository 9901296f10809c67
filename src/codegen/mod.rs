//! From the IR to machine code, through Cranelift.

pub mod machine;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings;

use crate::internal::InternalError;
use crate::target::Target;

/// Cranelift's description of a target, with its baseline instructions only.
pub fn isa(target: Target) -> Result<OwnedTargetIsa, InternalError> {
    Ok(isa::lookup_by_name(target.triple())?.finish(settings::Flags::new(settings::builder()))?)
}
