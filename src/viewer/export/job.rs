//! An export that is ready to run.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::choices::ExportChoices;
use super::command::{CommandOptions, CommandReader, RenderCommand, output_word, path_word};
use super::destination::{check_unused, file_path, folder_path, milliseconds, stem_of};
use super::ticket::ExportTicket;
use crate::viewer::folders::folders_of;
use crate::viewer::playlist::PlaylistItem;
use crate::{Document, ErrorKind, ExportProgress, ExportReport, Format, Player, Time};

/// Progress is reported in this many steps.
const PROGRESS_STEPS: f64 = 200.0;

pub struct ExportOrder {
    /// What does the same in a shell.
    pub command_line: String,
    /// The file, or the folder of the files.
    pub destination: PathBuf,
    options: CommandOptions,
    /// Each item, and the file to write.
    files: Vec<(PlaylistItem, PathBuf)>,
}

impl ExportOrder {
    /// For the open document, with the events of its player.
    pub fn of_document(
        item: &PlaylistItem,
        (document, player): (&Document, &Player),
        section: Option<Range<Time>>,
        choices: &ExportChoices,
        read: CommandReader,
    ) -> Result<Self, String> {
        let mut command = RenderCommand::new(&item.options);
        let mut stem = stem_of(&item.name);

        // The viewer gives some documents a viewport that no flag has asked for.
        let has_size = command
            .value_of("width")
            .or(command.value_of("height"))
            .is_some();
        if item.render_options(document).has_size() && !has_size {
            let (width, height) = player.page_size();
            command.add("width", width.round());
            command.add("height", height.round());
        }

        command.apply(choices);
        if let Some(Range { start, end }) = section {
            command.add("start", start);
            command.add("duration", end - start);
            stem += &format!("-{}-{}ms", milliseconds(start), milliseconds(end));
        }

        let destination = file_path(choices, &stem)?;
        command.inputs = vec![input_word(item)];
        command.output = output_word(&destination);

        // The positions of events are in the pixels of the export.
        if !player.events().is_empty() {
            let render = (read(&command.words())?.render)(document);
            let resized = player
                .with_options(&render)
                .map_err(|error| error.to_string())?;
            for (time, event) in resized.events() {
                command.add("event", format!("{time}:{event}"));
            }
        }

        let loaded =
            PlaylistItem::from_document(&item.name, document.clone(), item.options.clone());
        Ok(Self {
            command_line: command.line()?,
            options: read(&command.words())?,
            files: vec![(loaded, destination.clone())],
            destination,
        })
    }

    /// For some items of the gallery. The files are laid out in folders as the items are.
    pub fn of_items(
        items: Vec<PlaylistItem>,
        is_whole_playlist: bool,
        choices: &ExportChoices,
        read: CommandReader,
    ) -> Result<Self, String> {
        let first = items.first().ok_or("No file passes the filter")?;
        let mut command = RenderCommand::new(&first.options);
        command.apply(choices);
        for (time, event) in &first.options.events {
            command.add("event", format!("{time}:{event}"));
        }

        let destination = folder_path(choices);
        let pattern = format!("{{name}}.{}", choices.extension());
        let commands = input_groups(&items, is_whole_playlist).into_iter();
        let commands = commands.map(|(subfolder, inputs)| {
            let mut command = command.clone();
            command.inputs = inputs;
            command.output = output_word(&destination.join(subfolder).join(&pattern));
            command
        });
        let commands: Vec<RenderCommand> = commands.collect();
        let lines: Result<Vec<String>, String> = commands.iter().map(RenderCommand::line).collect();

        let mut taken = BTreeSet::new();
        let mut files = Vec::new();
        for item in items {
            let path = destination.join(Path::new(&item.name).with_extension(choices.extension()));
            check_unused(&path)?;
            if !taken.insert(path.clone()) {
                return Err(format!("Two files would be written as {}", path.display()));
            }
            files.push((item, path));
        }

        Ok(Self {
            command_line: lines?.join(" && "),
            options: read(&commands[0].words())?,
            destination,
            files,
        })
    }

    /// Writes the files, and says how that went. One that fails does not stop the others.
    pub fn run(
        self,
        ticket: &ExportTicket,
        report: impl Fn(f64) + Send + Sync + 'static,
    ) -> String {
        let reported = AtomicUsize::new(0);
        let count = self.files.len();
        let report = Arc::new(move |files_done: f64| {
            let step = (files_done / count as f64 * PROGRESS_STEPS) as usize;
            if reported.fetch_max(step, Ordering::Relaxed) < step {
                report(step as f64 / PROGRESS_STEPS);
            }
        });

        let mut problems = Vec::new();
        let mut saved = 0;
        for (index, (item, path)) in self.files.iter().enumerate() {
            let (report, is_cancelled) = (report.clone(), ticket.is_cancelled.clone());
            let on_progress = move |progress: ExportProgress| {
                report(index as f64 + progress.done as f64 / progress.total.max(1) as f64);
                match is_cancelled.load(Ordering::Relaxed) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };

            match self.save(item, path, on_progress) {
                Ok(report) => {
                    saved += 1;
                    problems.extend(report.warnings);
                }
                Err(error) if error.kind() == ErrorKind::Cancelled => {
                    return "Export cancelled".into();
                }
                Err(error) => problems.insert(0, error.to_string()),
            }
        }
        self.outcome(saved, problems.first())
    }

    fn save(
        &self,
        item: &PlaylistItem,
        path: &Path,
        on_progress: impl Fn(ExportProgress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> crate::Result<ExportReport> {
        let document = item.open()?;
        let options = self.options.export.clone().format(Format::of(path));
        let options = options.render((self.options.render)(&document));

        // As a `name`, nothing in the path is taken for a pattern.
        document.save("{name}", &options.name(path).on_progress(on_progress))
    }

    fn outcome(&self, saved: usize, problem: Option<&String>) -> String {
        let place = self.destination.display();
        let summary = match (saved, self.files.len()) {
            (0, _) => return problem.cloned().unwrap_or_default(),
            (1, 1) => format!("Saved {}", self.files[0].1.display()),
            (_, all) if all == saved => format!("Saved {saved} files in {place}"),
            (_, all) => format!("Saved {saved} of {all} files in {place}"),
        };

        match problem {
            Some(problem) => format!("{summary}; {problem}"),
            None => summary,
        }
    }
}

/// An item that is no file stands under its name.
fn input_word(item: &PlaylistItem) -> String {
    path_word(item.path_as_given().unwrap_or(item.name.as_ref()))
}

/// The inputs of each command, by the subfolder that it writes into.
fn input_groups(items: &[PlaylistItem], is_whole_playlist: bool) -> BTreeMap<PathBuf, Vec<String>> {
    let mut groups = BTreeMap::<PathBuf, Vec<String>>::new();
    if is_whole_playlist {
        for folder in folders_of(items) {
            let inputs = groups.entry(PathBuf::new()).or_default();
            inputs.push(path_word(&folder.as_given));
        }
    }

    for item in items {
        if !is_whole_playlist || item.folder.is_none() {
            let subfolder = Path::new(&item.name).parent().unwrap_or(Path::new(""));
            groups
                .entry(subfolder.into())
                .or_default()
                .push(input_word(item));
        }
    }
    groups
}
