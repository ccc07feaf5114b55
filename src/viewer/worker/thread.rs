//! Starts the threads that load and draw.

use crate::{Error, ErrorKind, Result, STACK_SIZE};

pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<()> {
    match std::thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(work)
    {
        Ok(_) => Ok(()),
        Err(cause) => Err(Error::new(
            ErrorKind::Io,
            format!("cannot start a thread: {cause}"),
        )),
    }
}
