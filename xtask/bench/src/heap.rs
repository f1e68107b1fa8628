//! Counts the heap at `malloc`, for Rust and C alike.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

/// Every allocation of every thread reads this, so it has a cache line to itself.
#[repr(align(128))]
struct Switch(AtomicBool);

static IS_COUNTING: Switch = Switch(AtomicBool::new(false));
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

unsafe extern "C" {
    fn malloc(size: usize) -> *mut c_void;
    fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn free(block: *mut c_void);
    #[cfg_attr(target_vendor = "apple", link_name = "malloc_size")]
    #[cfg_attr(windows, link_name = "_msize")]
    fn malloc_usable_size(block: *mut c_void) -> usize;
}

/// Adds a live block to the count, or with a `sign` of -1 takes it off.
#[inline]
unsafe fn count(block: *mut c_void, sign: isize) -> *mut c_void {
    if IS_COUNTING.0.load(Relaxed) && !block.is_null() {
        let change = sign * unsafe { malloc_usable_size(block) } as isize;
        PEAK.fetch_max(LIVE.fetch_add(change, Relaxed) + change, Relaxed);
    }
    block
}

pub unsafe extern "C" fn counted_malloc(size: usize) -> *mut c_void {
    unsafe { count(malloc(size), 1) }
}

pub unsafe extern "C" fn counted_realloc(block: *mut c_void, size: usize) -> *mut c_void {
    unsafe { count(realloc(count(block, -1), size), 1) }
}

pub unsafe extern "C" fn counted_free(block: *mut c_void) {
    unsafe { free(count(block, -1)) }
}

struct Counted;

/// What `malloc` guarantees. Anything stricter is rare, and goes uncounted.
const ALIGNMENT: usize = 2 * size_of::<usize>();

// SAFETY: each block goes back to the allocator that it came from, as its layout decides.
unsafe impl GlobalAlloc for Counted {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe {
            if layout.align() > ALIGNMENT {
                System.alloc(layout)
            } else {
                counted_malloc(layout.size()).cast()
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if layout.align() > ALIGNMENT {
                System.dealloc(block, layout)
            } else {
                counted_free(block.cast())
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            if layout.align() > ALIGNMENT {
                System.realloc(block, layout, size)
            } else {
                counted_realloc(block.cast(), size).cast()
            }
        }
    }
}

#[global_allocator]
static ALLOCATOR: Counted = Counted;

/// The most heap that `work` holds at once, in bytes.
pub fn peak_of(work: impl FnOnce()) -> usize {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    IS_COUNTING.0.store(true, Relaxed);
    work();
    IS_COUNTING.0.store(false, Relaxed);
    PEAK.load(Relaxed) as usize
}

/// Otherwise a parser's page faults would depend on which one ran before it.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn mallopt(parameter: i32, value: i32) -> i32;
        }
        const TRIM_THRESHOLD: i32 = -1;
        const MMAP_MAX: i32 = -4;
        mallopt(TRIM_THRESHOLD, i32::MAX);
        mallopt(MMAP_MAX, 0);
    }
}
