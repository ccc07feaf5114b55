//! Giving up on work that takes too long.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack;

/// When work must be over, if ever.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Deadline(Option<Instant>);

impl From<Option<Instant>> for Deadline {
    fn from(instant: Option<Instant>) -> Self {
        Self(instant)
    }
}

impl Deadline {
    pub fn is_set(self) -> bool {
        self.0.is_some()
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|instant| Instant::now() >= instant)
    }

    pub fn check(self) -> Result<()> {
        if self.has_passed() {
            return Err(timed_out());
        }
        Ok(())
    }

    /// Returns the result of `work`, or an error as soon as the deadline passes.
    ///
    /// One filter or one call of resvg can take minutes, and cannot be interrupted. So with a
    /// deadline, the work runs on a thread that can be left behind. It should call [`Self::check`]
    /// often, so that such a thread soon ends.
    pub fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let Some(instant) = self.0 else {
            return work();
        };
        self.check()?;

        let (sender, receiver) = mpsc::channel();
        let thread = stack::thread()
            .spawn(move || {
                // Nobody is listening if the deadline has passed.
                let _ = sender.send(work());
            })
            .map_err(Error::no_thread)?;

        match receiver.recv_timeout(instant.saturating_duration_since(Instant::now())) {
            Ok(result) => result,
            Err(RecvTimeoutError::Timeout) => Err(timed_out()),
            Err(RecvTimeoutError::Disconnected) => match thread.join() {
                Err(panic) => std::panic::resume_unwind(panic),
                Ok(()) => unreachable!("a thread that does not panic sends its result"),
            },
        }
    }
}

/// How much of the machine, and of time, one frame may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effort {
    pub use_all_cores: bool,
    pub deadline: Deadline,
}

impl Effort {
    /// Work that may be left behind keeps off rayon's pool, where it would hold up other work.
    pub fn is_parallel(self) -> bool {
        self.use_all_cores && !self.deadline.is_set()
    }

    pub fn serial(self) -> Self {
        Self {
            use_all_cores: false,
            ..self
        }
    }
}

fn timed_out() -> Error {
    Error::new(ErrorKind::Timeout, "timed out")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn work_that_never_looks_at_the_deadline_is_left_behind() {
        let (release, blocked) = mpsc::channel::<()>();
        let deadline = Deadline::from(Some(Instant::now() + Duration::from_millis(20)));

        let result = deadline.run(move || Ok(blocked.recv()));

        assert_eq!(result.unwrap_err().kind(), ErrorKind::Timeout);
        drop(release);
    }
}
