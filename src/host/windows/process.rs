//! A command and all that it starts, as one job object whose output goes to files. Windows cannot
//! wait on a pipe for a limited time.

use std::fs::File;
use std::io::{self, Read};
use std::process::{Command, ExitStatus};
use std::time::Duration;
use std::{mem, thread};

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject};
use tempfile::NamedTempFile;

use crate::host::process::Ending;

pub struct Tree {
    job: Box<dyn ChildWrapper>,
    /// Standard output and standard error.
    files: [NamedTempFile; 2],
}

impl Tree {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let files = [NamedTempFile::new()?, NamedTempFile::new()?];
        // The command gets handles of its own, so that reading does not move where it writes.
        let writer = |file: &NamedTempFile| File::options().write(true).open(file);
        command.stdout(writer(&files[0])?).stderr(writer(&files[1])?);
        let mut command = CommandWrap::from(mem::replace(command, Command::new("")));
        Ok(Self { job: command.wrap(JobObject).spawn()?, files })
    }

    /// Waits up to `time` for more output. Gives the command's ending once it has all been read.
    pub fn poll(
        &mut self,
        output: &mut [Vec<u8>; 2],
        time: Duration,
    ) -> io::Result<Option<Ending>> {
        const CHUNK: u64 = 1 << 20;
        let status = self.job.inner_mut().try_wait()?;
        let mut count = 0;
        for (file, bytes) in self.files.iter().zip(output) {
            count += file.as_file().take(CHUNK).read_to_end(bytes)?;
        }
        if count == 0 && status.is_none() {
            thread::sleep(time.min(Duration::from_millis(2)));
        }
        Ok(status.filter(|_| count == 0).map(ending))
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let _ = self.job.start_kill();
        let _ = self.job.inner_mut().wait();
    }
}

pub fn ending(status: ExitStatus) -> Ending {
    Ending::Exit(status.code().unwrap_or_default())
}
