//! The evaluation rules of Exp and Fun, by name.

/// The rules of the notes. `Times` is apsc's own, on the model of `Plus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    Const,
    Var,
    Plus,
    Times,
    Let,
    Fn,
    Apply,
}

impl Rule {
    pub const ALL: &[Self] =
        &[Self::Const, Self::Var, Self::Plus, Self::Times, Self::Let, Self::Fn, Self::Apply];

    pub fn name(self) -> &'static str {
        match self {
            Self::Const => "const",
            Self::Var => "var",
            Self::Plus => "plus",
            Self::Times => "times",
            Self::Let => "let",
            Self::Fn => "fn",
            Self::Apply => "apply",
        }
    }
}
