//! Masks, and clip paths of more than one shape. Only the bands in which something changed are multiplied again.

use std::sync::{Arc, LazyLock};

use kurbo::Affine;

use super::area::Area;
use super::brush::Picture;
use super::placed::{Site, Step};
use super::surface::{BAND, Surface, pixmap};
use crate::pixels::{scaled, unpremultiply};
use crate::scene::{Clip, Content, Effects, Node};
use crate::value::Outline;

#[derive(Default)]
pub struct Masked {
    source: Surface,
    stencils: Vec<(Surface, Coverage)>,
    area: Area,
    pub picture: Option<Picture>,
}

/// What of a stencil's pixel lets the source through.
#[derive(Clone, Copy, PartialEq)]
enum Coverage {
    Alpha,
    Luminance,
    LinearLuminance,
}

fn stencils(effects: &Effects) -> Vec<(Arc<Node>, Coverage)> {
    let clips = effects
        .clips
        .iter()
        .filter_map(|clip| if let Clip::Content(node) = clip { Some((node.clone(), Coverage::Alpha)) } else { None });
    let mask = effects.mask.iter().map(|mask| {
        let region = Clip::Path { outline: Outline::rect(mask.region), transform: Affine::IDENTITY, even_odd: false };
        let effects = Some(Arc::new(Effects { clips: vec![region], ..Effects::default() }));
        let coverage = match (mask.luminance, mask.linear_rgb) {
            (false, _) => Coverage::Alpha,
            (true, false) => Coverage::Luminance,
            (true, true) => Coverage::LinearLuminance,
        };
        (Node { effects, ..Node::new(Affine::IDENTITY, Content::group(vec![mask.content.clone()])) }.finish(), coverage)
    });
    clips.chain(mask).collect()
}

impl Masked {
    /// Returns the bounds of the picture, and marks what changed in it.
    pub fn update(&mut self, node: &Arc<Node>, ctm: Affine, site: Site) -> Area {
        let stencils = node.effects.as_deref().map(stencils).unwrap_or_default();
        let own = Node { transform: Affine::IDENTITY, opacity: 1.0, ..Node::clone(node) }.finish().summary;
        let area = site.bounds(own.bounds, ctm, own.bleed);
        let same_stencils = stencils.iter().map(|stencil| stencil.1).eq(self.stencils.iter().map(|stencil| stencil.1));
        if area != self.area || !same_stencils {
            site.damage.mark(self.area.union(area));
            let affordable = (0..stencils.len() + 2).all(|_| site.job.afford(area));
            let picture =
                affordable.then(|| Picture::at(pixmap(vec![0; area.width() * area.height() * 4], area), area));
            let stencils = stencils.iter().map(|(_, coverage)| (Surface::default(), *coverage)).collect();
            *self = Self { source: Surface::default(), stencils, area, picture };
        }
        let Some(picture) = &mut self.picture else { return Area::default() };
        self.source.show(node, Step::Masks.next(node), ctm, area, site.job);
        let mut damaged: Vec<bool> = self.source.damaged().collect();
        for ((surface, _), (stencil, _)) in self.stencils.iter_mut().zip(&stencils) {
            surface.show(stencil, Step::Whole, ctm, area, site.job);
            damaged.iter_mut().zip(surface.damaged()).for_each(|(any, own)| *any |= own);
        }
        let stride = area.width() * BAND * 4;
        let bands = Arc::make_mut(&mut picture.pixels).data_as_u8_slice_mut().chunks_mut(stride).enumerate();
        for (index, band) in bands.filter(|(index, _)| damaged[*index]) {
            band.copy_from_slice(&self.source.pixels()[index * stride..][..band.len()]);
            self.stencils
                .iter()
                .for_each(|(surface, coverage)| multiply(band, &surface.pixels()[index * stride..], *coverage));
            let top = area.y0 + (index * BAND) as i32;
            site.damage.mark(Area { y0: top, y1: top + BAND as i32, ..area }.intersect(area));
        }
        area
    }
}

fn multiply(pixels: &mut [u8], stencil: &[u8], coverage: Coverage) {
    static LINEAR: LazyLock<[u8; 256]> = LazyLock::new(|| {
        let linear = |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
        std::array::from_fn(|value| (linear(value as f32 / 255.0) * 255.0).round() as u8)
    });
    let luminance =
        |[r, g, b, _]: [u8; 4]| ((54 * u16::from(r) + 183 * u16::from(g) + 19 * u16::from(b) + 128) >> 8) as u8;
    let mut each = |share: &dyn Fn([u8; 4]) -> u8| {
        for (pixel, stencil) in
            pixels.as_chunks_mut::<4>().0.iter_mut().zip(stencil.as_chunks::<4>().0).filter(|(pixel, _)| pixel[3] > 0)
        {
            let share = share(*stencil);
            *pixel = pixel.map(|channel| scaled(channel, share));
        }
    };
    match coverage {
        Coverage::Alpha => each(&|pixel| pixel[3]),
        Coverage::Luminance => each(&luminance),
        Coverage::LinearLuminance => each(&|mut pixel| {
            unpremultiply(&mut pixel);
            scaled(luminance(pixel.map(|channel| LINEAR[usize::from(channel)])), pixel[3])
        }),
    }
}
