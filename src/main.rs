//! The `svgplay` program.

use std::process::ExitCode;

/// A scene is many small objects, and this allocator keeps like ones together.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let status = svgplay::cli::main();

    // All is written by now. An ordinary exit would have mimalloc hand its memory back piece by
    // piece, which is a few per cent of a run on a large document.
    #[cfg(unix)]
    if status == ExitCode::SUCCESS {
        signal_hook::low_level::exit(0);
    }
    status
}
