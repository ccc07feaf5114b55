//! Holds the fast path to the reference, and to itself.

use svgplay::{Document, Player, RenderOptions, Renderer, Time};

use crate::support::{BLUE, CLEAR, LIME, Probe, RED, Random, data_url, documents, options, play, png, seconds, svg};

/// The share of pixels that differ by more than anti-aliasing explains: those whose 3 × 3 means are far apart.
fn difference(a: &[u8], b: &[u8], width: usize) -> f64 {
    let far = |index: &usize| {
        let around = || (0..9).map(|near| (index + (near / 3 * width + near % 3) * 4).min(a.len() - 4 + index % 4));
        around().map(|at| i32::from(a[at]) - i32::from(b[at])).sum::<i32>().abs() > 9 * 28
    };
    (0..a.len()).filter(far).count() as f64 / a.len() as f64
}

#[test]
fn both_renderers_draw_the_same() {
    for file in documents() {
        let document = Document::open(&file, &options()).unwrap();
        let [mut fast, mut reference] = [Renderer::Fast, Renderer::Resvg]
            .map(|renderer| Player::new(&document, &RenderOptions::default().renderer(renderer)).unwrap());
        let width = fast.size().0 as usize;
        for time in [0.37, 2.9].map(seconds) {
            let share = difference(
                fast.render(time).unwrap().premultiplied(),
                reference.render(time).unwrap().premultiplied(),
                width,
            );
            assert!(share < 0.0005, "{} at {time}: {share}", file.display());
        }
    }
}

/// The snapshot is written from the fast path's scene. This checks the scene itself, against usvg's reading.
#[test]
fn still_documents_resolve_as_usvg_resolves_them() {
    let text = std::fs::read_to_string(crate::support::samples_folder().join("../tests/scenes/still.svg")).unwrap();
    let tree = svgplay::usvg::Tree::from_str(&text, &Default::default(), &Default::default()).unwrap();
    let mut expected = resvg::tiny_skia::Pixmap::new(320, 320).unwrap();
    resvg::render(&tree, Default::default(), &mut expected.as_mut());
    let mut player = Probe::of(&Document::from_bytes(text, &options()).unwrap()).0;
    assert_eq!(difference(player.render(Time::ZERO).unwrap().premultiplied(), expected.data(), 320), 0.0);
}

#[test]
fn any_order_of_frames_gives_the_pixels_and_values_of_a_fresh_player() {
    let mut random = Random(6);
    for file in documents() {
        let document = Document::open(&file, &options()).unwrap();
        let player = |parallel| {
            let mut player = Player::new(&document, &RenderOptions::default().width(200).parallel(parallel)).unwrap();
            [(0.9, "click@75,100"), (2.1, "move@-1,-1")]
                .into_iter()
                .for_each(|(time, event)| player.send(seconds(time), event.parse().unwrap()).unwrap());
            player
        };
        let times: Vec<Time> =
            (0..24).map(|index| seconds(f64::from(index) * 0.2 + f64::from(index % 3) / 30.0)).collect();
        let fresh =
            |time: &Time| (player(false).render(*time).unwrap().png().to_vec(), player(false).sample(*time).unwrap());
        let expected: Vec<_> = times.iter().map(fresh).collect();
        let mut kept = player(true);
        for index in (0..24).chain((0..24).rev()).chain((0..24).map(|_| random.below(24))) {
            assert!(
                kept.render(times[index]).unwrap().png() == expected[index].0,
                "{} at {}",
                file.display(),
                times[index]
            );
            assert_eq!(kept.sample(times[index]).unwrap(), expected[index].1);
        }
    }
}

#[test]
fn a_crowd_of_specks_looks_as_it_does_drawn_one_by_one() {
    let speck = |index: usize| {
        let shape = [r#"circle r="2.6""#, r#"rect width="5" height="3" stroke="red""#, r#"path d="M0 0Q6 0 6 6L0 4""#]
            [index % 3];
        format!(
            r#"<{shape} fill="blue" opacity="1"><animateMotion dur="9s" values="{} {};50 50"/></{}>"#,
            index * 37 % 110,
            index * 11 % 100,
            shape.split(' ').next().unwrap()
        )
    };
    let document = Document::from_bytes(svg(&(0..600).map(speck).collect::<String>()), &options()).unwrap();
    let [mut fast, mut reference] = [Renderer::Fast, Renderer::Resvg]
        .map(|renderer| Player::new(&document, &RenderOptions::default().renderer(renderer)).unwrap());
    assert!(
        difference(
            fast.render(seconds(1.0)).unwrap().premultiplied(),
            reference.render(seconds(1.0)).unwrap().premultiplied(),
            100
        ) < 0.001
    );
}

#[test]
fn an_unchanged_frame_is_not_painted_again() {
    let mut player = play(
        r#"<rect width="9" height="9"><animate attributeName="x" values="0;50" calcMode="discrete" dur="2s"/></rect>"#,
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
        let (mut still, width) = (Probe::of(&exported).0, player.size().0 as usize);
        assert!(
            difference(
                player.render(seconds(1.3)).unwrap().premultiplied(),
                still.render(Time::ZERO).unwrap().premultiplied(),
                width
            ) < 0.0005,
            "{}",
            file.display()
        );
    }
}

#[test]
fn images_fit_their_area_and_an_svg_image_plays() {
    let inner =
        svg(r#"<rect width="100" height="100" fill="lime"><set attributeName="fill" to="blue" begin="1s"/></rect>"#);
    let (bitmap, nested) = (data_url("image/png", &png(RED, 4, 2)), data_url("image/svg+xml", inner.as_bytes()));
    let mut probe =
        play(&format!(r#"<image href="{bitmap}" width="40" height="40"/><image href="{nested}" x="50" width="40"/>"#));
    assert_eq!([probe.pixel(0.0, 20, 5), probe.pixel(0.0, 20, 20)], [CLEAR, RED]);
    assert_eq!([probe.pixel(0.0, 70, 35), probe.pixel(1.0, 70, 35)], [LIME, BLUE]);
}

#[test]
fn a_blend_mode_does_not_see_the_background_under_the_document() {
    let document = crate::support::load(r#"<rect width="9" height="9" fill="red" style="mix-blend-mode: multiply"/>"#);
    assert_eq!(
        Probe(Player::new(&document, &RenderOptions::default().background("blue".parse().unwrap())).unwrap())
            .pixel(0.0, 4, 4),
        RED
    );
}

#[test]
fn padding_shows_the_outermost_of_stops_at_one_offset() {
    let mut probe = play(
        r#"<linearGradient id="g" x1=".4" x2=".6"><stop stop-color="red"/><stop stop-color="lime"/>
        <stop offset="1" stop-color="lime"/><stop offset="1" stop-color="blue"/></linearGradient><rect width="100" height="9" fill="url(#g)"/>"#,
    );
    assert_eq!([10, 50, 90].map(|x| probe.pixel(0.0, x, 4)), [RED, LIME, BLUE]);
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
    assert_eq!(size(r#"viewBox="0 0 40 10" height="1in""#, RenderOptions::default().scale(0.5)), ((192, 48), 4.8));
    assert_eq!(size(r#"width="100" height="50""#, wide().height(200)), ((200, 200), 2.0));
    assert_eq!(size("", wide()), ((200, 100), 1.0));
}

#[test]
fn documents_and_players_cross_threads() {
    let document = crate::support::load(r#"<rect width="9" height="9" fill="red"/>"#);
    let mut probe = std::thread::scope(|scope| scope.spawn(|| Probe::of(&document)).join().unwrap());
    let mut buffer = vec![0; 100 * 100 * 4];
    probe.0.render_into(Time::ZERO, &mut buffer).unwrap();
    assert_eq!(buffer[..4], RED);
    assert!(probe.0.render_into(Time::ZERO, &mut buffer[1..]).is_err());
}
