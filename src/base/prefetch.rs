//! Asks the processor for memory a little before it is read.
//!
//! Thousands of moving shapes do not fit in its cache, and each is a chain of small allocations.
//! Followed one shape at a time, every link is a wait. Asking for one link of many shapes at once
//! makes those waits overlap. None of this changes any result.

use std::sync::Arc;

const CACHE_LINE: usize = 64;

/// The processor foresees the rest of anything longer by itself.
const MAX_BYTES: usize = 8 * CACHE_LINE;

/// The innermost cache.
const LOCALITY: i32 = 0;

#[inline]
pub fn value<T: ?Sized>(value: &T) {
    bytes(std::ptr::from_ref(value).cast(), size_of_val(value));
}

/// All of a slice, however long.
#[inline]
pub fn slice<T>(items: &[T]) {
    for some in items.chunks((MAX_BYTES / size_of::<T>()).max(1)) {
        value(some);
    }
}

/// A shared value, with the two counts that lie before it.
#[inline]
pub fn shared<T: ?Sized>(value: &Arc<T>) {
    const COUNTS: usize = 2 * size_of::<usize>();

    let start = Arc::as_ptr(value).cast::<u8>().wrapping_sub(COUNTS);
    bytes(start, COUNTS + size_of_val::<T>(value));
}

#[inline]
fn bytes(start: *const u8, length: usize) {
    let into_line = start.addr() % CACHE_LINE;
    for offset in (0..into_line + length.min(MAX_BYTES)).step_by(CACHE_LINE) {
        branches::prefetch_read_data::<u8, LOCALITY>(start.wrapping_add(offset));
    }
}
