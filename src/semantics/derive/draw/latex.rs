//! A derivation as a whole LaTeX document, on the package ebproof.

use super::parts::{FAILURE_WIDTH, Parts};
use crate::semantics::derive::notation::formula::{self, Piece};
use crate::semantics::derive::tree::{Derivation, Node};

/// About how many characters of a judgement fit across the page.
const PAGE_WIDTH: usize = 195;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{amssymb,color,ebproof,graphicx}
\ebproofset{right label template=\scriptsize\inserttext}
\setlength{\parindent}{0pt}
\pagestyle{empty}
% One part of the tree, scaled down should it be wider than the page.
\newsavebox{\partbox}
\newenvironment{derivation}{\begin{lrbox}{\partbox}\small}{\end{lrbox}\par\bigskip
  \ifdim\wd\partbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\partbox}}%
  \else\usebox{\partbox}\fi\par\bigskip}
\begin{document}
\raggedright\frenchspacing
";

pub fn render(derivation: &Derivation, title: &str) -> String {
    let parts = Parts::by_width(derivation, PAGE_WIDTH);
    let mut page = format!("{PREAMBLE}\\section*{{{}}}\n", sentence(title));
    for (root, number) in parts.iter() {
        page.push_str("\n\\begin{derivation}\n");
        if let Some(number) = number {
            page.push_str(&format!("$\\mathcal{{D}}_{{{number}}}$:\\quad\n"));
        }
        page.push_str("\\begin{prooftree}\n");
        node(&mut page, derivation, &parts, root);
        page.push_str("\\end{prooftree}\n\\end{derivation}\n");
    }
    if !derivation.legend.is_empty() {
        page.push_str("\nwhere\\par\\smallskip\n");
    }
    for (name, definition) in &derivation.legend {
        page.push_str(&format!("\\quad${} = {}$\\par\n", math(name), math(definition)));
    }
    for note in &derivation.notes {
        page.push_str(&format!("\n\\medskip {}\n", sentence(note)));
    }
    page + "\\end{document}\n"
}

/// ebproof takes a tree in postfix order.
fn node(page: &mut String, derivation: &Derivation, parts: &Parts, index: usize) {
    let command = match &derivation.nodes[index] {
        Node::Inference(inference) => {
            for &premise in &inference.premises {
                match parts.starting_at(premise) {
                    Some(number) => {
                        page.push_str(&format!("\\hypo{{\\mathcal{{D}}_{{{number}}}}}\n"))
                    }
                    None => node(page, derivation, parts, premise),
                }
            }
            let (count, judgement) = (inference.premises.len(), math(&inference.judgement));
            let colour = if inference.fails { r"\textcolor{red}" } else { "" };
            format!(
                "\\infer{{{count}}}[{colour}{{{}}}]{{{judgement}}}",
                derivation.label(inference)
            )
        }
        Node::Conditions(lines) => {
            let rows: Vec<_> = lines.iter().map(|line| math(line)).collect();
            let rows = rows.join(r" \\ ");
            format!(r"\hypo{{\begin{{array}}[b]{{@{{}}c@{{}}}}{rows}\end{{array}}}}")
        }
        Node::Failure(text) => {
            let width = text.chars().count().min(FAILURE_WIDTH) / 2 + 3;
            let text = format!(r"\centering\textcolor{{red}}{{$\times$ {}}}", sentence(text));
            format!("\\hypo{{\\parbox[b]{{{width}em}}{{{text}}}}}")
        }
        Node::Omitted => r"\hypo{\cdots}".into(),
    };
    page.push_str(&command);
    page.push('\n');
}

fn math(text: &str) -> String {
    let typeset = |piece| match piece {
        Piece::Code(code) => format!("\\texttt{{{}}}", escape(code)),
        Piece::Name { letter, number, .. } => format!("{}_{{{number}}}", symbol(letter)),
        Piece::Turnstile("") => r"\vdash".into(),
        Piece::Turnstile(form) => format!("\\vdash_{{\\textsc{{{}}}}}", form.to_lowercase()),
        Piece::Word(word) => format!("\\mathit{{{word}}}"),
        Piece::Symbol(character) => symbol(character),
    };
    formula::pieces(text).map(typeset).collect()
}

fn symbol(character: char) -> String {
    let command = match character {
        'ρ' => "rho",
        'σ' => "sigma",
        'ω' => "omega",
        'ε' => "varepsilon",
        'λ' => "lambda",
        'φ' => "varphi",
        'π' => "pi",
        '∈' => "in",
        '∉' => "notin",
        '≠' => "neq",
        '{' => "lbrace",
        '}' => "rbrace",
        'Γ' => "Gamma",
        '∅' => "emptyset",
        '⇝' => "rightsquigarrow",
        '·' => "cdot",
        '…' => "ldots",
        '?' => "mathord?",
        other => return other.into(),
    };
    format!("\\{command} ")
}

fn sentence(text: &str) -> String {
    formula::sentence(text, escape, |code| format!("\\texttt{{{code}}}"))
}

/// Text that TeX prints as it is. What pdflatex's own fonts lack is shown by its code point.
fn escape(text: &str) -> String {
    let escaped = |character: char| match character {
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' | '|' => {
            format!("\\texttt{{\\char{}}}", u32::from(character))
        }
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '…' => r"\ldots{}".into(),
        ' '..='~' => character.into(),
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(character) => character.into(),
        _ => format!("[U+{:04X}]", u32::from(character)),
    };
    text.chars().map(escaped).collect()
}
