//! One band of rows. Where something moves in it, the still things under and between are cached as pixels.

use std::ops::Range;

use super::area::Area;
use super::draw::{Pen, pass};
use super::placed::{Body, Group, Placed};
use super::speck;
use crate::pixels::composite;
use crate::value::Color;

/// Still things above moving ones are cached only when there are this many, because their layer must be composited.
const WORTH_A_LAYER: usize = 48;
/// With the picture itself, a surface holds at most one more than this many copies of its pixels.
const MOST_LAYERS: usize = 3;
/// This many specks in a row repay ending one pass of vello_cpu and starting another.
const CROWD: usize = 24;

#[derive(Default)]
pub struct Band {
    layers: Vec<Layer>,
}

#[derive(Default)]
struct Layer {
    /// The stamps of what it shows.
    signature: Vec<u64>,
    pixels: Vec<u8>,
}

enum Step<'a> {
    Open(&'a Group),
    Close(&'a Group),
    Draw(&'a Placed),
}

/// Lists what touches the band, opening the groups that hold both still and moving things.
fn steps<'a>(placed: &'a Placed, area: Area, out: &mut Vec<Step<'a>>) {
    crate::stack::descend(|| match &placed.body {
        _ if !placed.bounds.overlaps(area) => {}
        Body::Group(group) if placed.restless && group.wrapping.is_open() => {
            let clipped = !group.wrapping.clips.is_empty();
            out.extend(clipped.then_some(Step::Open(group)));
            group.touching(area).for_each(|child| steps(child, area, out));
            out.extend(clipped.then_some(Step::Close(group)));
        }
        _ => out.push(Step::Draw(placed)),
    })
}

/// Counts the leaves that touch the band, as far as `enough`.
fn count(placed: &Placed, area: Area, total: &mut usize, enough: usize) {
    crate::stack::descend(|| match &placed.body {
        _ if *total >= enough || !placed.bounds.overlaps(area) => {}
        Body::Group(group) => group.touching(area).for_each(|child| count(child, area, total, enough)),
        _ => *total += 1,
    })
}

fn is_restless(step: &Step) -> bool {
    matches!(step, Step::Draw(placed) if placed.restless)
}

/// Draws some of the steps, inside the clips that those before them opened.
fn play(pen: &mut Pen, steps: &[Step], range: Range<usize>) {
    let mut open = Vec::new();
    for step in &steps[..range.start] {
        match step {
            Step::Open(group) => open.push(*group),
            Step::Close(_) => drop(open.pop()),
            Step::Draw(_) => {}
        }
    }
    open.iter().for_each(|group| pen.open(&group.wrapping));
    for step in &steps[range] {
        match step {
            Step::Open(group) => pen.open(&group.wrapping),
            Step::Close(group) => pen.close(&group.wrapping),
            Step::Draw(placed) => pen.draw(placed),
        }
    }
}

/// Draws some of the steps, giving each crowd of moving specks to their own painter.
fn draw(steps: &[Step], range: Range<usize>, area: Area, mut clear: Option<Color>, pixels: &mut [u8]) {
    let is_speck = |step: &Step| matches!(step, Step::Draw(placed) if placed.restless && speck::is_speck(placed));
    let (mut start, mut next, mut clips) = (0, range.start, 0);
    for run in steps[..range.end].split_inclusive(|step| !is_speck(step)) {
        let crowd = start..start + run.len() - usize::from(!run.last().is_some_and(is_speck));
        if crowd.len() >= CROWD && clips == 0 && start >= next {
            if next < start || clear.is_some() {
                pass(area, clear.take(), pixels, |pen| play(pen, steps, next..start));
            }
            next = crowd.end;
            for some in steps[crowd].chunks(CROWD) {
                let specks =
                    some.iter().filter_map(|step| if let Step::Draw(placed) = step { Some(*placed) } else { None });
                specks.clone().for_each(speck::prefetch);
                specks.for_each(|placed| speck::draw(placed, area, pixels));
            }
        }
        clips += i32::from(matches!(run.last(), Some(Step::Open(_))))
            - i32::from(matches!(run.last(), Some(Step::Close(_))));
        start += run.len();
    }
    if next < range.end || clear.is_some() {
        pass(area, clear, pixels, |pen| play(pen, steps, next..range.end));
    }
}

impl Band {
    pub fn paint(&mut self, root: &Placed, area: Area, background: Color, pixels: &mut [u8]) {
        let mut list = Vec::new();
        steps(root, area, &mut list);
        let runs = still_runs(&list, area);
        self.layers.resize_with(runs.len(), Layer::default);
        let mut next = 0;
        // Until something has been drawn, the pixels are the last frame's.
        let mut clear = Some(background);
        for (run, layer) in runs.into_iter().zip(&mut self.layers) {
            if next < run.start {
                draw(&list, next..run.start, area, clear.take(), pixels);
            }
            let stamps = list[..run.end].iter().enumerate().filter_map(|(index, step)| match step {
                Step::Open(group) | Step::Close(group) => Some(group.wrapping_stamp),
                Step::Draw(placed) => (index >= run.start).then_some(placed.stamp),
            });
            let signature: Vec<u64> = stamps.chain([u64::from(clear.is_some())]).collect();
            if signature != layer.signature {
                layer.pixels.resize(pixels.len(), 0);
                pass(area, clear.or(Some(Color::TRANSPARENT)), &mut layer.pixels, |pen| play(pen, &list, run.clone()));
                layer.signature = signature;
            }
            match clear.take() {
                Some(_) => pixels.copy_from_slice(&layer.pixels),
                None => composite(pixels, &layer.pixels),
            }
            next = run.end;
        }
        if next < list.len() || clear.is_some() {
            draw(&list, next..list.len(), area, clear, pixels);
        }
    }
}

/// The stretches of steps to draw from cached layers. There are none unless something in the band is restless.
fn still_runs(steps: &[Step], area: Area) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for run in steps.split(is_restless).filter(|run| run.len() < steps.len()) {
        let (mut total, enough) = (0, if start == 0 { 2 } else { WORTH_A_LAYER });
        for step in run {
            if let Step::Draw(placed) = step {
                count(placed, area, &mut total, enough);
            }
        }
        if total >= enough && runs.len() < MOST_LAYERS {
            runs.push(start..start + run.len());
        }
        start += run.len() + 1;
    }
    runs
}
