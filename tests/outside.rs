//! Compiles the viewer and the command line as another crate would, which can use only what the
//! library exports. A private method fails the build, so there is nothing left to run.

// Nothing is called, so no machine code is made for any of it.
#![allow(dead_code, unused_imports)]
// The `cli` below stands in for the library's own.
#![allow(hidden_glob_reexports)]

pub use svgplay::*;

#[path = "../src/cli/mod.rs"]
mod cli;
#[path = "../src/viewer/mod.rs"]
mod viewer;

fn main() {}
