//! The text of `apsc explain`. Each code has a section in one of the pages here: a title, a
//! paragraph, and a wrong and a right example, which a test checks.

use crate::text::diagnostic::Code;

const PAGES: [&str; 6] = [
    include_str!("text.md"),
    include_str!("syntax.md"),
    include_str!("types.md"),
    include_str!("levels.md"),
    include_str!("fun.md"),
    include_str!("warnings.md"),
];

/// The explanation of a code. Its first line is the title.
pub fn explanation(code: Code) -> &'static str {
    let mut sections = PAGES.iter().flat_map(|page| page.split("## "));
    let text = sections.find_map(|section| section.strip_prefix(code.as_str())?.strip_prefix(": "));
    text.unwrap_or_default().trim_end()
}
