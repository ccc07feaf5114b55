//! The clipboard and the file chooser. Either can take long to answer, so each has a thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use arboard::{Clipboard, ImageData};

use crate::viewer::worker::CopiedFrame;

/// No one cancels a chooser this fast. It did not open.
const INSTANT_ANSWER: Duration = Duration::from_millis(250);

pub enum DesktopReply {
    Paths(Vec<PathBuf>),
    Markup(String),
    Message(String),
}

enum ClipboardTask {
    Copy(CopiedFrame),
    Paste,
}

pub struct Desktop {
    reply: Arc<dyn Fn(DesktopReply) + Send + Sync>,
    /// The clipboard's thread starts on first use and then stays, since on X11 it serves what was
    /// copied.
    clipboard: Option<Sender<ClipboardTask>>,
    chooser: Option<JoinHandle<()>>,
}

impl Desktop {
    pub fn new(reply: impl Fn(DesktopReply) + Send + Sync + 'static) -> Self {
        Self {
            reply: Arc::new(reply),
            clipboard: None,
            chooser: None,
        }
    }

    pub fn copy(&mut self, frame: CopiedFrame) {
        self.use_clipboard(ClipboardTask::Copy(frame));
    }

    pub fn paste(&mut self) {
        self.use_clipboard(ClipboardTask::Paste);
    }

    /// Opens the dialog for files. It starts in the folder of a file.
    pub fn choose_files(&mut self, near: Option<&Path>) {
        if self
            .chooser
            .as_ref()
            .is_some_and(|open| !open.is_finished())
        {
            return;
        }

        let folder = near.and_then(Path::parent).map(Path::to_owned);
        let reply = self.reply.clone();
        self.chooser = std::thread::Builder::new()
            .spawn(move || reply(choose_files(folder)))
            .ok();
    }

    fn use_clipboard(&mut self, task: ClipboardTask) {
        let sender = self.clipboard.get_or_insert_with(|| {
            let (sender, tasks) = mpsc::channel();
            let reply = self.reply.clone();
            let _ = std::thread::Builder::new().spawn(move || {
                let mut clipboard = Clipboard::new();
                for task in tasks {
                    reply(match &mut clipboard {
                        Ok(clipboard) => perform(clipboard, task),
                        Err(error) => DesktopReply::Message(format!("No clipboard: {error}")),
                    });
                }
            });
            sender
        });
        let _ = sender.send(task);
    }
}

fn choose_files(folder: Option<PathBuf>) -> DesktopReply {
    let mut dialog = rfd::FileDialog::new().add_filter("SVG", &["svg", "svgz"]);
    if let Some(folder) = folder {
        dialog = dialog.set_directory(folder);
    }

    let asked = Instant::now();
    match dialog.pick_files() {
        None if asked.elapsed() < INSTANT_ANSWER => {
            DesktopReply::Message("No file chooser: install xdg-desktop-portal or zenity".into())
        }
        paths => DesktopReply::Paths(paths.unwrap_or_default()),
    }
}

fn perform(clipboard: &mut Clipboard, task: ClipboardTask) -> DesktopReply {
    let ClipboardTask::Copy(CopiedFrame {
        size: (width, height),
        pixels,
    }) = task
    else {
        return paste(clipboard);
    };

    let image = ImageData {
        width: width as usize,
        height: height as usize,
        bytes: pixels.into(),
    };
    DesktopReply::Message(match clipboard.set_image(image) {
        Ok(()) => format!("Copied the frame, {width} × {height}"),
        Err(error) => format!("Cannot copy: {error}"),
    })
}

/// Takes markup, or files that a file manager has copied.
fn paste(clipboard: &mut Clipboard) -> DesktopReply {
    let text = clipboard.get_text().unwrap_or_default();
    let text = text.trim_start_matches('\u{feff}').trim();
    if text.starts_with('<') {
        return DesktopReply::Markup(text.to_owned());
    }

    match clipboard.get().file_list() {
        Ok(paths) if !paths.is_empty() => DesktopReply::Paths(paths),
        _ => DesktopReply::Message("The clipboard holds no SVG text".into()),
    }
}
