//! What an export needs of the thing that it shows. That is usually one document.

use super::setup::PlayerSetup;
use crate::base::error::Result;
#[cfg(feature = "encode")]
use crate::player::engine::RowWatcher;
use crate::timing::Extent;
use crate::{Frame, Player, Time};

/// A maker of frame sources. It makes any number of sources, which all give the same frames.
pub trait FrameSources: Sync {
    /// How many threads may render at once.
    fn threads(&self) -> usize;

    /// A source for one of some workers. Each of several keeps to its own thread.
    fn source_among(&self, workers: usize) -> Result<Box<dyn FrameSource>>;

    /// A source that has all the threads to itself.
    fn source(&self) -> Result<Box<dyn FrameSource>> {
        self.source_among(1)
    }
}

/// Gives frames as a [`Player`] does.
pub trait FrameSource: Send {
    fn size(&self) -> (u32, u32);

    /// How its frames repeat, if that is proved and costs little to find.
    fn known_extent(&self) -> Option<Extent> {
        None
    }

    fn render(&mut self, time: Time) -> Result<Frame<'_>>;

    fn png(&mut self, time: Time) -> Result<&[u8]> {
        Ok(self.render(time)?.png())
    }

    /// [`Self::png`], which also shows `look` the pixels that it draws, some rows at a time.
    #[cfg(feature = "encode")]
    fn png_showing(&mut self, time: Time, look: RowWatcher) -> Result<&[u8]> {
        let frame = self.render(time)?;
        look(frame.premultiplied());
        Ok(frame.png())
    }

    fn svg(&mut self, time: Time) -> Result<String>;
}

impl FrameSources for PlayerSetup {
    fn threads(&self) -> usize {
        self.threads
    }

    fn source_among(&self, workers: usize) -> Result<Box<dyn FrameSource>> {
        Ok(Box::new(self.player_among(workers)?))
    }
}

impl FrameSource for Player {
    fn size(&self) -> (u32, u32) {
        Player::size(self)
    }

    fn known_extent(&self) -> Option<Extent> {
        Player::known_extent(self)
    }

    fn render(&mut self, time: Time) -> Result<Frame<'_>> {
        Player::render(self, time)
    }

    fn png(&mut self, time: Time) -> Result<&[u8]> {
        Player::png(self, time)
    }

    #[cfg(feature = "encode")]
    fn png_showing(&mut self, time: Time, look: RowWatcher) -> Result<&[u8]> {
        Player::png_showing(self, time, look)
    }

    fn svg(&mut self, time: Time) -> Result<String> {
        Player::svg(self, time)
    }
}
