//! What a program needs to hold a player in a window of its own, and to bring its own files and fonts.

use std::io::ErrorKind;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use svgplay::{Color, Document, Event, Player, RenderOptions, Time, View};

use crate::support::*;

const BUTTON: &str = r#"<rect id="it" x="50" y="50" width="20" height="20" fill="red">
  <set attributeName="fill" to="lime" begin="click"/></rect>"#;

fn color(player: &mut Player, time: f64, x: u32, y: u32) -> [u8; 4] {
    let frame = player.render(seconds(time)).unwrap();
    frame.pixel(x, y).unwrap().to_rgba()
}

#[test]
fn a_view_zooms_and_pans_and_keeps_the_events() {
    let mut player = play(BUTTON).0;
    player
        .set_view(View::new((300, 200), 4.0, (-190.0, -180.0)))
        .unwrap();

    // The rectangle is now from (10, 20) to (90, 100).
    assert_eq!(color(&mut player, 0.0, 10, 20), RED);
    assert_eq!(color(&mut player, 0.0, 9, 20), CLEAR);
    player.send(seconds(1.0), Event::Click(30.0, 60.0)).unwrap();
    assert_eq!(player.events(), [(seconds(1.0), Event::Click(55.0, 60.0))]);

    player
        .set_view(View::fitting(player.page_size(), (400, 200)))
        .unwrap();
    assert_eq!(player.view(), View::new((400, 200), 2.0, (100.0, 0.0)));
    assert_eq!(color(&mut player, 2.0, 200, 100), LIME);
}

#[test]
fn a_view_that_makes_no_sense_is_refused() {
    let mut player = play(BUTTON).0;
    for view in [
        View::new((0, 9), 1.0, (0.0, 0.0)),
        View::new((9, 9), f64::NAN, (0.0, 0.0)),
        View::new((9, 9), 1.0, (f64::INFINITY, 0.0)),
        View::new((1 << 20, 9), 1.0, (0.0, 0.0)),
    ] {
        assert!(player.set_view(view).is_err(), "{view:?}");
    }
    assert_eq!(player.size(), (100, 100));
}

#[test]
fn a_resized_player_has_its_events_at_the_same_place_in_the_view_box() {
    let text =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{BUTTON}</svg>"#);
    let document = Document::from_bytes(text, &options()).unwrap();
    let small = RenderOptions::default().width(100).height(100);
    let click = [(seconds(1.0), Event::Click(60.0, 60.0))];
    let player = Player::with_events(&document, &small, &click).unwrap();

    let mut wide = player.with_options(&small.width(500).height(300)).unwrap();

    assert_eq!(wide.events(), [(seconds(1.0), Event::Click(280.0, 180.0))]);
    assert_eq!(color(&mut wide, 2.0, 280, 180), LIME);
}

#[test]
fn events_can_be_replaced_in_any_order_or_not_at_all() {
    let mut player = play(BUTTON).0;
    let click = (seconds(2.0), Event::Click(60.0, 60.0));
    player
        .set_events([click.clone(), (seconds(1.0), Event::Leave)])
        .unwrap();

    let wrong = [(Time::ZERO, Event::Begin("nothing".into()))];
    assert!(player.set_events(wrong).is_err());
    assert_eq!(player.events(), [(seconds(1.0), Event::Leave), click]);

    player.set_events([]).unwrap();
    assert_eq!(color(&mut player, 3.0, 60, 60), RED);
}

#[test]
fn a_pointer_that_leaves_ends_hovering() {
    let body = r#"<style>rect:hover { fill: lime }</style><rect id="it" width="100" height="100" fill="red">
      <set attributeName="x" to="5" begin="mouseout"/></rect>"#;
    let mut probe = play(body).with(&[(1.0, "move@50,50"), (2.0, "leave")]);

    assert_eq!(
        [1.5, 2.5].map(|time| probe.pixel(time, 50, 50)),
        [LIME, RED]
    );
    assert_eq!(probe.values("x", [1.5, 2.5]), ["0", "5"]);
    assert_eq!(Event::Leave.to_string(), "leave");
}

#[test]
fn copying_only_the_damage_keeps_a_window_right() {
    for path in documents() {
        let document = Document::open(&path, &options()).unwrap();
        let mut player = Player::new(&document, &RenderOptions::default().width(120)).unwrap();
        let mut window = Vec::new();

        for (index, time) in [0.0, 0.1, 0.7, 0.2, 1.3, 1.4, 1.5].into_iter().enumerate() {
            match index {
                3 => _ = player.png(seconds(0.21)).unwrap(),
                5 => player
                    .set_view(View::new(player.size(), 1.0, (3.0, 2.0)))
                    .unwrap(),
                _ => {}
            }

            let frame = player.render(seconds(time)).unwrap();
            let pixels = frame.premultiplied();
            window.resize(pixels.len(), 7);
            for rect in frame.damage() {
                for y in rect.y..rect.y + rect.height {
                    let start = (y * frame.size().0 + rect.x) as usize * 4;
                    let row = start..start + rect.width as usize * 4;
                    window[row.clone()].copy_from_slice(&pixels[row]);
                }
            }
            assert!(window == pixels, "{path:?} at {time}");
        }
    }
}

#[test]
fn the_damage_is_only_round_what_moved() {
    let body =
        r#"<rect y="40" width="4" height="4"><animate attributeName="x" to="8" dur="1s"/></rect>"#;
    let mut player = play(body).0;
    player.render(Time::ZERO).unwrap();

    let damage = player.render(seconds(0.5)).unwrap().damage().to_vec();
    let area: u32 = damage.iter().map(|rect| rect.width * rect.height).sum();
    assert!((8 * 4..=16 * 8).contains(&area), "{damage:?}");
    assert_eq!(player.render(seconds(0.5)).unwrap().damage(), []);
}

#[test]
fn what_lies_between_two_moving_things_is_not_damaged() {
    let dot = |x| {
        format!(
            r#"<rect x="{x}" width="4" height="4"><animate attributeName="opacity" to="0" dur="1s"/></rect>"#
        )
    };
    let document = load(&(dot(0) + &dot(96)));
    let mut player = Player::new(&document, &RenderOptions::default().width(800)).unwrap();
    player.render(Time::ZERO).unwrap();

    let frame = player.render(seconds(0.5)).unwrap();
    let columns = Vec::from_iter(frame.damage().iter().map(|rect| (rect.x, rect.width)));
    assert_eq!(columns, [(0, 32), (768, 32)]);
}

#[test]
fn a_transition_is_explained_while_it_waits_and_once_it_has_run_and_can_be_muted() {
    let body = r#"<style>#it { transition: opacity 1s linear } #it:hover { opacity: 0 }</style>
        <rect id="it" width="9" height="9"/>"#;
    let waiting = play(body).0.explain(seconds(9.0));
    assert_eq!(waiting[0].animation.source, "transition: opacity 1s");
    assert_eq!(waiting[0].animation.intervals, []);

    // Going back takes as long as the way there has taken.
    let mut probe = play(body).with(&[(1.0, "hover#it"), (1.5, "leave")]);
    let run = probe.0.explain(seconds(9.0));
    let intervals =
        [(1.0, 1.5), (1.5, 2.0)].map(|(begin, end)| (seconds(begin), Some(seconds(end))));
    assert_eq!(
        (run[0].values(), &run[0].animation.intervals[..]),
        ("1 → 0", &intervals[..])
    );

    assert_eq!(probe.pixel(1.2, 4, 4)[3], 204);
    probe.0.mute([run[0].id()]).unwrap();
    assert_eq!(probe.pixel(1.2, 4, 4)[3], 0);
}

#[test]
fn the_timeline_says_what_starts_what_and_can_mute_it() {
    let body = r#"<rect id="it" width="9" height="9">
      <animate id="a" attributeName="x" values="0;40;80" keyTimes="0;.2;1" dur="1s"/>
      <animate attributeName="y" to="50" begin="a.end+0.5s" dur="1s"/></rect>"#;
    let mut probe = play(body);
    let list = probe.0.explain(Time::MAX);

    assert_eq!(list[0].values(), "0 → 40 → 80");
    assert_eq!(Vec::from_iter(list[0].offsets(0)), [0.0, 0.2, 1.0]);
    assert_eq!(
        list[1].starter(&list, seconds(1.5)),
        Some((0, seconds(1.0)))
    );

    probe.0.mute([list[0].id()]).unwrap();
    assert_eq!([probe.value("x", 0.2), probe.value("y", 2.0)], ["0", "25"]);
}

#[test]
fn a_callback_gives_every_link_and_the_file_system_none() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = asked.clone();
    let options = options().resources(samples_folder()).links(move |url| {
        log.lock().unwrap().push(url.to_owned());
        match url {
            "css/a.css" => Ok(b"@import '../b.css';".to_vec()),
            "b.css" => Ok(b"rect { fill: lime }".to_vec()),
            "https://example.org/c.png" => Ok(png(BLUE, 1, 1)),
            _ => Err(ErrorKind::NotFound.into()),
        }
    });
    let body = r#"<style>@import "css/a.css";</style><rect width="50" height="50"/>
      <image x="50" width="50" height="50" href="https://example.org/c.png"/>
      <image y="50" width="50" height="50" href="tick.svg#top"/>"#;

    let document = Document::from_bytes(svg(body), &options).unwrap();

    let mut probe = Probe::of(&document);
    assert_eq!(
        [probe.pixel(0.0, 25, 25), probe.pixel(0.0, 75, 25)],
        [LIME, BLUE]
    );
    assert!(messages(&document)[0].contains("\"tick.svg#top\" was not found"));
    assert_eq!(
        *asked.lock().unwrap(),
        [
            "css/a.css",
            "b.css",
            "https://example.org/c.png",
            "tick.svg"
        ]
    );
}

#[test]
fn a_font_comes_from_bytes() {
    let text = svg(
        r#"<text y="50" font-size="40" font-family="DejaVu Sans Mono" font-weight="bold">Wi</text>"#,
    );
    let draw = |options| Probe::of(&Document::from_bytes(&text, &options).unwrap()).pixels(0.0);

    // No bold monospace is built in.
    let bold = dejavu::sans_mono::bold();
    let web_font = svg(&format!(
        r#"<style>@font-face {{ font-family: M; font-weight: bold; src: url({}) }}</style>
           <text y="50" font-size="40" font-family="M" font-weight="bold">Wi</text>"#,
        data_url("font/ttf", bold)
    ));
    let expected = Probe::of(&Document::from_bytes(web_font, &options()).unwrap()).pixels(0.0);

    assert!(draw(options().font(bold).unwrap()) == expected);
    assert!(draw(options()) != expected);
    let error = options().font("not a font").unwrap_err().to_string();
    assert_eq!(
        error,
        "cannot use the font: it is not a TTF, OTF, WOFF or WOFF2 font"
    );
}

#[test]
fn an_untimed_frame_reads_no_clock() {
    let options = RenderOptions::default().timed(false);
    let mut player = Player::new(&load(BUTTON), &options).unwrap();
    let frame = player.render(Time::ZERO).unwrap();

    assert_eq!(
        [frame.resolve_time(), frame.paint_time()],
        [Duration::ZERO; 2]
    );
    assert_eq!(frame.pixel(60, 60), Some(Color::rgba(255, 0, 0, 255)));
    assert_eq!(frame.pixel(100, 0), None);
}

#[test]
fn a_player_for_values_may_be_huge_until_it_draws() {
    let options = RenderOptions::default().width(1 << 20).values_only(true);
    let mut player = Player::new(&load(BUTTON), &options).unwrap();

    assert!(player.sample_element(Time::ZERO, "it").unwrap().is_some());
    assert_eq!(
        player.png(Time::ZERO).unwrap_err().kind(),
        svgplay::ErrorKind::Limit
    );
}

#[test]
fn errors_name_options_and_not_flags() {
    let options = RenderOptions::default().width(1 << 20);
    let error = Player::new(&load(BUTTON), &options)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("`width`") && !error.contains("--"),
        "{error}"
    );

    let named = crate::support::options().name("upload");
    let error = Document::from_reader(&b"<svg"[..], &named).unwrap_err();
    assert!(error.to_string().starts_with("upload:"), "{error}");
}
