//! Times the phases of iterations.

use super::census::uncharged;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::OnceLock;
use std::time::Instant;

const MOST_PHASES: usize = 8;

pub(super) fn ms_since(start: Instant) -> f64 {
    1e3 * start.elapsed().as_secs_f64()
}

/// The least step between two readings of the clock, over enough tries to miss every interruption.
fn reading_ms() -> f64 {
    static LEAST: OnceLock<f64> = OnceLock::new();
    *LEAST.get_or_init(|| (0..200).map(|_| ms_since(Instant::now())).fold(f64::MAX, f64::min))
}

/// How long this thread has had to wait for a CPU. Only Linux tells.
///
/// Nothing between two iterations may allocate. One block taken from a free list shifts how glibc groups the rest, and
/// after a hundred such iterations the nodes of a list lie so far apart that it takes four times as long.
fn waited_ms() -> Option<f64> {
    thread_local!(static FIGURES: Option<File> = File::open("/proc/thread-self/schedstat").ok());
    let mut text = [0; 128];
    let length = uncharged(|| FIGURES.with(|file| file.as_ref()?.read_at(&mut text, 0).ok()))?;
    Some(std::str::from_utf8(&text[..length]).ok()?.split(' ').nth(1)?.parse::<f64>().ok()? / 1e6)
}

/// What `work` returns, and how long this thread waited for a CPU meanwhile.
pub(super) fn with_wait<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    let before = waited_ms();
    (work(), waited_ms().zip(before).map(|(after, before)| after - before))
}

/// The times of one slice.
pub struct Stopwatch {
    phases: usize,
    phases_ms: [f64; MOST_PHASES],
    batch_ms: [f64; MOST_PHASES],
    began: Instant,
    reading_ms: f64,
    /// The time in which threads were to work at once, and the part of it in which one had no CPU.
    together_ms: f64,
    apart_ms: Option<f64>,
    /// The time in which they were woken, which is off the clock.
    waking_ms: f64,
}

impl Stopwatch {
    pub(super) fn new() -> Self {
        let zeros = [0.0; MOST_PHASES];
        let (reading_ms, began) = (reading_ms(), Instant::now());
        let (together_ms, apart_ms, waking_ms) = (0.0, Some(0.0), 0.0);
        Self { phases: 0, phases_ms: zeros, batch_ms: zeros, reading_ms, began, together_ms, apart_ms, waking_ms }
    }

    /// Ends a phase. The cost of reading the clock is taken off.
    #[inline(never)]
    pub fn next_phase(&mut self) {
        let now = Instant::now();
        self.batch_ms[self.phases] += (1e3 * (now - self.began).as_secs_f64() - self.reading_ms).max(0.0);
        self.phases += 1;
        self.began = now;
    }

    /// Ends a phase, and does some bookkeeping off the clock before the next begins.
    pub fn next_phase_after(&mut self, bookkeeping: impl FnOnce()) {
        self.next_phase();
        bookkeeping();
        self.began = Instant::now();
    }

    /// Of the time since `start`, only `ms` are on the clock. In those, threads were to work at once.
    pub(super) fn add_together(&mut self, start: Instant, ms: f64, waited_ms: Option<f64>) {
        self.batch_ms[self.phases] += ms;
        self.together_ms += ms;
        self.apart_ms = self.apart_ms.zip(waited_ms).map(|(apart, waited)| apart + waited.min(ms));
        self.waking_ms += ms_since(start) - ms;
        self.began += start.elapsed();
    }

    /// The share of that time in which every thread had a CPU.
    pub(super) fn overlap(&self) -> Option<f64> {
        self.apart_ms.filter(|_| self.together_ms > 0.0).map(|apart| 1.0 - apart / self.together_ms)
    }

    pub(super) fn iteration(&mut self, work: impl FnOnce(&mut Self) -> u32) -> u32 {
        self.phases = 0;
        self.began = Instant::now();
        let checksum = work(self);
        self.next_phase();
        checksum
    }

    /// Runs some iterations, and takes off the time that the system gave to other processes meanwhile. With
    /// threads, it goes by the wall clock alone.
    pub(super) fn batch(&mut self, iterations: impl FnOnce(&mut Self)) {
        self.batch_ms.fill(0.0);
        let start = Instant::now();
        let ((), waited) = with_wait(|| iterations(self));
        let (lost, wall) = (waited.filter(|_| self.together_ms == 0.0).unwrap_or(0.0), ms_since(start));
        let on_clock: f64 = self.batch_ms.iter().sum();
        // A wait may have fallen off the clock, if there was room for it there.
        let own = if lost > wall - on_clock { (on_clock - lost).max(0.0) } else { on_clock };
        for (total, ms) in self.phases_ms.iter_mut().zip(self.batch_ms) {
            *total += ms * own / on_clock.max(f64::MIN_POSITIVE);
        }
    }

    pub(super) fn phases_ms(&self) -> &[f64] {
        &self.phases_ms[..self.phases]
    }

    /// A slice of iterations that are mostly off the clock must still end soon.
    pub(super) fn spent_ms(&self) -> f64 {
        self.total_ms() + self.waking_ms
    }

    pub(super) fn total_ms(&self) -> f64 {
        self.phases_ms.iter().sum()
    }
}
