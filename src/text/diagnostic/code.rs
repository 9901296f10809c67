//! The stable codes of diagnostics. A code is never renumbered or given another meaning, and
//! each has a section in front/explanations/ for `apsc explain`.

macro_rules! codes {
    ($($name:ident = $code:literal,)*) => {
        /// The kind of a mistake. Codes of errors start with `E`, and those of warnings with `W`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $($name,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => $code,)*
                }
            }
        }
    };
}

codes! {
    // The text, in any of the languages.
    Empty = "E0001",
    NotText = "E0002",
    TooLarge = "E0003",
    TooDeep = "E0004",
    UnclosedComment = "E0005",
    StrayCharacter = "E0006",
    UnbalancedBracket = "E0007",
    LiteralTooLarge = "E0008",
    ForeignComment = "E0009",
    MergeConflict = "E0010",
    // The syntax of APS.
    UnexpectedToken = "E0100",
    OutsideProgram = "E0101",
    Semicolon = "E0102",
    BlockEnd = "E0103",
    KeywordAsName = "E0104",
    MisspeltKeyword = "E0105",
    MalformedType = "E0106",
    MalformedParameters = "E0107",
    MalformedApplication = "E0108",
    MalformedConditional = "E0109",
    MalformedTarget = "E0110",
    // The names and types of APS.
    UnknownName = "E0200",
    TypeMismatch = "E0201",
    ArgumentCount = "E0202",
    NotAFunction = "E0203",
    ProcedureInExpression = "E0204",
    NotAProcedure = "E0205",
    NotAVariable = "E0206",
    AddressMismatch = "E0207",
    MisplacedVarParameter = "E0208",
    NotStorable = "E0209",
    MisplacedVoid = "E0210",
    PrimitiveAsValue = "E0211",
    MisplacedReturn = "E0212",
    MissingReturn = "E0213",
    Unreachable = "E0214",
    // `--level` and `--edition`.
    AboveLevel = "E0300",
    Extension = "E0301",
    OtherEdition = "E0302",
    // Exp and Fun.
    FunSyntax = "E0400",
    FunctionInExp = "E0401",
    // Warnings.
    ReadBeforeSet = "W0200",
    Unused = "W0201",
    FreeVariable = "W0400",
}

impl Code {
    /// The codes that people may mean by `E0201`, `e201` or `201`. An error comes before a warning.
    pub fn named(name: &str) -> impl Iterator<Item = Self> {
        let digits = name.trim_start_matches(['E', 'W', 'e', 'w']);
        let letter = name[..name.len() - digits.len()].to_ascii_uppercase();
        let number = digits.parse::<u16>().ok();
        Self::ALL.iter().copied().filter(move |code| {
            code.as_str().starts_with(&letter) && code.as_str()[1..].parse().ok() == number
        })
    }

    pub fn is_error(self) -> bool {
        self.as_str().starts_with('E')
    }

    /// Whether it is about text that could not be read as it stands.
    pub fn is_syntax_error(self) -> bool {
        self == Self::FunSyntax || self.as_str() < Self::UnknownName.as_str()
    }
}
