//! The choices that change what a program means, shared by every stage.

use std::fmt;

use clap::ValueEnum;

/// How to read and run a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The level of the course to hold an APS program to; `None` allows apsc's extensions too.
    pub level: Option<Level>,
    /// The edition of the course to follow; `None` takes all that any edition has.
    pub edition: Option<Edition>,
    /// What arithmetic does past 64 bits.
    pub integers: Integers,
    /// How Exp and Fun bind and evaluate names.
    pub semantics: Semantics,
}

/// A level of the APS course. Each contains the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Level {
    /// Constants, functions and ECHO
    Aps0,
    /// Variables, procedures, IF and WHILE
    Aps1,
    /// `var` parameters
    Aps1a,
    /// Vectors
    Aps2,
    /// Functions with a block, and RETURN
    Aps3,
}

/// An edition of the APS course, by the year of its documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
#[non_exhaustive]
pub enum Edition {
    /// Primitives are keywords; `and` and `or` evaluate both operands
    #[value(name = "2019")]
    Y2019,
    /// The formulary: primitives are identifiers
    #[value(name = "2021")]
    Y2021,
    /// `and` and `or` are keywords; it has `vset`, and `void` in types
    #[value(name = "2022")]
    Y2022,
}

/// What `int` is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Integers {
    /// 64 bits; a result that does not fit is a run-time error
    #[default]
    Checked,
    /// 64 bits; a result that does not fit wraps around
    Wrap,
    /// The mathematical integers, of any size
    Exact,
}

/// One of the four semantics of Exp and Fun.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Semantics {
    /// Call by value, lexical scope
    #[default]
    EagerStatic,
    /// Call by value, dynamic scope
    EagerDynamic,
    /// Call by name, lexical scope
    LazyStatic,
    /// Call by name, dynamic scope
    LazyDynamic,
}

impl Semantics {
    pub(crate) const ALL: [Self; 4] =
        [Self::EagerStatic, Self::EagerDynamic, Self::LazyStatic, Self::LazyDynamic];

    pub(crate) fn is_lazy(self) -> bool {
        matches!(self, Self::LazyStatic | Self::LazyDynamic)
    }

    pub(crate) fn is_dynamic(self) -> bool {
        matches!(self, Self::EagerDynamic | Self::LazyDynamic)
    }
}

/// Each choice is shown as it is spelt on the command line.
macro_rules! display_as_flag_value {
    ($($choice:ty),*) => {$(
        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
            }
        }
    )*};
}
display_as_flag_value!(Level, Edition, Integers, Semantics);
