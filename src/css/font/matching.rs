//! Which faces of a family best suit a style (CSS Fonts 4 §5.2).

use super::description::FontDescription;

/// The styles that a face is declared to have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceCapabilities {
    pub weight: AxisRange,
    pub stretch: AxisRange,
    pub is_slanted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AxisRange {
    pub low: u16,
    pub high: u16,
}

/// The less, the better: first the direction that is searched, and then how far.
type SearchRank = (u8, u16);

impl AxisRange {
    pub fn only(value: u16) -> Self {
        Self::between(value, value)
    }

    pub fn between(a: u16, b: u16) -> Self {
        Self {
            low: a.min(b),
            high: a.max(b),
        }
    }

    pub fn nearest(self, wanted: u16) -> u16 {
        wanted.clamp(self.low, self.high)
    }
}

/// All the faces that tie for the best. Those of a document differ in their `unicode-range`.
pub fn best_faces<T>(
    faces: &[T],
    capabilities: impl Fn(&T) -> FaceCapabilities,
    wanted: &FontDescription,
) -> Vec<usize> {
    let rank = |face: &T| {
        let face = capabilities(face);
        (
            stretch_rank(face.stretch.nearest(wanted.stretch), wanted.stretch),
            face.is_slanted != wanted.is_slanted,
            weight_rank(face.weight.nearest(wanted.weight), wanted.weight),
        )
    };

    let best = faces.iter().map(rank).min();
    (0..faces.len())
        .filter(|&index| Some(rank(&faces[index])) == best)
        .collect()
}

fn stretch_rank(actual: u16, wanted: u16) -> SearchRank {
    let is_preferred_side = if wanted <= 100 {
        actual <= wanted
    } else {
        actual >= wanted
    };
    (u8::from(!is_preferred_side), actual.abs_diff(wanted))
}

fn weight_rank(actual: u16, wanted: u16) -> SearchRank {
    let order = match wanted {
        400..=500 if (wanted..=500).contains(&actual) => 0,
        400..=500 if actual < wanted => 1,
        400..=500 => 2,
        ..400 => u8::from(actual > wanted),
        _ => u8::from(actual < wanted),
    };
    (order, actual.abs_diff(wanted))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(weights: &[u16], weight: u16) -> u16 {
        let capabilities = |weight: &u16| FaceCapabilities {
            weight: AxisRange::only(*weight),
            stretch: AxisRange::only(100),
            is_slanted: false,
        };
        let wanted = FontDescription {
            weight,
            ..FontDescription::regular("")
        };
        weights[best_faces(weights, capabilities, &wanted)[0]]
    }

    #[test]
    fn a_missing_weight_is_looked_for_in_the_specified_order() {
        assert_eq!(chosen(&[390, 500, 510], 400), 500);
        assert_eq!(chosen(&[100, 510], 500), 100);
        assert_eq!(chosen(&[100, 310], 300), 100);
        assert_eq!(chosen(&[590, 900], 600), 900);
        assert_eq!(chosen(&[100, 400], 900), 400);
    }
}
