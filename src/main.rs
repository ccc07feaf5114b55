//! The `svgplay` program.

/// A scene is many small objects, and this allocator keeps like ones together.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    svgplay::cli::main()
}
