//! Masks, and clip paths of more than one shape (CSS Masking 1 §7.10).

use std::sync::{Arc, LazyLock};

use color::{ColorSpace, Srgb};
use kurbo::Affine;

use super::area::Area;
use super::context::{Layer, NodeStage, PlacementTarget};
use super::picture::{Picture, pixmap};
use crate::paint::pixels::{luminance, mask_by_alpha, mask_by_luminance, scaled, straight};
use crate::scene::{ClipPath, Clipping, Content, Effects, MaskMode, Node};

/// One node's masked picture. A part of it is multiplied again when that part of the source or of a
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
            target.mark_damage(self.area.union(area));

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
        let mut damaged: Vec<Area> = source.damage().areas().collect();
        for ((layer, _), (mask, _)) in self.masks.iter_mut().zip(&masks) {
            layer.show(mask, NodeStage::Whole, ctm, area, context);
            for (in_any, in_this) in damaged.iter_mut().zip(layer.damage().areas()) {
                *in_any = in_any.union(in_this);
            }
        }

        let window = Area::sized(area.width(), area.height());
        let pixels = Arc::make_mut(&mut picture.pixels).data_as_u8_slice_mut();
        for part in damaged {
            for y in part.y0..part.y1 {
                let range = window.row_range(part, y);
                let row = &mut pixels[range.clone()];
                row.copy_from_slice(&source.pixels()[range.clone()]);
                for (layer, mode) in &self.masks {
                    apply_mask(row, &layer.pixels()[range.clone()], *mode);
                }
            }
            target.mark_damage(part.moved_by(area.x0, area.y0));
        }
        area
    }
}

fn masks_of(effects: &Effects) -> Vec<(Arc<Node>, MaskMode)> {
    let mut masks = Vec::new();
    for clip in &effects.clips {
        if let Clipping::Content(node) = clip {
            masks.push((node.clone(), MaskMode::Alpha));
        }
    }

    if let Some(mask) = &effects.mask {
        let clips = vec![Clipping::Path(ClipPath::rect(mask.region))];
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
        MaskMode::Alpha => mask_by_alpha(pixels, mask),
        MaskMode::Luminance => mask_by_luminance(pixels, mask),
        MaskMode::LinearLuminance => mask_by_linear_luminance(pixels, mask),
    }
}

fn mask_by_linear_luminance(pixels: &mut [u8], mask: &[u8]) {
    for (pixel, mask) in pixels
        .as_chunks_mut::<4>()
        .0
        .iter_mut()
        .zip(mask.as_chunks().0)
    {
        if pixel[3] > 0 {
            let share = linear_luminance(*mask);
            *pixel = pixel.map(|channel| scaled(channel, share));
        }
    }
}

fn linear_luminance(pixel: [u8; 4]) -> u8 {
    static TO_LINEAR: LazyLock<[u8; 256]> = LazyLock::new(|| {
        std::array::from_fn(|value| {
            let [linear, ..] = Srgb::to_linear_srgb([value as f32 / 255.0; 3]);
            (linear * 255.0).round() as u8
        })
    });

    let pixel = straight(pixel);
    scaled(
        luminance(pixel.map(|channel| TO_LINEAR[usize::from(channel)])),
        pixel[3],
    )
}
