//! The messages with which a failing program ends. [`crate::fault`] gives the form of the report.

use core::iter::successors;

use crate::fault::{self, Fault, INNERMOST_CALLS_SHOWN, OUTERMOST_CALLS_SHOWN};
use crate::program::{self, Site};
use crate::stack::Frame;
use crate::system::{self, Stream, WriteError};
use crate::{abi, arch, decimal, exact, output};

/// The statuses that apsc itself exits with in the same cases.
const INPUT_OUTPUT_STATUS: u8 = 2;
const INTERNAL_STATUS: u8 = 70;

/// Reports the check that an illegal instruction stands for.
#[cold]
pub fn trap(frame: Frame) -> ! {
    let Some((mut fault, site)) = program::trap_at(frame.code) else { internal_error() };
    // SAFETY: The shared words are always mapped.
    let [operand, index] = unsafe { *(program::data(abi::FAULT_OPERANDS) as *const [i64; 2]) };
    if fault == Fault::IndexOutOfBounds && operand as usize == program::data(abi::UNSET_VECTOR) {
        fault = Fault::UnsetVector;
    }
    let mut report = Report::of(fault, Some(site));
    match fault {
        Fault::Overflow => report.text(": ").text(fault::OVERFLOW_DETAILS),
        Fault::IndexOutOfBounds => {
            // SAFETY: For this fault the operand is a vector, which points to its length.
            let length = unsafe { *(operand as *const i64) };
            report.text(": index ").integer(index).text(", length ").number(length)
        }
        Fault::InvalidLength => report.text(": ").integer(operand),
        Fault::UnboundVariable => report.text(": `").bytes(site.name().unwrap_or(&[])).text("`"),
        _ => &mut report,
    }
    .end_with_calls(site.inlined_at(), frame)
}

pub fn stack_overflow(frame: Frame) -> ! {
    Report::of(Fault::StackOverflow, None).end_with_calls(None, frame)
}

#[cold]
#[inline(never)]
pub fn out_of_memory() -> ! {
    let frame = Frame { code: out_of_memory as *const () as usize, pointer: arch::frame_pointer() };
    Report::of(Fault::OutOfMemory, None).end_with_calls(None, frame)
}

pub fn unwritable_output(error: WriteError) -> ! {
    let mut report = Report::new();
    report.place(None).text(": cannot write the output: ");
    match error {
        WriteError::Device => report.text("input/output error"),
        WriteError::NotOpen => report.text("it is not open for writing"),
        WriteError::TooLarge => report.text("file too large"),
        WriteError::NoSpace => report.text("no space left on device"),
        WriteError::OverQuota => report.text("disk quota exceeded"),
        WriteError::Other(number) => report.text("system error ").number(number.into()),
        // The reader has all that it wants.
        WriteError::ClosedPipe => system::exit(0),
    }
    .end(INPUT_OUTPUT_STATUS)
}

pub fn internal_error() -> ! {
    output::flush();
    let message =
        ": internal error: the executable crashed; the fault is apsc's, not the program's";
    Report::new().place(None).text(message).end(INTERNAL_STATUS)
}

/// The longest text that is written to standard error at once.
pub const MAX_WRITE_BYTES: usize = 1024;

/// Text on its way to standard error, in few writes.
struct Report {
    buffer: [u8; MAX_WRITE_BYTES],
    length: usize,
}

impl Report {
    fn new() -> Self {
        Self { buffer: [0; _], length: 0 }
    }

    fn of(fault: Fault, site: Option<Site>) -> Self {
        output::flush();
        let mut report = Self::new();
        report.place(site).text(": run-time error: ").text(fault.kind());
        report
    }

    #[cold]
    fn end_with_calls(&mut self, inlined_at: Option<Site>, frame: Frame) -> ! {
        let callers = successors(frame.caller(), Frame::caller);
        let calls = callers.filter_map(|caller| program::call_returning_to(caller.code));
        let calls = inlined_at.into_iter().chain(calls);
        let mut outermost = [None; OUTERMOST_CALLS_SHOWN];
        let mut count = 0;
        let calls = calls.flat_map(|call| successors(Some(call), Site::inlined_at));
        // The call of the runtime itself is not one that the source makes.
        for call in calls.skip(frame.is_in_runtime().into()) {
            if count < INNERMOST_CALLS_SHOWN {
                self.call(call);
            } else {
                outermost[count % OUTERMOST_CALLS_SHOWN] = Some(call);
            }
            count += 1;
        }
        let hidden = count.saturating_sub(INNERMOST_CALLS_SHOWN + OUTERMOST_CALLS_SHOWN);
        if hidden > 0 {
            self.text("\n  ... ").number(hidden as i64).text(" more calls ...");
        }
        for position in INNERMOST_CALLS_SHOWN + hidden..count {
            if let Some(call) = outermost[position % OUTERMOST_CALLS_SHOWN] {
                self.call(call);
            }
        }
        self.end(fault::EXIT_STATUS)
    }

    fn end(&mut self, status: u8) -> ! {
        self.text("\n").flush();
        system::exit(status)
    }

    fn call(&mut self, site: Site) {
        self.text("\n  in the call ");
        if let Some(name) = site.name() {
            self.text("of `").bytes(name).text("` ");
        }
        self.text("at ").place(Some(site));
    }

    fn place(&mut self, site: Option<Site>) -> &mut Self {
        self.bytes(program::file_name());
        if let Some([line, column]) = site.map(Site::line_and_column) {
            self.text(":").number(line.into()).text(":").number(column.into());
        }
        self
    }

    /// One of the program's own integers, which may be a large one.
    fn integer(&mut self, word: i64) -> &mut Self {
        if !program::has_exact_integers() || exact::is_small(word) {
            return self.number(word);
        }
        let line = exact::decimal_line(word);
        self.bytes(&line[..line.len() - 1])
    }

    #[inline(never)]
    fn number(&mut self, number: i64) -> &mut Self {
        let mut text = [0; decimal::ROOM];
        let length = decimal::signed(number, &mut text);
        self.bytes(&text[..length])
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    #[inline(never)]
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        for &byte in bytes {
            // A Windows console must get each UTF-8 character in one piece.
            let starts_character = byte & 0xc0 != 0x80;
            if self.buffer.len() - self.length <= if starts_character { 3 } else { 0 } {
                self.flush();
            }
            self.buffer[self.length] = byte;
            self.length += 1;
        }
        self
    }

    fn flush(&mut self) {
        // There is nowhere left to report a failure of standard error.
        let _ = output::write_all(Stream::Errors, &self.buffer[..self.length]);
        self.length = 0;
    }
}
