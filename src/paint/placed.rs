//! The scene on the pixel grid. Placing a new frame over the last finds what changed, and so what is damaged.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect};
use rayon::prelude::*;
use vello_cpu::peniko::{BlendMode, Compose, Mix};

use super::area::Area;
use super::brush::{Brush, Picture};
use super::filter::Filtered;
use super::mask::Masked;
use super::surface::Damage;
use super::{Job, depth};
use crate::scene::{Clip, Content, Node, Shape};
use crate::value::Outline;

#[derive(Default)]
pub struct Placed {
    /// The pixels that it may touch, within the window.
    pub bounds: Area,
    /// Whether anything in it changes from one frame to the next, or blends, so that caching it would not pay.
    pub restless: bool,
    /// Changes whenever what it draws does, unless it is restless.
    pub stamp: u64,
    source: Option<(Arc<Node>, Step, Affine)>,
    pub body: Body,
}

#[derive(Default)]
pub enum Body {
    #[default]
    Nothing,
    Shape(Drawing),
    Picture(Box<Picture>),
    Group(Box<Group>),
    Filtered(Box<Filtered>),
    Masked(Box<Masked>),
}

pub struct Drawing {
    pub outline: Arc<Outline>,
    pub ctm: Affine,
    pub fill: Option<Brush>,
    pub even_odd: bool,
    pub stroke: Option<(Arc<BezPath>, Brush)>,
    pub stroke_first: bool,
    pub crisp: bool,
    /// Its bounds, not cut to the window.
    pub whole: Area,
}

impl Drawing {
    /// The areas to fill, in order, each with whether it is the shape's own outline.
    pub fn passes(&self) -> impl Iterator<Item = (&BezPath, &Brush, bool)> {
        let fill = self.fill.as_ref().map(|brush| (&self.outline.path, brush, true));
        let stroke = self.stroke.as_ref().map(|(path, brush)| (&**path, brush, false));
        if self.stroke_first { [stroke, fill] } else { [fill, stroke] }.into_iter().flatten()
    }
}

#[derive(Default)]
pub struct Group {
    pub children: Vec<Placed>,
    /// The children's bounds again, packed, because every band looks through them.
    pub areas: Vec<Area>,
    pub wrapping: Wrapping,
    /// Changes when the wrapping does.
    pub wrapping_stamp: u64,
}

/// What is done to a group's children together.
#[derive(Default, PartialEq)]
pub struct Wrapping {
    pub clips: Vec<(Arc<Outline>, Affine, bool)>,
    /// The opacity and the blend mode of a layer of their own.
    pub layer: Option<(f32, BlendMode)>,
    /// Whether the group moves as a whole, so that nothing in it is worth caching.
    pub moving: bool,
}

/// How much of a node is to be placed. Its effects are peeled off from the outside in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// With its transform, opacity, blending and clip paths.
    Whole,
    Masks,
    Filters,
    Content,
}

/// Where things are being placed.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub window: Area,
    pub damage: &'a Damage,
    pub job: Job<'a>,
}

impl Step {
    /// The next step that has anything to do for this node.
    pub fn next(self, node: &Node) -> Self {
        match (self, &node.effects) {
            (Self::Whole, Some(effects))
                if effects.mask.is_some() || effects.clips.iter().any(|clip| matches!(clip, Clip::Content(_))) =>
            {
                Self::Masks
            }
            (Self::Whole | Self::Masks, Some(effects)) if !effects.filters.is_empty() => Self::Filters,
            _ => Self::Content,
        }
    }
}

impl Placed {
    /// Something that is not kept from frame to frame.
    pub fn passing(bounds: Area, body: Body) -> Self {
        Self { bounds, restless: true, body, ..Self::default() }
    }

    /// Closes something passing, so that the band's caches see it as one thing.
    pub fn settled(self, restless: bool, job: Job) -> Self {
        let wrapping = Wrapping { moving: true, ..Wrapping::default() };
        let (bounds, stamp) = (self.bounds, job.stamp());
        let body = Body::Group(Group::of(vec![self], wrapping));
        Self { bounds, restless, stamp, source: None, body }
    }

    /// `outer` is the CTM of the node's parent for [`Step::Whole`], and the node's own after that.
    pub fn place(&mut self, node: &Arc<Node>, step: Step, outer: Affine, site: Site) {
        if self
            .source
            .as_ref()
            .is_some_and(|earlier| Arc::ptr_eq(&earlier.0, node) && (earlier.1, earlier.2) == (step, outer))
        {
            return;
        }
        let earlier = self.source.replace((node.clone(), step, outer));
        let (ctm, opacity) = if step == Step::Whole { (outer * node.transform, node.opacity) } else { (outer, 1.0) };
        let summary = if step == Step::Content { node.content.summary() } else { node.summary };
        let (before, was_restless) = (self.bounds, self.restless);
        self.restless = summary.stirring || summary.blends;
        let bounds = match step {
            Step::Whole | Step::Content => site.bounds(summary.bounds, outer, summary.bleed),
            Step::Masks | Step::Filters => site.window,
        };
        let plain = step == Step::Content || step == Step::Whole && node.effects.is_none();
        let same_leaf = || {
            earlier.as_ref().is_some_and(|(old, old_step, old_outer)| {
                old.content.is(&node.content)
                    && (*old_step, *old_outer) == (step, outer)
                    && (step != Step::Whole
                        || old.effects.is_none() && (old.transform, old.opacity) == (node.transform, opacity))
            })
        };
        let changed = match &node.content {
            _ if bounds.is_empty() || !ctm.determinant().is_normal() || site.job.deadline.has_passed() => {
                self.become_leaf(Area::default(), Body::Nothing)
            }
            _ if step == Step::Masks => self.masks(node, ctm, site),
            _ if step == Step::Filters => self.filters(node, ctm, site),
            // A shape with one paint needs no layer to fade.
            Content::Shape(shape)
                if plain && (opacity == 1.0 || shape.look.fill.is_none() || shape.look.stroke.is_none()) =>
            {
                !same_leaf() && self.shape(shape, ctm, opacity, bounds, site)
            }
            Content::Bitmap(..) | Content::Foreign(_) if plain && opacity == 1.0 => {
                let picture = || Picture::of(&node.content, ctm, bounds, site.job).map(Box::new);
                !same_leaf() && self.become_leaf(bounds, picture().map_or(Body::Nothing, Body::Picture))
            }
            _ => self.group(node, step, ctm, site),
        };
        // A group that is open to the band's caches is damaged only where its children are.
        let is_open = matches!(&self.body, Body::Group(group) if group.wrapping.is_open());
        if changed || !is_open && (was_restless != self.restless || before != self.bounds) {
            site.damage.mark(before);
            site.damage.mark(self.bounds);
        }
        if !self.restless {
            self.stamp = site.job.stamp();
        }
    }

    fn become_leaf(&mut self, bounds: Area, body: Body) -> bool {
        (self.bounds, self.body) = (bounds, body);
        true
    }

    fn shape(&mut self, shape: &Shape, ctm: Affine, opacity: f32, bounds: Area, site: Site) -> bool {
        let (look, job) = (&shape.look, site.job);
        let brush = |paint| Brush::of(paint, opacity, ctm, job);
        let drawing = Drawing {
            outline: shape.outline.clone(),
            ctm,
            fill: look.fill.as_ref().and_then(brush),
            even_odd: look.even_odd,
            stroke: look
                .stroke
                .as_ref()
                .and_then(brush)
                .and_then(|brush| Some((shape.stroke_area(ctm, job.pixel)?, brush))),
            stroke_first: look.stroke_first,
            crisp: look.crisp,
            whole: Site { window: Area::EVERYWHERE, ..site }.bounds(shape.summary.bounds, ctm, shape.summary.bleed),
        };
        self.become_leaf(bounds, Body::Shape(drawing))
    }

    fn filters(&mut self, node: &Arc<Node>, ctm: Affine, site: Site) -> bool {
        let (mut filtered, fresh) = match std::mem::take(&mut self.body) {
            Body::Filtered(filtered) => (filtered, false),
            _ => (Box::default(), true),
        };
        let (bounds, changed) = filtered.update(node, ctm, site);
        self.become_leaf(bounds, Body::Filtered(filtered)) && (changed || fresh)
    }

    fn masks(&mut self, node: &Arc<Node>, ctm: Affine, site: Site) -> bool {
        let (mut masked, fresh) = match std::mem::take(&mut self.body) {
            Body::Masked(masked) => (masked, false),
            _ => (Box::default(), true),
        };
        let bounds = masked.update(node, ctm, site);
        self.become_leaf(bounds, Body::Masked(masked)) && fresh
    }

    /// Returns whether the group changed as a whole. Its children mark their own damage.
    #[inline(never)]
    fn group(&mut self, node: &Arc<Node>, step: Step, ctm: Affine, site: Site) -> bool {
        crate::stack::descend(|| {
            let (mut group, fresh) = match std::mem::take(&mut self.body) {
                Body::Group(group) => (group, false),
                _ => (Box::default(), true),
            };
            let next = if step == Step::Whole { step.next(node) } else { Step::Content };
            match &node.content {
                Content::Group(content) if next == Step::Content => {
                    group.place(&content.children, Step::Whole, ctm, node.summary.weight, site)
                }
                Content::Text(text) if next == Step::Content => {
                    group.place(std::slice::from_ref(text.node()), Step::Whole, ctm, 0, site)
                }
                Content::Boxed(boxed) if next == Step::Content => {
                    group.place(boxed.inner.as_slice(), Step::Whole, ctm, 0, site)
                }
                Content::Spatial(spatial) if next == Step::Content => depth::arrange(&mut group, spatial, ctm, site),
                _ => group.place(std::slice::from_ref(node), next, ctm, 0, site),
            }
            group.areas.clear();
            group.areas.extend(group.children.iter().map(|child| child.bounds));
            let inside = group.areas.iter().copied().fold(Area::default(), Area::union);
            let mut wrapping = if step == Step::Whole { Wrapping::of(node, ctm) } else { Wrapping::default() };
            wrapping.clips.retain(|(outline, placed, _)| !covers(outline, *placed, inside));
            let clipped = |bounds: Area, (outline, placed, _): &(Arc<Outline>, Affine, bool)| {
                bounds.intersect(Area::around(placed.transform_rect_bbox(outline.bbox())))
            };
            self.bounds = wrapping.clips.iter().fold(inside, clipped);
            let changed = fresh || wrapping != group.wrapping;
            if changed {
                (group.wrapping, group.wrapping_stamp) = (wrapping, site.job.stamp());
            }
            self.body = Body::Group(group);
            changed
        })
    }
}

impl Group {
    pub fn of(children: Vec<Placed>, wrapping: Wrapping) -> Box<Self> {
        Box::new(Self {
            areas: children.iter().map(|child| child.bounds).collect(),
            children,
            wrapping,
            wrapping_stamp: 0,
        })
    }

    /// The children that touch an area.
    pub fn touching(&self, area: Area) -> impl Iterator<Item = &Placed> {
        self.children.iter().zip(&self.areas).filter(move |(_, bounds)| bounds.overlaps(area)).map(|(child, _)| child)
    }

    pub fn place(&mut self, nodes: &[Arc<Node>], step: Step, ctm: Affine, weight: u32, site: Site) {
        // Children come and go as `display` changes. Those before and after the change keep their places.
        if nodes.len() != self.children.len() {
            let same = |(child, node): &(&Placed, &Arc<Node>)| {
                child.source.as_ref().is_some_and(|(old, ..)| Arc::ptr_eq(old, node))
            };
            let tail = self.children.iter().rev().zip(nodes.iter().rev()).take_while(same).count();
            let kept = nodes.len().min(self.children.len()) - tail;
            let added = std::iter::repeat_with(Placed::default).take(nodes.len() - tail - kept);
            let end = self.children.len() - tail;
            self.children.splice(kept..end, added).for_each(|gone| site.damage.mark(gone.bounds));
        }
        let place = |(child, node): (&mut Placed, &Arc<Node>)| child.place(node, step, ctm, site);
        let stirring = || nodes.iter().filter(|node| node.summary.stirring).count() > 2;
        if site.job.parallel && weight > 512 && stirring() {
            self.children.par_iter_mut().zip(nodes).for_each(place);
        } else {
            // Reading ahead lets the waits for a crowd's memory overlap.
            for (child, node) in self.children.iter().zip(nodes).filter(|(_, node)| node.moving) {
                if let (Some((old, ..)), Content::Shape(shape)) = (&child.source, &node.content) {
                    std::hint::black_box((Arc::strong_count(old), old.opacity, child.stamp));
                    std::hint::black_box((
                        Arc::strong_count(&shape.outline),
                        shape.look.fill.is_some(),
                        shape.summary.bleed,
                    ));
                }
            }
            self.children.iter_mut().zip(nodes).for_each(place);
        }
    }

    /// Replaces the children with some that are not kept from frame to frame.
    pub fn replace(&mut self, children: Vec<Placed>, site: Site) {
        self.children.iter().chain(&children).for_each(|child| site.damage.mark(child.bounds));
        self.children = children;
    }
}

impl Wrapping {
    pub fn of(node: &Node, ctm: Affine) -> Self {
        let path = |clip: &Clip| match clip {
            Clip::Path { outline, transform, even_odd } => Some((outline.clone(), ctm * *transform, *even_odd)),
            Clip::Content(_) => None,
        };
        let effects = node.effects.as_deref();
        let blend = effects.and_then(|effects| effects.blend);
        let isolated = node.opacity < 1.0 || blend.is_some() || effects.is_some() && node.content.summary().blends;
        Self {
            clips: effects.into_iter().flat_map(|effects| &effects.clips).filter_map(path).collect(),
            layer: isolated.then(|| (node.opacity, blend_mode(blend.unwrap_or_default()))),
            moving: node.moving,
        }
    }

    /// Whether the children are drawn one by one onto what is behind them, and may be cached apart.
    pub fn is_open(&self) -> bool {
        self.layer.is_none() && !self.moving
    }
}

impl Site<'_> {
    pub fn bounds(self, bounds: Option<Rect>, ctm: Affine, bleed: f32) -> Area {
        let margin = f64::from(bleed) * self.job.pixel;
        bounds.map_or(Area::default(), |bounds| {
            Area::around(ctm.transform_rect_bbox(bounds).inflate(margin, margin)).intersect(self.window)
        })
    }
}

/// Whether a clip is an upright rectangle that cuts nothing from an area.
fn covers(outline: &Outline, ctm: Affine, area: Area) -> bool {
    let [_, b, c, ..] = ctm.as_coeffs();
    b == 0.0
        && c == 0.0
        && outline.is_rect()
        && ctm.transform_rect_bbox(outline.bbox()).inflate(1e-6, 1e-6).contains_rect(area.rect())
}

fn blend_mode(keyword: &str) -> BlendMode {
    let mix = match keyword {
        "plus-lighter" => return BlendMode::new(Mix::Normal, Compose::Plus),
        "multiply" => Mix::Multiply,
        "screen" => Mix::Screen,
        "overlay" => Mix::Overlay,
        "darken" => Mix::Darken,
        "lighten" => Mix::Lighten,
        "color-dodge" => Mix::ColorDodge,
        "color-burn" => Mix::ColorBurn,
        "hard-light" => Mix::HardLight,
        "soft-light" => Mix::SoftLight,
        "difference" => Mix::Difference,
        "exclusion" => Mix::Exclusion,
        "hue" => Mix::Hue,
        "saturation" => Mix::Saturation,
        "color" => Mix::Color,
        "luminosity" => Mix::Luminosity,
        _ => Mix::Normal,
    };
    BlendMode::new(mix, Compose::SrcOver)
}
