//! No Mac reads our Mach-O files here, so LLVM does: its readers parse them, its signer signs them
//! again, and its linker, whose files Macs run every day, is the model for their load commands.

use std::collections::BTreeSet;
use std::mem::take;

use object::LittleEndian as LE;
use object::macho::{LC_CODE_SIGNATURE, LinkeditDataCommand};
use object::read::macho::MachOFile64;
use sha2::{Digest, Sha256};

use crate::files::PROGRAM;
use crate::machine::Machine;
use crate::support::Scratch;
use crate::{compiled, has_tools, machines, tool_output};

#[test]
fn llvm_finds_each_import_bound_to_its_own_slot() {
    if !has_tools(&["llvm-objdump-19", "llvm-nm-19"]) {
        return;
    }
    for machine in machines("macos") {
        let scratch = compiled(machine, "prog.aps", PROGRAM, &[]);
        let read =
            |table| tool_output(&scratch, &format!("llvm-objdump-19 --macho {table} program"));
        // A row holds the address of a slot, and ends with a symbol.
        let slots = |table: String| -> Vec<(u64, String)> {
            let row = |line: &str| {
                let address = line.split(' ').find_map(|word| word.strip_prefix("0x"))?;
                Some((u64::from_str_radix(address, 16).ok()?, line.rsplit(' ').next()?.into()))
            };
            table.lines().filter_map(row).collect()
        };
        let bound = slots(read("--bind"));
        assert!(bound.iter().any(|(_, symbol)| symbol == "_write"), "{bound:?}");
        assert_eq!(read("--bind").matches(" libSystem ").count(), bound.len());
        assert_eq!(slots(read("--indirect-symbols")), bound);
        assert_eq!(slots(read("--exports-trie")), [(1 << 32, "__mh_execute_header".into())]);

        let functions = tool_output(&scratch, "llvm-nm-19 program");
        let fib = functions.lines().find_map(|line| line.strip_suffix(" t _fib")).unwrap();
        assert!(read("--function-starts").contains(fib));
    }
}

/// `llvm-objcopy` lays out the tables again, and computes a signature of its own, which names the
/// file. The same check must accept both signatures, and they must differ only in sizes and hashes.
#[test]
fn the_signature_is_valid_and_like_llvms() {
    if !has_tools(&["llvm-objcopy-19"]) {
        return;
    }
    for machine in machines("macos") {
        let scratch = compiled(machine, "prog.aps", PROGRAM, &[]);
        tool_output(&scratch, "llvm-objcopy-19 program a.out");
        let mut ours = scratch.read("program");
        let theirs = verified_signature(&scratch.read("a.out")).unwrap();
        assert_eq!(verified_signature(&ours), Some(theirs), "{machine:?}");
        ours[5000] ^= 1;
        assert_eq!(verified_signature(&ours), None);
    }
}

/// If the signature covers the whole file before it, returns its words but for sizes and hashes.
fn verified_signature(file: &[u8]) -> Option<Vec<u32>> {
    let mut commands = MachOFile64::<LE>::parse(file).ok()?.macho_load_commands().ok()?;
    let command = commands.find_map(|c| c.ok().filter(|c| c.cmd() == LC_CODE_SIGNATURE))?;
    let start = command.data::<LinkeditDataCommand<LE>>().ok()?.dataoff.get(LE) as usize;
    let (signed, signature) = file.split_at(start);
    let mut words: Vec<_> =
        signature.as_chunks().0.iter().map(|&word| u32::from_be_bytes(word)).collect();

    let directory = words[4] as usize;
    let hashes_start = directory + words[directory / 4 + 4] as usize;
    let hashes: Vec<_> = signed.chunks(4096).flat_map(Sha256::digest).collect();
    let sizes = [
        (1, signature.len()),
        (directory / 4 + 1, signature.len() - directory),
        (directory / 4 + 7, hashes.len() / 32),
        (directory / 4 + 8, signed.len()),
    ];
    let sizes_are_right = sizes.iter().all(|&(at, size)| take(&mut words[at]) as usize == size);
    words.truncate(hashes_start / 4);
    (sizes_are_right && signature[hashes_start..] == hashes).then_some(words)
}

/// How each line that only one of the two files has starts, and why that is harmless.
const DIFFERENCES: [(&str, &str); 7] = [
    ("lld: __DATA_CONST", "lld has a segment for the slots, which dyld then makes read-only"),
    ("apsc: __DATA __got", "ours are in __DATA, as with `-no_data_const`, which saves a page"),
    ("lld: LC_DATA_IN_CODE", "lld's is empty, and only disassemblers read it"),
    ("lld: LC_BUILD_VERSION tool", "lld names itself"),
    ("lld: LC_BUILD_VERSION ntools", "lld names itself"),
    ("lld: LC_BUILD_VERSION version", "lld names itself"),
    ("apsc: LC_BUILD_VERSION ntools 0", "Apple has no number for apsc"),
];

#[test]
fn load_commands_are_those_of_lld_but_for_known_differences() {
    if !has_tools(&["clang-19", "ld64.lld-19", "llvm-otool-19"]) {
        return;
    }
    for machine in machines("macos") {
        let scratch = compiled(machine, "prog.aps", PROGRAM, &[]);
        link_model(machine, &scratch);
        let [ours, theirs] = ["program", "model"].map(|file| load_commands(&scratch, file));
        let only_in = |side, one: &BTreeSet<_>, other| -> Vec<String> {
            one.difference(other).map(|line| format!("{side}: {line}")).collect()
        };
        let found = [only_in("apsc", &ours, &theirs), only_in("lld", &theirs, &ours)].concat();
        for line in &found {
            assert!(DIFFERENCES.iter().any(|known| line.starts_with(known.0)), "{found:#?}");
        }
        for (start, reason) in DIFFERENCES {
            assert!(found.iter().any(|line| line.starts_with(start)), "no longer true: {reason}");
        }
    }
}

/// Has lld link a program that, like ours, has constants, zeroed data and an import.
fn link_model(machine: Machine, scratch: &Scratch) {
    let source = "long write(int, const void *, long);
        static const long constants[] = {1, 2, 3};
        static long zeroed[1000];
        int main(int count) {
            long (*volatile call)(int, const void *, long) = write;
            return call(1, constants, count) + call(1, zeroed, count);
        }";
    let library = "--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: /usr/lib/libSystem.B.dylib
current-version: 1292
exports:
  - targets: [ x86_64-macos, arm64-macos ]
    symbols: [ _write, dyld_stub_binder ]
...
";
    scratch.write("model.c", source);
    scratch.write("libSystem.tbd", library);
    let processor = machine.processor.replace("aarch64", "arm64");
    let compile = "-w -fno-unwind-tables -fno-asynchronous-unwind-tables -c model.c";
    tool_output(scratch, &format!("clang-19 --target={processor}-apple-macos11 {compile}"));
    let link = "-platform_version macos 11.0 11.0 -adhoc_codesign model.o libSystem.tbd -o model";
    tool_output(scratch, &format!("ld64.lld-19 -arch {processor} {link}"));
}

/// Each field of the header and of the load commands, after the name of what it belongs to. Fields
/// that depend on the program, such as addresses and sizes, are left out.
fn load_commands(scratch: &Scratch, file: &str) -> BTreeSet<String> {
    let varies = |field: &str| {
        let is_place = ["addr", "size", "off", "offset"].iter().any(|end| field.ends_with(end));
        is_place || field.ends_with("sym") || field.ends_with("syms") || field == "uuid"
    };
    let text = tool_output(scratch, &format!("llvm-otool-19 -lv {file}"));
    let (mut owner, mut section) = (String::new(), None);
    let mut fields = BTreeSet::new();
    for line in text.lines().skip(1) {
        let words: Vec<_> = line.split_whitespace().collect();
        match words[..] {
            ["MH_MAGIC_64", ..] => {
                let without_counts = words.iter().filter(|word| word.parse::<u32>().is_err());
                fields.insert(without_counts.copied().collect::<Vec<_>>().join(" "));
            }
            ["cmd", command] => {
                (owner, section) = (command.into(), None);
                fields.insert(owner.clone());
            }
            ["sectname", name] => section = Some(name),
            ["segname", name] => owner = format!("{name} {}", section.unwrap_or("segment")),
            ["Load" | "Section" | "Mach" | "magic" | "nsects" | "align", ..] => {}
            [field, ..] if !varies(field) => {
                fields.insert(format!("{owner} {}", words.join(" ")));
            }
            _ => {}
        }
    }
    fields
}
