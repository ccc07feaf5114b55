//! `svgplay._native`: the library's public API, value for value. The Python half gives it defaults,
//! types and documentation.

#![forbid(unsafe_code)]

mod converting;
mod document;
mod errors;
mod exporting;
mod options;
mod player;
mod waiting;

use pyo3::prelude::*;

/// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use svgplay::SnapshotOptions;

    #[pymodule_export]
    use crate::document::NativeDocument;
    use crate::options::{LoadArguments, duration};
    #[pymodule_export]
    use crate::player::NativePlayer;
    use crate::waiting::wait_for;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_program(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| svgplay::cli::run(arguments))
    }

    #[pyfunction]
    fn check_snapshot(
        py: Python,
        file: PathBuf,
        load: LoadArguments,
        tolerance: u8,
        bless: Option<bool>,
        timeout: Option<f64>,
    ) -> PyResult<Vec<String>> {
        let mut options = SnapshotOptions::default()
            .load(load.options()?)
            .tolerance(tolerance)
            .timeout(duration(timeout));
        if let Some(bless) = bless {
            options = options.bless(bless);
        }
        wait_for(py, move || options.check(file))
    }
}
