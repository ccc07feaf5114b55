//! Saves a document in any format.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::format::Format;
use super::job::{ExportJob, Written};
use super::options::ExportOptions;
use super::pattern::PathPattern;
use super::plan::ExportPlan;
use super::report::ExportReport;
use super::run::{Export, Recipient};
use super::to_files::write_files;
use crate::Document;
use crate::base::error::{Error, Result};
use crate::base::files::{Destination, Outputs, ProtectedFiles, discard_overdue};

impl Document {
    /// Writes a frame, many frames, an animation or a video, as the path's extension says.
    ///
    /// In the path, `%d` or `%04d` is a frame's number, `%%` is `%`, and `-` is standard output.
    /// Missing folders are made. A file gets its name only once it is whole.
    ///
    /// ```
    /// use svgplay::{Document, ExportOptions, LoadOptions, RenderOptions};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let emoji = folder.path().join("emoji.gif");
    /// let document = Document::open("samples/tick.svg", &LoadOptions::default())?;
    /// let options = ExportOptions::default()
    ///     .render(RenderOptions::default().trim(true).width(128))
    ///     .max_bytes(128_000);
    /// document.save(&emoji, &options)?;
    /// # assert!(emoji.metadata().unwrap().len() <= 128_000);
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, options: &ExportOptions) -> Result<ExportReport> {
        let stem = self.file().and_then(Path::file_stem).unwrap_or_default();
        let (plan, pattern) = options.plan_for(path.as_ref(), stem)?;
        let export = Export {
            plan,
            document: self.clone(),
            options: options.clone(),
        };

        let save = move || {
            let outputs = export.options.outputs_for([&export.document]);
            // A search for a budget is long, so it is not begun for a file that is refused.
            if export.options.max_bytes.is_some() {
                outputs.check(&pattern.destination(0))?;
            }

            let mut files = FileRecipient { pattern, outputs };
            let mut report = export.run(&mut files)?;
            report.file = files.pattern.to_path();
            Ok((files.outputs, report))
        };

        // Players keep the deadline themselves. This also covers the encoders, ffmpeg and pipes.
        let deadline = options.render.time_limit();
        match deadline.run(save) {
            Ok((outputs, report)) => outputs.finish().map(|()| report),
            // Whatever failed once the time was up did so because of that.
            Err(error) => {
                let timeout = deadline.check().inspect_err(|_| discard_overdue()).err();
                Err(self.locate_error(timeout.unwrap_or(error)))
            }
        }
    }
}

/// Which files are written.
impl ExportOptions {
    /// What `{name}` in the path stands for. The default is the stem of the document's file.
    pub fn name(self, name: impl Into<OsString>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Adds files that must not be overwritten, under whatever name. The document's own file and
    /// those that it links to never are.
    pub fn protect(mut self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Arc::make_mut(&mut self.protected).add_all(files);
        self
    }

    /// The file that saving to a path would write, or the first of them. It fails if these options
    /// make no sense for that path, whatever the document.
    pub fn first_file(&self, path: impl AsRef<Path>) -> Result<PathBuf> {
        let (_, pattern) = self.plan_for(path.as_ref(), "".as_ref())?;
        Ok(match pattern.destination(0) {
            Destination::Path(path) => path,
            Destination::StandardOutput => "-".into(),
        })
    }

    /// `stem` is that of the document's file.
    pub(super) fn plan_for(&self, path: &Path, stem: &OsStr) -> Result<(ExportPlan, PathPattern)> {
        let is_standard_output = path == Path::new("-");
        let implied = if is_standard_output {
            Some(Format::Rgba)
        } else {
            Format::of(path)
        };
        let Some(format) = self.format.or(implied) else {
            return Err(Error::argument(format!(
                "{} does not end in .png, .jpg, .svg, .gif, .apng, .webp, .mp4, .webm or .mov; name \
                 one with `format`",
                path.display()
            )));
        };

        let pattern = self.pattern(path, stem, self.has_one_frame_a_file(format));
        Ok((
            ExportPlan::new(self, format, pattern.is_numbered())?,
            pattern,
        ))
    }

    pub(crate) fn pattern(&self, path: &Path, stem: &OsStr, is_numbered: bool) -> PathPattern {
        if path == Path::new("-") {
            return PathPattern::Fixed(Destination::StandardOutput);
        }
        PathPattern::new(path, self.name.as_deref().unwrap_or(stem), is_numbered)
    }

    /// Outputs that replace no file which these options or some documents have read.
    pub(crate) fn outputs_for<'a>(
        &self,
        documents: impl IntoIterator<Item = &'a Document>,
    ) -> Outputs {
        let mut protected = ProtectedFiles::clone(&self.protected);
        for document in documents {
            protected.add_all(document.file());
            protected.add_all(document.linked_files());
        }
        Outputs::new(protected, self.render.time_limit())
    }
}

struct FileRecipient {
    pattern: PathPattern,
    outputs: Outputs,
}

impl Recipient for FileRecipient {
    fn write_frames(&mut self, job: &ExportJob) -> Result<Written> {
        write_files(job, &self.pattern, &self.outputs)
    }

    fn write_bytes(&mut self, file: &[u8]) -> Result<()> {
        self.outputs.save(&self.pattern.destination(0), file)
    }

    fn bytes_written(&self) -> u64 {
        self.outputs.bytes_written()
    }
}
