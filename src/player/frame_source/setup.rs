//! All that it takes to make identical players.

use crate::base::error::Result;
use crate::{Document, Event, Player, RenderOptions, Time};

#[derive(Clone, Debug)]
pub struct PlayerSetup {
    pub document: Document,
    pub options: RenderOptions,
    /// With positions in the pixels of a frame.
    pub events: Vec<(Time, Event)>,
    /// How many threads may render at once.
    pub threads: usize,
    /// If set, the loops are made to come round together, in the shortest time that is this or more.
    pub seamless_length: Option<Time>,
}

impl PlayerSetup {
    /// For one thread, and with every animation at its own speed.
    pub fn new(document: Document, options: RenderOptions, events: Vec<(Time, Event)>) -> Self {
        Self {
            document,
            options,
            events,
            threads: 1,
            seamless_length: None,
        }
    }

    /// A player that has all the threads to itself.
    pub fn player(&self) -> Result<Player> {
        self.player_among(1)
    }

    /// A player for one of some workers. Each of several keeps to its own thread.
    pub fn player_among(&self, workers: usize) -> Result<Player> {
        let options = self
            .options
            .clone()
            .parallel(workers == 1 && self.threads > 1);
        let mut player = Player::with_events(&self.document, &options, &self.events)?;
        if let Some(least) = self.seamless_length {
            player.make_seamless(least)?;
        }
        Ok(player)
    }

    /// This setup with its trimming done once, for some times or for the whole animation. Events
    /// that have positions take no part, since those are in the trimmed frame.
    pub fn trimmed(&self, times: Option<&[Time]>) -> Result<Self> {
        let mut trimmed = self.clone();
        if self.options.trims {
            trimmed.options = self.document.trimmed(&self.options, &self.events, times)?;
        }
        Ok(trimmed)
    }

    pub fn untrimmed(&self) -> Self {
        Self {
            options: self.options.clone().trim(false),
            ..self.clone()
        }
    }

    /// This setup at another size, with its events where they were in the picture.
    pub fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        scaled.options.scale *= factor;
        scaled.options.padding = (f64::from(self.options.padding) * factor).round() as u32;
        for (_, event) in &mut scaled.events {
            *event = event
                .clone()
                .moved(|point| (point.to_vec2() * factor).to_point());
        }
        scaled
    }
}
