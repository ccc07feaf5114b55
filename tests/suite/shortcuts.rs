//! The painter's shortcuts, which only a large canvas takes, against resvg, which takes none.

use svgplay::{Player, RenderOptions, Renderer, Time};

use crate::support::{data_url, load, play};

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

const STARS: &str = r#"<circle cx="14" cy="14" r="2" fill="gold"/><circle cx="80" cy="20" r="1"/>
    <path d="M15 85 85 45" stroke="teal"/><rect x="86" y="80" width="9" height="9" fill="red"/>"#;

#[test]
fn a_sparse_layer_looks_the_same_when_only_its_islands_are_filtered() {
    let filters = [
        r#"<feGaussianBlur stdDeviation=".5"/><feMerge><feMergeNode/><feMergeNode in="SourceGraphic"/></feMerge>"#,
        r#"<feMorphology operator="dilate" radius="1"/><feOffset dx="3" dy="-2"/>"#,
        // An inner shadow, which starts from a flood.
        r#"<feFlood/><feComposite operator="out" in2="SourceGraphic"/><feGaussianBlur stdDeviation=".5"/>
           <feComposite operator="in" in2="SourceGraphic"/>"#,
        // These draw where the source does not.
        r#"<feColorMatrix values="1 0 0 0 0 0 1 0 0 0 0 0 1 0 0 0 0 0 1 .5"/>"#,
        r#"<feComponentTransfer><feFuncA type="table" tableValues=".5 1"/></feComponentTransfer>"#,
        r#"<feFlood flood-color="blue"/><feComposite operator="xor" in2="SourceGraphic"/>"#,
    ];

    // The two renderers' anti-aliasing differs too much for anything but whole pixels.
    let stars = r#"<path d="M12 12h3v3h-3zM80 20h1v1h-1zM15 85h20v-1h20v-9h1v10h-41zM86 80h9v9h-9z" fill="gold"/>"#;
    for primitives in filters {
        let worst = worst_difference(&filtered(primitives, stars));
        assert!(worst <= 3, "{primitives}: {worst}");
    }
}

#[test]
fn filtering_only_the_damaged_pieces_changes_no_pixel() {
    let comet = r#"<circle cy="50" r="2" fill="lime"><animate attributeName="cx" to="100" dur="1s"/></circle>"#;
    let glow = r#"<feGaussianBlur stdDeviation=".7"/><feBlend in="SourceGraphic"/>"#;
    let document = load(&filtered(glow, &format!("{STARS}{comet}")));
    let new_player = || Player::new(&document, &RenderOptions::default().width(800)).unwrap();

    let mut player = new_player();
    for time in [0.0, 0.2, 0.21, 0.7, 0.76, 0.95, 0.3].map(Time::from_secs) {
        let fresh = new_player().render(time).unwrap().to_rgba();
        assert!(player.render(time).unwrap().to_rgba() == fresh, "{time}");
    }
}

#[test]
fn what_is_kept_of_shapes_and_of_layers_changes_no_pixel() {
    let fade = r#"<animate attributeName="opacity" values=".2;1" dur="1s"/>"#;
    let rings = format!(
        r#"<circle cx="50" cy="50" r="45" fill="none" stroke="teal">{fade}</circle>
        <circle cx="50" cy="50" r="30" fill="none" stroke="red">{fade}
            <set attributeName="stroke-width" to="3" begin=".4s"/></circle>
        <path d="M40 40h20v20h-20zM45 45h10v10h-10z">{fade}
            <set attributeName="fill-rule" to="evenodd" begin=".4s"/>
            <set attributeName="transform" to="translate(.1)" begin=".6s"/></path>"#
    );
    let shaded = r#"<linearGradient id="g"><stop stop-color="red"/><stop offset="1"/></linearGradient>
        <rect y="40" width="20" height="9" fill="url(#g)"><animate attributeName="x" to="70" dur="1s"/></rect>"#;
    let leaning = format!(
        r#"<filter id="f"><feGaussianBlur stdDeviation=".3"/></filter>
        <g transform="skewX(5)" filter="url(#f)">{STARS}
            <circle cx="9" cy="50" r="2"><animate attributeName="cy" to="99" dur="1s"/></circle></g>"#
    );
    let backdrop = r#"<rect width="100" height="100" fill="ivory"/><circle cx="9" cy="45" r="8" fill="plum"/>"#;

    for body in [&rings, shaded, &leaning] {
        let document = load(&format!("{backdrop}{body}"));
        let new_player = || Player::new(&document, &RenderOptions::default().width(801)).unwrap();

        let [mut drawing, mut saving] = [new_player(), new_player()];
        for time in [0.0, 0.1, 0.2, 0.3, 0.5, 0.55, 0.7, 0.8, 0.1].map(Time::from_secs) {
            let fresh = new_player().render(time).unwrap().png().to_vec();
            assert!(
                drawing.render(time).unwrap().png() == fresh,
                "{time}: {body}"
            );
            assert!(saving.png(time).unwrap() == fresh, "{time}: {body}");
        }
    }
}

#[test]
fn a_faded_group_looks_the_same_wherever_it_is_on_a_wide_canvas() {
    // Only away from the edges is its layer cut down to its bounds.
    let columns_from = |x: usize| {
        let group = format!(
            r#"<g opacity=".6" transform="translate({x})"><rect width="9" height="9" fill="red"/>
            <circle cx="6" cy="6" r="3" fill="blue" fill-opacity=".5"/></g>"#
        );
        let options = RenderOptions::default()
            .width(800)
            .background("grey".parse().unwrap());
        let mut player = Player::new(&load(&group), &options).unwrap();
        let pixels = player.render(Time::ZERO).unwrap().to_rgba();
        let rows = pixels.chunks(800 * 4).take(80);
        rows.flat_map(|row| row[x * 8 * 4..][..80 * 4].to_vec())
            .collect::<Vec<u8>>()
    };

    let [at_edge, inside] = [0, 40].map(columns_from);
    assert!(at_edge[..4] != at_edge[79 * 4..80 * 4], "nothing is drawn");
    assert!(at_edge.iter().zip(inside).all(|(a, b)| a.abs_diff(b) <= 1));
}

#[test]
fn a_turned_bitmap_has_the_colours_of_the_points_that_it_is_turned_from() {
    // Its red is twice the column, and its green is twice the row.
    let ramp = image::RgbImage::from_fn(100, 100, |x, y| [2 * x as u8, 2 * y as u8, 0].into());
    let mut png = std::io::Cursor::new(Vec::new());
    ramp.write_to(&mut png, image::ImageFormat::Png).unwrap();
    let url = data_url("image/png", png.get_ref());

    let turned = format!(r#"<image href="{url}" transform="translate(50) rotate(30) scale(.6)"/>"#);
    let clipped =
        format!(r#"<g style="clip-path: circle(99px at 50px 50px) view-box">{turned}</g>"#);
    let (sin, cos) = 30_f64.to_radians().sin_cos();

    for body in [turned, clipped] {
        let mut player = Player::new(&load(&body), &RenderOptions::default().width(400)).unwrap();
        let pixels = player.render(Time::ZERO).unwrap().to_rgba();

        for (index, pixel) in pixels.chunks(4).enumerate() {
            let x = ((index % 400) as f64 + 0.5 - 200.0) / 2.4;
            let y = ((index / 400) as f64 + 0.5) / 2.4;
            let texel = [x * cos + y * sin, y * cos - x * sin];

            if texel.iter().all(|along| (0.5..99.5).contains(along)) {
                let errors = [0, 1].map(|axis| f64::from(pixel[axis]) - (2.0 * texel[axis] - 1.0));
                assert!(pixel[3] == 255 && errors.iter().all(|error| error.abs() <= 1.1));
            } else if texel.iter().any(|along| !(-0.5..100.5).contains(along)) {
                assert_eq!(pixel[3], 0);
            }
        }
    }
}

#[test]
fn the_pages_of_a_long_strip_are_drawn_hit_and_restyled_as_a_short_ones_are() {
    let strip = |pages: usize| {
        let mut body = String::from(
            r#"<style>#row:hover, .page1:hover { fill: red }</style>
            <defs><g id="row"><rect y="1" width="30" height="3"/><text x="40" y="4">copied</text></g></defs>
            <g font-size="5"><animateTransform attributeName="transform" to="-300" dur="3s"/>"#,
        );
        for page in 0..pages {
            body += &format!(r##"<svg x="{}"><use href="#row" y="90"/>"##, page * 100);
            for line in 1..=17 {
                body += &format!(
                    r#"<text class="page{page}" y="{}">page {page}</text>"#,
                    line * 5
                );
            }
            body += "</svg>";
        }
        play(&(body + "</g>")).with(&[(1.0, "move@3,3"), (1.1, "move@3,92"), (1.2, "leave")])
    };

    let [mut long, mut short] = [300, 5].map(strip);
    for time in [0.0, 0.5, 1.05, 1.1, 2.5] {
        assert!(long.pixels(time) == short.pixels(time), "{time}");
    }
    assert_eq!(long.pixel(1.1, 3, 92), [255, 0, 0, 255]);
}
