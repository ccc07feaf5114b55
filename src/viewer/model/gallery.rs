//! The grid of thumbnails: which items pass its filter, which is chosen, and which are in sight.

use rustc_hash::FxHashMap;

use super::clock::Clock;
use super::layout::{GRID_MARGIN, GalleryGrid};
use crate::viewer::playlist::PlaylistItem;
use crate::viewer::worker::Thumbnail;

/// So many thumbnails are kept, so that scrolling back shows no blanks.
const MAX_THUMBNAILS: usize = 512;

pub struct Gallery {
    pub heading: String,
    /// `None` until the user starts on one. Every key then types, even `q` and Space.
    pub filter: Option<String>,
    /// The places in the playlist of the items that pass it.
    pub matches: Vec<usize>,
    /// A place in `matches`.
    pub chosen: usize,
    pub scroll: f64,
    pub clock: Clock,
    /// The last picture of each item, by its place in the playlist.
    thumbnails: FxHashMap<usize, Thumbnail>,
}

impl Gallery {
    pub fn new(heading: String, clock: Clock) -> Self {
        Self {
            heading,
            filter: None,
            matches: Vec::new(),
            chosen: 0,
            scroll: 0.0,
            clock,
            thumbnails: FxHashMap::default(),
        }
    }

    pub fn chosen_item(&self) -> Option<usize> {
        self.matches.get(self.chosen).copied()
    }

    /// A name passes if it has every word of the filter. `wanted` is chosen if it passes.
    pub fn apply_filter(
        &mut self,
        playlist: &[PlaylistItem],
        wanted: Option<usize>,
        grid: GalleryGrid,
    ) {
        let filter = self.filter.as_deref().unwrap_or_default().to_lowercase();
        let passes = |index: &usize| {
            let name = playlist[*index].name.to_lowercase();
            filter.split_whitespace().all(|word| name.contains(word))
        };
        self.matches = (0..playlist.len()).filter(passes).collect();

        let place = wanted.and_then(|wanted| self.matches.binary_search(&wanted).ok());
        self.choose(place.unwrap_or(0), grid);
    }

    /// Scrolls no further than it takes to show it.
    pub fn choose(&mut self, place: usize, grid: GalleryGrid) {
        self.chosen = place.min(self.matches.len().saturating_sub(1));

        let cell = grid
            .cell(self.chosen, self.scroll)
            .inflate(0.0, GRID_MARGIN);
        let below = (cell.y1 - grid.body.y1).max(0.0);
        self.scroll_to(self.scroll + below.min(cell.y0 - grid.body.y0), grid);
    }

    pub fn scroll_to(&mut self, scroll: f64, grid: GalleryGrid) {
        let last = grid.height(self.matches.len()) - grid.body.height();
        self.scroll = scroll.min(last).max(0.0).round();
    }

    pub fn thumbnail(&self, index: usize) -> Option<&Thumbnail> {
        self.thumbnails.get(&index)
    }

    /// Keeps some thumbnails. Those that are farthest from the new ones make room.
    pub fn add_thumbnails(&mut self, thumbnails: Vec<(usize, Thumbnail)>) {
        let Some(&(near, _)) = thumbnails.get(thumbnails.len() / 2) else {
            return;
        };

        let mut old: Vec<usize> = self.thumbnails.keys().copied().collect();
        old.sort_unstable_by_key(|index| index.abs_diff(near));
        for index in old.iter().skip(MAX_THUMBNAILS) {
            self.thumbnails.remove(index);
        }
        self.thumbnails.extend(thumbnails);
    }

    /// `places` has the new place in the playlist of each item that is still there.
    pub fn move_thumbnails(&mut self, places: &[Option<usize>]) {
        let earlier = std::mem::take(&mut self.thumbnails).into_iter();
        let moved =
            earlier.filter_map(|(index, thumbnail)| Some(((*places.get(index)?)?, thumbnail)));
        self.thumbnails = moved.collect();
    }

    /// To be called when the playlist changes.
    pub fn forget_thumbnails(&mut self) {
        self.thumbnails.clear();
    }
}
