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
    Folder(PathBuf),
    Markup(String),
    Message(String),
}

enum ClipboardTask {
    Copy(CopiedFrame),
    CopyCommand(String),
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

    pub fn copy_command(&mut self, line: String) {
        self.use_clipboard(ClipboardTask::CopyCommand(line));
    }

    pub fn paste(&mut self) {
        self.use_clipboard(ClipboardTask::Paste);
    }

    /// Opens the dialog for files. It starts in the folder of a file.
    pub fn choose_files(&mut self, near: Option<&Path>) {
        let mut dialog = rfd::FileDialog::new().add_filter("SVG", &["svg", "svgz"]);
        if let Some(folder) = near.and_then(Path::parent) {
            dialog = dialog.set_directory(folder);
        }
        self.open_chooser(move || dialog.pick_files().map(DesktopReply::Paths));
    }

    pub fn choose_folder(&mut self) {
        self.open_chooser(|| {
            rfd::FileDialog::new()
                .pick_folder()
                .map(DesktopReply::Folder)
        });
    }

    fn open_chooser(&mut self, choose: impl FnOnce() -> Option<DesktopReply> + Send + 'static) {
        if self
            .chooser
            .as_ref()
            .is_some_and(|open| !open.is_finished())
        {
            return;
        }

        let reply = self.reply.clone();
        self.chooser = std::thread::Builder::new()
            .spawn(move || reply(answer_of(choose)))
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

fn answer_of(choose: impl FnOnce() -> Option<DesktopReply>) -> DesktopReply {
    let asked = Instant::now();
    match choose() {
        Some(answer) => answer,
        None if asked.elapsed() < INSTANT_ANSWER => {
            DesktopReply::Message("No file chooser: install xdg-desktop-portal or zenity".into())
        }
        None => DesktopReply::Paths(Vec::new()),
    }
}

fn perform(clipboard: &mut Clipboard, task: ClipboardTask) -> DesktopReply {
    match task {
        ClipboardTask::Copy(frame) => copy_frame(clipboard, frame),
        ClipboardTask::CopyCommand(line) => DesktopReply::Message(match clipboard.set_text(line) {
            Ok(()) => "Copied the command".into(),
            Err(error) => format!("Cannot copy: {error}"),
        }),
        ClipboardTask::Paste => paste(clipboard),
    }
}

fn copy_frame(
    clipboard: &mut Clipboard,
    CopiedFrame { size, pixels }: CopiedFrame,
) -> DesktopReply {
    let (width, height) = size;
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
