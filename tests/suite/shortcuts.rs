//! The painter's shortcuts, which only a large canvas takes, against resvg, which takes none.

use svgplay::{Player, RenderOptions, Renderer, Time};

use crate::support::{data_url, load};

/// The most that any channel differs by, at 800 × 800 over grey.
fn worst_difference(body: &str) -> u8 {
    let document = load(body);
    let [fast, reference] = [Renderer::Fast, Renderer::Resvg].map(|renderer| {
        let options = RenderOptions::default()
            .width(800)
            .background("grey".parse().unwrap())
            .renderer(renderer);
        Player::new(&document, &options)
            .unwrap()
            .render(Time::ZERO)
            .unwrap()
            .to_rgba()
    });

    assert!(
        fast.chunks(4).any(|pixel| *pixel != fast[..4]),
        "nothing is drawn"
    );
    fast.iter()
        .zip(reference)
        .map(|(a, b)| a.abs_diff(b))
        .max()
        .unwrap()
}

fn filtered(primitives: &str, content: &str) -> String {
    format!(
        r#"<filter id="f" x="10" y="10" width="80" height="80" filterUnits="userSpaceOnUse">
            {primitives}</filter><g filter="url(#f)">{content}</g>"#
    )
}

const SQUARE: &str = r#"<rect x="15" y="25" width="50" height="40" fill="gold"/>"#;

#[test]
fn a_smooth_filter_looks_the_same_at_a_reduced_scale() {
    let blur = r#"<feGaussianBlur stdDeviation="4"/>"#;
    let figma = r#"<feFlood flood-opacity="0"/><feBlend in="SourceGraphic"/>
        <feGaussianBlur stdDeviation="6 3" color-interpolation-filters="sRGB"/>"#;
    let clouds = r#"<feTurbulence type="fractalNoise" baseFrequency=".02" numOctaves="3"/>
        <feColorMatrix values="0 0 0 0 1  0 0 0 0 1  0 0 0 0 1  2 0 0 0 -.6"/>"#;

    for primitives in [blur, figma, clouds] {
        let worst = worst_difference(&filtered(primitives, SQUARE));
        assert!(worst <= 6, "{primitives}: {worst}");
    }
}

#[test]
fn a_sharp_filter_keeps_its_scale_and_shows_no_seams() {
    let goo = r#"<feGaussianBlur stdDeviation="1"/>
        <feColorMatrix values="1 0 0 0 0  0 1 0 0 0  0 0 1 0 0  0 0 0 4 -1"/>"#;
    let lit = r#"<feGaussianBlur stdDeviation=".5"/>
        <feDiffuseLighting><fePointLight x="20" y="20" z="30"/></feDiffuseLighting>"#;
    let grown = r#"<feMorphology operator="dilate" radius="1"/><feOffset dy="1"/>"#;
    let creased = r#"<feTurbulence baseFrequency=".02"/>"#;
    let bars = r#"<path d="M15 20h50v9h-50zM25 33h50v20h-50zM35 59h50v9h-50z" fill="gold"/>"#;

    for primitives in [goo, lit, grown, creased] {
        let worst = worst_difference(&filtered(primitives, bars));
        assert!(worst <= 2, "{primitives}: {worst}");
    }
}

#[test]
fn a_mosaic_is_blurred_at_full_scale_so_that_its_seams_do_not_show() {
    let mut tiles = String::new();
    for index in 0..3600 {
        let [x, y] = [20 + index % 60, 20 + index / 60];
        tiles += &format!(r#"<rect x="{x}" y="{y}" width="1" height="1"/>"#);
    }

    assert!(worst_difference(&filtered(r#"<feGaussianBlur stdDeviation="4"/>"#, &tiles)) <= 2);
}

#[test]
fn a_drop_shadow_looks_the_same_when_it_is_drawn_apart() {
    let body = r#"<rect x="25" y="25" width="50" height="40" fill="gold" fill-opacity=".7"
        style="filter: drop-shadow(3px 5px 2px #00f9)"/>"#;

    assert!(worst_difference(body) <= 4);
}

#[test]
fn each_blend_mode_agrees_with_the_reference() {
    let modes = "multiply screen overlay darken lighten color-dodge color-burn hard-light \
                 soft-light difference exclusion hue saturation color luminosity";

    for mode in modes.split_whitespace() {
        let body = format!(
            r##"<rect x="5" y="5" width="60" height="60" fill="#c63"/>
            <rect x="35" y="35" width="60" height="60" fill="#48b" opacity=".8"
                style="mix-blend-mode: {mode}"/>"##
        );
        assert!(worst_difference(&body) <= 3, "{mode}");
    }
}

#[test]
fn an_upright_bitmap_is_enlarged_flipped_and_faded_as_the_reference_does() {
    let ramp = image::RgbaImage::from_fn(40, 40, |x, y| {
        image::Rgba([x as u8 * 6, y as u8 * 6, 90, 255])
    });
    let mut png = std::io::Cursor::new(Vec::new());
    ramp.write_to(&mut png, image::ImageFormat::Png).unwrap();
    let url = data_url("image/png", png.get_ref());

    for attributes in [
        "",
        r#"opacity=".5""#,
        r#"transform="matrix(-1 0 0 -1 100 100)""#,
        r#"image-rendering="pixelated""#,
    ] {
        let body =
            format!(r#"<image x="10" y="15" width="80" height="80" href="{url}" {attributes}/>"#);
        assert!(worst_difference(&body) <= 2, "{attributes}");
    }
}
