//! A command and all that it starts, as one process group whose output goes to pipes.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use wait_timeout::ChildExt;

use crate::host::process::Ending;

pub struct Tree {
    root: Child,
    /// Standard output and standard error; `None` once closed.
    pipes: [Option<File>; 2],
}

impl Tree {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let command = command.stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        let mut root = command.spawn()?;
        let pipes = [root.stdout.take().map(OwnedFd::from), root.stderr.take().map(OwnedFd::from)];
        Ok(Self { root, pipes: pipes.map(|pipe| pipe.map(File::from)) })
    }

    /// Waits up to `time` for more output. Gives the command's ending once it has all been read.
    pub fn poll(
        &mut self,
        output: &mut [Vec<u8>; 2],
        time: Duration,
    ) -> io::Result<Option<Ending>> {
        if self.pipes.iter().all(Option::is_none) {
            return Ok(self.root.wait_timeout(time)?.map(ending));
        }
        // A pipe may stay open after the command has ended, in a child that it left behind.
        let status = self.root.try_wait()?;
        Ok(if self.read_some(output, time)? { None } else { status.map(ending) })
    }

    /// Tells whether there may be more to read.
    fn read_some(&mut self, output: &mut [Vec<u8>; 2], time: Duration) -> io::Result<bool> {
        let pipes = self.pipes.iter().flatten();
        let mut waiting: Vec<_> = pipes.map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
        match poll(&mut waiting, Some(&Timespec::try_from(time).map_err(io::Error::other)?)) {
            Err(rustix::io::Errno::INTR) => return Ok(true),
            result => result?,
        };
        let ready: Vec<bool> = waiting.iter().map(|pipe| !pipe.revents().is_empty()).collect();
        let open = self.pipes.iter_mut().zip(output).filter(|(pipe, _)| pipe.is_some());
        let mut buffer = [0; 16 << 10];
        for ((pipe, bytes), _) in open.zip(&ready).filter(|(_, ready)| **ready) {
            match pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut buffer))? {
                0 => *pipe = None,
                count => bytes.extend(&buffer[..count]),
            }
        }
        Ok(ready.contains(&true))
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        // This fails when the command has ended and left nothing running, which is the usual case.
        let _ = kill_process_group(Pid::from_child(&self.root), Signal::KILL);
        let _ = self.root.wait();
    }
}

pub fn ending(status: ExitStatus) -> Ending {
    let signal = || Ending::Signal(status.signal().unwrap_or_default());
    status.code().map_or_else(signal, Ending::Exit)
}
