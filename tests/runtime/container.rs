//! A container's memory limit, on sample files of control groups.

#[path = "../../runtime/cgroup.rs"]
mod subject;

const MIB: usize = 1 << 20;

fn limit(groups: &str, files: &[(&str, &str)]) -> Option<usize> {
    subject::memory_limit(|path, buffer| {
        let text = match path.to_str().unwrap().strip_prefix("/sys/fs/cgroup/") {
            Some(path) => files.iter().find(|&&(name, _)| name == path)?.1,
            None => (path == c"/proc/self/cgroup").then_some(groups)?,
        };
        let length = text.len().min(buffer.len());
        buffer[..length].copy_from_slice(&text.as_bytes()[..length]);
        Some(length)
    })
}

#[test]
fn a_container_sees_its_group_as_the_root() {
    assert_eq!(limit("0::/\n", &[("memory.max", "268435456\n")]), Some(256 * MIB));
    let version_1 =
        "12:pids:/docker/ab12\n5:cpu,memory:/docker/ab12\n1:name=systemd:/docker/ab12\n";
    let files = [("memory/memory.limit_in_bytes", "104857600\n")];
    assert_eq!(limit(version_1, &files), Some(100 * MIB));
}

#[test]
fn the_lowest_limit_above_the_process_counts() {
    let files = [
        ("user.slice/a:b.scope/job/memory.max", "max\n"),
        ("user.slice/a:b.scope/memory.max", "2097152\n"),
        ("user.slice/memory.max", "1048576\n"),
        ("system.slice/memory.max", "4096\n"),
    ];
    assert_eq!(limit("0::/user.slice/a:b.scope/job\n", &files), Some(MIB));
}

#[test]
fn both_versions_can_be_mounted() {
    let files = [
        ("memory/job/memory.limit_in_bytes", "3145728\n"),
        ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
    ];
    assert_eq!(limit("4:memory:/job\n0::/other\n", &files), Some(3 * MIB));
}

#[test]
fn what_cannot_be_read_is_no_limit() {
    for text in ["max\n", "", "-1\n", "12 MB\n", "99999999999999999999999\n"] {
        assert_eq!(limit("0::/\n", &[("memory.max", text)]), None, "{text:?}");
    }
    for groups in ["", "nonsense", "3:cpu:/\n"] {
        assert_eq!(limit(groups, &[("memory.max", "4096\n")]), None, "{groups:?}");
    }
    assert_eq!(subject::memory_limit(|_, _| None), None);
}

#[test]
fn a_path_that_is_too_long_leaves_the_groups_above_it() {
    let groups = format!("0::/a/{}\n", "b".repeat(5000));
    assert_eq!(limit(&groups, &[("a/memory.max", "1048576\n")]), Some(MIB));
}

/// With `-L`, qemu opens a file in that folder in place of the real one.
#[cfg(target_os = "linux")]
#[test]
fn an_executable_keeps_its_heap_and_its_stack_within_the_limit() {
    use std::{fs, process::Command};

    use crate::support::{has_tool, run};
    use crate::{Executable, LINUX};

    if !has_tool("qemu-aarch64") {
        return;
    }
    // Each call takes 16 bytes of stack at least, and each round 1 MiB of heap.
    let recursion = "[ FUN REC down int [n:int] (div (down (add n 1)) n); ECHO (down 1) ]";
    let allocation = "[
        CONST kept (vec (vec int)) (alloc 100); VAR i int;
        WHILE (lt i 100) [ SET (nth kept i) (alloc 131072); SET i (add i 1); ECHO i ]
    ]";
    let [recursion, allocation] = [recursion, allocation].map(|source| {
        let executable = Executable::for_target(LINUX[1], source, &["-O0"]);
        fs::create_dir_all(executable.scratch.path("sys/fs/cgroup")).unwrap();
        fs::create_dir_all(executable.scratch.path("proc/self")).unwrap();
        executable.scratch.write("proc/self/cgroup", "0::/\n");
        executable.scratch.write("sys/fs/cgroup/memory.max", format!("{}\n", 64 * MIB));
        let mut qemu = Command::new("qemu-aarch64");
        run(qemu.arg("-L").arg(executable.scratch.folder()).arg(executable.path()))
    });
    assert!(recursion.stderr.contains("stack overflow"), "{recursion:?}");
    let hidden = recursion.stderr.lines().find_map(|line| line.strip_suffix(" more calls ..."));
    let calls: usize = hidden.unwrap().trim_start_matches([' ', '.']).parse().unwrap();
    assert!(16 * calls <= 16 * MIB, "{calls} calls");
    assert!(allocation.stderr.contains("out of memory"), "{allocation:?}");
    assert!((32..48).contains(&allocation.stdout.lines().count()), "{allocation:?}");
}
