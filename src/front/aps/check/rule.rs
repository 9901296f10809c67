//! The course's typing rules, by name.

use crate::settings::{Edition, Level, Settings};

macro_rules! rules {
    ($($rule:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Rule {
            $($rule,)*
        }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$rule,)*];

            fn name_in_aps3(self) -> &'static str {
                match self {
                    $(Self::$rule => $name,)*
                }
            }
        }
    };
}

rules! {
    Prog = "PROG",
    Bloc = "BLOC",
    Decs = "DECS",
    Stats0 = "STATS0",
    Stats1 = "STATS1",
    Stats2 = "STATS2",
    Ret = "RET",
    End = "END",
    Const = "CONST",
    Fun = "FUN",
    FunRec = "FUNREC",
    Var = "VAR",
    Proc = "PROC",
    ProcRec = "PROCREC",
    FunP = "FUNP",
    FunRecP = "FUNRECP",
    Echo = "ECHO",
    Set = "SET",
    If0 = "IF0",
    If1 = "IF1",
    If2 = "IF2",
    While = "WHILE",
    Call = "CALL",
    LVar = "LVAR",
    LNth = "LNTH",
    Ref = "REF",
    Val = "VAL",
    Num = "NUM",
    IdV = "IDV",
    IdR = "IDR",
    If = "IF",
    App = "APP",
    Abs = "ABS",
    Alloc = "ALLOC",
    Len = "LEN",
    Nth = "NTH",
    Vset = "VSET",
    // Only the 2022 edition has these two.
    And = "AND",
    Or = "OR",
    // apsc's extension, which gives `t+void` where the course's rules give nothing.
    IfExtended = "IF+",
    StatsExtended = "STATS+",
}

impl Rule {
    /// The name at that level and in that edition: some rules split as the language grows.
    pub fn name(self, settings: Settings) -> &'static str {
        let is = |edition| settings.edition == Some(edition);
        match (self, settings.level.unwrap_or(Level::Aps3)) {
            (Self::Decs, _) if is(Edition::Y2022) => "DEFS",
            (Self::IdV | Self::IdR, level) if level < Level::Aps1a && is(Edition::Y2019) => "SYM",
            (Self::Stats0, Level::Aps0) if !is(Edition::Y2019) => "STAT",
            (Self::Stats0, level) if level < Level::Aps3 => "STATS",
            (Self::If0, level) if level < Level::Aps3 => "IF",
            (Self::IdV | Self::IdR, level) if level < Level::Aps1a => "ID",
            (Self::LVar, level) if level < Level::Aps2 => "SET",
            _ => self.name_in_aps3(),
        }
    }
}
