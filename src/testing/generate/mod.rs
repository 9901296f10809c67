//! Random programs, each decided by its seed alone.

mod aps;
mod dialect;
mod fun;

use fastrand::Rng;

use crate::front::Language;
use crate::front::aps::format;
use crate::internal::InternalError;
use crate::testing::constructs::Construct;
pub use dialect::Dialect;

/// A family of programs, with one member for every seed.
pub struct Programs {
    pub language: Language,
    pub dialect: Dialect,
    /// Whether most of the APS programs should break one typing rule.
    pub near_misses: bool,
    /// Whether to keep APS programs to a few commands.
    pub small: bool,
}

impl Programs {
    /// The formatted text of one program.
    pub fn text(&self, seed: u64) -> Result<String, InternalError> {
        // Forking keeps the programs of neighbouring seeds unrelated.
        let mut rng = Rng::with_seed(seed).fork();
        if self.language != Language::Aps {
            return fun::term(&mut rng, &self.dialect, self.language == Language::Fun);
        }
        // Many small programs find more than a few large ones, and shrink faster.
        let program =
            aps::program(&mut rng, &self.dialect, if self.small { 100..400 } else { 250..900 })?;
        let is_near_miss = self.near_misses && rng.u8(..4) > 0;
        let near_miss = is_near_miss.then(|| aps::near_miss(&mut rng, &program, &self.dialect));
        Ok(format::program(&near_miss.flatten().unwrap_or(program), ""))
    }
}
