//! Some threads build messages, and others read and free them.

use super::arithmetic::mix;
use super::queue::Queue;
use super::{cell, Cell, Params, Stopwatch};
use crate::driver::{census, together};
use std::borrow::Borrow;
use std::sync::Arc;

const WORDS: usize = 12;
const BATCH: u32 = 1024;
const FEWEST_BATCHES: u32 = 8;

type Message = [u32; WORDS];

/// What the threads have in common. `wrap` makes what a batch holds for a message.
struct Relay<T, Wrap> {
    params: Params,
    wrap: Wrap,
    batches: u32,
    in_flight: u32,
    full: Queue<Vec<T>>,
    empty: Queue<Vec<T>>,
}

impl<T: Borrow<Message>, Wrap: Fn(Message) -> T> Relay<T, Wrap> {
    fn send(&self, mut batch: Vec<T>, number: u32) {
        let Params { size, seed, .. } = self.params;
        let values = (number * BATCH..size.min((number + 1) * BATCH)).map(|message| mix(message, seed));
        batch.extend(values.map(|value| (self.wrap)(std::array::from_fn(|index| value.wrapping_add(index as u32)))));
        self.full.push(batch);
    }

    fn receive(&self) -> u32 {
        let mut batch = self.full.pop();
        let read = |held: T| mix(held.borrow()[0], held.borrow()[WORDS - 1]);
        let sum = batch.drain(..).map(read).fold(0, u32::wrapping_add);
        self.empty.push(batch);
        sum
    }

    fn work(&self, thread: u32) -> u32 {
        let (batches, in_flight) = (self.batches, self.in_flight);
        let (readers, builders) = (self.params.threads / 2, self.params.threads.div_ceil(2));
        let mut sum = 0u32;
        if readers == 0 {
            for number in in_flight..in_flight + batches {
                sum = sum.wrapping_add(self.receive());
                if number < batches {
                    self.send(self.empty.pop(), number);
                }
            }
        } else if thread < builders {
            for number in (in_flight + thread..batches).step_by(builders as usize) {
                self.send(self.empty.pop(), number);
            }
        } else {
            for _ in (thread - builders..batches).step_by(readers as usize) {
                sum = sum.wrapping_add(self.receive());
            }
        }
        sum
    }
}

fn relay<T, Wrap>(params: &Params, clock: &mut Stopwatch, wrap: Wrap) -> u32
where
    T: Borrow<Message> + Send + 'static,
    Wrap: Fn(Message) -> T + Send + Sync + 'static,
{
    let batches = params.size.div_ceil(BATCH);
    let in_flight = batches.min(FEWEST_BATCHES.max(2 * params.threads));
    let (full, empty) = (Queue::new(in_flight as usize), Queue::new(in_flight as usize));
    let relay = Arc::new(Relay { params: params.clone(), wrap, batches, in_flight, full, empty });
    (0..in_flight).for_each(|number| relay.send(Vec::with_capacity(BATCH as usize), number));
    let jobs = (0..params.threads).map(|thread| {
        let relay = Arc::clone(&relay);
        move || relay.work(thread)
    });
    let jobs = jobs.collect();
    clock.next_phase();
    together(clock, jobs)
}

pub fn moved(params: Params) -> Box<dyn Cell> {
    cell("moved", move |clock| {
        relay(&params, clock, |message| {
            let owner = Box::new(message);
            census::node_at(&*owner);
            owner
        })
    })
}

/// The builder sends a second owner, and then drops its own.
pub fn shared(params: Params) -> Box<dyn Cell> {
    cell("shared", move |clock| {
        relay(&params, clock, |message| {
            let owner = Arc::new(message);
            census::node_at(&*owner);
            Arc::clone(&owner)
        })
    })
}

/// Safe Rust cannot send a `Bump` together with references into it. A `Vec` of the messages is the arena that can go.
#[cfg(feature = "bumpalo")]
pub fn in_vectors(params: Params) -> Box<dyn Cell> {
    struct Inline(Message);

    impl Borrow<Message> for Inline {
        fn borrow(&self) -> &Message {
            &self.0
        }
    }

    impl Drop for Inline {
        fn drop(&mut self) {
            census::inline_nodes(-1);
        }
    }

    cell("a Vec for each batch", move |clock| {
        relay(&params, clock, |message| {
            census::inline_nodes(1);
            Inline(message)
        })
    })
}
