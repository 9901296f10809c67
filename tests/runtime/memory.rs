//! Memory follows what is live. Each program in `memory/` echoes 0 if its data was right.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::has_tool;
use crate::{Executable, with_constants};

/// What Linux knows of a program that has done its work.
struct Usage {
    status: String,
    maps: String,
}

impl Usage {
    /// The program is kept alive by an endless output that nobody reads.
    fn of(name: &str, constants: &[(&str, i64)], flags: &[&str], wrapper: &[&str]) -> Self {
        let source = with_constants(&format!("memory/{name}"), constants);
        let body = source.trim_end().strip_suffix(']').unwrap();
        let executable = Executable::new(&format!("{body}; WHILE true [ ECHO 1 ] ]"), flags);
        let mut command = Command::new("env");
        command.args(wrapper).arg(executable.path()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let read = |file| fs::read_to_string(format!("/proc/{}/{file}", child.id())).unwrap();
        let usage = Self { status: read("status"), maps: read("maps") };
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(line, "0\n", "{name} with {constants:?}");
        usage
    }

    fn megabytes(&self, field: &str) -> u64 {
        let line = self.status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
        line.trim().trim_end_matches(" kB").parse::<u64>().unwrap() >> 10
    }

    fn peak(&self) -> u64 {
        self.megabytes("VmHWM:")
    }

    /// The objects are the last mapping before the gap that is below the stack, the largest one.
    fn heap_address(&self) -> i64 {
        let hex = |text| i64::from_str_radix(text, 16).ok();
        let ranges = self.maps.lines().filter_map(|line| {
            let (start, end) = line.split(' ').next()?.split_once('-')?;
            Some(hex(start)?..hex(end)?)
        });
        let stack = ranges.clone().max_by_key(|range| range.end - range.start).unwrap().start;
        ranges.map(|range| range.start).filter(|&start| start < stack - (2 << 30)).max().unwrap()
    }
}

#[test]
fn the_heap_is_at_a_high_address_that_changes() {
    let [first, second] = [(); 2].map(|()| Usage::of("integers", &[], &[], &[]).heap_address());
    assert!(first != second && first > 1 << 37, "{first:#x}, {second:#x}");
}

#[test]
fn integers_that_are_addresses_of_objects_keep_nothing_alive() {
    // Without address randomisation, a first run shows where the heap of the second will be.
    const FIXED_ADDRESSES: [&str; 2] = ["setarch", "--addr-no-randomize"];
    if !has_tool("setarch") {
        return;
    }
    for flags in [&[][..], &["-O0"], &["--int", "exact"]] {
        let heap = Usage::of("integers", &[], flags, &FIXED_ADDRESSES).heap_address();
        let usage = Usage::of("integers", &[("base", heap)], flags, &FIXED_ADDRESSES);
        assert!((usage.heap_address() - heap).abs() < 4 << 20, "the heap has moved");
        assert!(usage.peak() < 20, "{} MB with {flags:?}", usage.peak());
    }
}

#[test]
fn scattered_survivors_do_not_hold_their_spans() {
    // Each run allocates 320 MB, of which at most 17 MB are live.
    for (first, step) in [(3, 1), (70, 10), (600, 130)] {
        let constants = [("first", first), ("step", step), ("last", first + 40 * step)];
        let peak = Usage::of("phases", &constants, &[], &[]).peak();
        assert!(peak < 3 * 17 + 8, "{peak} MB for sizes from {first}");
    }
}

#[test]
fn holes_that_fit_nothing_are_returned() {
    // At most two vectors of 24 MB and 13 MB of small ones are live.
    let peak = Usage::of("growing", &[], &[], &[]).peak();
    assert!(peak < 150, "{peak} MB");
}

#[test]
fn heap_and_stack_that_stay_free_are_returned() {
    let usage = Usage::of("spike", &[], &["-O0"], &[]);
    let (peak, resident) = (usage.peak(), usage.megabytes("VmRSS:"));
    assert!(peak > 140 && resident < 12, "{resident} MB are left of {peak}");
}
