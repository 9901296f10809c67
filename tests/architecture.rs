//! Holds the source to the arrows of `docs/architecture.md`.

#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a test fails by panicking")]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};

/// What every part may use.
const SHARED: &[&str] = &["abi", "fault", "internal", "settings"];

/// Each part of `src/`, and the other parts that it may use.
const ARROWS: &[(&str, &[&str])] = &[
    ("internal", &[]),
    ("settings", &[]),
    ("host", &[]),
    ("text", &[]),
    ("front", &["text"]),
    ("semantics", &["text", "front"]),
    ("compiler", &["text", "front"]),
    ("lsp", &["text", "front", "host"]),
    ("web", &["text", "front", "semantics"]),
    ("testing", &["text", "front", "semantics", "compiler", "host"]),
    ("cli", &["text", "front", "semantics", "compiler", "host", "lsp", "testing"]),
];

/// Paths that the code under a module must not use, though the arrows would allow them.
const FORBIDDEN: &[(&str, &[&str])] = &[
    ("semantics::eval", &["front::aps::check", "front::fun::check"]),
    ("compiler::ir", &["front", "cranelift_codegen"]),
    ("compiler::opt", &["front", "cranelift_codegen"]),
    ("compiler::lower", &["cranelift_codegen"]),
    ("compiler::codegen", &["front"]),
    ("compiler::link", &["front", "compiler::ir"]),
];

/// These parts could run in a browser.
const PURE: &[&str] = &["text", "front", "semantics", "compiler"];
const INPUT_AND_OUTPUT: &[&str] = &[
    "std::fs",
    "std::env",
    "std::process",
    "std::io::stdin",
    "std::io::stdout",
    "std::io::stderr",
];

/// Only `host` may use these.
const SYSTEM: &[&str] = &["std::os", "libc", "rustix", "signal_hook", "process_wrap", "stacker"];

/// The module `from` names the item `to`. Both start at the root of their crate.
struct Import {
    from: Vec<String>,
    to: Vec<String>,
}

impl Import {
    fn goes(&self, from: &str, to: &str) -> bool {
        is_under(&self.from, from) && is_under(&self.to, to)
    }

    fn describe(&self) -> String {
        format!("{} uses {}", self.from.join("::"), self.to.join("::"))
    }
}

fn is_under(path: &[String], prefix: &str) -> bool {
    prefix.split("::").enumerate().all(|(index, name)| path.get(index).is_some_and(|it| it == name))
}

struct Collector {
    module: Vec<String>,
    imports: Vec<Import>,
}

impl Collector {
    fn add(&mut self, path: &[String]) {
        let ups = path.iter().take_while(|name| *name == "super").count();
        let to = match path.first().map(String::as_str) {
            Some("crate") => path[1..].to_vec(),
            Some("super") => [&self.module[..self.module.len() - ups], &path[ups..]].concat(),
            Some(name) if !source_folder().join(name).exists() => path.to_vec(),
            // A child module or a variable that has the name of a part.
            _ => return,
        };
        self.imports.push(Import { from: self.module.clone(), to });
    }

    fn add_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.add(&with(&name.ident)),
            syn::UseTree::Rename(rename) => self.add(&with(&rename.ident)),
            syn::UseTree::Glob(_) => self.add(prefix),
            syn::UseTree::Group(group) => {
                group.items.iter().for_each(|item| self.add_tree(prefix, item));
            }
        }
    }
}

impl Visit<'_> for Collector {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.add(&Vec::from_iter(path.segments.iter().map(|it| it.ident.to_string())));
        }
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            self.module.push(item.ident.to_string());
            visit::visit_item_mod(self, item);
            self.module.pop();
        }
    }
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn imports_of(module: &[String], code: &str) -> Vec<Import> {
    let mut collector = Collector { module: module.to_vec(), imports: Vec::new() };
    collector.visit_file(&syn::parse_file(code).expect("the source is Rust"));
    collector.imports
}

/// The imports of every file in the folder of `module`, but those of tests and of the crate's roots.
fn imports_under(module: &[String]) -> Vec<Import> {
    let mut imports = Vec::new();
    for entry in fs::read_dir(source_folder().join(module.join("/"))).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_root = module.is_empty() && ["lib", "main"].contains(&name.as_str());
        let child = if name == "mod" { module.to_vec() } else { [module, &[name]].concat() };
        if is_root || child.last().is_some_and(|name| name == "tests") {
            continue;
        } else if path.is_dir() {
            imports.extend(imports_under(&child));
        } else if path.extension().is_some_and(|end| end == "rs") {
            imports.extend(imports_of(&child, &fs::read_to_string(path).unwrap()));
        }
    }
    imports
}

fn is_against_the_arrows(import: &Import) -> bool {
    let (from, to) = (import.from[0].as_str(), import.to.first().map_or("", String::as_str));
    let (_, allowed) = ARROWS.iter().find(|(part, _)| *part == from).expect("a row for each part");
    let is_part = ARROWS.iter().any(|(part, _)| *part == to);
    let uses = |paths: &[&str]| paths.iter().any(|path| is_under(&import.to, path));
    (is_part && to != from && !SHARED.contains(&to) && !allowed.contains(&to))
        || FORBIDDEN.iter().any(|(module, paths)| paths.iter().any(|it| import.goes(module, it)))
        || (PURE.contains(&from) && uses(INPUT_AND_OUTPUT))
        || (from != "host" && uses(SYSTEM))
}

/// The imports between sibling folders that lie on a cycle, or lead from one cycle to another.
fn cycles(imports: &[Import]) -> Vec<String> {
    let mut edges = BTreeMap::new();
    for import in imports {
        let depth = import.from.iter().zip(&import.to).take_while(|(a, b)| a == b).count();
        let folder = |path: &[String]| {
            Some(path.get(..=depth)?.join("/")).filter(|it| source_folder().join(it).is_dir())
        };
        if let (Some(from), Some(to)) = (folder(&import.from), folder(&import.to)) {
            edges.insert((from, to), import.describe());
        }
    }
    loop {
        let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = edges.keys().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to), _| targets.contains(from) && sources.contains(to));
        if edges.len() == before {
            return edges.into_values().collect();
        }
    }
}

#[test]
fn no_import_goes_against_the_arrows() {
    let imports = imports_under(&[]);
    assert!(imports.iter().any(|import| import.goes("cli", "compiler")));
    let wrong = imports.iter().filter(|import| is_against_the_arrows(import));
    assert_eq!(Vec::from_iter(wrong.map(Import::describe)), [""; 0]);
}

#[test]
fn no_folders_import_each_other() {
    assert_eq!(cycles(&imports_under(&[])), [""; 0]);
}

#[test]
fn wrong_imports_are_noticed() {
    let imports = |module: &str, code| {
        imports_of(&Vec::from_iter(module.split("::").map(String::from)), code)
    };
    for (module, code) in [
        ("front::aps", "use crate::{text::source, compiler::Options};"),
        ("text::source", "fn f() { super::super::front::analyse(); }"),
        ("semantics::eval::aps", "use crate::front::aps::check::tree::*;"),
        ("compiler", "use std::fs as files;"),
        ("cli", "use std::os::unix::fs;"),
    ] {
        assert!(imports(module, code).iter().any(is_against_the_arrows), "{code}");
    }
    let mut mutual = imports("compiler::ir::op", "use crate::compiler::opt::Pass;");
    mutual.extend(imports("compiler::opt", "use super::ir::Op;"));
    assert_eq!(cycles(&mutual).len(), 2);
}
