//! Walks a scene and writes it out.

use std::fmt::Write;
use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::{
    clip_path_element, gradient_element, has_sweep, image_element, open_path, stroke_attributes,
    transform_attribute,
};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::markup::{attribute, rect_attributes};
use crate::css::value::FillRule;
use crate::document::{Dom, ElementId};
use crate::geometry::transform::Homography;
use crate::load::assets::Bitmap;
use crate::scene::resolve::filter_markup;
use crate::scene::tree::{
    Clipping, Content, Effects, Filter, MaskMode, Node, Paint, PaintSource, Pattern, Shape, Spatial,
};

/// A clip of several shapes is written as a mask, whose region is this share larger than they are.
const CLIP_MASK_MARGIN: f64 = 1.0 / 8.0;

/// What a static SVG needs from a painter.
pub trait Rasterizer {
    /// The size of a viewport pixel on the canvas.
    fn pixel_size(&self) -> f64;

    /// Paints something that SVG cannot express.
    fn rasterize(&self, content: &Content, ctm: Affine) -> Option<Raster>;

    /// Whether the frame may have this many more dashes.
    fn allow_dashes(&self, count: usize) -> bool;
}

pub struct Raster {
    pub png: Vec<u8>,
    /// Where on the canvas it goes.
    pub area: Rect,
}

pub struct StaticSvg {
    pub svg: String,
    /// What a reader needs for its bitmaps, if it decodes one again for each place that shows it.
    pub image_bytes: usize,
}

/// Writes a scene on a canvas. What is off the canvas is left out.
pub fn write_static_svg(
    scene: &Node,
    dom: &Dom,
    canvas: Size,
    painter: &dyn Rasterizer,
) -> Result<StaticSvg> {
    let mut writer = SvgWriter {
        dom,
        painter,
        definitions: String::new(),
        id_count: 0,
        pattern_contents: FxHashMap::default(),
        images: FxHashMap::default(),
        image_bytes: 0,
        named: FxHashSet::default(),
        is_too_long: false,
    };
    let context = WritingContext {
        ctm: Affine::IDENTITY,
        visible: Some(canvas.to_rect()),
        keeps_ids: true,
    };
    let body = writer.markup_of(scene, context);

    let Size { width, height } = canvas;
    let mut svg = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg""#);
    let _ = writeln!(
        svg,
        r#" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    let _ = writeln!(svg, "<defs>\n{}</defs>\n{body}</svg>", writer.definitions);

    if writer.is_too_long {
        return Err(limits::STATIC_SVG_BYTES.error());
    }
    Ok(StaticSvg {
        svg,
        image_bytes: writer.image_bytes,
    })
}

struct SvgWriter<'a> {
    dom: &'a Dom,
    painter: &'a dyn Rasterizer,
    definitions: String,
    id_count: usize,
    /// The id of each pattern's content that has been written, by its address. The scene keeps
    /// those alive for as long as this lasts.
    pattern_contents: FxHashMap<usize, String>,
    /// The id of the definition that has been written for each bitmap.
    images: FxHashMap<usize, String>,
    image_bytes: usize,
    /// The elements whose id has been written. Their other copies go without.
    named: FxHashSet<ElementId>,
    is_too_long: bool,
}

#[derive(Clone, Copy)]
struct WritingContext {
    ctm: Affine,
    /// What can be seen, unless the content is reused or a filter may move it.
    visible: Option<Rect>,
    /// Whether elements keep their ids. Those of a nested document do not.
    keeps_ids: bool,
}

/// A `<g>` element around a node's content.
struct WrappingGroup {
    attributes: String,
    /// The box that its filter measures in, which includes what is hidden, and the whole height of
    /// text.
    bbox: Option<Rect>,
}

impl WritingContext {
    fn in_definition(ctm: Affine) -> Self {
        Self {
            ctm,
            visible: None,
            keeps_ids: false,
        }
    }
}

impl WrappingGroup {
    fn referring_to(property: &str, id: &str) -> Self {
        Self {
            attributes: format!(r#" {property}="url(#{id})""#),
            bbox: None,
        }
    }
}

impl SvgWriter<'_> {
    /// An id that the document does not use.
    fn new_id(&mut self) -> String {
        loop {
            self.id_count += 1;
            let id = format!("svgplay{}", self.id_count);
            if self.dom.by_id(&id).is_none() {
                return id;
            }
        }
    }

    fn markup_of(&mut self, node: &Node, context: WritingContext) -> String {
        let mut markup = String::new();
        self.write_node(&mut markup, node, context);
        markup
    }

    fn write_node(&mut self, out: &mut String, node: &Node, outer: WritingContext) {
        self.is_too_long |= !limits::STATIC_SVG_BYTES.allows(out.len() + self.definitions.len());
        if self.is_too_long || !self.is_seen(node, outer) {
            return;
        }
        let mut context = WritingContext {
            ctm: outer.ctm * node.transform,
            ..outer
        };

        let mut groups = vec![WrappingGroup {
            attributes: self.own_attributes(node, context),
            bbox: None,
        }];
        groups.retain(|group| !group.attributes.is_empty());
        if let Some(effects) = &node.effects {
            groups.extend(self.define_effects(effects, WritingContext::in_definition(context.ctm)));
            if !effects.filters.is_empty() {
                context.visible = None;
            }
        }

        for group in &groups {
            let _ = write!(out, "<g{}>", group.attributes);
            if let Some(bbox) = group.bbox {
                let _ = write!(out, r#"<rect {} fill="none"/>"#, rect_attributes(bbox));
            }
        }
        self.write_content(out, &node.content, context);
        out.extend(groups.iter().map(|_| "</g>\n"));
    }

    fn is_seen(&self, node: &Node, context: WritingContext) -> bool {
        let Some(bounds) = node.summary.bounds else {
            return false;
        };
        let Some(visible) = context.visible else {
            return true;
        };

        let margin = f64::from(node.summary.bleed) * self.painter.pixel_size() + 1.0;
        context
            .ctm
            .transform_rect_bbox(bounds)
            .inflate(margin, margin)
            .overlaps(visible)
    }

    fn own_attributes(&mut self, node: &Node, context: WritingContext) -> String {
        let mut out = String::new();
        if context.keeps_ids
            && let Some(element) = node.element
            && let Some(id) = self.dom.unique_id(element)
            && self.named.insert(element)
        {
            attribute(&mut out, "id", id);
        }

        transform_attribute(&mut out, "transform", node.transform);
        if node.opacity < 1.0 {
            attribute(&mut out, "opacity", node.opacity);
        }
        if let Content::Text(text) = &node.content {
            attribute(&mut out, "aria-label", text.characters());
        }

        match node.effects.as_deref() {
            Some(effects) if effects.has_blend_mode() => attribute(
                &mut out,
                "style",
                format!("mix-blend-mode:{}", effects.blend_mode),
            ),
            Some(effects) if effects.isolate => attribute(&mut out, "style", "isolation:isolate"),
            _ => {}
        }
        out
    }

    /// Returns a group for each effect, outermost first.
    fn define_effects(&mut self, effects: &Effects, context: WritingContext) -> Vec<WrappingGroup> {
        let mut groups = Vec::new();
        if let Some(mask) = &effects.mask {
            groups.push(self.define_mask(&mask.content, mask.region, mask.mode, context));
        }

        for clip in &effects.clips {
            groups.push(self.define_clip(clip, context));
        }

        for filter in effects.filters.iter().rev() {
            groups.push(self.define_filter(filter, context));
        }
        groups
    }

    fn define_mask(
        &mut self,
        content: &Node,
        region: Rect,
        mode: MaskMode,
        context: WritingContext,
    ) -> WrappingGroup {
        let id = self.new_id();
        let children = self.markup_of(content, context);
        let region = rect_attributes(region);

        let out = &mut self.definitions;
        let _ = write!(
            out,
            r#"<mask id="{id}" maskUnits="userSpaceOnUse" {region}"#
        );
        match mode {
            MaskMode::Alpha => attribute(out, "mask-type", "alpha"),
            MaskMode::LinearLuminance => attribute(out, "color-interpolation", "linearRGB"),
            MaskMode::Luminance => {}
        }
        let _ = writeln!(out, ">{children}</mask>");

        WrappingGroup::referring_to("mask", &id)
    }

    fn define_clip(&mut self, clip: &Clipping, context: WritingContext) -> WrappingGroup {
        match clip {
            Clipping::Content(content) => {
                let bounds = clip.bounds().unwrap_or_default();
                let margin = bounds.size() * CLIP_MASK_MARGIN;
                self.define_mask(
                    content,
                    bounds.inflate(margin.width, margin.height),
                    MaskMode::Alpha,
                    context,
                )
            }
            Clipping::Path(path) => {
                let id = self.new_id();
                clip_path_element(&mut self.definitions, &id, path);
                WrappingGroup::referring_to("clip-path", &id)
            }
        }
    }

    fn define_filter(&mut self, filter: &Filter, context: WritingContext) -> WrappingGroup {
        let id = self.new_id();
        for (number, image) in filter.images.iter().enumerate() {
            let children = image
                .as_ref()
                .map(|node| self.markup_of(node, context))
                .unwrap_or_default();
            let _ = writeln!(self.definitions, r#"<g id="{id}-{number}">{children}</g>"#);
        }

        let markup = filter_markup(
            &id,
            filter.region,
            filter.bbox.is_some(),
            &filter.primitives,
        );
        let _ = writeln!(self.definitions, "{markup}");
        WrappingGroup {
            bbox: filter.bbox,
            ..WrappingGroup::referring_to("filter", &id)
        }
    }

    fn write_content(&mut self, out: &mut String, content: &Content, context: WritingContext) {
        match content {
            Content::Group(group) => {
                for child in &group.children {
                    self.write_node(out, child, context);
                }
            }
            Content::Shape(shape) if !has_sweep(shape) => self.write_shape(out, shape, context),
            Content::Text(text) => self.write_node(out, text.node(), context),
            Content::Deferred(deferred) => self.write_node(out, deferred.node(), context),
            Content::Boxed(boxed) => {
                if let Some(inner) = &boxed.inner {
                    self.write_node(
                        out,
                        inner,
                        WritingContext {
                            keeps_ids: false,
                            ..context
                        },
                    );
                }
            }
            Content::Bitmap(bitmap, sampling) => {
                let id = self.define_image(bitmap);
                let _ = writeln!(
                    out,
                    r##"<use href="#{id}" style="image-rendering:{sampling}"/>"##
                );
                self.image_bytes += 4 * bitmap.size.area() as usize;
            }
            Content::Spatial(spatial) if let Some(plane) = affine_plane(spatial) => {
                self.write_node(out, &plane, context)
            }
            Content::Spatial(_) | Content::Shape(_) => {
                if let Some(Raster { png, area }) = self.painter.rasterize(content, context.ctm) {
                    let mut on_canvas = String::new();
                    transform_attribute(&mut on_canvas, "transform", context.ctm.inverse());
                    image_element(out, area, "image/png", &png, &on_canvas);
                }
            }
        }
    }

    fn define_image(&mut self, bitmap: &Arc<Bitmap>) -> String {
        let address = Arc::as_ptr(bitmap).addr();
        if let Some(id) = self.images.get(&address) {
            return id.clone();
        }

        let id = self.new_id();
        let (mime_type, bytes) = bitmap.portable_file();
        let attributes = format!(r#" id="{id}""#);
        image_element(
            &mut self.definitions,
            bitmap.size.to_rect(),
            mime_type,
            &bytes,
            &attributes,
        );
        self.images.insert(address, id.clone());
        id
    }

    fn write_shape(&mut self, out: &mut String, shape: &Shape, context: WritingContext) {
        let style = &shape.style;

        let mut path = String::new();
        open_path(&mut path, &shape.outline.path);
        self.write_paint(&mut path, "fill", style.fill.as_ref(), context);
        if style.fill_rule != FillRule::default() {
            attribute(&mut path, "fill-rule", style.fill_rule);
        }
        if style.has_crisp_edges {
            attribute(&mut path, "shape-rendering", "crispEdges");
        }

        let mut stroke_area = String::new();
        match style
            .stroke_style
            .as_ref()
            .filter(|_| style.stroke.is_some())
        {
            // usvg has no `vector-effect`, so such a stroke is written as the area that it covers.
            Some(stroke) if stroke.is_non_scaling => {
                let area = shape.stroke_area(context.ctm, self.painter.pixel_size(), |count| {
                    self.painter.allow_dashes(count)
                });
                open_path(&mut stroke_area, &area.unwrap_or_default());
                self.write_paint(&mut stroke_area, "fill", style.stroke.as_ref(), context);
                stroke_area.push_str("/>\n");
            }
            Some(stroke) => {
                self.write_paint(&mut path, "stroke", style.stroke.as_ref(), context);
                stroke_attributes(&mut path, stroke);
                if style.paints_stroke_first {
                    attribute(&mut path, "paint-order", "stroke");
                }
            }
            None => {}
        }
        path.push_str("/>\n");

        out.extend(if style.paints_stroke_first {
            [stroke_area, path]
        } else {
            [path, stroke_area]
        });
    }

    fn write_paint(
        &mut self,
        out: &mut String,
        property: &str,
        paint: Option<&Paint>,
        context: WritingContext,
    ) {
        let Some(paint) = paint else {
            return attribute(out, property, "none");
        };

        let mut opacity = paint.opacity;
        let value = match &paint.source {
            PaintSource::Solid(color) => {
                opacity *= color.alpha();
                color.hex()
            }
            PaintSource::Gradient(gradient) => {
                let id = self.new_id();
                gradient_element(&mut self.definitions, &id, gradient);
                format!("url(#{id})")
            }
            PaintSource::Pattern(pattern) => {
                format!("url(#{})", self.define_pattern(pattern, context))
            }
        };

        let _ = write!(out, r#" {property}="{value}""#);
        if opacity < 1.0 {
            let _ = write!(out, r#" {property}-opacity="{opacity}""#);
        }
    }

    fn define_pattern(&mut self, pattern: &Pattern, context: WritingContext) -> String {
        let content_id = self.define_pattern_content(pattern, context);
        let id = self.new_id();
        let tile = rect_attributes(pattern.tile_size.to_rect());

        let out = &mut self.definitions;
        let _ = write!(
            out,
            r#"<pattern id="{id}" patternUnits="userSpaceOnUse" {tile}"#
        );
        transform_attribute(out, "patternTransform", pattern.transform);
        let _ = write!(out, r##"><use href="#{content_id}""##);
        transform_attribute(out, "transform", pattern.content_transform);
        out.push_str("/></pattern>\n");
        id
    }

    fn define_pattern_content(&mut self, pattern: &Pattern, context: WritingContext) -> String {
        let address = pattern.content.children().as_ptr().addr();
        if let Some(id) = self.pattern_contents.get(&address) {
            return id.clone();
        }

        let id = self.new_id();
        let ctm = context.ctm * pattern.transform * pattern.content_transform;
        let mut children = String::new();
        self.write_content(
            &mut children,
            &pattern.content,
            WritingContext::in_definition(ctm),
        );

        let _ = writeln!(self.definitions, r#"<g id="{id}">{children}</g>"#);
        self.pattern_contents.insert(address, id.clone());
        id
    }
}

/// A lone plane that shows no perspective stays vector art.
fn affine_plane(spatial: &Spatial) -> Option<Arc<Node>> {
    let [plane] = &spatial.planes()[..] else {
        return None;
    };
    let transform = Homography::of(&plane.matrix).affine()?;
    Some(Node::new(transform, Content::group(vec![plane.node.clone()])).finish())
}
