//! This lane's side of the line protocol in docs/protocol.md.

#[allow(unsafe_code)]
mod allocator;
pub mod census;
mod stopwatch;
mod threads;

use std::io;
pub use stopwatch::Stopwatch;
pub use threads::together;

/// What `load` asks for.
#[derive(Clone)]
pub struct Params {
    pub size: u32,
    pub seed: u32,
    /// Of a workload that takes threads.
    pub threads: u32,
    /// The path of the user's graph or trace, if there is one.
    pub input: Option<String>,
}

/// One workload under one strategy. Making it is the workload's `prepare`: off the clock, and not counted.
pub trait Cell {
    /// The form that the structure takes, where the strategy cannot express it directly.
    fn form(&self) -> &'static str;
    /// Whether its nodes have links that do not own, such as indexes, keys or `Weak`s.
    fn uses_links(&self) -> bool;
    /// Builds, uses and drops everything, and returns the checksum. The caller ends the last phase.
    fn iterate(&mut self, clock: &mut Stopwatch) -> u32;
    /// Off the clock: frees what the iteration really leaked, so that it does not pile up.
    fn sweep(&mut self) {}
}

/// A strategy as the greeting describes it.
pub struct Strategy {
    pub name: &'static str,
    pub summary: &'static str,
    /// What a Rust programmer calls it.
    pub real_type: &'static str,
    pub capabilities: &'static str,
    /// The TypeScript strategies or workloads that bring it into a run, besides the strategy of its own name.
    pub joins: &'static str,
    pub prepare: fn(workload: &str, params: Params) -> Option<Box<dyn Cell>>,
}

/// Shorter iterations are run in batches of about this length, beside which asking the scheduler costs nothing.
const BATCH_MS: f64 = 0.25;
/// An arena needs three iterations to settle on one chunk. What still grows in the last of these is a leak.
const MOST_COUNTS: usize = 4;
const MOST_ITERATIONS: u64 = 1_000_000;

/// Answers with one of the statuses of a cell, and ends the program.
pub fn fail(status: &str, message: &str) -> ! {
    println!("fail {status} {message}");
    std::process::exit(0)
}

fn greet(strategies: &[Strategy], workloads: &[&str]) {
    println!("ownbench 1\nlane rust Rust\nabout allocator {}", allocator::library());
    println!("about crates {}", option_env!("OWNBENCH_CRATES").unwrap_or("not recorded"));
    for Strategy { name, summary, real_type, capabilities, joins, .. } in strategies {
        println!("strategy {name} {summary}\ntype {name} {real_type}\ncapabilities {name} {capabilities}");
        println!("joins {name} {joins}");
    }
    workloads.iter().for_each(|name| println!("workload {name}"));
    println!("ready");
}

fn load(strategies: &[Strategy], arguments: &str) -> Option<Box<dyn Cell>> {
    let mut words = arguments.splitn(6, ' ');
    let (name, workload) = (words.next()?, words.next()?);
    let (size, seed) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
    census::set_limit(words.next()?.parse().ok()?);
    let rest = words.next();
    let params = match rest.and_then(|text| text.strip_prefix("threads=")) {
        Some(threads) => Params { size, seed, threads: threads.parse().ok()?, input: None },
        None => Params { size, seed, threads: 1, input: rest.map(String::from) },
    };
    threads::start(params.threads);
    let cell = strategies.iter().find(|each| each.name == name).and_then(|each| (each.prepare)(workload, params));
    Some(cell.unwrap_or_else(|| fail("unsupported", "it is not written for this workload")))
}

/// Counts a warm iteration, as the timed ones are: one that ends with as much memory as it began with.
fn count(cell: &mut dyn Cell) {
    let mut once = || {
        let mut clock = Stopwatch::new();
        let counted = census::take(|| cell.iterate(&mut clock));
        cell.sweep();
        counted
    };
    let (mut checksum, mut found) = once();
    for _ in 1..MOST_COUNTS {
        if found.live_nodes == 0 && found.live_bytes != found.kept_bytes {
            (checksum, found) = once();
        }
    }
    let census::Figures { peak_bytes, peak_nodes, allocations, frees, live_nodes, .. } = found;
    let leaked_bytes = found.live_bytes.saturating_sub(found.kept_bytes);
    print!("counted {checksum} {peak_bytes} {peak_nodes} {allocations} {frees} {live_nodes} {leaked_bytes}");
    if found.acquired > 0 {
        print!(" acquired={} most-open={} unreleased={}", found.acquired, found.most_open, found.open);
    }
    println!(" links={}", u8::from(cell.uses_links()));
}

fn run(cell: &mut dyn Cell, slice_ms: f64, batch: &mut u64) {
    let mut clock = Stopwatch::new();
    let (mut iterations, mut first) = (0, None);
    while iterations == 0 || (clock.spent_ms() < slice_ms && iterations < MOST_ITERATIONS) {
        let before = clock.spent_ms();
        clock.batch(|clock| {
            for _ in 0..*batch {
                let checksum = clock.iteration(|clock| cell.iterate(clock));
                cell.sweep();
                if checksum != *first.get_or_insert(checksum) {
                    fail("wrong-result", "two timed iterations gave different checksums");
                }
            }
        });
        iterations += *batch;
        *batch = if clock.spent_ms() - before < BATCH_MS { 2 * *batch } else { (*batch / 2).max(1) };
    }
    print!("ran {iterations} {:.9} {}", clock.total_ms().max(1e-6), first.unwrap_or(0));
    clock.phases_ms().iter().for_each(|ms| print!(" {ms:.9}"));
    if let Some(overlap) = clock.overlap() {
        print!(" overlap={:.0}", 100.0 * overlap);
    }
    println!();
}

/// Greets, and answers commands until the input ends.
pub fn serve(strategies: &[Strategy], workloads: &[&str]) {
    allocator::keep_pages();
    greet(strategies, workloads);
    let (mut loaded, mut batch) = (None::<Box<dyn Cell>>, 1);
    // One buffer serves every command, so that reading leaves the allocator's free lists as they are.
    let mut line = String::with_capacity(1024);
    while io::stdin().read_line(&mut line).is_ok_and(|bytes| bytes > 0) {
        let (command, arguments) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        match (command, &mut loaded, arguments.parse()) {
            ("load", ..) => {
                let usage = "load takes a strategy, a workload, a size, a seed and a heap limit";
                let cell = loaded.insert(load(strategies, arguments).unwrap_or_else(|| fail("error", usage)));
                println!("loaded {}", cell.form());
            }
            ("count", Some(cell), _) if census::IS_BUILT_IN => count(cell.as_mut()),
            ("run", Some(cell), Ok(slice_ms)) => run(cell.as_mut(), slice_ms, &mut batch),
            _ => fail("error", "that command is unknown, or comes before load"),
        }
        line.clear();
    }
}
