//! Masks, and clip paths of more than one shape (CSS Masking 1 §7.10).

use std::sync::{Arc, LazyLock};

use color::{ColorSpace, Srgb};
use kurbo::Affine;

use super::area::Area;
use super::context::{Layer, NodeStage, PlacementTarget};
use super::damage::{BAND_ROWS, band_of};
use super::picture::{Picture, pixmap};
use crate::pixels::{scaled, unpremultiply};
use crate::scene::{Clip, ClipPath, Content, Effects, MaskMode, Node};

/// The luminance of red, green and blue, out of 256.
const LUMINANCE: [u16; 3] = [54, 183, 19];

/// One node's masked picture. A band of it is multiplied again when that band of the source or of a
/// mask is damaged. All of it is made again when its area or the kinds of its masks change.
#[derive(Default)]
pub struct MaskedLayer {
    area: Area,
    source: Option<Box<dyn Layer>>,
    masks: Vec<(Box<dyn Layer>, MaskMode)>,
    pub picture: Option<Picture>,
}

impl MaskedLayer {
    /// Returns the bounds of the picture, and marks what changed in it.
    pub fn update(&mut self, node: &Arc<Node>, ctm: Affine, target: PlacementTarget) -> Area {
        let context = target.context;
        let masks = node.effects.as_deref().map(masks_of).unwrap_or_default();
        let unplaced = Node {
            transform: Affine::IDENTITY,
            opacity: 1.0,
            ..Node::clone(node)
        }
        .finish();
        let area = target.visible_bounds(unplaced.summary.bounds, ctm, unplaced.summary.bleed);

        let has_same_modes = masks
            .iter()
            .map(|(_, mode)| mode)
            .eq(self.masks.iter().map(|(_, mode)| mode));
        if area != self.area || !has_same_modes {
            target.damage.mark(self.area.union(area));

            // One for each mask, the source and the result.
            let is_allowed = (0..masks.len() + 2).all(|_| context.allow_layer(area));
            *self = Self {
                area,
                source: Some(context.new_layer()),
                masks: masks
                    .iter()
                    .map(|(_, mode)| (context.new_layer(), *mode))
                    .collect(),
                picture: is_allowed
                    .then(|| Picture::on_grid(pixmap(vec![0; area.bytes()], area), area)),
            };
        }
        let (Some(picture), Some(source)) = (&mut self.picture, &mut self.source) else {
            return Area::default();
        };

        source.show(node, NodeStage::Masked.next(node), ctm, area, context);
        let mut damaged: Vec<bool> = source.damage().bands().collect();
        for ((layer, _), (mask, _)) in self.masks.iter_mut().zip(&masks) {
            layer.show(mask, NodeStage::Whole, ctm, area, context);
            for (in_any, in_this) in damaged.iter_mut().zip(layer.damage().bands()) {
                *in_any |= in_this;
            }
        }

        let band_bytes = area.row_bytes() * BAND_ROWS;
        let bands = Arc::make_mut(&mut picture.pixels)
            .data_as_u8_slice_mut()
            .chunks_mut(band_bytes);
        for (index, band) in bands.enumerate().filter(|(index, _)| damaged[*index]) {
            let start = index * band_bytes;
            band.copy_from_slice(&source.pixels()[start..start + band.len()]);
            for (layer, mode) in &self.masks {
                apply_mask(band, &layer.pixels()[start..], *mode);
            }
            target.damage.mark(band_of(area, index));
        }
        area
    }
}

fn masks_of(effects: &Effects) -> Vec<(Arc<Node>, MaskMode)> {
    let mut masks = Vec::new();
    for clip in &effects.clips {
        if let Clip::Content(node) = clip {
            masks.push((node.clone(), MaskMode::Alpha));
        }
    }

    if let Some(mask) = &effects.mask {
        let clips = vec![Clip::Path(ClipPath::rect(mask.region))];
        let mut node = Node::new(Affine::IDENTITY, Content::group(vec![mask.content.clone()]));
        node.effects = Some(Arc::new(Effects {
            clips,
            ..Effects::default()
        }));
        masks.push((node.finish(), mask.mode));
    }
    masks
}

fn apply_mask(pixels: &mut [u8], mask: &[u8], mode: MaskMode) {
    match mode {
        MaskMode::Alpha => multiply(pixels, mask, |[.., alpha]| alpha),
        MaskMode::Luminance => multiply(pixels, mask, luminance),
        MaskMode::LinearLuminance => multiply(pixels, mask, linear_luminance),
    }
}

fn multiply(pixels: &mut [u8], mask: &[u8], coverage: impl Fn([u8; 4]) -> u8) {
    for (pixel, mask) in pixels
        .as_chunks_mut::<4>()
        .0
        .iter_mut()
        .zip(mask.as_chunks().0)
    {
        if pixel[3] > 0 {
            let share = coverage(*mask);
            *pixel = pixel.map(|channel| scaled(channel, share));
        }
    }
}

/// Of a premultiplied pixel, this has the alpha in it already.
fn luminance([r, g, b, _]: [u8; 4]) -> u8 {
    let sum =
        LUMINANCE[0] * u16::from(r) + LUMINANCE[1] * u16::from(g) + LUMINANCE[2] * u16::from(b);
    ((sum + 128) >> 8) as u8
}

fn linear_luminance(mut pixel: [u8; 4]) -> u8 {
    static TO_LINEAR: LazyLock<[u8; 256]> = LazyLock::new(|| {
        std::array::from_fn(|value| {
            let [linear, ..] = Srgb::to_linear_srgb([value as f32 / 255.0; 3]);
            (linear * 255.0).round() as u8
        })
    });

    unpremultiply(&mut pixel);
    scaled(
        luminance(pixel.map(|channel| TO_LINEAR[usize::from(channel)])),
        pixel[3],
    )
}
