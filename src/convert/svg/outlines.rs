//! A tree of instances as animated SVG.

use std::collections::BTreeSet;
use std::sync::Arc;

use resvg::tiny_skia::{LineCap, LineJoin};
use rustc_hash::FxHashMap;

use super::smil::{PlayedParts, ValueFormat, numbers, short_number, transform_at_start};
use crate::base::error::Result;
use crate::base::markup::{attribute, data_url, escape, rect_attributes};
use crate::base::syntax::joined;
use crate::base::{limits, stack};
use crate::convert::tracks::{
    EmbeddedImage, FigureKind, FlatPaint, KeyTrack, MatteMode, Pace, PaintArea, Quantity, TrackKey,
    Tracked, Verb,
};
use crate::css::value::{BlendMode, CssColor, FillRule};
use crate::document::{Dom, ElementId, Tag};

/// A stop's offset, red, green, blue and opacity.
const NUMBERS_PER_STOP: usize = 5;

pub struct OutlineWriter<'a> {
    dom: &'a Dom,
    parts: PlayedParts,
    /// The elements that have left the source, and whose ids have not been given to an instance yet.
    unnamed: BTreeSet<ElementId>,
    /// How many ids have been made for the whole document.
    id_count: &'a mut usize,
    /// The id of each image that has been written, by its address. The tree keeps those alive.
    image_ids: FxHashMap<usize, String>,
    /// 1 while the instance that is being written is there, with all its ancestors, and otherwise 0.
    presence: KeyTrack,
}

/// An element that is being put together.
#[derive(Default)]
struct Markup {
    attributes: String,
    content: String,
}

impl Markup {
    fn into_element(self, name: &str) -> String {
        match self.content.is_empty() {
            true => format!("<{name}{}/>", self.attributes),
            false => format!("<{name}{}>{}</{name}>", self.attributes, self.content),
        }
    }

    fn set(&mut self, name: &str, value: impl std::fmt::Display) {
        attribute(&mut self.attributes, name, value);
    }
}

impl<'a> OutlineWriter<'a> {
    pub fn new(
        dom: &'a Dom,
        parts: PlayedParts,
        unnamed: BTreeSet<ElementId>,
        id_count: &'a mut usize,
    ) -> Self {
        Self {
            dom,
            parts,
            unnamed,
            id_count,
            image_ids: FxHashMap::default(),
            presence: KeyTrack::constant(&[1.0], 1.0),
        }
    }

    pub fn write(&mut self, instance: &Tracked) -> Result<String> {
        let mut own = Markup::default();
        let mut name = self.describe(&mut own, instance.element);
        self.place(&mut own, instance);
        let outer_presence = self.presence.clone();
        self.fade(&mut own, &instance.opacity);

        let mut definitions = String::new();
        let mut children = &instance.children[..];
        match (&instance.kind, children) {
            (FigureKind::Shape(verbs), _) => {
                let mut paths = self.paths(instance, verbs, &mut definitions);
                // A lone path takes the place of its group, unless that is a link.
                if let Some(only) = paths.pop_if(|_| name == "g" && instance.children.len() == 1) {
                    name = "path";
                    own.attributes += &only.attributes;
                    own.content += &only.content;
                }
                own.content
                    .extend(paths.into_iter().map(|it| it.into_element("path")));
                children = &[];
            }
            (FigureKind::Image(image), _) => own.content += &self.image(image),
            (FigureKind::Matted(mode), [matte, _]) => {
                definitions = self.matte(&mut own, *mode, matte)?;
                children = &children[1..];
            }
            (FigureKind::Blended(BlendMode::Normal), _) => own.set("style", "isolation:isolate"),
            (FigureKind::Blended(mode), _) => own.set("style", format!("mix-blend-mode:{mode}")),
            _ => {}
        }

        let is_bare = own.attributes.is_empty() && own.content.is_empty();
        for child in children {
            own.content += &stack::descend(|| self.write(child))?;
            limits::CONVERTED_BYTES.check(own.content.len())?;
        }
        self.presence = outer_presence;

        // A group that has nothing of its own is left out.
        let element = match is_bare {
            true => own.content,
            false => own.into_element(name),
        };
        Ok(definitions + &element)
    }

    /// Adds what an element says of itself that is no part of the picture. Returns the tag that it needs.
    fn describe(&mut self, into: &mut Markup, element: Option<ElementId>) -> &'static str {
        let Some(id) = element else {
            return "g";
        };
        let element = &self.dom[id];

        if self.unnamed.remove(&id) {
            if let Some(name) = element.attribute("id") {
                into.set("id", name);
            }
            if element.tag() == Tag::Text {
                let parts = self.dom.subtree(id).map(|part| self.dom[part].text());
                into.set(
                    "aria-label",
                    joined(parts.collect::<String>().split_whitespace(), " "),
                );
            }
            for child in element.children().map(|child| &self.dom[child]) {
                if let name @ ("title" | "desc") = &*child.name {
                    into.content += &format!("<{name}>{}</{name}>", escape(&child.text()));
                }
            }
        }

        match element
            .attribute("href")
            .filter(|url| element.is_anchor() && !is_script_url(url))
        {
            Some(url) => {
                into.set("href", url);
                "a"
            }
            None => "g",
        }
    }

    fn place(&self, into: &mut Markup, instance: &Tracked) {
        if let Some(transform) = transform_at_start(&instance.steps) {
            into.set("transform", transform);
        }
        into.content += &self.parts.animate_transform("transform", &instance.steps);
    }

    /// What only comes and goes does so by `visibility`, and so takes no clicks while it is away. With
    /// `display`, Firefox would show its path as it was, for one frame. Chromium cannot animate to
    /// `inherit`, so the ancestors' comings and goings are written again.
    fn fade(&mut self, into: &mut Markup, opacity: &KeyTrack) {
        let is_switch = |key: &TrackKey| key.pace == Pace::Hold && key.value[0].fract() == 0.0;
        if !opacity.keys.iter().all(is_switch) {
            self.animated(into, "opacity", "1", opacity, &numbers);
        } else if opacity.moves() {
            self.presence = both_on(&self.presence, opacity);
            let keyword = |it: &[f64]| if it[0] > 0.0 { "visible" } else { "hidden" }.to_owned();
            self.animated(into, "visibility", "", &self.presence, &keyword);
        }
    }

    /// Adds an attribute, unless it would have its default, and its animation.
    fn animated(
        &self,
        into: &mut Markup,
        name: &str,
        default: &str,
        track: &KeyTrack,
        format: ValueFormat,
    ) {
        let first = format(track.first());
        if first != default {
            into.set(name, first);
        }
        into.content += &self.parts.animate(name, track, format);
    }

    /// A path for each paint. Gradients go into the definitions.
    fn paths(&mut self, shape: &Tracked, verbs: &[Verb], definitions: &mut String) -> Vec<Markup> {
        let mut paths = Vec::new();
        for paint in &shape.children {
            let FigureKind::Paint(area, kind) = paint.kind else {
                continue;
            };
            let mut path = Markup::default();
            self.animated(&mut path, "d", "", shape.track(Quantity::Outline), &|it| {
                path_data(verbs, it)
            });

            let property = match area {
                PaintArea::Fill(_) => "fill",
                PaintArea::Stroke { .. } => "stroke",
            };
            if kind == FlatPaint::Solid {
                self.animated(
                    &mut path,
                    property,
                    "",
                    paint.track(Quantity::Color),
                    &hex_color,
                );
            } else {
                let id = self.new_id();
                *definitions += &self.gradient(&id, paint, kind);
                path.set(property, format!("url(#{id})"));
            }
            self.animated(
                &mut path,
                &format!("{property}-opacity"),
                "1",
                &paint.opacity,
                &numbers,
            );
            self.area(&mut path, paint, area);
            paths.push(path);
        }
        paths
    }

    fn area(&self, path: &mut Markup, paint: &Tracked, area: PaintArea) {
        let PaintArea::Stroke {
            cap,
            join,
            dash_count,
        } = area
        else {
            if area == PaintArea::Fill(FillRule::EvenOdd) {
                path.set("fill-rule", "evenodd");
                path.set("clip-rule", "evenodd");
            }
            return;
        };

        path.set("fill", "none");
        self.animated(
            path,
            "stroke-width",
            "1",
            paint.track(Quantity::Width),
            &numbers,
        );
        match cap {
            LineCap::Butt => {}
            LineCap::Round => path.set("stroke-linecap", "round"),
            LineCap::Square => path.set("stroke-linecap", "square"),
        }
        match join {
            LineJoin::Round => path.set("stroke-linejoin", "round"),
            LineJoin::Bevel => path.set("stroke-linejoin", "bevel"),
            _ => self.animated(
                path,
                "stroke-miterlimit",
                "4",
                paint.track(Quantity::MiterLimit),
                &numbers,
            ),
        }
        if dash_count > 0 {
            self.animated(
                path,
                "stroke-dasharray",
                "",
                paint.track(Quantity::Dashes),
                &numbers,
            );
            self.animated(
                path,
                "stroke-dashoffset",
                "0",
                paint.track(Quantity::DashOffset),
                &numbers,
            );
        }
    }

    fn gradient(&self, id: &str, paint: &Tracked, kind: FlatPaint) -> String {
        let mut gradient = Markup::default();
        gradient.set("id", id);
        gradient.set("gradientUnits", "userSpaceOnUse");

        let (tag, names, count): (_, &[&str], _) = match kind {
            FlatPaint::Radial(count) => ("radialGradient", &["cx", "cy", "r", "fx", "fy"], count),
            FlatPaint::Linear(count) => ("linearGradient", &["x1", "y1", "x2", "y2"], count),
            FlatPaint::Solid => return String::new(),
        };
        for (place, name) in names.iter().enumerate() {
            let track = paint.track(Quantity::Geometry).map(|all| vec![all[place]]);
            self.animated(&mut gradient, name, "", &track, &numbers);
        }

        let stops = paint.track(Quantity::Stops);
        for start in (0..count).map(|place| NUMBERS_PER_STOP * place) {
            let part =
                |from: usize, to: usize| stops.map(|all| all[start + from..start + to].to_vec());
            let mut stop = Markup::default();
            self.animated(&mut stop, "offset", "0", &part(0, 1), &numbers);
            self.animated(&mut stop, "stop-color", "", &part(1, 4), &hex_color);
            self.animated(&mut stop, "stop-opacity", "1", &part(4, 5), &numbers);
            gradient.content += &stop.into_element("stop");
        }
        gradient.into_element(tag)
    }

    /// Returns the definition that the element refers to.
    fn matte(&mut self, into: &mut Markup, mode: MatteMode, matte: &Tracked) -> Result<String> {
        let id = self.new_id();
        let mut definition = Markup {
            content: self.write(matte)?,
            ..Markup::default()
        };
        definition.set("id", &id);

        // A clip path may have only shapes for children.
        let is_one_path = match &matte.children[..] {
            [only] => only.children.len() == 1 && matches!(only.kind, FigureKind::Shape(_)),
            _ => false,
        };
        if mode == MatteMode::Clip && is_one_path {
            into.set("clip-path", format!("url(#{id})"));
            return Ok(definition.into_element("clipPath"));
        }

        into.set("mask", format!("url(#{id})"));
        definition.set("maskUnits", "userSpaceOnUse");
        definition.attributes += &format!(" {}", rect_attributes(matte.bounds.expand()));
        if mode != MatteMode::Luminance {
            definition.set("mask-type", "alpha");
        }
        Ok(definition.into_element("mask"))
    }

    fn image(&mut self, image: &Arc<EmbeddedImage>) -> String {
        let address = Arc::as_ptr(image).addr();
        if let Some(id) = self.image_ids.get(&address) {
            return format!(r##"<use href="#{id}"/>"##);
        }

        let id = self.new_id();
        let mut markup = Markup::default();
        markup.set("id", &id);
        markup.set("width", image.size.width);
        markup.set("height", image.size.height);
        markup.set("href", data_url(image.mime_type, &image.bytes));
        self.image_ids.insert(address, id);
        markup.into_element("image")
    }

    /// An id that the document does not use.
    fn new_id(&mut self) -> String {
        loop {
            *self.id_count += 1;
            let id = format!("svgplay{}", self.id_count);
            if self.dom.by_id(&id).is_none() {
                return id;
            }
        }
    }
}

/// The product of two tracks that only hold.
fn both_on(a: &KeyTrack, b: &KeyTrack) -> KeyTrack {
    let value_at = |track: &KeyTrack, seconds: f64| {
        let begun = track.keys.partition_point(|key| key.seconds <= seconds);
        track.keys[begun.saturating_sub(1)].value[0]
    };
    let mut keys = [&a.keys[..], &b.keys[..]].concat();
    keys.sort_by(|first, second| first.seconds.total_cmp(&second.seconds));

    for key in &mut keys {
        key.value = [value_at(a, key.seconds) * value_at(b, key.seconds)].into();
    }
    KeyTrack::new(keys, 1.0)
}

/// Browsers pass over white space and control characters in a scheme.
pub fn is_script_url(url: &str) -> bool {
    let letters = url.chars().filter(|c| *c > ' ').take("javascript:".len());
    letters
        .collect::<String>()
        .eq_ignore_ascii_case("javascript:")
}

fn path_data(verbs: &[Verb], coordinates: &[f64]) -> String {
    let mut data = String::new();
    let mut coordinates = coordinates.iter();
    let mut last = Verb::Close;

    for &verb in verbs {
        // A command goes on until another is named, and after a move come lines.
        match (last, verb) {
            (Verb::Move | Verb::Line, Verb::Line) | (Verb::Curve, Verb::Curve) => {}
            (_, Verb::Move) => data.push('M'),
            (_, Verb::Line) => data.push('L'),
            (_, Verb::Curve) => data.push('C'),
            (_, Verb::Close) => data.push('Z'),
        }
        for coordinate in coordinates.by_ref().take(2 * verb.point_count()) {
            if *coordinate >= 0.0 && data.ends_with(|c: char| c.is_ascii_digit()) {
                data.push(' ');
            }
            data += &short_number(*coordinate, 9);
        }
        last = verb;
    }
    data
}

fn hex_color(rgb: &[f64]) -> String {
    CssColor::new([rgb[0], rgb[1], rgb[2], 1.0].map(|channel| channel as f32)).hex()
}
