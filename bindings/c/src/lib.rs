//! svgplay for C: a thin layer over the library's public API. `include/svgplay.h` is made from this
//! source, and `cbindgen.toml` has its preface, which is the contract that callers keep.
//!
//! Objects cross as `Option<&T>`, `Option<&mut T>` and `Option<Box<T>>`, which are nullable pointers,
//! so only strings, bytes, structs that can grow and the callback need `unsafe` blocks. `no_mangle` is
//! sound on each function because no other library has names that start with `svgplay_`.

#![deny(clippy::undocumented_unsafe_blocks)]
// The header's preface states once what every function asks of its pointers.
#![allow(clippy::missing_safety_doc)]

mod status;

mod pointers;

mod links;

mod loader;

mod timing;

mod document;

mod player;

mod drawing;

mod events;

use std::ffi::c_char;

/// The library's version, such as "0.1.0". The string is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
