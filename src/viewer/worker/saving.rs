//! Writes frames and animations into the current folder, under names that no file has.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::messages::{ExportRequest, Replier, Reply};
use super::thread;
use super::ticket::ExportTicket;
use crate::{Document, ErrorKind, ExportOptions, Result, Time};

/// Progress is reported in this many steps.
const PROGRESS_STEPS: usize = 200;

/// `options` say what is drawn. It runs on a thread of its own, so that the document plays on.
pub fn start_export(
    document: Document,
    item_name: &str,
    options: ExportOptions,
    request: ExportRequest,
    ticket: ExportTicket,
    reply: Replier,
) -> Result<()> {
    let mut options = with_progress(options, &ticket, reply.clone()).format(request.format);
    let mut suffix = String::new();
    if let Some(section) = request.section {
        options = options
            .start(section.start)
            .duration(section.end - section.start);
        suffix = format!(
            "-{}-{}ms",
            milliseconds(section.start),
            milliseconds(section.end)
        );
    }
    let path = unused_path(item_name, &suffix, request.extension);

    let export = move || {
        // As a `name`, nothing in it is taken for a pattern.
        let outcome = match document.save("{name}", &options.name(&path)) {
            Ok(report) => match report.warnings.first() {
                Some(warning) => format!("Saved {}; {warning}", path.display()),
                None => format!("Saved {}", path.display()),
            },
            Err(error) if error.kind() == ErrorKind::Cancelled => "Export cancelled".to_owned(),
            Err(error) => error.to_string(),
        };
        reply(Reply::Exported(outcome));
        drop(ticket);
    };
    thread::spawn(export)
}

fn with_progress(options: ExportOptions, ticket: &ExportTicket, reply: Replier) -> ExportOptions {
    let is_cancelled = ticket.is_cancelled.clone();
    let reported = AtomicUsize::new(0);

    options.on_progress(move |progress| {
        let step = progress.done * PROGRESS_STEPS / progress.total.max(1);
        if reported.fetch_max(step, Ordering::Relaxed) < step {
            reply(Reply::ExportProgress(step as f64 / PROGRESS_STEPS as f64));
        }

        match is_cancelled.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    })
}

pub fn frame_path(item_name: &str, time: Time) -> PathBuf {
    unused_path(item_name, &format!("-{}ms", milliseconds(time)), "png")
}

fn milliseconds(time: Time) -> f64 {
    (time.as_secs() * 1e3).round()
}

fn unused_path(item_name: &str, suffix: &str, extension: &str) -> PathBuf {
    let stem = item_name.trim_end_matches(".svgz").trim_end_matches(".svg");
    let stem = stem.replace(['/', '\\', '<', '>', ':'], "-") + suffix;

    let mut path = PathBuf::from(format!("{stem}.{extension}"));
    let mut copy = 1;
    while path.symlink_metadata().is_ok() {
        copy += 1;
        path = PathBuf::from(format!("{stem}-{copy}.{extension}"));
    }
    path
}
