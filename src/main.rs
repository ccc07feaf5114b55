//! The `svgplay` program.

fn main() -> std::process::ExitCode {
    svgplay::cli::main()
}
