//! The files that apsc writes, and the images that it makes them from.

use std::fs;

use object::{Object, ObjectKind, ObjectSymbol};

use crate::machine::Machine;
use crate::support::{self, Scratch, project_path};
use crate::{Executable, LINUX};

const PROGRAM: &str = "[
  FUN REC fib int [n:int]
    (if (lt n 2) n (add (fib (sub n 1)) (fib (sub n 2))));
  ECHO (fib 20)
]";

impl Executable {
    fn bytes(&self) -> Vec<u8> {
        fs::read(self.path()).unwrap()
    }
}

#[cfg(unix)]
#[test]
fn the_images_were_built_from_these_sources() {
    if !support::has_tool("sha256sum") {
        return;
    }
    let line = "find runtime -name '*.rs' ! -name hooks.rs -o -name '*.ld' | LC_ALL=C sort | \
        xargs sha256sum";
    let now = support::run(
        std::process::Command::new("sh").args(["-c", line]).current_dir(project_path("")),
    )
    .stdout;
    let built = fs::read_to_string(project_path("runtime/images/sources.sha256")).unwrap();
    let changed: Vec<_> = now.lines().filter(|line| !built.contains(line)).collect();
    assert!(now == built, "run scripts/build-runtime, since these have changed: {changed:#?}");
}

#[test]
fn the_smallest_program_takes_a_few_tens_of_kilobytes() {
    for target in Machine::ALL {
        let size = Executable::for_target(target, "[ECHO 42]", &[]).bytes().len();
        // A Mach-O file is made of pages of 16 KiB.
        assert!(
            size < if target.system == "macos" { 80_000 } else { 50_000 },
            "{size} bytes for {target:?}"
        );
    }
}

#[test]
fn the_same_source_gives_the_same_bytes() {
    for target in Machine::ALL {
        let [first, second] =
            [(); 2].map(|()| Executable::for_target(target, PROGRAM, &[]).bytes());
        assert!(first == second, "for {target:?}");
    }
}

#[test]
fn executables_and_objects_name_their_functions() {
    let object_flags = ["--emit", "obj"];
    for target in LINUX {
        for (kind, flags) in
            [(ObjectKind::Dynamic, &[][..]), (ObjectKind::Relocatable, &object_flags)]
        {
            let bytes = Executable::for_target(target, PROGRAM, flags).bytes();
            let file = object::File::parse(&*bytes).unwrap();
            assert_eq!(file.kind(), kind);
            let names: Vec<_> = file.symbols().map(|symbol| symbol.name().unwrap()).collect();
            for name in ["aps_main", "fib", "aps_echo"] {
                assert!(names.contains(&name), "no `{name}` for {target:?} in {names:?}");
            }
        }
    }
}

#[test]
fn a_listing_names_functions_lines_jumps_and_traps() {
    let scratch = Scratch::new();
    scratch.write("prog.aps", PROGRAM);
    for target in LINUX {
        let listing =
            scratch.apsc(&["prog.aps", "--emit", "asm", "-O0", "--target", &target.name()]).stdout;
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

/// macOS may overwrite that register at any time.
#[test]
fn the_runtime_for_apple_processors_leaves_x18_alone() {
    if !support::has_tool("llvm-objdump-19") {
        return;
    }
    let mut objdump = std::process::Command::new("llvm-objdump-19");
    objdump.arg("--disassemble").arg(project_path("runtime/images/aarch64-macos.elf"));
    let listing = support::run(&mut objdump).stdout;
    let mut words = listing.split(|c: char| !c.is_ascii_alphanumeric());
    assert!(listing.contains("x17") && !words.any(|word| word == "x18" || word == "w18"));
}
