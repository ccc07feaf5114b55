//! What the animated formats share: equal frames merge into one still, and only the part that changes is stored.

use std::sync::Arc;

use super::{Rig, Sequence};
use crate::Frame;
use crate::error::Result;

/// A picture that stays for a while.
pub struct Still<P> {
    pub pixels: Arc<Vec<P>>,
    /// The picture before it, and the one after it, which for the last is the first.
    pub before: Option<Arc<Vec<P>>>,
    pub after: Arc<Vec<P>>,
    pub delay: u16,
}

/// How a format counts time.
#[derive(Clone, Copy)]
pub struct Clock {
    pub units_per_second: f64,
    /// Browsers stretch a shorter delay to a tenth of a second, so a frame that would have one is dropped.
    pub shortest: u64,
}

pub fn each_still<P: PartialEq + Send + Sync>(
    (rig, sequence): (&Rig, &Sequence),
    clock: Clock,
    convert: impl Fn(Frame) -> Vec<P> + Sync,
    progress: &dyn Fn(),
    mut sink: impl FnMut(Still<P>) -> Result<()>,
) -> Result<()> {
    let mut before = None;
    let mut emit = |pixels: Arc<Vec<P>>, after: &Arc<Vec<P>>, mut delay: u64| {
        // A delay too long for the format is made of several.
        while delay > 0 {
            let part = if delay > u64::from(u16::MAX) { 60_000 } else { delay };
            delay -= part;
            let after = if delay > 0 { &pixels } else { after }.clone();
            sink(Still { pixels: pixels.clone(), before: before.replace(pixels.clone()), after, delay: part as u16 })?;
        }
        Ok(())
    };
    let end = sequence.shown_at(sequence.numbers.end, clock.units_per_second).max(clock.shortest);
    let (mut first, mut showing) = (None, None);
    rig.in_order(sequence, convert, |number, pixels| {
        progress();
        let now = sequence.shown_at(number, clock.units_per_second);
        first.get_or_insert_with(|| pixels.clone());
        let (current, since) = showing.get_or_insert_with(|| (pixels.clone(), now));
        if now >= *since + clock.shortest
            && now + clock.shortest <= end
            && !Arc::ptr_eq(current, &pixels)
            && *current != pixels
        {
            emit(std::mem::replace(current, pixels.clone()), &pixels, now - std::mem::replace(since, now))?;
        }
        Ok(())
    })?;
    showing.zip(first).map_or(Ok(()), |((last, since), first)| emit(last, &first, end - since))
}

/// A rectangle of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Region {
    pub const CORNER: Self = Self { x: 0, y: 0, width: 1, height: 1 };

    pub fn whole(width: usize, pixels: usize) -> Self {
        Self { x: 0, y: 0, width, height: pixels / width }
    }

    /// The smallest region that holds every pair of pixels that `counts`. Pairs of equal pixels never do.
    pub fn around<P: PartialEq>(a: &[P], b: &[P], width: usize, counts: impl Fn(&P, &P) -> bool) -> Option<Self> {
        let rows = a.chunks(width).zip(b.chunks(width)).enumerate().filter(|(_, (a, b))| a != b);
        let spans = rows.filter_map(|(y, (a, b))| {
            let (x, last) =
                (a.iter().zip(b).position(|(a, b)| counts(a, b))?, a.iter().zip(b).rposition(|(a, b)| counts(a, b))?);
            Some(Self { x, y, width: last + 1 - x, height: 1 })
        });
        spans.reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        let (right, bottom) =
            ((self.x + self.width).max(other.x + other.width), (self.y + self.height).max(other.y + other.height));
        Self { x, y, width: right - x, height: bottom - y }
    }

    /// The indices of its pixels in a frame of some width.
    pub fn indices(self, width: usize) -> impl Iterator<Item = usize> + Clone {
        (self.y..self.y + self.height).flat_map(move |y| y * width + self.x..y * width + self.x + self.width)
    }
}
