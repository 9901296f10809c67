//! Many trials, on several threads, with results in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Obstacle, Topic, Verdict};
use crate::host::guard;

/// What a campaign tells its caller.
pub enum Progress<T> {
    /// The result of the trial of that number. Results come in the order of their numbers.
    Result(u64, Result<T, Obstacle>),
    /// The trial of that number, whose result is the next, has kept it waiting for so long.
    Waiting(u64, Duration),
}

/// Runs the trials numbered below `count`, until `watch` breaks. Since results come in order, the
/// first difference is the same however many threads there are.
pub fn campaign<T: Send, B>(
    count: u64,
    threads: usize,
    trial: impl Fn(u64) -> Result<T, Obstacle> + Sync,
    mut watch: impl FnMut(Progress<T>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let (next, is_over) = (AtomicU64::new(0), AtomicBool::new(false));
    let (sender, results) = mpsc::channel();
    let work = |sender: mpsc::Sender<_>| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for number in
            numbers.take_while(|&number| number < count && !is_over.load(Ordering::Relaxed))
        {
            let result = guard::catch_panic(|| trial(number)).unwrap_or_else(|bug| Err(bug.into()));
            // The receiver outlives every thread.
            let _ = sender.send((number, result));
        }
    };
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, threads) {
            scope.spawn(|| guard::on_large_stack(|| work(sender)));
        }
        let flow = deliver(&results, &mut watch);
        is_over.store(true, Ordering::Relaxed);
        flow
    })
}

fn deliver<T, B>(
    results: &mpsc::Receiver<(u64, Result<T, Obstacle>)>,
    watch: &mut impl FnMut(Progress<T>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    const POLL_INTERVAL: Duration = Duration::from_secs(1);
    let mut early = BTreeMap::new();
    let (mut due, mut since) = (0, Instant::now());
    loop {
        match results.recv_timeout(POLL_INTERVAL) {
            Ok(result) => early.extend([result]),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return ControlFlow::Continue(()),
        }
        while let Some(result) = early.remove(&due) {
            watch(Progress::Result(due, result))?;
            (due, since) = (due + 1, Instant::now());
        }
        if since.elapsed() >= POLL_INTERVAL {
            watch(Progress::Waiting(due, since.elapsed()))?;
        }
    }
}

/// The count that a run ends with.
#[derive(Default)]
pub struct Tally {
    pub agreed: u64,
    pub differed: u64,
    pub skipped: u64,
    pub events: BTreeMap<(Topic, &'static str), u64>,
}

impl Tally {
    pub fn add(&mut self, verdict: &Verdict) {
        match verdict {
            Verdict::Skipped(_) => self.skipped += 1,
            Verdict::Differed(_) => self.differed += 1,
            Verdict::Agreed(events) => {
                self.agreed += 1;
                for &(topic, name, happened) in events {
                    *self.events.entry((topic, name)).or_default() += u64::from(happened);
                }
            }
        }
    }
}
