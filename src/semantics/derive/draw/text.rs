//! A derivation as an indented tree: each conclusion, then its premises under it.

use super::parts::Parts;
use crate::semantics::derive::notation::formula;
use crate::semantics::derive::tree::{Derivation, Node};

const BOLD: &str = "\x1b[1m";
const RED: &str = "\x1b[1;31m";
const RESET: &str = "\x1b[0m";

/// Narrower terminals are treated as this wide, so that there is room after the indentation.
const MIN_WIDTH: usize = 40;

struct Page<'a> {
    derivation: &'a Derivation,
    parts: Parts,
    width: usize,
    colour: bool,
    text: String,
}

pub fn render(derivation: &Derivation, width: usize, colour: bool) -> String {
    let width = width.max(MIN_WIDTH);
    let parts = Parts::by_depth(derivation, (width / 8).min(24));
    let roots: Vec<_> = parts.iter().collect();
    let mut page = Page { derivation, parts, width, colour, text: String::new() };
    for (root, number) in roots {
        if let Some(number) = number {
            page.heading(&format!("Part {number}"));
        }
        page.node(root, "", "");
    }
    if !derivation.legend.is_empty() {
        page.heading("where");
    }
    for (name, definition) in &derivation.legend {
        page.wrap("  ", "      ", &format!("{name} = {}", formula::plain(definition)), "");
    }
    for note in &derivation.notes {
        page.text.push('\n');
        page.wrap("", "", note, "");
    }
    page.text
}

impl Page<'_> {
    fn heading(&mut self, title: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.wrap("", "", title, BOLD);
    }

    /// `branch` leads to the node's own line, and `trunk` runs past all that follows it.
    fn node(&mut self, node: usize, branch: &str, trunk: &str) {
        let premises = self.derivation.premises(node);
        let (line, fails) = match &self.derivation.nodes[node] {
            Node::Inference(inference) => {
                let judgement = formula::plain(&inference.judgement);
                (format!("{} {judgement}", self.derivation.label(inference)), inference.fails)
            }
            Node::Conditions(lines) => (formula::plain(&lines.join(",  ")), false),
            Node::Failure(sentence) => (format!("✗ {sentence}"), true),
            Node::Omitted => ("…".into(), false),
        };
        let continuation = format!("{trunk}{}   ", if premises.is_empty() { ' ' } else { '│' });
        self.wrap(branch, &continuation, &line, if fails { RED } else { "" });

        if let Some(number) = self.parts.starting_at(node).filter(|_| !branch.is_empty()) {
            return self.wrap(&format!("{trunk}└ "), trunk, &format!("see part {number}"), BOLD);
        }
        for (index, &premise) in premises.iter().enumerate() {
            let (fork, bar) =
                if index + 1 == premises.len() { ('└', ' ') } else { ('├', '│') };
            self.node(premise, &format!("{trunk}{fork} "), &format!("{trunk}{bar} "));
        }
    }

    /// Writes `text` after `first`, and what does not fit on further lines after `others`.
    fn wrap(&mut self, first: &str, others: &str, mut text: &str, style: &str) {
        let (start, end) = if self.colour && !style.is_empty() { (style, RESET) } else { ("", "") };
        let mut prefix = first;
        while !text.is_empty() {
            let (line, rest) = split_line(text, self.width - prefix.chars().count());
            self.text.extend([prefix, start, line.trim_end(), end, "\n"]);
            (prefix, text) = (others, rest.trim_start());
        }
    }
}

/// Breaks before a judgement's result or a condition if it can, or else at a space, or else anywhere.
fn split_line(text: &str, room: usize) -> (&str, &str) {
    let Some((limit, next)) = text.char_indices().nth(room) else { return (text, "") };
    let head = &text[..limit + next.len_utf8()];
    let before_result = head.rfind(" ⇝ ").or_else(|| head.rfind(" : "));
    let between_conditions = || head.rfind("  ");
    text.split_at(before_result.or_else(between_conditions).or(head.rfind(' ')).unwrap_or(limit))
}
