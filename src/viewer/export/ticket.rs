//! The two ends by which an export is cancelled and waited for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

/// A cancelled export stops after its current frames. Quitting waits no longer than this for it.
const MAX_WAIT: Duration = Duration::from_secs(5);

pub struct ExportHandle {
    is_cancelled: Arc<AtomicBool>,
    /// Nothing is sent. It closes when the ticket is dropped.
    running: Receiver<()>,
}

/// The export holds this until it has ended, and has removed any unfinished file.
pub struct ExportTicket {
    pub(super) is_cancelled: Arc<AtomicBool>,
    _running: Sender<()>,
}

impl ExportHandle {
    pub fn new() -> (Self, ExportTicket) {
        let (sender, running) = mpsc::channel();
        let is_cancelled = Arc::<AtomicBool>::default();
        let ticket = ExportTicket {
            is_cancelled: is_cancelled.clone(),
            _running: sender,
        };
        (
            Self {
                is_cancelled,
                running,
            },
            ticket,
        )
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn cancel_and_wait(self) {
        self.cancel();
        let _ = self.running.recv_timeout(MAX_WAIT);
    }
}
