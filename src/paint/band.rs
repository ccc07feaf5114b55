//! One band of rows. Where something moves in it, the still things under and between are cached as
//! pixels.

use std::ops::Range;

use super::area::Area;
use super::canvas::{Canvas, is_far_narrower};
use super::damage::in_whole_steps;
use super::display_list::{DisplayItem, GroupItem, ItemKind};
use super::draw::draw_pass;
use super::gathered::Precision;
use super::strips::KeptStrips;
use crate::base::{prefetch, stack};
use crate::css::value::CssColor;

/// Still things are cached from this many on. Those at the bottom are only copied, but those above
/// moving ones must be composited.
const MIN_BOTTOM_LEAVES: usize = 2;
const MIN_UPPER_LEAVES: usize = 48;

/// Flat shapes with no more segments than this in all are drawn sooner than a layer of them is copied.
const MAX_REDRAWN_SEGMENTS: usize = 48;

const MAX_STILL_LAYERS: usize = 3;

/// This many small shapes in a row are worth interrupting vello_cpu for.
const MIN_BATCH: usize = 24;

#[derive(Default)]
pub struct Band {
    /// Bottom first. There are at most [`MAX_STILL_LAYERS`].
    still_layers: Vec<StillLayer>,
    kept_strips: KeptStrips,
    /// The precision of the last drawing. It is a guess at the next, which saves drawing a part in
    /// vain.
    precision: Precision,
    /// Whether the last drawing was asked for only a narrow part. It is a guess at the next too.
    was_narrow: bool,
    /// Whether the last drawing went elsewhere, so that the surface's pixels are out of date.
    is_off_surface: bool,
}

/// The cached pixels of items that do not move. The layer is drawn again whole when its `members`
/// differ, and where still items are damaged when its `versions` do.
#[derive(Default)]
struct StillLayer {
    /// The identities of its items, the versions of the clips around those, and then whether it has
    /// the background in it.
    members: Vec<u64>,
    /// The versions of the layer's items.
    versions: Vec<u64>,
    precision: Precision,
    pixels: Vec<u8>,
}

/// What a band is to show.
pub struct BandJob<'a> {
    pub root: &'a DisplayItem,
    pub area: Area,
    /// From the left.
    pub damaged: Vec<Area>,
    /// The part of the damage that is in still items.
    pub still_damaged: Area,
    pub background: CssColor,
}

enum DrawCommand<'a> {
    PushClips(&'a GroupItem),
    PopClips(&'a GroupItem),
    Draw(&'a DisplayItem),
    /// A volatile one.
    DrawSmallShape(&'a DisplayItem),
}

/// All that touches a band, in order. Groups that hold both still and moving things are taken
/// apart.
struct CommandList<'a> {
    area: Area,
    commands: Vec<DrawCommand<'a>>,
}

impl Band {
    pub fn is_off_surface(&self) -> bool {
        self.is_off_surface
    }

    /// Whether this drawing and the next are likely to have no use for the pixels before them.
    pub fn is_often_drawn_whole(&self, job: &BandJob) -> bool {
        !self.was_narrow && !self.is_narrow(job)
    }

    /// Brings the pixels of the band's `area` up to date. Returns the parts that it drew, which are
    /// the damaged ones unless others might have changed by rounding.
    pub fn paint(&mut self, job: &BandJob, pixels: &mut [u8]) -> Vec<Area> {
        let drawn = self.paint_on(job, pixels);
        self.is_off_surface = false;
        drawn
    }

    /// Draws all of the band on other pixels than the surface's.
    pub fn paint_off_surface(&mut self, job: &BandJob, pixels: &mut [u8]) -> Vec<Area> {
        self.is_off_surface = true;
        self.paint_on(job, pixels)
    }

    fn is_narrow(&self, job: &BandJob) -> bool {
        let columns = job.damaged.iter().map(|span| span.width()).sum();
        is_far_narrower(Area::sized(columns, 1), job.area)
            && self.precision == Precision::ExactInAnyPart
    }

    fn paint_on(&mut self, job: &BandJob, pixels: &mut [u8]) -> Vec<Area> {
        let BandJob {
            area, background, ..
        } = *job;
        let mut list = CommandList {
            area,
            commands: Vec::new(),
        };
        list.add(job.root);

        let runs = list.still_runs();
        let has_same_layers = self.update_still_layers(&list, &runs, job.still_damaged, background);
        let keeps_rest = has_same_layers && !self.is_off_surface;
        self.was_narrow = self.is_narrow(job);

        self.kept_strips.begin_painting();
        let mut canvas = Canvas {
            kept_strips: Some(&mut self.kept_strips),
            ..Canvas::whole(area, pixels)
        };

        if keeps_rest && self.was_narrow {
            canvas.draw_only(&job.damaged);
            self.precision =
                list.draw_with_layers(&runs, &self.still_layers, background, &mut canvas);
            if self.precision == Precision::ExactInAnyPart {
                return job.damaged.clone();
            }
        }

        // Columns that hold all that is drawn give the same pixels as the whole band would.
        let damaged = job.damaged.iter().copied();
        let touched = damaged.fold(list.bounds_outside(&runs), Area::union);
        let touched = in_whole_steps(touched, area);

        let is_narrow = keeps_rest && is_far_narrower(touched, area);
        let drawn = if is_narrow { touched } else { area };
        canvas.draw_only(&[drawn]);
        self.precision = list.draw_with_layers(&runs, &self.still_layers, background, &mut canvas);
        vec![drawn]
    }

    /// Returns whether they are all as they were outside the damage.
    fn update_still_layers(
        &mut self,
        list: &CommandList,
        runs: &[Range<usize>],
        still_damaged: Area,
        background: CssColor,
    ) -> bool {
        let mut is_unchanged = self.still_layers.len() == runs.len();
        self.still_layers
            .resize_with(runs.len(), StillLayer::default);

        for (run, layer) in runs.iter().zip(&mut self.still_layers) {
            let background = (run.start == 0).then_some(background);
            let drawn = layer.update(list, run.clone(), still_damaged, background);
            is_unchanged &= drawn != Some(list.area);
        }
        is_unchanged
    }
}

impl StillLayer {
    /// Returns the part that was drawn again, if any.
    fn update(
        &mut self,
        list: &CommandList,
        run: Range<usize>,
        damaged: Area,
        background: Option<CssColor>,
    ) -> Option<Area> {
        let mut members = Vec::new();
        let mut versions = Vec::new();
        for (index, command) in list.commands[..run.end].iter().enumerate() {
            match command {
                DrawCommand::PushClips(group) | DrawCommand::PopClips(group) => {
                    members.push(group.compositing_version)
                }
                DrawCommand::Draw(item) if index >= run.start => {
                    members.push(item.identity);
                    versions.push(item.version);
                }
                DrawCommand::Draw(_) | DrawCommand::DrawSmallShape(_) => {}
            }
        }
        members.push(background.is_some().into());

        let has_same_members = members == self.members;
        let has_same_versions = versions == self.versions;
        self.members = members;
        self.versions = versions;

        // An item that reaches into other bands may have changed only there.
        if has_same_members && (has_same_versions || damaged.is_empty()) {
            return None;
        }

        self.pixels.resize(list.area.bytes(), 0);
        let mut canvas = Canvas::whole(list.area, &mut self.pixels);
        let background = background.or(Some(CssColor::TRANSPARENT));
        if has_same_members
            && is_far_narrower(damaged, list.area)
            && self.precision == Precision::ExactInAnyPart
        {
            canvas.draw_only(&[damaged]);
            if list.draw(run.clone(), background, &mut canvas) == Precision::ExactInAnyPart {
                return Some(damaged);
            }
            canvas.draw_only(&[list.area]);
        }

        self.precision = list.draw(run, background, &mut canvas);
        Some(list.area)
    }
}

impl<'a> DrawCommand<'a> {
    fn is_volatile(&self) -> bool {
        match self {
            Self::PushClips(_) | Self::PopClips(_) => false,
            Self::Draw(item) => item.is_volatile,
            Self::DrawSmallShape(_) => true,
        }
    }

    fn small_shape(&self) -> Option<&'a DisplayItem> {
        match self {
            Self::DrawSmallShape(item) => Some(item),
            _ => None,
        }
    }
}

impl<'a> CommandList<'a> {
    fn add(&mut self, item: &'a DisplayItem) {
        if !item.bounds.overlaps(self.area) {
            return;
        }
        let group = match &item.kind {
            ItemKind::Group(group) if item.is_volatile && group.compositing.is_divisible() => group,
            _ if item.is_volatile && item.as_small_shape().is_some() => {
                prefetch::value(item);
                return self.commands.push(DrawCommand::DrawSmallShape(item));
            }
            _ => return self.commands.push(DrawCommand::Draw(item)),
        };

        let has_clips = !group.compositing.clips.is_empty();
        if has_clips {
            self.commands.push(DrawCommand::PushClips(group));
        }
        stack::descend(|| {
            for child in group.children_touching(self.area) {
                self.add(child);
            }
        });
        if has_clips {
            self.commands.push(DrawCommand::PopClips(group));
        }
    }

    /// The bounds of all that may round otherwise in other columns, and is not drawn from cached layers.
    fn bounds_outside(&self, runs: &[Range<usize>]) -> Area {
        let mut bounds = Area::default();
        for (index, command) in self.commands.iter().enumerate() {
            let item = match command {
                DrawCommand::Draw(item)
                    if !is_quick_to_draw(std::slice::from_ref(command), self.area) =>
                {
                    item
                }
                DrawCommand::DrawSmallShape(item) => item,
                _ => continue,
            };
            if !runs.iter().any(|run| run.contains(&index)) {
                bounds = bounds.union(item.bounds);
            }
        }
        bounds
    }

    /// The stretches of commands to draw from cached layers. There are none unless something in the
    /// band is volatile.
    fn still_runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        let mut layers = 0;
        let mut start = 0;
        for run in self.commands.split(DrawCommand::is_volatile) {
            if layers == MAX_STILL_LAYERS || run.len() == self.commands.len() {
                break;
            }

            let mut missing = if start == 0 {
                MIN_BOTTOM_LEAVES
            } else {
                MIN_UPPER_LEAVES
            };
            for command in run {
                if let DrawCommand::Draw(item) = command {
                    missing -= count_leaves(item, self.area, missing);
                }
            }
            if missing == 0 {
                layers += 1;
                if start > 0 || !is_quick_to_draw(run, self.area) {
                    runs.push(start..start + run.len());
                }
            }
            start += run.len() + 1;
        }
        runs
    }

    /// Draws all the commands, with a layer in place of each of the `runs`.
    fn draw_with_layers(
        &self,
        runs: &[Range<usize>],
        layers: &[StillLayer],
        background: CssColor,
        canvas: &mut Canvas,
    ) -> Precision {
        // Until something has been drawn on the background, the pixels are the last frame's.
        let mut background = Some(background);
        let mut precision = Precision::ExactInAnyPart;

        let mut drawn = 0;
        for (run, layer) in runs.iter().zip(layers) {
            if drawn < run.start {
                precision = precision.max(self.draw(drawn..run.start, background.take(), canvas));
            }
            drawn = run.end;

            match background.take() {
                Some(_) => canvas.copy(&layer.pixels),
                None => canvas.composite(&layer.pixels),
            }
        }

        if drawn < self.commands.len() || background.is_some() {
            precision = precision.max(self.draw(drawn..self.commands.len(), background, canvas));
        }
        precision
    }

    /// Draws some of the commands, inside the clips that those before them pushed.
    fn draw(
        &self,
        range: Range<usize>,
        background: Option<CssColor>,
        canvas: &mut Canvas,
    ) -> Precision {
        let mut enclosing = Vec::new();
        for command in &self.commands[..range.start] {
            match command {
                DrawCommand::PushClips(group) => enclosing.push(*group),
                DrawCommand::PopClips(_) => _ = enclosing.pop(),
                DrawCommand::Draw(_) | DrawCommand::DrawSmallShape(_) => {}
            }
        }

        draw_pass(canvas, background, |pass| {
            for group in enclosing {
                pass.push(&group.compositing);
            }
            let commands = &self.commands[range];
            for run in
                commands.chunk_by(|a, b| a.small_shape().is_some() && b.small_shape().is_some())
            {
                if run.len() >= MIN_BATCH {
                    pass.draw_batch(run.iter().filter_map(DrawCommand::small_shape));
                    continue;
                }

                for command in run {
                    match command {
                        DrawCommand::PushClips(group) => pass.push(&group.compositing),
                        DrawCommand::PopClips(group) => pass.pop(&group.compositing),
                        DrawCommand::Draw(item) | DrawCommand::DrawSmallShape(item) => {
                            pass.draw(item)
                        }
                    }
                }
            }
        })
    }
}

/// Whether some commands draw only a few flat shapes in an area, as a background does.
fn is_quick_to_draw(commands: &[DrawCommand], area: Area) -> bool {
    let mut allowed = MAX_REDRAWN_SEGMENTS;
    commands.iter().all(|command| match command {
        DrawCommand::Draw(item) => fits_as_flat_shapes(item, area, &mut allowed),
        _ => false,
    })
}

/// A group counts as a segment, which bounds the depth.
fn fits_as_flat_shapes(item: &DisplayItem, area: Area, allowed: &mut usize) -> bool {
    let mut spend = |segments: usize| {
        allowed
            .checked_sub(segments)
            .map(|rest| *allowed = rest)
            .is_some()
    };
    match &item.kind {
        ItemKind::Shape(shape) => shape.is_flat() && spend(shape.outline.path.elements().len()),
        ItemKind::Group(group) if group.compositing.is_plain() && spend(1) => group
            .children_touching(area)
            .all(|child| fits_as_flat_shapes(child, area, allowed)),
        _ => false,
    }
}

/// How many leaves touch an area, counting no further than `most`.
fn count_leaves(item: &DisplayItem, area: Area, most: usize) -> usize {
    let ItemKind::Group(group) = &item.kind else {
        return most.min(1);
    };

    let mut count = 0;
    for child in group.children_touching(area) {
        if count == most {
            break;
        }
        count += stack::descend(|| count_leaves(child, area, most - count));
    }
    count
}
