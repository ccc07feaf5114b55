//! The thread that owns the player, and those of the gallery and of an export.

mod backdrop;
mod comparison;
mod contrast;
mod frame_buffer;
mod messages;
mod onion;
mod rows;
mod session;
mod thread;
mod thumbnails;
mod tint;

use std::sync::mpsc::{self, Receiver, Sender};

pub use backdrop::{Backdrop, SURROUND};
pub use frame_buffer::FrameBuffer;
pub use messages::{
    CopiedFrame, DocumentInfo, DrawRequest, DrawnFrame, ExportPreview, ProbedPixel, Reply,
    Thumbnail, ThumbnailRequest, WorkerCommand,
};
pub use rows::{AnimationKey, AnimationRows};
pub use thumbnails::ThumbnailWorker;

use super::export::{CommandReader, ExportOrder, ExportRequest, ExportSubject, ExportTicket};
use crate::{Error, ErrorKind, Event, Result};
use messages::Replier;
use session::RenderSession;

/// The thread lives as long as this does.
pub struct Worker(Sender<WorkerCommand>);

impl Worker {
    pub fn spawn(reply: Replier) -> Result<Self> {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || serve(&receiver, &reply))?;
        Ok(Self(sender))
    }

    pub fn send(&self, command: WorkerCommand) {
        // This fails only if the thread has panicked, which has been reported.
        let _ = self.0.send(command);
    }
}

fn serve(commands: &Receiver<WorkerCommand>, reply: &Replier) {
    let is_move = |command: &WorkerCommand| {
        matches!(
            command,
            WorkerCommand::Send(_, Event::Move(..) | Event::Leave)
        )
    };
    let mut session = None;

    while let Ok(first) = commands.recv() {
        let waiting: Vec<WorkerCommand> =
            std::iter::once(first).chain(commands.try_iter()).collect();
        let mut waiting = waiting.into_iter().peekable();

        while let Some(command) = waiting.next() {
            // Of moves that piled up behind a slow frame, only the last matters.
            if is_move(&command) && waiting.peek().is_some_and(is_move) {
                continue;
            }
            if let Some(answer) = execute(command, &mut session, reply) {
                reply(answer);
            }
        }
    }
}

fn execute(
    command: WorkerCommand,
    session: &mut Option<RenderSession>,
    reply: &Replier,
) -> Option<Reply> {
    if let Some(session) = session {
        session.renew_deadline();
    }

    match command {
        WorkerCommand::Open(item, document) => {
            *session = None;
            let opened = document
                .unwrap_or_else(|| item.open())
                .and_then(|document| RenderSession::new(*item, document, None));
            Some(Reply::Loaded(
                opened.map(|opened| session.insert(opened).info().into()),
            ))
        }
        WorkerCommand::Reload(item) => {
            let opened = item
                .open()
                .and_then(|document| RenderSession::new(*item, document, session.as_ref()));
            Some(Reply::Loaded(
                opened.map(|opened| session.insert(opened).info().into()),
            ))
        }
        WorkerCommand::Draw(time, request) => {
            let drawn = match session {
                Some(session) => session.draw(time, request),
                None => Err(nothing_loaded()),
            };
            Some(Reply::Drawn(Box::new(drawn)))
        }
        WorkerCommand::Send(time, event) => {
            let session = session.as_mut()?;
            Some(match session.send(time, event) {
                Ok(()) => Reply::Retimed(session.info().into()),
                Err(error) => Reply::Message(error.to_string()),
            })
        }
        WorkerCommand::Pick(time, point) => {
            session.as_mut()?.pick(time, point).ok().map(Reply::Picked)
        }
        WorkerCommand::Save(time) => Some(Reply::Message(match session.as_ref()?.save(time) {
            Ok(path) => format!("Saved {}", path.display()),
            Err(error) => error.to_string(),
        })),
        WorkerCommand::Copy(time) => Some(match session.as_ref()?.copy(time) {
            Ok(frame) => Reply::Copied(frame),
            Err(error) => Reply::Message(error.to_string()),
        }),
        WorkerCommand::PlanExport(request, read) => {
            let job = export_job(request, session.as_ref(), read);
            Some(Reply::ExportPlanned(job.map(|job| ExportPreview {
                destination: job.destination.display().to_string(),
                command_line: job.command_line,
            })))
        }
        WorkerCommand::Export(request, read, ticket) => {
            let job = export_job(request, session.as_ref(), read);
            let started = job.and_then(|job| start_export(job, ticket, reply.clone()));
            started.err().map(Reply::Exported)
        }
        WorkerCommand::ListRows => Some(Reply::Rows(
            session
                .as_mut()
                .map(RenderSession::rows)
                .unwrap_or_default(),
        )),
        WorkerCommand::Mute(muted) => {
            let error = session.as_mut()?.mute(muted).err()?;
            Some(Reply::Message(error.to_string()))
        }
        WorkerCommand::ListEvents(answer) => {
            let _ = answer.send(session.as_ref()?.exported_events());
            None
        }
    }
}

fn export_job(
    ExportRequest { subject, choices }: ExportRequest,
    session: Option<&RenderSession>,
    read: CommandReader,
) -> Result<ExportOrder, String> {
    match subject {
        ExportSubject::Document { section } => {
            let session = session.ok_or_else(|| nothing_loaded().to_string())?;
            session.export_job(section, &choices, read)
        }
        ExportSubject::Items {
            items,
            is_whole_playlist,
        } => ExportOrder::of_items(items, is_whole_playlist, &choices, read),
    }
}

/// The export runs on a thread of its own, so that the document plays on.
fn start_export(job: ExportOrder, ticket: ExportTicket, reply: Replier) -> Result<(), String> {
    let export = move || {
        let progress = reply.clone();
        let outcome = job.run(&ticket, move |share| progress(Reply::ExportProgress(share)));
        reply(Reply::Exported(outcome));
    };
    thread::spawn(export).map_err(|error| error.to_string())
}

fn nothing_loaded() -> Error {
    Error::new(ErrorKind::Argument, "nothing is loaded")
}
