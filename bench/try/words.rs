//! Builds an index of the words of a text, again and again. With `--cfg arena`, each index lies in an arena.

use std::collections::BTreeMap;

#[cfg(arena)]
mod scratch {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::cell::Cell;

    const BYTES: usize = 1 << 24;
    static mut BUFFER: [u128; BYTES / 16] = [0; BYTES / 16];
    thread_local!(pub static USED: Cell<Option<usize>> = const { Cell::new(None) });

    struct Scratch;

    // SAFETY: the program has one thread, and no block of the buffer outlives the call that set `USED`.
    unsafe impl GlobalAlloc for Scratch {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            let Some(used) = USED.get().filter(|used| used + layout.size() < BYTES) else {
                return System.alloc(layout);
            };
            USED.set(Some(used + layout.size().next_multiple_of(16)));
            std::ptr::addr_of_mut!(BUFFER).cast::<u8>().add(used)
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            if (block as usize).wrapping_sub(std::ptr::addr_of!(BUFFER) as usize) >= BYTES {
                System.dealloc(block, layout)
            }
        }
    }

    #[global_allocator]
    static ALLOCATOR: Scratch = Scratch;
}

#[inline(never)]
fn index(text: &str) -> usize {
    #[cfg(arena)]
    scratch::USED.set(Some(0));
    let mut lines_of = BTreeMap::<String, Vec<usize>>::new();
    for (number, line) in text.lines().enumerate() {
        let words: Vec<String> = line.split(' ').map(str::to_lowercase).collect();
        words.into_iter().for_each(|word| lines_of.entry(word).or_default().push(number));
    }
    let found = lines_of.into_values().map(|lines| lines.len()).sum();
    #[cfg(arena)]
    scratch::USED.set(None);
    found
}

fn main() {
    let text: String =
        (0..2000).map(|word| format!("Word{}{}", word * 7 % 501, if word % 9 == 8 { '\n' } else { ' ' })).collect();
    let times = std::env::args().nth(1).map_or(1, |word| word.parse().unwrap());
    println!("{}", (0..times).map(|_| index(std::hint::black_box(&text))).sum::<usize>());
}
