//! The thread that plays the gallery. It has a player only for each item that is in sight.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use kurbo::Size;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::backdrop::{Backdrop, BackdropRows};
use super::contrast::suited_backdrop;
use super::messages::{Reply, Thumbnail, ThumbnailRequest};
use super::thread;
use crate::viewer::playlist::PlaylistItem;
use crate::{Player, Result, Time, View, composite};

/// No more items start to load once a frame has taken this long. They wait for the next.
const LOADING_TIME: Duration = Duration::from_millis(20);

/// An item that takes longer than this to give its first picture gets none.
const FIRST_PICTURE_TIME: Duration = Duration::from_secs(3);

/// After a picture, an item rests for this many times as long as that took. So a heavy one plays
/// in jerks, and the others smoothly.
const REST_FACTOR: u32 = 16;
const FREE_TIME: Duration = Duration::from_millis(4);

/// Icons are drawn right to their edges, so a thumbnail has a margin.
const FILLED_SHARE: f64 = 0.875;

/// A document that ends starts again after this long.
const PAUSE_SECONDS: f64 = 1.0;

enum ThumbnailCommand {
    SetPlaylist(Vec<PlaylistItem>),
    Draw(Time, ThumbnailRequest),
}

/// The thread lives as long as this does.
pub struct ThumbnailWorker(Sender<ThumbnailCommand>);

impl ThumbnailWorker {
    pub fn spawn(reply: impl Fn(Reply) + Send + 'static) -> Result<Self> {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || serve(&receiver, reply))?;
        Ok(Self(sender))
    }

    /// Every item is then loaded again.
    pub fn set_playlist(&self, playlist: Vec<PlaylistItem>) {
        let _ = self.0.send(ThumbnailCommand::SetPlaylist(playlist));
    }

    pub fn draw(&self, time: Time, request: ThumbnailRequest) {
        let _ = self.0.send(ThumbnailCommand::Draw(time, request));
    }
}

fn serve(commands: &Receiver<ThumbnailCommand>, reply: impl Fn(Reply)) {
    let mut playlist = Vec::new();
    let mut cells = FxHashMap::<usize, GalleryCell>::default();

    for command in commands {
        match command {
            ThumbnailCommand::SetPlaylist(items) => {
                playlist = items;
                cells.clear();
            }
            ThumbnailCommand::Draw(time, request) => {
                let take = |index: &usize| (*index, cells.remove(index).unwrap_or_default());
                let mut in_sight: Vec<_> = request.items.iter().map(take).collect();

                reply(draw(&mut in_sight, &playlist, time, &request));
                cells = in_sight.into_iter().collect();
            }
        }
    }
}

fn draw(
    cells: &mut [(usize, GalleryCell)],
    playlist: &[PlaylistItem],
    time: Time,
    request: &ThumbnailRequest,
) -> Reply {
    let started = Instant::now();
    let thumbnails = cells
        .par_iter_mut()
        .filter_map(|(index, cell)| {
            let may_load = started.elapsed() < LOADING_TIME;
            Some((
                *index,
                cell.update(playlist.get(*index)?, may_load, time, request)?,
            ))
        })
        .collect();

    let next_change = cells.iter().filter_map(|(_, cell)| cell.next_change).min();
    Reply::Thumbnails(thumbnails, next_change)
}

#[derive(Default)]
struct GalleryCell {
    /// `None` until it has been loaded, and if that or a frame has failed.
    player: Option<Player>,
    problem: Option<String>,
    suited_backdrop: Backdrop,
    /// What the last picture was drawn for, without the items.
    drawn_for: Option<ThumbnailRequest>,
    next_change: Option<Time>,
    rests_until: Option<Instant>,
}

impl GalleryCell {
    /// Returns a picture if it has a new one.
    fn update(
        &mut self,
        item: &PlaylistItem,
        may_load: bool,
        time: Time,
        request: &ThumbnailRequest,
    ) -> Option<Thumbnail> {
        let appearance = ThumbnailRequest {
            items: Vec::new(),
            ..*request
        };
        let started = Instant::now();

        let is_loaded = self.drawn_for.is_some();
        if !is_loaded && !may_load {
            self.next_change = Some(time);
            return None;
        }
        let is_due = self.next_change.is_some_and(|change| change <= time)
            && self.rests_until.is_none_or(|until| until <= started);
        if !is_due && self.drawn_for.as_ref() == Some(&appearance) {
            return None;
        }

        let loaded = if is_loaded { Ok(()) } else { self.load(item) };
        let pixels = loaded
            .and_then(|()| self.draw(item, time, request))
            .unwrap_or_else(|error| {
                self.player = None;
                self.problem = Some(error.to_string());
                self.next_change = None;
                Vec::new()
            });

        let cost = started.elapsed();
        self.rests_until = (is_loaded && cost > FREE_TIME).then(|| started + cost * REST_FACTOR);
        self.drawn_for = Some(appearance);
        Some(Thumbnail {
            side: request.side as usize,
            pixels,
            problem: self.problem.clone(),
        })
    }

    fn load(&mut self, item: &PlaylistItem) -> Result<()> {
        let mut item = item.clone();
        item.options.timeout.get_or_insert(FIRST_PICTURE_TIME);
        item.options.render = item.options.render.parallel(false);

        let document = item.open()?;
        self.problem = match document.warnings() {
            [] => None,
            [only] => Some(format!("line {}: {}", only.line, only.message)),
            all @ [first, ..] => Some(format!(
                "{} warnings; line {}: {}",
                all.len(),
                first.line,
                first.message
            )),
        };
        let player = self.player.insert(item.player(&document)?);
        self.suited_backdrop = suited_backdrop(&item, player);
        Ok(())
    }

    fn draw(
        &mut self,
        item: &PlaylistItem,
        time: Time,
        request: &ThumbnailRequest,
    ) -> Result<Vec<u8>> {
        let Some(player) = &mut self.player else {
            return Ok(Vec::new());
        };
        if self.drawn_for.is_some() {
            player.set_deadline(item.deadline());
        }

        let side = request.side;
        let square = Size::new(side.into(), side.into());
        let scale = square.width * FILLED_SHARE / Size::from(player.page_size()).max_side();
        let corner = ((square - Size::from(player.page_size()) * scale).to_vec2() / 2.0).round();
        player.set_view(View::new((side, side), scale, corner.into()))?;

        let ends = player
            .timing()
            .duration
            .filter(|duration| *duration > Time::ZERO);
        let period = ends.map(|duration| duration + Time::from_secs(PAUSE_SECONDS));
        let own_time = period.map_or(time, |period| time.periods(period).1);
        let next_change = player.next_change(own_time)?.or(period);
        self.next_change = next_change.map(|change| time + (change - own_time));

        let backdrop = BackdropRows::new(
            request.backdrop.unwrap_or(self.suited_backdrop),
            square.to_rect(),
            side as usize,
            request.density,
            item.options.render.get_background(),
        );
        let drawn = player.render(own_time)?.premultiplied();
        let mut pixels = Vec::with_capacity(drawn.len());
        for (y, row) in drawn.chunks(side as usize * 4).enumerate() {
            pixels.extend_from_slice(backdrop.row(y));
            composite(&mut pixels[y * row.len()..], row);
        }
        Ok(pixels)
    }
}
