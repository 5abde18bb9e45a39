//! The counting allocator: the system's `malloc`, with each block shown to the census. No other module is `unsafe`.

use super::census;
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_char, c_int, c_void, CStr};

#[repr(C)]
struct DlInfo {
    file_name: *const c_char,
    rest: [*const c_void; 3],
}

extern "C" {
    fn malloc(bytes: usize) -> *mut c_void;
    #[cfg_attr(target_vendor = "apple", link_name = "malloc_size")]
    fn malloc_usable_size(block: *mut c_void) -> usize;
    fn dladdr(address: *const c_void, info: *mut DlInfo) -> c_int;
    #[cfg(target_env = "gnu")]
    fn mallopt(parameter: c_int, value: c_int) -> c_int;
}

/// The file that `malloc` comes from.
pub fn library() -> String {
    let mut info = DlInfo { file_name: std::ptr::null(), rest: [std::ptr::null(); 3] };
    // SAFETY: `info` has the layout of Dl_info, and on success its name is a C string that the loader keeps.
    let path = unsafe {
        (dladdr(malloc as *const c_void, &mut info) != 0).then(|| CStr::from_ptr(info.file_name).to_string_lossy())
    };
    path.unwrap_or("unknown".into()).rsplit('/').next().unwrap_or_default().into()
}

/// Otherwise glibc gives freed pages back in every iteration and faults them in again, while an arena keeps its own.
pub fn keep_pages() {
    // SAFETY: these only set M_TRIM_THRESHOLD and M_MMAP_MAX.
    #[cfg(target_env = "gnu")]
    unsafe {
        mallopt(-1, -1);
        mallopt(-4, 0);
    }
}

/// Shows the census a block, with the bytes that it really takes.
#[cold]
fn show(block: *mut u8, asked: usize) {
    // SAFETY: the callers pass a live block of `System`, which is malloc's.
    let usable = unsafe { malloc_usable_size(block.cast()) };
    // glibc keeps a word in front of each block, which shows in sizes that end in half of its 16-byte step. It may
    // hand out a larger block that happens to be free, which is left out so that the figures repeat.
    let has_header = usable % 16 == 8 && usable > 8;
    let bytes = if has_header { (usable + 8).min((asked.max(24) + 8 + 15) & !15) } else { usable };
    census::allocated(block as usize, bytes);
}

struct Counting;

// SAFETY: every call goes to `System` with its arguments unchanged.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = System.alloc(layout);
        if census::is_on() && !block.is_null() {
            show(block, layout.size());
        }
        block
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if census::is_on() {
            census::freed(block as usize);
        }
        System.dealloc(block, layout)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        if census::is_on() {
            census::freed(block as usize);
        }
        let moved = System.realloc(block, layout, bytes);
        if census::is_on() && !moved.is_null() {
            show(moved, bytes);
        }
        moved
    }
}

#[cfg_attr(feature = "census", global_allocator)]
#[cfg_attr(not(feature = "census"), allow(dead_code))]
static ALLOCATOR: Counting = Counting;
