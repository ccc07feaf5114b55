//! Where a document's viewport is on the canvas.

use kurbo::{Affine, Rect, Size, Vec2};

use super::options::RenderOptions;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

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
        if options.has_size_limit {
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

    /// The same picture, made smaller if need be so that no side is longer than `side`.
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
            format!("{error}; --width {width} would fit"),
        ),
        None => error,
    }
}
