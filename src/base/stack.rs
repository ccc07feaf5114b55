//! Room on the stack for deeply nested documents.
//!
//! The library may be called on a thread with 1 MiB of stack, as Windows and many thread pools
//! give. Recursion that follows a document's nesting therefore moves to a new stack when the one
//! that it is on runs low. The limits on nesting bound how often that can happen.

/// Enough for one level of our own recursion, and for any call that does not recurse.
const LEVEL: usize = 256 << 10;
const SEGMENT: usize = 2 << 20;

/// Enough for another crate to recurse through the deepest document that the limits allow.
const WHOLE_DOCUMENT: usize = 12 << 20;

/// Enough for one level of another crate's recursion.
const FOREIGN_LEVEL: usize = 4 << 10;

/// The size of a thread's stack, in bytes, on which svgplay never needs another.
///
/// Any thread will do. But on a smaller stack, loading and drawing first take the time to move to
/// one of this size.
pub const STACK_SIZE: usize = 16 << 20;

/// Runs one level of a recursion.
#[inline]
pub fn descend<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(LEVEL, SEGMENT, work)
}

/// Runs work that recurses without calling [`descend`], as usvg, resvg and selectors do.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(WHOLE_DOCUMENT, STACK_SIZE, work)
}

/// Does as [`with_room`], for work that is known to go no deeper than some levels. It is spared a
/// new stack, which costs as much as a small frame does.
pub fn with_room_for<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    let needed = levels
        .saturating_mul(FOREIGN_LEVEL)
        .saturating_add(2 * LEVEL);
    stacker::maybe_grow(needed.min(WHOLE_DOCUMENT), STACK_SIZE, work)
}

pub fn thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_SIZE)
}

/// For something large, at the end of some work. Freeing a scene takes up to a tenth of a short
/// export, and nothing needs to wait for that.
#[cfg(feature = "export")]
pub fn drop_in_background(value: impl Send + 'static) {
    // With no thread to be had, it is dropped here.
    let _ = thread().spawn(move || drop(value));
}
