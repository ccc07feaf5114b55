//! Where an encoder's bytes go.

use std::io::Write;

use super::format::Format;
use crate::base::error::{Error, Result};

pub trait ByteSink {
    fn write(&mut self, bytes: &[u8]) -> Result<()>;

    /// Writes the first bytes again, with counts that were not known at first. It is called only
    /// for a format that [needs to](Format::rewrites_its_start), and only at the end.
    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()>;
}

impl ByteSink for Vec<u8> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.extend_from_slice(bytes);
        Ok(())
    }

    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        self[..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

#[cfg(feature = "export")]
impl ByteSink for crate::base::files::OutputFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        Self::write(self, bytes)
    }

    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        Self::rewrite_start(self, bytes)
    }
}

/// A writer cannot go back, so a file whose start is rewritten waits here until it is whole.
pub struct WriterSink<W> {
    writer: W,
    held_back: Option<Vec<u8>>,
    pub length: u64,
}

impl<W: Write> WriterSink<W> {
    pub fn new(writer: W, format: Format) -> Self {
        Self {
            writer,
            held_back: format.rewrites_its_start().then(Vec::new),
            length: 0,
        }
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer
            .write_all(&self.held_back.unwrap_or_default())
            .and_then(|()| self.writer.flush())
            .map_err(cannot_write)
    }
}

impl<W: Write> ByteSink for WriterSink<W> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.length += bytes.len() as u64;
        match &mut self.held_back {
            Some(held_back) => ByteSink::write(held_back, bytes),
            None => self.writer.write_all(bytes).map_err(cannot_write),
        }
    }

    fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        let held_back = self
            .held_back
            .as_mut()
            .expect("the format said that it would rewrite");
        held_back.rewrite_start(bytes)
    }
}

fn cannot_write(cause: std::io::Error) -> Error {
    Error::writing("the output".as_ref(), &cause)
}
