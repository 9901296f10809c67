//! The runtime declares for itself what it uses of macOS and Windows. These tests turn each of its
//! constants, fields and imports into a C++ assertion, and compile that with the system's headers.

use std::fs;
use std::mem::offset_of;
use std::process::Command;

use regex_lite::Regex;

use crate::machine::Machine;
use crate::support::{self, project_path};
use crate::{compiled, files, has_tools, machines, tool_output};

#[allow(dead_code, reason = "constants are read from the text, so that none can be missed")]
#[path = "../../runtime/system/macos/definitions.rs"]
mod macos;
#[allow(dead_code, reason = "constants are read from the text, so that none can be missed")]
#[path = "../../runtime/system/windows/definitions.rs"]
mod windows;

/// `sizes(f)` has one decimal digit for the size of `f`'s result, and one for each argument. A
/// variadic function does not match it.
const PRELUDE: &str = "
    #define FOLD(x) (__builtin_constant_p(x) ? (x) : (x))
    template <class T> constexpr int size = sizeof(T);
    template <> constexpr int size<void> = 0;
    template <class R, class... A> constexpr long long sizes(R (*)(A...)) {
        long long digits = size<R>;
        ((digits = digits * 10 + size<A>), ...);
        return digits;
    }";

/// Asserts the offset and the size of each field. `whole` also asserts the structure's size. Each
/// field is named, or skipped with `_`, or else the pattern does not compile.
macro_rules! layout {
    ($kind:ident $rust:path = $c:literal { $($field:ident: $c_field:tt),* }) => {{
        use $rust as Rust;
        let _ = |Rust { $($field: _),* }: Rust| ();
        let mut text = format!("// {}\n", stringify!($rust));
        if stringify!($kind) == "whole" {
            text += &format!("static_assert(sizeof({}) == {});\n", $c, size_of::<Rust>());
        }
        $(if let Some(field) = stringify!($c_field).strip_prefix('"') {
            let (field, c) = (field.trim_end_matches('"'), $c);
            let (offset, size) = (offset_of!(Rust, $field), field_size(|it: &Rust| &it.$field));
            text += &format!("static_assert(__builtin_offsetof({c}, {field}) == {offset});\n");
            text += &format!("static_assert(sizeof((({c} *)0)->{field}) == {size});\n");
        })*
        text
    }};
}

/// The folder with Apple's headers and the list of what libSystem exports. `scripts/test` sets it.
fn apple_libc() -> Option<String> {
    let folder = std::env::var("APPLE_LIBC").ok();
    support::is_present("APPLE_LIBC", folder.is_some());
    folder
}

fn field_size<S, F>(_: impl Fn(&S) -> &F) -> usize {
    size_of::<F>()
}

#[test]
fn the_runtime_agrees_with_apples_headers() {
    let Some(libc) = apple_libc() else { return };
    let shared = [
        layout!(whole macos::PollRequest = "struct pollfd" {
            descriptor: "fd", events: "events", returned_events: "revents"
        }),
        layout!(whole macos::ResourceLimit = "struct rlimit" {
            current: "rlim_cur", maximum: "rlim_max"
        }),
        layout!(whole macos::SignalAction = "struct sigaction" {
            handler: "sa_sigaction", mask: "sa_mask", flags: "sa_flags"
        }),
        layout!(whole macos::SignalStack = "stack_t" {
            start: "ss_sp", size: "ss_size", flags: "ss_flags"
        }),
        layout!(start macos::SignalInformation = "siginfo_t" { numbers: _, address: "si_addr" }),
        layout!(whole macos::SignalContext = "ucontext_t" {
            on_stack: "uc_onstack", mask: "uc_sigmask", stack: "uc_stack", link: "uc_link",
            machine_size: "uc_mcsize", machine: "uc_mcontext"
        }),
        format!("static_assert(sizeof(sigset_t) == {});\n", size_of::<macos::SignalSet>()),
        "static_assert(sigmask(SIGBUS) == 1 << (SIGBUS - 1));\n#ifdef __arm64__\n".into(),
        layout!(start macos::Aarch64Machine = "struct __darwin_mcontext64" {
            exception: "__es", x0_to_x28: "__ss.__x", frame_pointer: "__ss.__fp",
            link_register: "__ss.__lr", stack_pointer: "__ss.__sp", program_counter: "__ss.__pc"
        }),
        "#else\n".into(),
        layout!(start macos::X86_64Machine = "struct __darwin_mcontext64" {
            exception: "__es", rax_to_rsi: _, frame_pointer: "__ss.__rbp",
            stack_pointer: "__ss.__rsp", r8_to_r15: _, program_counter: "__ss.__rip"
        }),
        "#endif\n".into(),
    ];
    let headers = "errno.h poll.h signal.h sys/mman.h sys/resource.h sys/sysctl.h unistd.h";
    let folder = format!("{libc}/include/any-darwin-any");
    let exports = fs::read_to_string(format!("{libc}/darwin/libSystem.tbd")).unwrap();
    let exports: Vec<_> = exports.split([' ', ',', '\'', '\n']).collect();
    for machine in machines("macos") {
        let target = format!("--target={}-apple-macos11", machine.processor);
        let flags = [&*target, "-nostdlibinc", "-idirafter", &folder];
        assert_agreement(machine, headers, &shared.concat(), &flags);

        let scratch = compiled(machine, "prog.aps", files::PROGRAM, &[]);
        let list = format!("llvm-nm-19 -u --just-symbol-name {}", machine.executable());
        let imports = tool_output(&scratch, &list);
        assert!(imports.contains("_mmap"), "{imports}");
        for symbol in imports.lines() {
            assert!(exports.contains(&symbol), "libSystem does not export {symbol}");
        }
    }
}

#[test]
fn the_runtime_agrees_with_mingws_headers() {
    let layouts = [
        layout!(whole windows::MemoryStatus = "MEMORYSTATUSEX" {
            length: "dwLength", load: "dwMemoryLoad", total_physical: "ullTotalPhys", others: _
        }),
        layout!(whole windows::Exception = "EXCEPTION_POINTERS" {
            code: "ExceptionRecord", context: "ContextRecord"
        }),
        layout!(whole windows::Context = "CONTEXT" {
            homes: _, flags: "ContextFlags", up_to_rsp: _, frame_pointer: "Rbp", rsi_to_r15: _,
            program_counter: "Rip", others: _
        }),
        format!("static_assert(alignof(CONTEXT) == {});", align_of::<windows::Context>()),
        "static_assert(__builtin_offsetof(EXCEPTION_RECORD, ExceptionCode) == 0);
        #define STACK_BASE_OFFSET __builtin_offsetof(NT_TIB, StackBase)
        #define STACK_LIMIT_OFFSET __builtin_offsetof(NT_TIB, StackLimit)\n"
            .into(),
        // Debian 12's MinGW is too old for this one. Later ones define it in the same way.
        "#ifndef ERROR_DISK_QUOTA_EXCEEDED\n#define ERROR_DISK_QUOTA_EXCEEDED 1295\n#endif\n"
            .into(),
    ];
    if has_tools(&["clang-19", "llvm-readobj-19", "llvm-nm-19", "x86_64-w64-mingw32-gcc"]) {
        for machine in machines("windows") {
            let flags = ["--target=x86_64-w64-mingw32", "-DWIN32_LEAN_AND_MEAN"];
            assert_agreement(machine, "windows.h", &layouts.concat(), &flags);
        }
    }
}

fn assert_agreement(machine: Machine, headers: &str, layouts: &str, flags: &[&str]) {
    let read = |file| {
        fs::read_to_string(project_path(&format!("runtime/system/{}/{file}", machine.system)))
    };
    let (definitions, module) = (read("definitions.rs").unwrap(), read("mod.rs").unwrap());
    for structure in Regex::new(r"pub struct (\w+)").unwrap().captures_iter(&definitions) {
        assert!(layouts.contains(&format!("::{}\n", &structure[1])), "add {}", &structure[0]);
    }
    let includes: String = headers.split(' ').map(|name| format!("#include <{name}>\n")).collect();
    let source = [&includes, PRELUDE, "\n", layouts, &constants(&definitions), &imports(&module)];

    let scratch = compiled(machine, "prog.aps", files::PROGRAM, &[]);
    scratch.write("check.cpp", source.concat());
    let mut clang = Command::new("clang-19");
    clang.args(["-std=c++17", "-w", "-c", "check.cpp", "-o", "check.o"]).args(flags);
    let built = support::run(clang.current_dir(scratch.folder()));
    assert_eq!(built.status, Some(0), "for {}: {}", machine.name(), built.stderr);

    // A header may give a function a symbol of another name.
    let wanted = tool_output(&scratch, "llvm-nm-19 --undefined-only --just-symbol-name check.o");
    let line = format!("llvm-readobj-19 --symbols --coff-imports {}", machine.executable());
    let imported = tool_output(&scratch, &line);
    assert!(wanted.lines().count() > 10, "{wanted}");
    for symbol in wanted.lines().map(|symbol| symbol.trim_start_matches("__imp_")) {
        assert!(imported.contains(&format!(": {symbol} (")), "{symbol} is not imported");
    }
}

/// An assertion for each `pub const`. Both sides are cut to the size of the Rust type.
fn constants(definitions: &str) -> String {
    let pattern = Regex::new(r"pub const (\w+): (\w+) = (.*);").unwrap();
    let assertions = pattern.captures_iter(definitions).map(|found| {
        let (_, [name, rust_type, value]) = found.extract();
        let value = if value.ends_with("::MAX") { "-1" } else { value };
        let value = value.replace('_', "").replace("i32 as u32", "");
        let c_type = if rust_type == "usize" { "long long" } else { "int" };
        format!("static_assert(FOLD(({c_type}){name}) == ({c_type})({value}));\n")
    });
    let assertions: String = assertions.collect();
    assert_eq!(assertions.lines().count(), definitions.matches("pub const").count());
    assertions
}

/// For each function in the `imports!` block, an assertion on its signature, and a use of it.
fn imports(module: &str) -> String {
    let block = module.split_once("imports! {").unwrap().1.split_once("\n    }").unwrap().0;
    let size = |rust_type: &str| match rust_type.trim() {
        "" | "!" => '0',
        "i32" | "u32" => '4',
        _ => '8',
    };
    let pattern = Regex::new(r"(?s)fn (\w+)\(([^;]*)\)(?: ->|)([^;()]*);").unwrap();
    let assertions = pattern.captures_iter(block).map(|found| {
        let (_, [name, parameters, result]) = found.extract();
        let types =
            parameters.split(',').filter_map(|parameter| Some(parameter.split_once(':')?.1));
        let digits: String = [result].into_iter().chain(types).map(size).collect();
        let sizes: u64 = digits.parse().unwrap();
        format!("static_assert(sizes({name}) == {sizes});\nauto use_{name} = {name};\n")
    });
    assertions.collect()
}
