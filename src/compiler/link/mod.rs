//! From an object and the runtime to an executable.
//!
//! The runtime is linked already, and both it and the program work at any address. So there is
//! little to do: place them side by side in an [`Image`], [`relocate`] the program, and write the
//! image in the format of the target's system. `docs/internals/linking.md` has the details.

mod elf;
mod image;
mod macho;
mod pe;
mod relocate;

use crate::compiler::target::{System, Target};
use crate::internal::InternalError;
use image::Image;

pub fn executable(object: &[u8], target: Target) -> Result<Vec<u8>, InternalError> {
    let image = |layout| Image::link(object, target, layout);
    match target.system() {
        System::Linux => elf::write(&image(elf::LAYOUT)?),
        System::Macos => macho::write(image(macho::LAYOUT)?),
        System::Windows => pe::write(&image(pe::LAYOUT)?),
    }
}
