//! The course's evaluation rules, by name.
//!
//! The interpreter applies the rules of APS3. Lower levels and other editions have fewer rules, or
//! give the same rule another name.

use crate::settings::{Edition, Level, Settings};

macro_rules! rules {
    ($($rule:ident = $name:literal,)*) => {
        /// `If1` and `If0` serve both the expression and the statement, as in the course.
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
    Block = "BLOCK",
    Decs = "DECS",
    Stats0 = "STATS0",
    Stats1 = "STATS1",
    End0 = "END0",
    End1 = "END1",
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
    Loop0 = "LOOP0",
    Loop1A = "LOOP1A",
    Loop1B = "LOOP1B",
    Call = "CALL",
    CallR = "CALLR",
    LId0 = "LID0",
    LId1 = "LID1",
    LNth1 = "LNTH1",
    LNth2 = "LNTH2",
    Ref = "REF",
    Val = "VAL",
    True = "TRUE",
    False = "FALSE",
    Num = "NUM",
    Id1 = "ID1",
    Id2 = "ID2",
    Prim1 = "PRIM1",
    Prim2 = "PRIM2",
    And0 = "AND0",
    And1 = "AND1",
    Or0 = "OR0",
    Or1 = "OR1",
    If0 = "IF0",
    If1 = "IF1",
    Abs = "ABS",
    App = "APP",
    AppR = "APPR",
    Alloc = "ALLOC",
    Len = "LEN",
    Nth = "NTH",
    Vset = "VSET",
    Afp = "AFP",
    AfpR = "AFPR",
}

impl Rule {
    /// The name that the chosen level and edition give it.
    pub fn name(self, settings: Settings) -> &'static str {
        let level = settings.level.unwrap_or(Level::Aps3);
        match (self, settings.edition) {
            (Self::Prim1 | Self::Prim2, Some(Edition::Y2019)) => "PRIM",
            (Self::And0 | Self::And1 | Self::Or0 | Self::Or1, Some(Edition::Y2019)) => "PRIM",
            (Self::Decs, Some(Edition::Y2022)) => "DEFS",
            (Self::End0, Some(Edition::Y2022)) => "END",
            (Self::Id2, _) if level == Level::Aps0 => "ID",
            (Self::Stats0, _) if level < Level::Aps3 => "STATS",
            (Self::End0, _) if level < Level::Aps3 => "END",
            (Self::Loop1A, _) if level < Level::Aps3 => "LOOP1",
            _ => self.name_in_aps3(),
        }
    }
}
