//! What holds of every executable file, and what LLVM's tools read in the ELF and PE ones.

use object::{BinaryFormat, Object, ObjectSegment};

use crate::machine::Machine;
use crate::support::Scratch;
use crate::{compiled, has_tools, machines, tool_output};

pub const PROGRAM: &str = "[
  FUN REC fib int [n:int] (if (lt n 2) n (add (fib (sub n 1)) (fib (sub n 2))));
  ECHO (fib 20)
]";

fn executable(machine: Machine, source: &str, flags: &[&str]) -> Vec<u8> {
    compiled(machine, "prog.aps", source, flags).read(machine.executable())
}

#[test]
fn each_system_gets_a_small_file_of_its_format_and_always_the_same() {
    for machine in Machine::ALL {
        let bytes = executable(machine, PROGRAM, &[]);
        let (format, limit) = match machine.system {
            "linux" => (BinaryFormat::Elf, 50_000),
            "windows" => (BinaryFormat::Pe, 50_000),
            _ => (BinaryFormat::MachO, 80_000),
        };
        let file = object::File::parse(&*bytes).unwrap();
        assert_eq!(file.format(), format);
        assert_eq!(format!("{:?}", file.architecture()).to_lowercase(), machine.processor);
        let mut access = file.segments().map(|segment| segment.permissions());
        assert!(!access.any(|access| access.writable() && access.executable()), "{machine:?}");
        assert!(bytes.len() < limit, "{} bytes for {machine:?}", bytes.len());
        assert!(bytes == executable(machine, PROGRAM, &[]), "{machine:?}");
    }
}

#[test]
fn scripts_get_one_triple_per_line_and_people_get_how_each_was_tested() {
    let listed = Scratch::new().apsc(&["targets"]);
    let triples: Vec<_> = apsc::Target::ALL.iter().map(|target| target.triple()).collect();
    assert_eq!(listed.stdout.lines().collect::<Vec<_>>(), triples);
    assert_eq!(listed.stderr.lines().count(), Machine::ALL.len());
    for (triple, note) in triples.into_iter().zip(listed.stderr.lines()) {
        assert!(note.starts_with(triple) && note.contains("tested"), "{note}");
        assert_eq!(note.contains("experimental"), triple.contains("apple"), "{note}");
    }
}

#[test]
fn what_a_target_lacks_is_refused_clearly() {
    let scratch = Scratch::new();
    scratch.write("prog.aps", PROGRAM);
    for machine in machines("macos").chain(machines("windows")) {
        let target = ["prog.aps", "--target", &machine.name(), "-o", "out"];
        for flag in [&["-g"][..], &["--emit", "obj"]] {
            let refused = scratch.apsc(&[&target, flag].concat());
            let reason = format!("`{}` is available for Linux targets only", flag.join(" "));
            assert!(refused.status == Some(2) && refused.stderr.contains(&reason), "{refused:?}");
            assert!(!scratch.path("out").exists());
        }
        for stage in ["ast", "ir", "clif", "asm"] {
            assert_eq!(scratch.apsc(&[&target[..3], &["--emit", stage]].concat()).status, Some(0));
        }
    }
}

/// The test cases run such programs; this shows that they do hold veneers.
#[test]
fn aarch64_has_veneers_only_when_its_code_is_cut_into_groups() {
    let procedure = |n| format!("PROC p{n} [x:int] [ ECHO (div {n} x) ]; CALL p{n} 1;");
    let source = format!("[ {} ECHO 0 ]", (0..40).map(procedure).collect::<String>());
    let machine = Machine { processor: "aarch64", system: "linux" };
    let jumps_through_x16 = |flags| {
        let bytes = executable(machine, &source, flags);
        bytes.as_chunks().0.iter().filter(|&&word| u32::from_le_bytes(word) == 0xd61f_0200).count()
    };
    assert!(jumps_through_x16(&["-O0", "--gc-stress"]) >= jumps_through_x16(&["-O0"]) + 40);
}

fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
}

#[test]
fn llvm_reads_a_static_position_independent_elf_file() {
    if !has_tools(&["llvm-readobj-19", "llvm-dwarfdump-19"]) {
        return;
    }
    for machine in machines("linux") {
        let scratch = compiled(machine, "prog.aps", PROGRAM, &["-g"]);
        let read = tool_output(&scratch, "llvm-readobj-19 --all program");
        assert_mentions(&read, &["Type: SharedObject", "PT_GNU_STACK", "Name: fib"]);
        assert_mentions(&read, &["Relocations [\n]"]);
        assert!(!read.contains("PT_INTERP"), "{read}");
        assert_mentions(
            &tool_output(&scratch, "llvm-dwarfdump-19 --verify program"),
            &["No errors"],
        );
    }
}

#[test]
fn llvm_reads_a_movable_pe_file_that_imports_from_kernel32_alone() {
    if !has_tools(&["llvm-readobj-19"]) {
        return;
    }
    for machine in machines("windows") {
        let scratch = compiled(machine, "prog.aps", PROGRAM, &[]);
        let read = tool_output(&scratch, "llvm-readobj-19 --all --coff-basereloc program.exe");
        assert_mentions(&read, &["DYNAMIC_BASE", "HIGH_ENTROPY_VA", "NX_COMPAT", "WINDOWS_CUI"]);
        assert_mentions(&read, &["LARGE_ADDRESS_AWARE", "Type: ABSOLUTE"]);
        assert!(!read.contains("RELOCS_STRIPPED"), "{read}");
        let imports = tool_output(&scratch, "llvm-readobj-19 --coff-imports program.exe");
        assert_mentions(&imports, &["Name: kernel32.dll", "Symbol: WriteFile"]);
        assert_eq!(imports.matches("Import {").count(), 1, "{imports}");
    }
}
