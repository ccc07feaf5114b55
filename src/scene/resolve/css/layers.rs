//! Sizes, places and tiles the image of a background or a mask (CSS Backgrounds 3 §2.4 to §2.9).

use std::sync::Arc;

use kurbo::{Affine, Rect, Size, Vec2};

use super::gradient::gradient_paint;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};
use crate::css::viewport::NaturalDimensions;
use crate::scene::resolve::image::image_in_area;
use crate::scene::resolve::scope::Scope;
use crate::scene::tree::{Content, Node, Paint, PaintSource, Pattern};

/// A tile that misses an edge by no more than this still reaches it.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct LayerProperties {
    image: Attr,
    position: Attr,
    size: Attr,
    repeat: Attr,
}

pub struct ImageLayer<'a> {
    style: &'a Style,
    properties: LayerProperties,
    /// From the top.
    index: usize,
}

/// Where the tiles go along one axis.
struct Tiling {
    /// The start of one tile.
    start: f64,
    /// From each to the next.
    period: f64,
    /// The part of the painting area that has any.
    painted: [f64; 2],
}

impl LayerProperties {
    pub const BACKGROUND: Self = Self {
        image: Attr::BackgroundImage,
        position: Attr::BackgroundPosition,
        size: Attr::BackgroundSize,
        repeat: Attr::BackgroundRepeat,
    };
    pub const MASK: Self = Self {
        image: Attr::Mask,
        position: Attr::MaskPosition,
        size: Attr::MaskSize,
        repeat: Attr::MaskRepeat,
    };

    pub fn all(self) -> [Attr; 4] {
        [self.image, self.position, self.size, self.repeat]
    }
}

impl<'a> ImageLayer<'a> {
    /// Lowest first.
    pub fn all(style: &'a Style, properties: LayerProperties) -> impl Iterator<Item = Self> {
        let count = style.get(properties.image).items().len();
        (0..count).rev().map(move |index| Self {
            style,
            properties,
            index,
        })
    }

    /// The layer's item of a list, which repeats if it is shorter than the list of images.
    pub fn item(&self, attr: Attr) -> &'a Value {
        match self.style.get(attr).items() {
            [] => &attr.initial().items()[0],
            items => &items[self.index % items.len()],
        }
    }

    /// `None` if it has no image, or one that could not be loaded.
    pub fn node(&self, scope: &Scope, positioning: Rect, painting: Rect) -> Option<Arc<Node>> {
        let image = self.item(self.properties.image);
        let natural = match image {
            Value::Gradient(_) => NaturalDimensions::default(),
            _ => scope.frame.document.images.get(image.url()?)?.natural(),
        };

        let size = self.tile_size(natural, positioning.size());
        if !size.is_finite() || size.min_side() <= 0.0 {
            return None;
        }
        let tile = match image {
            Value::Gradient(gradient) => {
                let paint = gradient_paint(gradient, size, self.style.color(Attr::Color))?;
                Node::filled_rect(size.to_rect(), paint)
            }
            _ => image_in_area(scope, self.style, image.url()?, size.to_rect(), None)?,
        };

        let across = self.tiling(
            0,
            size.width,
            [positioning.x0, positioning.x1],
            [painting.x0, painting.x1],
        )?;
        let down = self.tiling(
            1,
            size.height,
            [positioning.y0, positioning.y1],
            [painting.y0, painting.y1],
        )?;
        Some(tiled(tile, size, &across, &down))
    }

    /// §2.9.
    fn tile_size(&self, natural: NaturalDimensions, area: Size) -> Size {
        let value = self.item(self.properties.size);
        let given = |axis: usize, whole| Some(value.items().get(axis)?.length()?.of(whole));
        let [width, height] = [given(0, area.width), given(1, area.height)];

        let size = match value.keyword() {
            Keyword::Contain => natural.fitted(area, f64::min),
            Keyword::Cover => natural.fitted(area, f64::max),
            _ => natural.concrete_size(width, height, area),
        };

        // `round` makes a whole number fit. A side that is `auto` keeps the ratio.
        let rounding = |axis: usize, side: f64, whole: f64| {
            (self.repeat(axis) == Keyword::Round)
                .then(|| whole / (whole / side).round().max(1.0) / side)
        };
        let x = rounding(0, size.width, area.width);
        let y = rounding(1, size.height, area.height);
        Size::new(
            size.width * x.or(y.filter(|_| width.is_none())).unwrap_or(1.0),
            size.height * y.or(x.filter(|_| height.is_none())).unwrap_or(1.0),
        )
    }

    fn repeat(&self, axis: usize) -> Keyword {
        self.item(self.properties.repeat).items()[axis].keyword()
    }

    /// §2.4 and §2.6. `None` if no tile is in the painting area.
    fn tiling(
        &self,
        axis: usize,
        tile: f64,
        positioning: [f64; 2],
        painting: [f64; 2],
    ) -> Option<Tiling> {
        let room = positioning[1] - positioning[0];
        let offset = self.item(self.properties.position).lengths()[axis].of(room - tile);
        let mut tiling = Tiling {
            start: positioning[0] + offset,
            period: tile,
            painted: painting,
        };

        let count = (room / tile).floor();
        match self.repeat(axis) {
            Keyword::Space if count >= 2.0 => {
                tiling.start = positioning[0];
                tiling.period = (room - tile) / (count - 1.0);
            }
            Keyword::Space | Keyword::NoRepeat => {
                tiling.painted = [
                    painting[0].max(tiling.start),
                    painting[1].min(tiling.start + tile),
                ];
            }
            _ => {}
        }

        // The tile at the start of what is painted stands for them all.
        let tiles_before = ((tiling.painted[0] - tiling.start + ROUNDING) / tiling.period).floor();
        tiling.start += tiles_before * tiling.period;
        (tiling.painted[0] < tiling.painted[1]).then_some(tiling)
    }
}

/// One tile is drawn as it is, and more as a pattern.
fn tiled(tile: Arc<Node>, size: Size, across: &Tiling, down: &Tiling) -> Arc<Node> {
    let painted = Rect::new(
        across.painted[0],
        down.painted[0],
        across.painted[1],
        down.painted[1],
    );
    let offset = Vec2::new(across.start, down.start);
    let content = Content::group(vec![tile]);

    let first = size.to_rect() + offset;
    if first.inflate(ROUNDING, ROUNDING).contains_rect(painted) {
        let node = Node::new(Affine::translate(offset), content).finish();
        let is_whole = painted.inflate(ROUNDING, ROUNDING).contains_rect(first);
        return if is_whole {
            node
        } else {
            Node::clipped(node, crate::geometry::outline::Outline::rect(painted))
        };
    }

    let pattern = Pattern {
        content,
        content_transform: Affine::IDENTITY,
        tile_size: Size::new(across.period, down.period),
        transform: Affine::translate(offset),
    };
    Node::filled_rect(
        painted,
        Paint::opaque(PaintSource::Pattern(Arc::new(pattern))),
    )
}
