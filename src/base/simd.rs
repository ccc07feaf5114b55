//! The vector instructions that this processor has.
//!
//! A function marked `#[simd]` is compiled once for each set of them, and `dispatch!` picks the
//! one to run. Ours fuse no multiplication with an addition, so each gives the same result.

use std::sync::LazyLock;

use fearless_simd::Level;

/// Asking the processor takes longer than a short row of pixels does, so it is asked once.
pub fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(Level::new);
    *LEVEL
}

/// The system, the processor and its vector instructions. Where this is the same, floating-point
/// arithmetic is too.
#[cfg(feature = "check")]
pub fn platform() -> String {
    use std::env::consts::{ARCH, OS};

    // Such as `Avx2(..)`.
    let level = format!("{:?}", level()).to_lowercase();
    let name = level.split('(').next().unwrap_or_default();
    format!("{OS} {ARCH} {name}")
}
