//! Encodes a document for any writer.

use std::io::Write;

use super::choice::FrameChoice;
use super::format::Format;
use super::job::{ExportJob, Written};
use super::options::ExportOptions;
use super::plan::ExportPlan;
use super::report::ExportReport;
use super::run::{Export, Recipient};
use super::sink::{ByteSink, WriterSink};
use super::write::write_one_file;
use crate::base::error::Result;
use crate::{Document, Time};

impl Document {
    /// Writes one file's bytes: a frame, a sheet, an animation or a video. They are those that
    /// saving it would give. WebP and video need the `export` feature.
    ///
    /// A GIF and raw frames reach the writer as they are made. All else, and anything with a
    /// deadline, does once it is whole.
    ///
    /// ```
    /// use svgplay::{Document, ExportOptions, Format, LoadOptions};
    ///
    /// let document = Document::open("samples/tick.svg", &LoadOptions::default())?;
    /// let mut gif = Vec::new();
    /// document.encode(Format::Gif, &mut gif, &ExportOptions::default())?;
    /// assert!(gif.starts_with(b"GIF89a"));
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn encode(
        &self,
        format: Format,
        writer: impl Write,
        options: &ExportOptions,
    ) -> Result<ExportReport> {
        let export = Export {
            plan: ExportPlan::new(options, format, false)?,
            document: self.clone(),
            options: options.clone(),
        };

        let deadline = options.render.time_limit();
        let report = if deadline.is_set() {
            // The work may be left behind on its thread, which so cannot borrow the writer.
            let in_memory = move || {
                let mut file = Vec::new();
                Ok((export.write_to(&mut file)?, file))
            };
            deadline.run(in_memory).and_then(|(report, file)| {
                let mut sink = WriterSink::new(writer, format);
                sink.write(&file)?;
                sink.finish().map(|()| report)
            })
        } else {
            export.write_to(writer)
        };
        report.map_err(|error| self.locate_error(error))
    }

    /// The time of each frame that would be saved as numbered files.
    pub fn frame_times(&self, options: &ExportOptions) -> Result<Vec<Time>> {
        let options = options.clone().render(options.render.clone().trim(false));
        let plan = ExportPlan::new(&options, Format::Rgba, false)?;
        let choice = FrameChoice::new(self, &options, &plan)?;
        Ok(choice.attempt.sequence()?.times())
    }
}

impl Export {
    fn write_to(&self, writer: impl Write) -> Result<ExportReport> {
        let mut sink = WriterSink::new(writer, self.plan.encoder.format);
        let report = self.run(&mut sink)?;
        sink.finish().map(|()| report)
    }
}

impl<W: Write> Recipient for WriterSink<W> {
    fn write_frames(&mut self, job: &ExportJob) -> Result<Written> {
        write_one_file(job, self)
    }

    fn write_bytes(&mut self, file: &[u8]) -> Result<()> {
        self.write(file)
    }

    fn bytes_written(&self) -> u64 {
        self.length
    }
}
