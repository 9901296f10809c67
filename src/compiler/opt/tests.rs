//! Before and after, for every pass: `tests/compiler/passes/PASS.aps` makes the pass change its function
//! `f`, or else the program's own block, and the snapshot beside it shows the first such change.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::compiler::ir::{self, print::Printer};
use crate::compiler::lower;
use crate::front::{self, Program};
use crate::{Settings, Source};

#[test]
fn each_pass_makes_the_change_that_its_snapshot_shows() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compiler/passes");
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for pass in super::pass_names() {
        let text = std::fs::read_to_string(folder.join(pass).with_extension("aps")).expect(pass);
        let change =
            first_change(pass, &text).unwrap_or_else(|| panic!("`{pass}` changed nothing"));
        settings.bind(|| insta::assert_snapshot!(pass, change));
    }
}

fn first_change(pass: &str, text: &str) -> Option<String> {
    let settings = Settings::default();
    let analysis = front::analyse(&Source::new("test.aps", text), settings);
    let Some(Program::Aps { typed, .. }) = analysis.program else {
        panic!("{:?}", analysis.diagnostics)
    };
    let mut module = lower::aps::lower(&typed, lower::Options::new(settings));
    module.can_vectorise = pass == "vectorise";
    let mut subject = "main";
    for function in module.functions.values_mut().filter(|function| function.name == "f") {
        // This keeps it from being inlined away before the pass has seen it.
        function.inlining_depth = u32::MAX;
        subject = "f";
    }
    let print = |(id, function)| (id, Printer::new(&module, id, function).to_string());
    let mut latest: FxHashMap<_, _> = module.functions.iter().map(print).collect();
    let mut change = None;
    let outcome = super::optimise(&mut module, &mut |step| {
        let after = Printer::new(step.module, step.id, step.function).to_string();
        let before = latest.insert(step.id, after.clone());
        if step.changed && step.pass == pass && step.function.name == subject && change.is_none() {
            change = before.map(|before| format!("before:\n{before}\nafter:\n{after}"));
        }
        ir::verify(step.module, step.function)
    });
    outcome.unwrap();
    change
}
