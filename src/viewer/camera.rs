//! Zoom and pan. The document is drawn anew through the camera, so it is sharp at any size.

use kurbo::{Affine, Point, Size, Vec2};

const ZOOM_RANGE: (f64, f64) = (1.0 / 64.0, 4096.0);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Camera {
    /// The whole viewport, as large as it goes.
    #[default]
    Fit,
    /// Pixels to a unit of the viewport, and the point of the viewport that is in the middle of the stage.
    Free(f64, Point),
}

impl Camera {
    pub fn scale(self, viewport: Size, stage: Size) -> f64 {
        match self {
            Self::Fit => (stage.width / viewport.width).min(stage.height / viewport.height),
            Self::Free(scale, _) => scale,
        }
    }

    /// From the viewport to the stage. The corner is on a whole pixel, so that at 1:1 the picture is that of an export.
    pub fn transform(self, viewport: Size, stage: Size) -> Affine {
        let (scale, centre) = (self.scale(viewport, stage), self.centre(viewport));
        Affine::translate((stage.to_vec2() / 2.0 - centre.to_vec2() * scale).round()) * Affine::scale(scale)
    }

    /// Zooms by a factor, keeping what is at a point of the stage there.
    pub fn zoomed(self, factor: f64, at: Point, viewport: Size, stage: Size) -> Self {
        let (before, from_middle) = (self.scale(viewport, stage), at - stage.to_rect().center());
        let scale = (before * factor).clamp(ZOOM_RANGE.0.min(before), ZOOM_RANGE.1.max(before));
        Self::Free(scale, self.centre(viewport) + from_middle / before - from_middle / scale)
    }

    pub fn panned(self, by: Vec2, viewport: Size, stage: Size) -> Self {
        let scale = self.scale(viewport, stage);
        let centre = self.centre(viewport) - by / scale;
        Self::Free(scale, Point::new(centre.x.clamp(0.0, viewport.width), centre.y.clamp(0.0, viewport.height)))
    }

    fn centre(self, viewport: Size) -> Point {
        if let Self::Free(_, centre) = self { centre } else { viewport.to_rect().center() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_point_under_the_cursor() {
        let (viewport, stage, cursor) = (Size::new(100.0, 50.0), Size::new(400.0, 400.0), Point::new(100.0, 140.0));
        // Fitted, the scale is 4 and the top is at 100, so the cursor is on (25, 10).
        let zoomed = Camera::Fit.zoomed(2.0, cursor, viewport, stage).transform(viewport, stage);
        assert_eq!(zoomed * Point::new(25.0, 10.0), cursor);
        assert_eq!(zoomed * Point::new(26.0, 10.0), cursor + (8.0, 0.0));
    }
}
