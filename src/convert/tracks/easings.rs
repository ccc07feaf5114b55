//! The easings that a document's author wrote, which are tried before any is fitted.

use crate::animation::{CompiledDocument, all_blocks};
use crate::base::syntax::tokenize;
use crate::timing::Easing;

/// Each is tried on every stretch of every track. The others are fitted, as any curve is.
const MAX_EASINGS: usize = 48;

/// The control points of the cubic Béziers, forwards and backwards.
pub fn authors_easings(document: &CompiledDocument) -> Vec<[f64; 4]> {
    let mut easings = Vec::new();
    let mut add = |easing: &Easing| {
        let Easing::Bezier(forwards @ [x1, y1, x2, y2]) = *easing else {
            return;
        };
        let backwards = [x2, y2, x1, y1].map(|number| ((1.0 - number) * 1e6).round() / 1e6);
        for points in [forwards, backwards] {
            if easings.len() < MAX_EASINGS && !easings.contains(&points) {
                easings.push(points);
            }
        }
    };

    for (id, _) in document.dom.elements() {
        for effect in document.effects(id) {
            effect.function.key_splines.iter().for_each(&mut add);
        }
    }

    let media = document.sheet.all_media();
    for block in all_blocks(document, &media) {
        if block.timing().next().is_some() {
            add(&Easing::EASE);
        }
        for declaration in block.timing().chain(block.variables()) {
            for token in tokenize(&declaration.text).unwrap_or_default() {
                Easing::parse(&token).inspect(&mut add);
            }
        }
    }
    easings
}
