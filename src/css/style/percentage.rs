//! What the percentages of SVG's lengths are of (SVG 2 §8.9).

use kurbo::Size;

use crate::css::value::Attr;

/// A measure of the viewport.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PercentageBasis {
    Width,
    Height,
    NormalizedDiagonal,
}

impl PercentageBasis {
    pub fn of(attr: Attr) -> Self {
        use Attr::*;
        match attr {
            X | X1 | X2 | Cx | Fx | Rx | Width | RefX | MarkerWidth | TextX | TextDx | Left
            | MarginLeft | MarginTop => Self::Width,
            Y | Y1 | Y2 | Cy | Fy | Ry | Height | RefY | MarkerHeight | TextY | TextDy | Top => {
                Self::Height
            }
            _ => Self::NormalizedDiagonal,
        }
    }

    /// The length that is 100%.
    pub fn extent(self, Size { width, height }: Size) -> f64 {
        match self {
            Self::Width => width,
            Self::Height => height,
            Self::NormalizedDiagonal => ((width * width + height * height) / 2.0).sqrt(),
        }
    }
}
