//! Zoom and pan. The document is drawn anew through the camera, so it is sharp at any size.

use kurbo::{Affine, Point, Size, Vec2};

const MIN_SCALE: f64 = 1.0 / 64.0;
const MAX_SCALE: f64 = 4096.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Camera {
    /// The whole viewport, as large as it goes.
    Fit,
    Free {
        /// Pixels to a unit of the viewport.
        scale: f64,
        /// The point of the viewport that is in the middle of the canvas.
        center: Point,
    },
}

/// What a camera looks at, and the pixels that it shows that on.
#[derive(Clone, Copy)]
pub struct Framing {
    pub viewport: Size,
    pub canvas: Size,
}

impl Camera {
    pub fn scale(self, Framing { viewport, canvas }: Framing) -> f64 {
        match self {
            Self::Fit => (canvas.width / viewport.width).min(canvas.height / viewport.height),
            Self::Free { scale, .. } => scale,
        }
    }

    /// From the viewport to the canvas. The corner is on a whole pixel, so that at 1:1 the picture
    /// is that of an export.
    pub fn transform(self, framing: Framing) -> Affine {
        let scale = self.scale(framing);
        let corner = framing.canvas.to_vec2() / 2.0 - self.center(framing).to_vec2() * scale;
        Affine::translate(corner.round()) * Affine::scale(scale)
    }

    /// Zooms by a factor, keeping what is at a point of the canvas there.
    pub fn zoomed(self, factor: f64, at: Point, framing: Framing) -> Self {
        let before = self.scale(framing);
        let scale = (before * factor).clamp(MIN_SCALE.min(before), MAX_SCALE.max(before));

        let from_middle = at - framing.canvas.to_rect().center();
        let center = self.center(framing) + from_middle / before - from_middle / scale;
        Self::Free { scale, center }
    }

    /// Pans by some pixels, but never so far that the middle of the canvas leaves the viewport.
    pub fn panned(self, by: Vec2, framing: Framing) -> Self {
        let scale = self.scale(framing);
        let Point { x, y } = self.center(framing) - by / scale;
        let Size { width, height } = framing.viewport;
        Self::Free {
            scale,
            center: Point::new(x.clamp(0.0, width), y.clamp(0.0, height)),
        }
    }

    fn center(self, framing: Framing) -> Point {
        match self {
            Self::Fit => framing.viewport.to_rect().center(),
            Self::Free { center, .. } => center,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_point_under_the_cursor() {
        let framing = Framing {
            viewport: Size::new(100.0, 50.0),
            canvas: Size::new(400.0, 400.0),
        };
        // Fitted, the scale is 4 and the top is at 100, so the cursor is on (25, 10).
        let cursor = Point::new(100.0, 140.0);

        let zoomed = Camera::Fit.zoomed(2.0, cursor, framing).transform(framing);

        assert_eq!(zoomed * Point::new(25.0, 10.0), cursor);
        assert_eq!(zoomed * Point::new(26.0, 10.0), cursor + (8.0, 0.0));
    }
}
