//! Holds the filling of strips to vello_cpu's own drawing, byte for byte.

use std::num::NonZeroU64;

use kurbo::{Affine, BezPath, Rect, Shape as _};
use proptest::prelude::*;
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::peniko::{Extend, ImageQuality};
use vello_cpu::{RenderContext, Resources};

use super::area::Area;
use super::brush::{image_paint, vello_fill};
use super::canvas::Canvas;
use super::ink::PixelInk;
use super::picture::pixmap;
use super::strips::{KeptStrips, StripRequest};
use crate::css::value::FillRule;

/// Neither side is a whole number of tiles.
const BAND: Area = Area {
    x0: 0,
    y0: 32,
    x1: 150,
    y1: 62,
};

/// Premultiplied pixels for the band.
fn noise(mut seed: u32) -> Vec<u8> {
    let mut pixels = Vec::new();
    for _ in 0..BAND.pixels() {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let [_, red, green, alpha] = seed.to_le_bytes();
        pixels.extend([red.min(alpha), green.min(alpha), alpha / 2, alpha]);
    }
    pixels
}

fn point() -> impl Strategy<Value = (f64, f64)> {
    (-40.0..190.0, 10.0..80.0)
}

/// A curved path, or a rectangle and its path.
fn outline() -> impl Strategy<Value = (BezPath, Option<Rect>)> {
    let curved = (point(), prop::collection::vec((point(), point()), 1..6));
    let curved = curved.prop_map(|(start, curves)| {
        let mut path = BezPath::new();
        path.move_to(start);
        for (control, end) in curves {
            path.quad_to(control, end);
        }
        (path, None)
    });

    let rect = (point(), point()).prop_map(|(a, b)| Rect::from_points(a, b));
    prop_oneof![
        curved,
        rect.prop_map(|rect| (rect.to_path(0.0), Some(rect)))
    ]
}

/// Two parts of the band, which begin and end anywhere in their tiles.
fn parts() -> impl Strategy<Value = [Area; 2]> {
    (0..30, 30..70, 70..110, 110..=150, 32..45, 45..=62)
        .prop_map(|(a, b, c, d, y0, y1)| [(a, b), (c, d)].map(|(x0, x1)| Area { x0, y0, x1, y1 }))
}

/// What vello_cpu draws over some pixels, in only some parts of them.
fn drawn_by_vello(
    below: &[u8],
    request: StripRequest,
    parts: &[Area],
    set_paint: impl FnOnce(&mut RenderContext),
) -> Vec<u8> {
    let mut context = RenderContext::new(BAND.width() as u16, BAND.height() as u16);
    set_paint(&mut context);
    context.set_transform(BAND.placement().inverse() * request.ctm);
    context.set_fill_rule(vello_fill(request.rule));
    context.set_aliasing_threshold(request.aliasing_threshold);
    match request.rect {
        Some(rect) => context.fill_rect(&rect),
        None => context.fill_path(request.path),
    }
    context.flush();

    let mut whole = below.to_vec();
    Canvas::whole(BAND, &mut whole).rasterize(&context, &mut Resources::new(), BAND, None);

    let mut pixels = below.to_vec();
    let mut canvas = Canvas::whole(BAND, &mut pixels);
    canvas.draw_only(parts);
    canvas.copy(&whole);
    pixels
}

fn plainly(path: &BezPath) -> StripRequest<'_> {
    StripRequest {
        path,
        rect: None,
        rule: FillRule::NonZero,
        ctm: Affine::IDENTITY,
        aliasing_threshold: None,
        band: BAND,
    }
}

proptest! {
    #![proptest_config(crate::load::testing::seeded(256))]

    #[test]
    fn a_colour_is_drawn_as_vello_draws_it(
        (path, rect) in outline(),
        [red, green, blue]: [u8; 3],
        alpha in prop_oneof![Just(255), any::<u8>()],
        rule in prop_oneof![Just(FillRule::NonZero), Just(FillRule::EvenOdd)],
        angle in prop_oneof![Just(0.0), -0.2..0.2],
        is_crisp in prop::bool::weighted(0.2),
        parts in parts(),
        seed: u32,
    ) {
        let color = AlphaColor::<Srgb>::from_rgba8(red, green, blue, alpha);
        let request = StripRequest {
            rect,
            rule,
            ctm: Affine::rotate(angle),
            aliasing_threshold: is_crisp.then_some(127),
            ..plainly(&path)
        };
        let mut pixels = noise(seed);
        let expected = drawn_by_vello(&pixels, request, &parts, |context| context.set_paint(color));

        let mut canvas = Canvas::whole(BAND, &mut pixels);
        canvas.draw_only(&parts);
        canvas.fill(request, None, color);

        prop_assert!(pixels == expected);
    }

    #[test]
    fn so_are_pixels((path, _) in outline(), parts in parts(), seeds: [u32; 2]) {
        let [mut pixels, own] = seeds.map(noise);
        let expected = drawn_by_vello(&pixels, plainly(&path), &parts, |context| {
            let image = pixmap(own.clone(), BAND);
            context.set_paint(image_paint(image, Extend::Pad, ImageQuality::Low, 1.0));
            context.set_paint_transform(BAND.placement());
        });

        let mut canvas = Canvas::whole(BAND, &mut pixels);
        canvas.draw_only(&parts);
        let ink = PixelInk { area: BAND, pixels: &own };
        plainly(&path).generate(|strips| canvas.fill_with_pixels(strips, ink));

        prop_assert!(pixels == expected);
    }
}

#[test]
fn strips_are_kept_from_the_second_painting_on_until_they_lie_idle() {
    let key = (NonZeroU64::MIN, 0);
    let square = Rect::new(10.0, 40.0, 20.0, 50.0).to_path(0.0);
    let nothing = BezPath::new();
    let mut kept = KeptStrips::default();

    // Asking for nothing under the square's key shows whether its strips are there.
    let mut has_strips_after = |paintings: usize, path: &BezPath| {
        for _ in 0..paintings {
            kept.begin_painting();
        }
        let mut has_strips = false;
        kept.get(key, plainly(path), |strips| {
            has_strips = !strips.alphas.is_empty()
        });
        has_strips
    };

    assert!(has_strips_after(1, &square));
    assert!(has_strips_after(1, &square));
    assert!(has_strips_after(5, &nothing));
    assert!(!has_strips_after(20, &nothing));
}
