//! `apsc explain`: what the code of a diagnostic means.

use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;
use crate::front::explanations::explanation;
use crate::text::diagnostic::Code;
use crate::text::diagnostic::wording::quote;

#[derive(clap::Args)]
pub struct Args {
    /// A code such as E0201, or its number; without one, every code is listed
    code: Option<String>,
}

pub fn run(args: Args) -> Outcome {
    let Some(asked) = args.code else {
        let title = |code: Code| explanation(code).lines().next().unwrap_or_default();
        let lines = Code::ALL.iter().map(|&code| format!("{}  {}\n", code.as_str(), title(code)));
        return output::print(lines.collect::<String>());
    };
    let mut codes = Code::named(&asked);
    let code = codes.next().ok_or_else(|| {
        let asked = quote(&asked);
        Failure::Usage(format!("no diagnostic has the code {asked}; `apsc explain` lists them"))
    })?;
    let mut text = format!("{}: {}\n", code.as_str(), explanation(code));
    if let Some(other) = codes.next() {
        text += &format!(
            "\nFor the warning with this number, run `apsc explain {}`.\n",
            other.as_str()
        );
    }
    output::print(text)
}
