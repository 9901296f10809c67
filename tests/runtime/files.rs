//! The files that apsc writes, and the images that it makes them from.

use std::fs;
use std::process::Command;

use object::{Object, ObjectKind, ObjectSymbol};

use crate::support::{Scratch, has_tool, project_path, run};
use crate::{Executable, TARGETS};

const PROGRAM: &str = "[
  FUN REC fib int [n:int]
    (if (lt n 2) n (add (fib (sub n 1)) (fib (sub n 2))));
  ECHO (fib 20)
]";

#[test]
fn the_images_were_built_from_these_sources() {
    if !has_tool("sha256sum") {
        return;
    }
    let line = "find runtime -name '*.rs' ! -name hooks.rs -o -name '*.ld' | LC_ALL=C sort | \
        xargs sha256sum";
    let now = run(Command::new("sh").args(["-c", line]).current_dir(project_path(""))).stdout;
    let built = fs::read_to_string(project_path("runtime/images/sources.sha256")).unwrap();
    let changed: Vec<_> = now.lines().filter(|line| !built.contains(line)).collect();
    assert!(now == built, "run scripts/build-runtime, since these have changed: {changed:#?}");
}

#[test]
fn the_smallest_program_is_under_32_kilobytes() {
    for target in TARGETS {
        let size = Executable::for_target(target, "[ECHO 42]", &[]).scratch.read("prog").len();
        assert!(size < 32_000, "{size} bytes for {target}");
    }
}

#[test]
fn the_same_source_gives_the_same_bytes() {
    for target in TARGETS {
        let [first, second] =
            [(); 2].map(|()| Executable::for_target(target, PROGRAM, &[]).scratch.read("prog"));
        assert!(first == second, "for {target}");
    }
}

#[test]
fn executables_and_objects_name_their_functions() {
    let object_flags = ["--emit", "obj", "-o", "prog"];
    for target in TARGETS {
        for (kind, flags) in
            [(ObjectKind::Executable, &[][..]), (ObjectKind::Relocatable, &object_flags)]
        {
            let bytes = Executable::for_target(target, PROGRAM, flags).scratch.read("prog");
            let file = object::File::parse(&*bytes).unwrap();
            assert_eq!(file.kind(), kind);
            let names: Vec<_> = file.symbols().map(|symbol| symbol.name().unwrap()).collect();
            for name in ["aps_main", "fib", "aps_echo"] {
                assert!(names.contains(&name), "no `{name}` for {target} in {names:?}");
            }
        }
    }
}

#[test]
fn a_listing_names_functions_lines_jumps_and_traps() {
    let scratch = Scratch::new();
    scratch.write("prog.aps", PROGRAM);
    for target in TARGETS {
        let listing =
            scratch.apsc(&["prog.aps", "--emit", "asm", "-O0", "--target", target]).stdout;
        for part in [
            "\nmain:\n",
            "\nfib:\n",
            "\n  ; 4: ECHO (fib 20)\n",
            " fib\n",
            " aps_echo\n",
            " .L1\n",
            "\n.L1:\n",
            "; integer overflow at 3:20\n",
        ] {
            assert!(listing.contains(part), "no {part:?} in\n{listing}");
        }
    }
}
