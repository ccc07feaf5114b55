//! Takes the terminal over, writes to it, and gives it back as it was.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use crate::Result;
use crate::viewer::platform::failure;

/// The alternate screen, no cursor, and no wrapping at the margin.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l";

/// What gives the terminal back. It first ends any picture, and any synchronized update, that was
/// cut off.
const LEAVE: &str = "\x1b\\\x1b[?2026l\x1b[0m\x1b[2J\x1b[?7h\x1b[?25h\x1b[?1049l";

/// A picture is written in pieces of this size, so that leaving need not wait for all of it.
const PIECE_BYTES: usize = 4096;

/// Leaving gives up on a link that takes nothing for this long.
const MAX_LEAVING_TIME: Duration = Duration::from_secs(2);

const PANIC_STATUS: i32 = 101;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// The terminal is given back when this is dropped, and before any thread's panic is reported.
pub struct TakenTerminal;

impl TakenTerminal {
    pub fn new() -> Result<Self> {
        if !io::stdout().is_terminal() {
            return Err(failure(
                "cannot play in a terminal",
                "standard output is not one",
            ));
        }

        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
            std::process::exit(PANIC_STATUS);
        }));

        take().map_err(|cause| failure("cannot use the terminal", cause))?;
        Ok(Self)
    }

    /// Stops the process, as Ctrl-Z does, until the shell continues it.
    #[cfg(unix)]
    pub fn suspend(&self) -> io::Result<()> {
        give_back();
        signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
        take()
    }

    #[cfg(not(unix))]
    pub fn suspend(&self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for TakenTerminal {
    fn drop(&mut self) {
        give_back();
    }
}

fn take() -> io::Result<()> {
    #[cfg(windows)]
    if !crossterm::ansi_support::supports_ansi() {
        return Err(io::Error::other("this console takes no escape sequences"));
    }

    crossterm::terminal::enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    write(ENTER.as_bytes())
}

fn give_back() {
    if !IS_TAKEN.swap(false, Ordering::SeqCst) {
        return;
    }

    let (done, finished) = mpsc::channel();
    let _ = std::thread::Builder::new().spawn(move || {
        let mut out = io::stdout().lock();
        let _ = done.send(out.write_all(LEAVE.as_bytes()).and_then(|()| out.flush()));
    });
    let _ = finished.recv_timeout(MAX_LEAVING_TIME);
    let _ = crossterm::terminal::disable_raw_mode();
}

/// Writes to the terminal. It blocks for as long as the link is slow. Once the terminal is given
/// back, it writes nothing.
pub fn write(bytes: &[u8]) -> io::Result<()> {
    for piece in bytes.chunks(PIECE_BYTES) {
        let mut out = io::stdout().lock();
        if !IS_TAKEN.load(Ordering::SeqCst) {
            break;
        }
        out.write_all(piece)?;
        out.flush()?;
    }
    Ok(())
}

/// Standard input may be the document.
pub fn keyboard() -> io::Result<Box<dyn Read + Send>> {
    if io::stdin().is_terminal() {
        return Ok(Box::new(io::stdin()));
    }
    let device = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };
    Ok(Box::new(std::fs::File::open(device)?))
}

#[cfg(all(test, unix))]
mod tests {
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// The test runs itself again on a pseudo-terminal, and there it panics.
    #[test]
    fn a_panic_on_any_thread_gives_the_terminal_back() {
        const IS_CHILD: &str = "SVGPLAY_TEST_PANICS";
        if std::env::var_os(IS_CHILD).is_some() {
            let _terminal = TakenTerminal::new().unwrap();
            let _ = std::thread::spawn(|| panic!("on purpose")).join();
        }

        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes = pair.master.get_termios();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_on_any_thread", "--nocapture"]);
        command.env(IS_CHILD, "1");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);

        let mut written = String::new();
        let _ = pair
            .master
            .try_clone_reader()
            .unwrap()
            .read_to_string(&mut written);

        let places = [ENTER, LEAVE, "on purpose"].map(|text| written.find(text).unwrap());
        assert!(places.is_sorted());
        assert_eq!(child.wait().unwrap().exit_code(), PANIC_STATUS as u32);
        assert_eq!(pair.master.get_termios(), modes);
    }
}
