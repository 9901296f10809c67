//! A derivation as one page that needs nothing else: premises over a bar, folded by a click on the
//! rule's name. It has no script; a checkbox holds each rule's state.
//!
//! Each rule has the byte offsets of its source in `data-span="START-END"`.

use rustc_hash::FxHashMap;

use super::parts::Parts;
use crate::semantics::derive::notation::formula::{self, Piece};
use crate::semantics::derive::tree::{Derivation, Node};

/// About how many characters of a judgement fit across a laptop's window.
const PAGE_WIDTH: usize = 195;

struct Page<'a> {
    derivation: &'a Derivation,
    parts: &'a Parts,
    definitions: FxHashMap<&'a str, &'a str>,
}

pub fn render(derivation: &Derivation, title: &str) -> String {
    let parts = &Parts::by_width(derivation, PAGE_WIDTH);
    let legend = derivation.legend.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    let page = Page { derivation, parts, definitions: legend.collect() };

    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{}</title>\n<style>\n{}</style>\n<h1>{}</h1>\n\
         <p class=\"hint\">Click a rule’s name to fold its premises.</p>\n",
        escape(&formula::plain(title)),
        include_str!("page.css"),
        sentence(title)
    );
    for (root, number) in parts.iter() {
        let heading = number.map(|n| format!("<h2 id=\"part-{n}\"><i>D</i><sub>{n}</sub></h2>"));
        html +=
            &format!("<section>{}\n{}</section>\n", heading.unwrap_or_default(), page.node(root));
    }
    if !derivation.legend.is_empty() {
        html += "<p>where</p>\n<dl>\n";
        for (name, definition) in &derivation.legend {
            let (shown, definition) = (page.math(name), page.math(definition));
            html += &format!("<dt id=\"{name}\">{shown}</dt><dd>= {definition}</dd>\n");
        }
        html += "</dl>\n";
    }
    for note in &derivation.notes {
        html += &format!("<p>{}</p>\n", sentence(note));
    }
    html + "</html>\n"
}

impl Page<'_> {
    fn node(&self, index: usize) -> String {
        let inference = match &self.derivation.nodes[index] {
            Node::Inference(inference) => inference,
            Node::Conditions(lines) => {
                let lines: Vec<_> = lines.iter().map(|line| self.math(line)).collect();
                return format!("<div class=\"conditions\">{}</div>", lines.join("<br>"));
            }
            Node::Failure(text) => {
                return format!("<div class=\"failure\">✗ {}</div>", sentence(text));
            }
            Node::Omitted => return "<div>…</div>".into(),
        };
        let premise = |&premise: &usize| match self.parts.starting_at(premise) {
            Some(n) => format!("<a class=\"part\" href=\"#part-{n}\"><i>D</i><sub>{n}</sub></a>"),
            None => self.node(premise),
        };
        let premises: String = inference.premises.iter().map(premise).collect();
        let fold = if premises.is_empty() { "" } else { "<input type=\"checkbox\">" };
        format!(
            "<div class=\"inference{}\" data-span=\"{}-{}\">\
             <div class=\"premises\">{premises}</div>\
             <label>{fold}{}</label><div class=\"conclusion\">{}</div></div>\n",
            if inference.fails { " fails" } else { "" },
            inference.span.start,
            inference.span.end,
            self.derivation.label(inference),
            self.math(&inference.judgement)
        )
    }

    /// A name links to the legend, and shows its definition when it is pointed at.
    fn math(&self, text: &str) -> String {
        let typeset = |piece| match piece {
            Piece::Code(code) => format!("<code>{}</code>", escape(code)),
            Piece::Name { whole, letter, number } => {
                let name = format!("<i>{letter}</i><sub>{number}</sub>");
                match self.definitions.get(whole).map(|text| escape(&formula::plain(text))) {
                    Some(title) => format!("<a href=\"#{whole}\" title=\"{title}\">{name}</a>"),
                    None => name,
                }
            }
            Piece::Turnstile("") => "⊢".into(),
            Piece::Turnstile(form) => format!("⊢<sub>{form}</sub>"),
            Piece::Word(word) => format!("<i>{word}</i>"),
            Piece::Symbol(character) => escape(&character.to_string()),
        };
        formula::pieces(text).map(typeset).collect()
    }
}

fn sentence(text: &str) -> String {
    formula::sentence(text, escape, |code| format!("<code>{code}</code>"))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
