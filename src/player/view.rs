//! Where a document's viewport is on the canvas.

use kurbo::{Affine, Rect, Size, Vec2};

use super::render_options::RenderOptions;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;

/// Where the *page* is on a frame of any size. The page is the picture as [`RenderOptions`] frame it.
///
/// A view zooms and pans, and never lays the document out again. For that, make a player
/// [with other options](crate::Player::with_options).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The width and the height of a frame, in pixels.
    pub size: (u32, u32),
    /// How many pixels of a frame one CSS pixel of the page takes.
    pub zoom: f64,
    /// Where the top left corner of the page is in a frame. It may be outside.
    pub origin: (f64, f64),
}

impl View {
    /// The view with these fields.
    pub fn new(size: (u32, u32), zoom: f64, origin: (f64, f64)) -> Self {
        Self { size, zoom, origin }
    }

    /// The view in which a page of [some size](crate::Player::page_size) is as large as fits, and
    /// in the middle.
    pub fn fitting(page: (f64, f64), size: (u32, u32)) -> Self {
        let (page, frame) = (Size::from(page), Size::new(size.0.into(), size.1.into()));
        let zoom = (frame.width / page.width).min(frame.height / page.height);
        let origin = ((frame - page * zoom).to_vec2() / 2.0).round();
        Self::new(size, zoom, origin.into())
    }

    fn check(self) -> Result<()> {
        let has_area = self.size.0 > 0 && self.size.1 > 0 && self.zoom > 0.0;
        if !has_area || !self.zoom.is_finite() || !Vec2::from(self.origin).is_finite() {
            return Err(Error::argument(
                "a view's size and zoom must be more than 0, and its numbers finite",
            ));
        }
        check_canvas(self.size.0, self.size.1)
    }
}

/// All that the engine needs of a view.
#[derive(Clone, Copy)]
pub struct CanvasView {
    /// In CSS pixels.
    pub viewport: Size,
    /// The part of the viewport's plane that is drawn.
    pub shown: Rect,
    pub canvas: (u32, u32),
    /// From the viewport to the canvas. It only scales evenly and translates.
    pub camera: Affine,
}

impl CanvasView {
    /// For a document of some natural size, of which `part` may be all that is to be seen.
    pub fn new(natural: Size, part: Option<Rect>, options: &RenderOptions) -> Result<Self> {
        let part = options.crop.or(part);
        let wanted = wanted_size(part.map_or(natural, |part| part.size()), options)?;

        let to_pixels = |side: f64| ((side * options.scale).round() as u32).max(1);
        let inner = (to_pixels(wanted.width), to_pixels(wanted.height));
        let padded = |side: u32| side.saturating_add(options.padding.saturating_mul(2));
        let canvas = (padded(inner.0), padded(inner.1));
        if !options.is_for_values {
            check_canvas(canvas.0, canvas.1)
                .map_err(|error| with_size_that_fits(error, wanted, options))?;
        }

        let inner = Size::new(inner.0.into(), inner.1.into());
        let to_inner = Affine::translate(Vec2::splat(options.padding.into()));
        let Some(part) = part else {
            // The viewport takes up the rounding, so that the picture reaches every edge.
            let viewport = inner / options.scale;
            return Ok(Self {
                viewport,
                shown: viewport.to_rect(),
                canvas,
                camera: to_inner * Affine::scale(inner.width / viewport.width),
            });
        };

        // The part is fitted and centred, as a `viewBox` is. What rounding leaves is not blank.
        let scale =
            (wanted.width / part.width()).min(wanted.height / part.height()) * options.scale;
        let spare = (inner - part.size() * scale).to_vec2() / 2.0;
        let rounding = |spare: f64| if spare < 0.5 { spare / scale } else { 0.0 };
        Ok(Self {
            viewport: natural,
            shown: part.inflate(rounding(spare.x), rounding(spare.y)),
            canvas,
            camera: to_inner
                * Affine::translate(spare)
                * Affine::scale(scale)
                * Affine::translate(-part.origin().to_vec2()),
        })
    }

    /// Takes this canvas for the page, and shows it as a view says.
    pub fn through(self, view: View) -> Result<Self> {
        view.check()?;
        let to_page = self.camera.then_scale(self.pixel_size().recip());
        Ok(Self {
            canvas: view.size,
            camera: Affine::translate(view.origin) * Affine::scale(view.zoom) * to_page,
            ..self
        })
    }

    /// This picture, made smaller if need be so that no side is longer than `side`.
    pub fn shrunk(self, side: f64) -> Self {
        let size = self.canvas_rect().size();
        let scale = (side / size.max_side()).min(1.0);
        let to_pixels = |side: f64| (side * scale).ceil() as u32;
        Self {
            canvas: (to_pixels(size.width), to_pixels(size.height)),
            camera: self.camera.then_scale(scale),
            ..self
        }
    }

    /// The size of a viewport pixel on the canvas.
    pub fn pixel_size(self) -> f64 {
        self.camera.as_coeffs()[0]
    }

    pub fn canvas_rect(self) -> Rect {
        Size::new(self.canvas.0.into(), self.canvas.1.into()).to_rect()
    }

    pub fn fills_canvas(self) -> bool {
        const ROUNDING: f64 = 0.01;
        let covered = self.camera.transform_rect_bbox(self.shown);
        covered
            .inflate(ROUNDING, ROUNDING)
            .contains_rect(self.canvas_rect())
    }
}

/// Before the scale and the padding.
fn wanted_size(natural: Size, options: &RenderOptions) -> Result<Size> {
    let scale_is_valid = options.scale > 0.0 && options.scale.is_finite();
    if !scale_is_valid || options.width == Some(0) || options.height == Some(0) {
        return Err(Error::argument(
            "the width, the height and the scale must be more than 0",
        ));
    }
    if options
        .crop
        .is_some_and(|crop| !crop.is_finite() || crop.size().min_side() <= 0.0)
    {
        return Err(Error::argument(
            "a crop's width and height must be more than 0",
        ));
    }

    Ok(
        match (options.width.map(f64::from), options.height.map(f64::from)) {
            (Some(width), Some(height)) => Size::new(width, height),
            (Some(width), None) => Size::new(width, width * natural.height / natural.width),
            (None, Some(height)) => Size::new(height * natural.width / natural.height, height),
            (None, None) => natural,
        },
    )
}

pub(crate) fn check_canvas(width: u32, height: u32) -> Result<()> {
    limits::CANVAS_SIDE.check(width.max(height) as usize)?;
    limits::CANVAS_PIXELS.check(width as usize * height as usize)
}

/// Adds the greatest width of that shape which is within the limits.
fn with_size_that_fits(error: Error, wanted: Size, options: &RenderOptions) -> Error {
    let fits = |width: u32| {
        let height = f64::from(width) * wanted.height / wanted.width;
        let to_pixels =
            |side: f64| (side * options.scale).round() + 2.0 * f64::from(options.padding);
        check_canvas(to_pixels(width.into()) as u32, to_pixels(height) as u32).is_ok()
    };

    match (1..=limits::CANVAS_SIDE.most as u32).rfind(|&width| fits(width)) {
        Some(width) => Error::new(
            ErrorKind::Limit,
            format!("{error}; `width` {width} would fit"),
        ),
        None => error,
    }
}
