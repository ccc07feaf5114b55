//! Hostile documents are refused by name, or drawn, but never crash or hang.

use std::time::{Duration, Instant};

use svgplay::{Document, Error, ErrorKind, Event, Player, RenderOptions, Renderer};

use crate::support::{CLEAR, LIME, Probe, RED, data_url, load, options, play, png, seconds, svg};

/// Within every limit, but on a large canvas its one call of the filter takes a very long time.
pub fn slow_filter() -> String {
    format!(
        r#"<filter id="slow" x="0" y="0" width="1" height="1">
             <feTurbulence baseFrequency="0.1"/>
             <feConvolveMatrix order="64" kernelMatrix="{}"/>
           </filter>
           <rect width="100" height="100" filter="url(#slow)"/>"#,
        "1 2 ".repeat(64 * 32)
    )
}

fn exercise(bytes: &[u8], renderer: Renderer) -> Result<(), Error> {
    exercise_until(bytes, renderer, 96, None)
}

/// Loads a document, clicks on it, and samples and paints it at a few times.
pub fn exercise_until(
    bytes: &[u8],
    renderer: Renderer,
    side: u32,
    deadline: Option<Instant>,
) -> Result<(), Error> {
    let document = Document::from_bytes(bytes, &options().deadline(deadline))?;
    let options = RenderOptions::default()
        .width(side)
        .height(side)
        .renderer(renderer);
    let mut player = Player::new(&document, &options.deadline(deadline))?;
    player.send(seconds(0.5), Event::Click(40.0, 50.0))?;
    player.animations(player.timing().duration.unwrap_or(seconds(5.0)));

    for time in [0.0, 1.3, 0.7, 86_400.1].map(seconds) {
        player.render(time)?;
        player.sample(time)?;
    }
    Ok(())
}

/// Ten levels, each of which refers to the one before it ten times.
fn tower(first: &str, level: impl Fn(usize) -> String) -> String {
    first.to_owned() + &(1..=10).map(level).collect::<String>()
}

#[test]
fn each_limit_is_named() {
    let mut huge_image = png([0; 4], 1, 1);
    huge_image[16..24].copy_from_slice(&[0, 0, 0x40, 0, 0, 0, 0x40, 0]);
    let checksum = crc32fast::hash(&huge_image[12..29]);
    huge_image[29..33].copy_from_slice(&checksum.to_be_bytes());
    let entities = tower("<!ENTITY e0 'laugh'>", |n| {
        format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))
    });

    let copies = tower(r#"<rect id="e0"/>"#, |n| {
        format!(
            r#"<g id="e{n}">{}</g>"#,
            format!(r##"<use href="#e{}"/>"##, n - 1).repeat(10)
        )
    });

    let masks = tower("", |n| {
        format!(
            r#"<mask id="e{n}">{}</mask>"#,
            format!(
                r#"<rect width="99" height="99" fill="white" mask="url(#e{})"/>"#,
                n - 1
            )
            .repeat(10)
        )
    });

    let variables = tower("--e0: laugh;", |n| {
        format!("--e{n}: {};", format!("var(--e{})", n - 1).repeat(10))
    });
    let chain: String = (1..400)
        .map(|n| {
            format!(
                r#"<clipPath id="e{n}" clip-path="url(#e{})">
            <rect width="9" height="9"/></clipPath>"#,
                n + 1
            )
        })
        .collect();
    let plane = |angle: i32| {
        format!(r#"<rect x="-40" width="80" height="80" transform="rotateY({angle}deg)"/>"#)
    };

    for (text, limit) in [
        (svg(&"<g>".repeat(100_000)), "levels of nested elements"),
        (
            svg(&(chain + r#"<rect width="9" height="9" clip-path="url(#e1)"/>"#)),
            "levels of nested elements and references",
        ),
        (
            svg(&format!("<style>{}</style>", "@media all{".repeat(100_000))),
            "nested CSS",
        ),
        (
            format!("<!DOCTYPE svg [{entities}]>{}", svg("<text>&e10;</text>")),
            "entity expansion",
        ),
        (
            format!("<!DOCTYPE svg [<!ENTITY e '&e;'>]>{}", svg("<g id='&e;'/>")),
            "32 levels of nested entities",
        ),
        (svg(&copies), "copy that <use> makes"),
        (
            svg(&(masks + r#"<rect width="9" height="9" mask="url(#e10)"/>"#)),
            "elements",
        ),
        (
            svg(&format!(r#"<g style="{variables}"/>"#)),
            "var() expansion",
        ),
        (
            svg(&format!(
                r#"<image href="{}"/>"#,
                data_url("image/png", &huge_image)
            )),
            "pixels in an image",
        ),
        (
            svg(r#"<path d="M0 0H1e7" stroke="red" stroke-dasharray=".01"/>"#),
            "dashes",
        ),
        (
            svg(&format!("<text>{}</text>", "word ".repeat(20_000))),
            "characters in one <text>",
        ),
        (
            svg(&format!(
                r#"<filter id="f"><feConvolveMatrix order="99" kernelMatrix="{}"/></filter>
                    <rect width="9" height="9" filter="url(#f)"/>"#,
                "1 ".repeat(99 * 99)
            )),
            "kernel",
        ),
        (
            svg(&format!(
                r#"<g transform-style="preserve-3d" transform="translate(50)">{}</g>"#,
                plane(20).repeat(200) + &plane(-20).repeat(200)
            )),
            "crossing 3D planes",
        ),
    ] {
        let error = exercise(text.as_bytes(), Renderer::Fast).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains(limit),
            "{limit}: {error}"
        );
    }
}

#[test]
fn a_gzip_bomb_and_a_huge_canvas_are_refused() {
    let bomb = crate::input::gzip(&vec![b' '; 1 << 20]).repeat(300);
    assert!(
        Document::from_bytes(bomb, &options())
            .unwrap_err()
            .to_string()
            .contains("after decompression")
    );

    let poster =
        Document::from_bytes(r#"<svg width="20000" height="20000"/>"#, &options()).unwrap();
    assert!(
        Player::new(&poster, &RenderOptions::default())
            .unwrap_err()
            .to_string()
            .contains("pixels in the canvas")
    );
}

#[test]
fn cycles_and_extreme_values_are_drawn_without_harm() {
    let deepest = format!(
        r#"{}<rect width="9" height="9"/>{}"#,
        r#"<g opacity=".9">"#.repeat(250),
        "</g>".repeat(250)
    );

    for body in [
        &deepest,
        r#"<rect width="90" height="90" rx="14" stroke="red" stroke-width="4294967296"/>"#,
        r#"<pattern id="p" width="20" height="1e-38" patternUnits="userSpaceOnUse">
            <circle r="9"/></pattern>
           <rect width="90" height="90" fill="url(#p)"/>"#,
        r#"<pattern id="p" width="1" height="1"
            style="transform: rotate(45deg); transform-origin: 3e38% 50%"><circle r="9"/></pattern>
           <rect width="90" height="90" fill="url(#p)"/>"#,
        &format!(
            r#"<rect width="{}1px{}"/>"#,
            "calc(".repeat(9999),
            ")".repeat(9999)
        ),
        r##"<g id="a"><use href="#b"/></g><g id="b"><use href="#a"/><use id="c" href="#c"/></g>"##,
        r##"<pattern id="p" href="#p" width="1" height="1">
            <rect width="9" height="9" fill="url(#p)"/></pattern>
            <rect width="9" height="9" fill="url(#p)"/>"##,
        r##"<mask id="m"><rect width="9" height="9" mask="url(#m)"/></mask><marker id="k">
            <path d="M0 0h9" marker-end="url(#k)"/></marker>
            <filter id="f"><feImage href="#r"/></filter>
            <path id="r" d="M0 0h9v9" mask="url(#m)" filter="url(#f)" marker-end="url(#k)"/>"##,
        r##"<path id="p" d="M0 0h9"><animateMotion dur="1s">
            <mpath href="#p"/></animateMotion></path>"##,
        r#"<rect width="NaN" height="inf" x="1e999"/>
            <circle r="3e38" stroke="red" stroke-width="3e38"
            transform="scale(3e38) scale(3e38)"/>"#,
        r#"<path d="M0 0A1e-30 1e30 0 0 0 1e30 1e-30C1e38 0 -1e38 9 9 9" stroke="red"
            transform="skewX(90)"/>"#,
        r#"<rect width="9" height="9"><animate id="a" attributeName="x" to="9" begin="0;a.end"
            dur="0.000000001s" repeatCount="1e30"/></rect>"#,
        r#"<rect width="9" height="9"><set id="a" attributeName="x" to="9"
            begin="0;a.end;a.begin-1s" end="a.begin"/></rect>"#,
        r#"<rect width="90" height="90" style="filter: blur(1e30px) drop-shadow(1e30px 0)"/>
            <text font-size="1e30">A</text>"#,
    ] {
        exercise(svg(body).as_bytes(), Renderer::Fast).unwrap();
    }
}

#[test]
fn enormous_curves_are_drawn_where_they_are_seen() {
    for body in [
        r#"<circle cx="-999999950" cy="50" r="1e9" fill="red"/>"#,
        r#"<path d="M50 0V100Q-3e38 50 50 0" fill="red"/>"#,
        r#"<clipPath id="c"><circle cx="-999999950" r="1e9"/></clipPath>
            <path d="M0 0H99V99H0" fill="red" clip-path="url(#c)"/>"#,
    ] {
        let mut probe = play(body);
        assert_eq!(
            [probe.pixel(0.0, 49, 50), probe.pixel(0.0, 51, 50)],
            [RED, CLEAR],
            "{body}"
        );
    }
}

#[test]
fn resvg_is_not_given_an_enormous_tile_or_shape() {
    let body = r#"<pattern id="p" width="20" height="3e38" patternUnits="userSpaceOnUse">
        <circle r="9"/></pattern>
        <rect width="9" height="9" fill="url(#p)"/>"#;
    for body in [
        body,
        r#"<path d="M24 0L-18 16L-9 3e38Z" transform="rotate(30)"/>"#,
    ] {
        assert_eq!(
            exercise(svg(body).as_bytes(), Renderer::Resvg)
                .unwrap_err()
                .kind(),
            ErrorKind::Limit
        );
    }
}

#[test]
fn a_deadline_stops_a_slow_frame_and_the_player_goes_on() {
    let document = load(&format!(
        r#"<g>{}<set attributeName="display" to="none" begin="1s"/></g>
           <rect width="9" height="9" fill="red">
            <set attributeName="fill" to="lime" begin="click"/></rect>"#,
        slow_filter()
    ));

    for renderer in [Renderer::Fast, Renderer::Resvg] {
        // At this size it takes seconds, so the thread that is left behind soon ends.
        let options = RenderOptions::default().width(500).renderer(renderer);
        let mut player = Player::new(&document, &options).unwrap();
        player.send(seconds(1.5), Event::Click(5.0, 5.0)).unwrap();

        player.set_deadline(Instant::now() + Duration::from_millis(20));
        assert_eq!(
            player.render(seconds(0.0)).unwrap_err().kind(),
            ErrorKind::Timeout
        );

        player.set_deadline(None);
        assert_eq!(Probe(player).pixel(2.0, 5, 5), LIME);
    }

    let late = Document::from_bytes(svg(""), &options().deadline(Instant::now()));
    assert_eq!(late.unwrap_err().kind(), ErrorKind::Timeout);
}

#[test]
fn the_deepest_documents_draw_on_a_small_stack() {
    let nested =
        |open: &str, inside: &str, close: &str| open.repeat(250) + inside + &close.repeat(250);
    let chain =
        |count: usize, link: &dyn Fn(usize) -> String| (0..count).map(link).collect::<String>();
    let square = r#"<rect width="90" height="90"/>"#;

    let masks = chain(120, &|n| {
        format!(
            r#"<mask id="m{n}"><rect width="90" height="90" fill="white"
                mask="url(#m{})"/></mask>"#,
            n + 1
        )
    });
    let patterns = chain(60, &|n| {
        format!(
            r#"<pattern id="p{n}" width="1" height="1">
                <rect width="90" height="90" fill="url(#p{})"/></pattern>"#,
            n + 1
        )
    });
    let copies = chain(250, &|n| {
        format!(r##"<use id="u{n}" href="#u{}"/>"##, n + 1)
    });
    let bodies = [
        nested("<svg>", square, "</svg>"),
        nested(
            r#"<svg viewBox="0 0 99 99" opacity=".99" style="clip-path: inset(1px)">"#,
            square,
            "</svg>",
        ),
        nested(r#"<g style="filter: opacity(1)">"#, square, "</g>"),
        nested(
            r#"<g transform="rotateY(1) translateZ(1)" transform-style="preserve-3d">"#,
            square,
            "</g>",
        ),
        format!(
            r#"<text y="50">{}</text>"#,
            nested("<tspan>", "deep", "</tspan>")
        ),
        format!(
            "<style>{}rect {{ fill: red }}</style>{}",
            "g > ".repeat(120),
            nested("<g>", square, "</g>")
        ),
        masks + r#"<rect width="90" height="90" mask="url(#m0)"/>"#,
        patterns + r#"<rect width="90" height="90" fill="url(#p0)"/>"#,
        format!(
            r##"<defs>{copies}<rect id="u250" width="90" height="90"/></defs><use href="#u0"/>"##
        ),
    ];

    // Rayon's threads have no more stack than the caller's.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .stack_size(1 << 20)
        .build()
        .unwrap();
    for (index, body) in bodies.iter().enumerate() {
        let drawn = pool.install(|| exercise(svg(body).as_bytes(), Renderer::Fast));
        assert!(drawn.is_ok(), "document {index}: {drawn:?}");
    }
    pool.install(|| exercise(svg(&bodies[0]).as_bytes(), Renderer::Resvg))
        .unwrap();
}

#[test]
fn the_deepest_selector_follows_the_pointer_on_a_small_stack() {
    let mut selector = "#first:hover".to_owned();
    for _ in 0..40 {
        selector = format!(":is({selector}){}", " + *".repeat(100));
    }
    let body = format!(
        r#"<style>{selector} + #last {{ fill: lime }}</style>
           <rect id="first" width="100" height="100"/>{}<rect id="last" width="1" height="1"/>"#,
        "<g/>".repeat(40 * 100)
    );

    let corner_after_hover = move || {
        let document = Document::from_bytes(svg(&body), &options()).unwrap();
        let mut player = Player::new(&document, &RenderOptions::default()).unwrap();
        player.send(seconds(0.0), Event::Move(50.0, 50.0)).unwrap();
        player.render(seconds(1.0)).unwrap().to_rgba()[..4].to_vec()
    };
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    assert_eq!(
        thread.spawn(corner_after_hover).unwrap().join().unwrap(),
        LIME
    );
}

#[test]
fn a_font_that_claims_too_much_is_replaced() {
    let collection = b"ttcf\0\x01\0\0\xff\xff\xff\xff".to_vec();

    // Its header says that it unpacks to nothing, and its one table to 900 MB.
    let mut woff = b"wOFF\0\x01\0\0\0\0\0\x48\0\x01".to_vec();
    woff.resize(44, 0);
    woff.extend(b"glyf");
    for field in [64, 8, 900_000_000, 0, 0, 0_u32] {
        woff.extend(field.to_be_bytes());
    }

    for (font, limit) in [
        (&collection, "faces in a font collection"),
        (&woff, "unpacked WOFF"),
    ] {
        let url = data_url("font/any", font);
        let document = load(&format!(
            "<style>@font-face {{ font-family: Own; src: url({url}) }}</style>"
        ));
        let warnings = document.warnings();
        assert!(
            warnings.len() == 1 && warnings[0].message.contains(limit),
            "{warnings:?}"
        );
    }

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("endless.ttc"), collection).unwrap();
    let text = r#"<text y="50">A</text>"#;
    let document = Document::from_bytes(svg(text), &options().font_dir(folder.path())).unwrap();
    assert!(Probe::of(&document).pixels(0.0) == play(text).pixels(0.0));
}

#[test]
fn non_scaling_dashes_are_drawn_or_refused_but_never_made_solid() {
    // The path is 1 long in user units, and `length` in the viewport, where a dash and a gap take
    // 4.
    let dashed = |length: u32| {
        format!(
            r#"<path d="M0 5H1" transform="scale({length} 1)" stroke="red" stroke-width="4"
                     stroke-dasharray="2" vector-effect="non-scaling-stroke"/>"#
        )
    };

    let mut many = play(&dashed(100_000));
    assert_eq!([many.pixel(0.0, 1, 5), many.pixel(0.0, 3, 5)], [RED, CLEAR]);

    for renderer in [Renderer::Fast, Renderer::Resvg] {
        let error = exercise(svg(&dashed(2_000_000)).as_bytes(), renderer).unwrap_err();
        assert!(error.to_string().contains("dashes in a frame"), "{error}");
    }
}
