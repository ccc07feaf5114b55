//! Runs work without the GIL, in a way that Ctrl-C can interrupt.
//!
//! Python runs its signal handlers only when it is asked to, and one frame can take minutes. So the
//! work has a thread of its own, and the caller's thread asks while it waits.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::exception;

const POLLING_INTERVAL: Duration = Duration::from_millis(40);
const STACK_BYTES: usize = 16 << 20;

/// Work that is running. If this is dropped, it runs on to its end, and its result is dropped.
pub struct Running<T>(Mutex<Receiver<Result<T, svgplay::Error>>>);

pub fn wait_for<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, svgplay::Error> + Send + 'static,
) -> PyResult<T> {
    Running::start(work)?
        .wait(py, || Ok(()))?
        .map_err(exception)
}

/// Whether this process was forked from one that had done some work. It then has rayon's global
/// pool without its threads, and whatever is given to that would wait for ever.
pub fn is_forked() -> bool {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    *FIRST_PROCESS.get_or_init(std::process::id) != std::process::id()
}

impl<T: Send + 'static> Running<T> {
    pub fn start(
        work: impl FnOnce() -> Result<T, svgplay::Error> + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, receiver) = mpsc::channel();
        let run = move || _ = sender.send(work());

        if is_forked() {
            let builder = rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .stack_size(STACK_BYTES);
            let pool = builder
                .build()
                .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
            pool.spawn(run);
        } else {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn(run)?;
        }
        Ok(Self(Mutex::new(receiver)))
    }

    /// Calls `poll` now and then. It stops waiting if that, or a signal handler, raises.
    pub fn wait(
        &self,
        py: Python,
        mut poll: impl FnMut() -> PyResult<()>,
    ) -> PyResult<Result<T, svgplay::Error>> {
        loop {
            match self.wait_at_most(py, POLLING_INTERVAL) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| poll())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("svgplay has panicked"));
                }
            }
        }
    }

    pub fn wait_at_most(
        &self,
        py: Python,
        time: Duration,
    ) -> Result<Result<T, svgplay::Error>, RecvTimeoutError> {
        py.detach(|| {
            self.0
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .recv_timeout(time)
        })
    }
}
