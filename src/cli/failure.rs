//! Why a command did not succeed.

use crate::Error;

pub enum Failure {
    /// The program exits with status 1.
    Error(Error),
    /// The program exits with status 1, and all that there is to say has been said.
    Reported,
    /// The command line is wrong, so the program exits with status 2.
    Usage(String),
    /// A signal stopped it, and it has tidied up.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    Signal(i32),
}

pub type Outcome = Result<(), Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}
