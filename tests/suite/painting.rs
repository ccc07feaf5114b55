//! Holds the fast path to the reference, and to itself.

use svgplay::{Document, Player, RenderOptions, Renderer, Time};

use crate::support::{
    BLUE, CLEAR, LIME, Probe, RED, Random, data_url, documents, options, play, png, seconds, svg,
};

/// How many pixels differ by more than anti-aliasing explains: those where the means of the 3 × 3
/// pixels around are far apart in some channel.
fn difference(a: &[u8], b: &[u8], width: usize) -> usize {
    const TOLERANCE: i32 = 40;

    let height = a.len() / 4 / width;
    let is_far = |x: usize, y: usize, channel: usize| {
        let mut sum = 0;
        for row in y - 1..=y + 1 {
            for column in x - 1..=x + 1 {
                let index = (row * width + column) * 4 + channel;
                sum += i32::from(a[index]) - i32::from(b[index]);
            }
        }
        sum.abs() > 9 * TOLERANCE
    };

    let mut count = 0;
    for y in 1..height - 1 {
        for x in 1..width - 1 {
            count += usize::from((0..4).any(|channel| is_far(x, y, channel)));
        }
    }
    count
}

fn frame(player: &mut Player, time: f64) -> Vec<u8> {
    player
        .render(seconds(time))
        .unwrap()
        .premultiplied()
        .to_vec()
}

#[test]
fn the_comparison_sees_a_missing_shape_of_four_pixels() {
    let with = frame(
        &mut play(r#"<rect x="9" y="9" width="2" height="2" fill="gray"/>"#).0,
        0.0,
    );
    let without = frame(&mut play("").0, 0.0);
    assert!(difference(&with, &without, 100) > 0);
}

#[test]
fn both_renderers_draw_the_same() {
    for file in documents() {
        let document = Document::open(&file, &options()).unwrap();
        let [mut fast, mut reference] = [Renderer::Fast, Renderer::Resvg].map(|renderer| {
            Player::new(&document, &RenderOptions::default().renderer(renderer)).unwrap()
        });
        let width = fast.size().0 as usize;

        for time in [0.37, 2.9] {
            let wrong = difference(&frame(&mut fast, time), &frame(&mut reference, time), width);
            assert_eq!(wrong, 0, "{} at {time}", file.display());
        }
    }
}

/// The snapshot is written from the fast path's scene. This checks the scene itself, against usvg's
/// reading.
#[test]
fn still_documents_resolve_as_usvg_resolves_them() {
    let text =
        std::fs::read_to_string(crate::support::samples_folder().join("../tests/scenes/still.svg"))
            .unwrap();
    let tree =
        svgplay::usvg::Tree::from_str(&text, &Default::default(), &Default::default()).unwrap();
    let mut expected = resvg::tiny_skia::Pixmap::new(320, 320).unwrap();
    resvg::render(&tree, Default::default(), &mut expected.as_mut());

    let mut player = Probe::of(&Document::from_bytes(text, &options()).unwrap()).0;
    assert_eq!(
        difference(
            player.render(Time::ZERO).unwrap().premultiplied(),
            expected.data(),
            320
        ),
        0
    );
}

/// Asks one player, on every core, for frames forwards, backwards and at random. Each must be what
/// a new player gives on one core.
fn assert_pure(document: &Document, name: &str, frame_count: usize) {
    assert_pure_at(document, name, frame_count, 400);
}

fn assert_pure_at(document: &Document, name: &str, frame_count: usize, width: u32) {
    let new_player = |parallel| {
        let options = RenderOptions::default().width(width).parallel(parallel);
        let events = [(0.9, "click@150,200"), (2.1, "move@-1,-1")];
        Probe(Player::new(document, &options).unwrap())
            .with(&events)
            .0
    };
    let time_of = |index: usize| seconds(index as f64 * 0.2 + (index % 3) as f64 / 30.0);
    let observe = |player: &mut Player, index| {
        let png = player.render(time_of(index)).unwrap().png().to_vec();
        (png, player.sample(time_of(index)).unwrap())
    };

    let expected: Vec<_> = (0..frame_count)
        .map(|index| observe(&mut new_player(false), index))
        .collect();

    let mut random = Random(6);
    let mut order: Vec<usize> = (0..frame_count).chain((0..frame_count).rev()).collect();
    order.extend((0..frame_count).map(|_| random.below(frame_count)));

    let mut kept = new_player(true);
    for &index in &order {
        assert!(
            observe(&mut kept, index) == expected[index],
            "{name} at {}",
            time_of(index)
        );
    }

    // `Player::png` keeps only some pixels, and `render` must then make up the others.
    for (step, &index) in order.iter().enumerate() {
        let time = time_of(index);
        let png = match step % 7 {
            4 => kept.render(time).unwrap().png(),
            5 => {
                kept.render(time_of(0)).unwrap();
                kept.png(time).unwrap()
            }
            _ => kept.png(time).unwrap(),
        };
        assert!(png == expected[index].0, "{name} as a PNG at {time}");
    }
}

#[test]
fn any_order_of_frames_gives_the_pixels_and_values_of_a_fresh_player() {
    for file in documents() {
        assert_pure(
            &Document::open(&file, &options()).unwrap(),
            &file.to_string_lossy(),
            24,
        );
    }
}

/// The list is long enough to be bundled and resolved in parallel, and its still stretches long
/// enough to be cached as pixels.
#[test]
fn a_large_document_is_as_pure_as_a_small_one() {
    let mut random = Random(13);
    let mut body = String::new();
    for index in 0..1500 {
        let animation = match index % 500 {
            0..=9 => r#"<animateMotion values="0 0;30 40" dur="3s"/>"#,
            10..=14 => r#"<set attributeName="display" to="none" begin=".5s" dur="1s"/>"#,
            250 => r#"<set attributeName="fill" to="red" begin="1s"/>"#,
            _ => "",
        };
        let [x, y, hue] = [100, 100, 360].map(|bound| random.below(bound));
        body += &format!(r#"<circle cx="{x}" cy="{y}" r="4" fill="hsl({hue} 80% 50% / .7)">"#);
        body += animation;
        body += "</circle>";
    }

    assert_pure(&crate::support::load(&body), "1,500 discs", 12);
}

/// A still group is cached as pixels under a moving shape. Each kind of change inside it comes at a
/// time of its own, far from that shape, and both in its band and in another.
#[test]
fn a_change_among_still_things_is_seen_beside_a_moving_one() {
    let changes = [
        r#"<rect width="4" height="4"><set attributeName="fill" to="red" begin=".3s"/></rect>"#,
        r#"<rect x="5" width="4" height="4"><set attributeName="display" to="none" begin=".7s"/></rect>"#,
        r#"<rect x="10" width="4" height="4" mask="url(#m)"/>"#,
        r#"<g opacity=".8"><rect x="15" width="4" height="4" style="mix-blend-mode: multiply">
            <set attributeName="opacity" to=".3" begin="1.5s"/></rect></g>"#,
    ]
    .concat();

    for backdrop in ["teal", "url(#g)"] {
        let body = format!(
            r#"<linearGradient id="g"><stop stop-color="gold"/><stop offset="1"/></linearGradient>
            <mask id="m"><rect x="10" width="4" height="4" fill="white">
                <set attributeName="height" to="2" begin="1.1s"/></rect></mask>
            <g><rect width="100" height="100" fill="{backdrop}"/>
                <g transform="translate(75 2)">{changes}</g>
                <g transform="translate(75 62)">{changes}</g>
                <rect y="90" width="4" height="4"><set attributeName="x" to="9" begin="1.9s"/></rect></g>
            <circle cy="4" r="3" fill="navy"><animate attributeName="cx" to="60" dur="3s"/></circle>"#
        );
        assert_pure(&crate::support::load(&body), backdrop, 12);
    }
}

/// The curves of a stroke stray a little past its true bounds.
#[test]
fn a_moving_stroke_leaves_nothing_behind() {
    let mut body = String::new();
    for (row, width) in [0.075, 0.25, 2.25].into_iter().enumerate() {
        body += &format!(
            r#"<path d="M0 0C7.5-5 10 7.5 2.25 5.5Q-5 0 0 0" fill="red" stroke="navy"
                 stroke-width="{width}" stroke-linejoin="round" stroke-linecap="round">
                 <animateMotion from="9 {}" by="61.3 7.7" dur="40s"/></path>"#,
            9 + 30 * row
        );
    }
    assert_pure(&crate::support::load(&body), "strokes", 200);
}

/// Moving specks of every kind, some of them over the edges of the canvas. `between` follows each.
fn specks(count: usize, between: &str) -> String {
    let shapes = [
        r#"circle r="2.6""#,
        r#"circle r="11" fill-opacity=".4""#,
        r#"circle r=".3""#,
        r#"rect width="6" height="3.5""#,
        r#"rect width="9" height="7" rx="2" stroke="navy" transform="rotate(20)""#,
        r#"path d="M0 0Q6 0 6 6Q0 6 0 0" stroke="gold" stroke-width="3" paint-order="stroke""#,
        r#"path d="M9 0L15 18L0 7H18L3 18Z" fill-rule="evenodd""#,
        r#"path d="M9 0L15 18L0 7H18L3 18Z""#,
        r#"path d="M0 0L.001 20L1 20" opacity=".8""#,
        r#"line x2="20" y2="1" stroke="black" stroke-dasharray="3""#,
    ];

    let mut random = Random(16);
    let mut body = String::new();
    for shape in shapes.iter().cycle().take(count) {
        let [x, y] = [(); 2].map(|()| random.below(12_000) as f64 / 100.0 - 15.0);
        let hue = random.below(360);
        body += &format!(
            r#"<g fill="hsl({hue} 80% 50%)"><{shape}/>
            <animateMotion from="{x} {y}" by="31 17" dur="3s"/></g>{between}"#
        );
    }
    body
}

#[test]
fn a_shape_has_the_same_pixels_alone_and_in_a_crowd() {
    // It is too large for a speck and too faint to see, so it only keeps a crowd from forming.
    let parting = r#"<rect width="100" height="100" fill-opacity=".0001"/>"#;

    for time in [0.0, 0.7, 1.9] {
        let together = frame(&mut play(&specks(200, "")).0, time);
        let apart = frame(&mut play(&specks(200, parting)).0, time);

        let differences = together.iter().zip(&apart).map(|(a, b)| a.abs_diff(*b));
        assert!(differences.max() <= Some(2), "at {time}");
        assert!(together.iter().filter(|value| **value > 0).count() > 20_000);
    }
}

/// Some bands have just enough specks for a crowd at one time, and too few at the next.
#[test]
fn a_crowd_that_forms_and_parts_is_pure() {
    for count in [60, 200] {
        assert_pure_at(&crate::support::load(&specks(count, "")), "specks", 12, 100);
    }
}

#[test]
fn an_unchanged_frame_is_not_painted_again() {
    let mut player = play(
        r#"<rect width="9" height="9"><animate attributeName="x" values="0;50"
            calcMode="discrete" dur="2s"/></rect>"#,
    )
    .0;
    assert_eq!(
        [0.0, 0.5, 0.2, 1.0].map(|time| player.render(seconds(time)).unwrap().changed()),
        [true, false, false, true]
    );
}

#[test]
fn a_static_export_plays_as_the_frame_that_it_was_made_from() {
    for file in documents() {
        let mut player = Probe::of(&Document::open(&file, &options()).unwrap()).0;
        let exported = Document::from_bytes(player.svg(seconds(1.3)).unwrap(), &options()).unwrap();
        assert_eq!(
            (exported.warnings(), exported.timing().duration),
            (&[][..], Some(Time::ZERO)),
            "{}",
            file.display()
        );

        let mut still = Probe::of(&exported).0;
        let width = player.size().0 as usize;
        let wrong = difference(&frame(&mut player, 1.3), &frame(&mut still, 0.0), width);
        assert_eq!(wrong, 0, "{}", file.display());
    }
}

#[test]
fn images_fit_their_area_and_an_svg_image_plays() {
    let inner = svg(r#"<rect width="100" height="100" fill="lime">
            <set attributeName="fill" to="blue" begin="1s"/></rect>"#);
    let bitmap = data_url("image/png", &png(RED, 4, 2));
    let nested = data_url("image/svg+xml", inner.as_bytes());
    let mut probe = play(&format!(
        r#"<image href="{bitmap}" width="40" height="40"/>
            <image href="{nested}" x="50" width="40"/>"#
    ));

    assert_eq!(
        [probe.pixel(0.0, 20, 5), probe.pixel(0.0, 20, 20)],
        [CLEAR, RED]
    );
    assert_eq!(
        [probe.pixel(0.0, 70, 35), probe.pixel(1.0, 70, 35)],
        [LIME, BLUE]
    );
}

#[test]
fn a_blend_mode_does_not_see_the_background_under_the_document() {
    let document = crate::support::load(
        r#"<rect width="9" height="9" fill="red" style="mix-blend-mode: multiply"/>"#,
    );

    assert_eq!(
        Probe(
            Player::new(
                &document,
                &RenderOptions::default().background("blue".parse().unwrap())
            )
            .unwrap()
        )
        .pixel(0.0, 4, 4),
        RED
    );
}

#[test]
fn padding_shows_the_outermost_of_stops_at_one_offset() {
    let mut probe = play(
        r#"<linearGradient id="g" x1=".4" x2=".6"><stop stop-color="red"/><stop stop-color="lime"/>
        <stop offset="1" stop-color="lime"/><stop offset="1"
            stop-color="blue"/></linearGradient><rect width="100" height="9" fill="url(#g)"/>"#,
    );
    assert_eq!(
        [10, 50, 90].map(|x| probe.pixel(0.0, x, 4)),
        [RED, LIME, BLUE]
    );
}

#[test]
fn sizes_are_those_of_an_img() {
    let size = |root: &str, options: RenderOptions| {
        let document = Document::from_bytes(
            format!(r#"<svg {root}><rect id="it" width="10" height="10"/></svg>"#),
            &crate::support::options(),
        )
        .unwrap();
        let mut probe = Probe(Player::new(&document, &options).unwrap());
        (probe.0.size(), probe.state(0.0).ctm.unwrap()[0])
    };

    let wide = || RenderOptions::default().width(200);
    assert_eq!(size(r#"viewBox="0 0 40 10""#, wide()), ((200, 50), 5.0));
    assert_eq!(
        size(
            r#"viewBox="0 0 40 10" height="1in""#,
            RenderOptions::default().scale(0.5)
        ),
        ((192, 48), 4.8)
    );

    assert_eq!(
        size(r#"width="100" height="50""#, wide().height(200)),
        ((200, 200), 2.0)
    );
    assert_eq!(size("", wide()), ((200, 100), 1.0));
}

#[test]
fn documents_and_players_cross_threads() {
    let document = crate::support::load(r#"<rect width="9" height="9" fill="red"/>"#);
    let mut probe =
        std::thread::scope(|scope| scope.spawn(|| Probe::of(&document)).join().unwrap());
    let mut buffer = vec![0; 100 * 100 * 4];
    probe.0.render_into(Time::ZERO, &mut buffer).unwrap();
    assert_eq!(buffer[..4], RED);
    assert!(probe.0.render_into(Time::ZERO, &mut buffer[1..]).is_err());
}
