//! Holds what is said of a document's time to its frames, and tests what follows from it.
//! `SVGPLAY_SEEDS=FIRST..LAST` tries other random documents.

use svgplay::{Document, Player, RenderOptions, Time};

use crate::random_documents::{Script, random_document};
use crate::support::{
    BLUE, CLEAR, Probe, RED, Random, data_url, documents, ink, load, options, picture, play, png,
    seconds,
};

fn player(document: &Document, width: u32, script: &Script) -> Player {
    let mut player = Player::new(document, &RenderOptions::default().width(width)).unwrap();
    for (time, event) in script {
        player.send(seconds(*time), event.parse().unwrap()).unwrap();
    }
    player
}

fn frame(player: &mut Player, time: Time) -> Vec<u8> {
    player.render(time).unwrap().premultiplied().to_vec()
}

/// Pairs of times whose frames must be the same, if the timing is right.
fn equal_times(player: &Player, random: &mut Random, count: usize) -> Vec<[Time; 2]> {
    let timing = player.timing();
    let mut offsets = vec![Time::ZERO];
    offsets.extend((1..count).map(|_| seconds(random.below(6000) as f64 / 1000.0)));

    let pair = |offset: Time| match (timing.duration, timing.repeat) {
        (Some(duration), _) => Some([duration, duration + offset + offset]),
        (None, Some(repeat)) => {
            let time = repeat.start + offset;
            let rounds = *random.pick(&[1, 2, 7]);
            Some([
                time,
                (0..rounds).fold(time, |later, _| later + repeat.period),
            ])
        }
        (None, None) => None,
    };
    offsets.into_iter().filter_map(pair).collect()
}

/// Returns whether there was anything to compare.
#[track_caller]
fn assert_timing_holds(
    document: &Document,
    width: u32,
    script: &Script,
    count: usize,
    name: &str,
) -> bool {
    let mut early = player(document, width, script);
    let mut late = player(document, width, script);

    let pairs = equal_times(&early, &mut Random(width.into()), count);
    for &[first, second] in &pairs {
        let timing = early.timing();
        assert!(
            frame(&mut early, first) == frame(&mut late, second),
            "{first} is not as {second}, despite {timing:?}, at a width of {width} after {script:?} in\n{name}"
        );
    }
    !pairs.is_empty()
}

fn seeds(default: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let Ok(text) = std::env::var("SVGPLAY_SEEDS") else {
        return default;
    };
    let (first, last) = text.split_once("..").unwrap();
    first.parse().unwrap()..last.parse().unwrap()
}

#[test]
fn every_test_document_repeats_or_ends_when_it_is_said_to() {
    for file in documents() {
        let document = Document::open(&file, &options()).unwrap();
        assert_timing_holds(
            &document,
            120,
            &Script::new(),
            4,
            &file.display().to_string(),
        );
    }
}

#[test]
fn random_documents_repeat_or_end_when_they_are_said_to() {
    let seeds = seeds(0..400);
    let mut compared = 0;

    for seed in seeds.clone() {
        let (text, script) = random_document(seed);
        let document = Document::from_bytes(&text, &options()).unwrap();
        let width = if seed % 3 == 0 { 200 } else { 100 };
        compared += usize::from(assert_timing_holds(&document, width, &script, 12, &text));
    }
    assert!(compared > seeds.count() * 3 / 4);
}

#[cfg(feature = "export")]
#[test]
fn a_frame_in_a_dump_is_the_same_moment_drawn_alone() {
    use svgplay::ExportOptions;

    let mut cases: Vec<(Document, Script, String)> = Vec::new();
    for file in documents() {
        let document = Document::open(&file, &options()).unwrap();
        cases.push((document, Script::new(), file.display().to_string()));
    }
    for (text, script) in seeds(400..520).map(random_document) {
        cases.push((
            Document::from_bytes(&text, &options()).unwrap(),
            script,
            text,
        ));
    }

    let times = [0.25, 2.5, 4.5, 5.5, 9.25, 14.75, 70.5].map(seconds);
    for (document, script, name) in cases {
        let mut export = ExportOptions::default()
            .render(RenderOptions::default().width(100))
            .times(times);
        for (time, event) in &script {
            export = export.event(seconds(*time), event.parse().unwrap());
        }
        let folder = tempfile::tempdir().unwrap();
        document
            .save(folder.path().join("%d.png"), &export)
            .unwrap();

        for (number, time) in times.into_iter().enumerate() {
            let dumped = image::open(folder.path().join(format!("{number}.png"))).unwrap();
            let alone = player(&document, 100, &script)
                .render(time)
                .unwrap()
                .to_rgba();
            assert!(
                *dumped.into_rgba8() == *alone,
                "at {time} after {script:?} in\n{name}"
            );
        }
    }
}

/// The start and the period.
fn loop_of(player: &Player) -> (f64, f64) {
    let repeat = player.timing().repeat.unwrap();
    (repeat.start.as_secs(), repeat.period.as_secs())
}

const SLIDES: &str = "@keyframes k { to { translate: 80px } }";

#[test]
fn each_copy_plays_with_the_variables_of_its_use() {
    let document = load(&format!(
        r##"<style>#d {{ animation: k var(--t, 7s) infinite }} {SLIDES}</style>
        <defs><rect id="d" width="9" height="9"/><g id="e"><use href="#d"/></g></defs>
        <use href="#d" style="--t: 4s"/><g style="--t: 3s"><use href="#e"/></g>"##
    ));

    assert_eq!(loop_of(&Probe::of(&document).0), (0.0, 12.0));
    let animations = document.animations(Time::ZERO).into_iter();
    let lengths: Vec<_> = animations
        .map(|animation| animation.iteration.unwrap())
        .collect();
    assert_eq!(lengths, [4.0, 3.0].map(seconds));
}

#[test]
fn a_copy_animates_its_own_variables_at_its_own_pace() {
    let mut probe = play(
        r##"<style>#d { animation: k var(--t, 1s) step-end; fill: var(--c, red) }
          @keyframes k { from { --c: red } 50% { --c: blue } }</style>
        <defs><rect id="d" width="9" height="9"/></defs><use href="#d" style="--t: 4s"/>"##,
    );
    assert_eq!([0.75, 2.5].map(|time| probe.pixel(time, 4, 4)), [RED, BLUE]);
}

#[test]
fn what_nothing_shows_has_no_part_in_the_length() {
    let looping = |length| {
        format!(r#"<animate attributeName="x" to="9" dur="{length}" repeatCount="indefinite"/>"#)
    };
    let probe = play(&format!(
        r##"<symbol id="used"><rect>{}</rect></symbol><symbol><rect>{}</rect></symbol>
        <defs><pattern><rect>{}</rect></pattern></defs><use href="#used"/>"##,
        looping("2s"),
        looping("7s"),
        looping("3s"),
    ));
    assert_eq!(loop_of(&probe.0), (0.0, 6.0));
}

#[test]
fn a_link_that_seeks_starts_the_lead_in_again() {
    let probe = play(
        r##"<rect><animate id="intro" attributeName="y" to="80" dur="3s" fill="freeze"/>
          <animate attributeName="x" to="10" dur="1s" repeatCount="indefinite"/></rect>
        <a id="again" href="#intro"><rect width="9" height="9"/></a>"##,
    );
    assert_eq!(loop_of(&probe.with(&[(5.0, "click#again")]).0), (8.0, 1.0));
}

#[test]
fn what_comes_under_a_still_pointer_is_foreseen() {
    let probe = play(
        r#"<rect id="m" width="20" height="20"><set attributeName="x" to="40" begin="2s"/></rect>
        <rect><animate attributeName="x" to="50" begin="m.mouseover+3s" dur="1s"/></rect>"#,
    );
    let duration = probe.with(&[(0.0, "move@50,10")]).0.timing().duration;
    assert_eq!(duration, Some(seconds(6.0)));
}

#[test]
fn a_cycle_repeats_only_once_it_has_priority_over_what_lasts() {
    let probe = play(
        r#"<rect><animate id="a" attributeName="x" to="9" begin="0s;a.end" dur="10s"/>
          <set attributeName="x" to="50" begin="5s"/></rect>"#,
    );
    assert_eq!(loop_of(&probe.0), (10.0, 10.0));
}

#[test]
fn an_svg_image_is_timed_in_the_viewport_that_it_gets() {
    let inner = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg"><rect width="9" height="9"/><style>{SLIDES}
        @media (max-width: 200px) {{ rect {{ animation: k 3s }} }}</style></svg>"#
    );
    let url = data_url("image/svg+xml", inner.as_bytes());

    let document = load(&format!(
        r#"<image href="{url}" width="100" height="100"/>"#
    ));
    assert_eq!(document.timing().duration, Some(seconds(3.0)));
}

#[test]
fn a_decoration_that_only_an_animation_or_a_hover_brings_is_drawn() {
    const TEXT: &str = r#"<text y="50" font-size="40">link</text>"#;
    let underlined = picture(&format!(r#"<g text-decoration="underline">{TEXT}</g>"#));

    for bringer in [
        r#"<set attributeName="text-decoration" to="underline"/>"#,
        "<style>#it:hover { text-decoration: underline }</style>",
        "<style>#it { animation: k 9s } @keyframes k { 0%, to { text-decoration: underline } }</style>",
        r#"<style>.on { text-decoration: underline }</style><set attributeName="class" to="on"/>"#,
    ] {
        let mut probe =
            play(&format!(r#"<g id="it">{bringer}{TEXT}</g>"#)).with(&[(0.5, "hover#it")]);
        assert!(probe.pixels(1.0) == underlined, "{bringer}");
    }
}

#[test]
fn an_underline_is_a_tenth_of_the_size_thick_unless_it_is_told() {
    let rows = |style: &str| {
        let [_, top, _, bottom] = ink(&format!(
            r#"<text y="50" font-size="80" style="text-decoration: underline {style}">&#160;</text>"#
        ));
        top..bottom
    };
    assert_eq!([rows(""), rows("20px")], [54..62, 60..80]);
}

#[test]
fn a_context_paint_that_only_an_animation_brings_is_drawn() {
    for bringer in [
        "<style>#d { animation: k 9s } @keyframes k { 0%, to { fill: context-stroke } }</style>",
        r##"<set href="#d" attributeName="fill" to="context-stroke"/>"##,
        r##"<style>.on { fill: context-stroke }</style><set href="#d" attributeName="class" to="on"/>"##,
    ] {
        let mut probe = play(&format!(
            r##"{bringer}<defs><rect id="d" width="9" height="9" stroke="none"/></defs><use href="#d" stroke="red"/>"##
        ));
        assert_eq!(probe.pixel(1.0, 4, 4), RED, "{bringer}");
    }
}

#[test]
fn an_image_that_only_some_states_bring_is_loaded() {
    let image = format!("url({})", data_url("image/png", &png(RED, 4, 4)));

    for css in [
        "@media (min-width: 150px) { svg { background-image: IMAGE } }",
        "svg { background-image: IMAGE } @media (max-width: 150px) { svg { background: none } }",
        "svg:hover { animation: k 9s } @keyframes k { 0%, to { background-image: IMAGE } }",
        "svg { background-image: var(--a) } svg:hover { --a: var(--b); --b: IMAGE }",
        "svg:hover:not(:active) { background-image: IMAGE }",
        "svg.a:not(.b) { background-image: IMAGE }",
    ] {
        let document = load(&format!(
            r#"<style>{}</style><animate attributeName="class" values="b;a" dur="1s" fill="freeze"/>"#,
            css.replace("IMAGE", &image)
        ));

        let before = Probe::of(&document).pixel(0.0, 50, 50);
        let after =
            Probe(player(&document, 200, &vec![(1.0, "move@9,9".into())])).pixel(2.0, 50, 50);
        assert_eq!([before, after], [CLEAR, RED], "{css}");
    }
}

/// Were each event to cost as much as all before it, this would take an hour.
#[test]
fn a_long_stream_of_events_keeps_every_interval() {
    const MOVES: u32 = 60_000;
    let mut probe = play(
        r#"<rect id="it" width="100" height="100">
          <animate attributeName="y" from="0" to="-1" dur="1s" begin="mousemove"/></rect>"#,
    );
    for index in 0..MOVES {
        let event = svgplay::Event::Move(f64::from(index % 50), 20.0);
        probe
            .0
            .send(seconds(f64::from(index) / 2.0), event)
            .unwrap();
    }

    assert_eq!(
        probe.values("y", [0.25, 1234.625, 30_000.25]),
        ["-0.25", "-0.125", "-0.75"]
    );
    assert_eq!(probe.0.timing().duration, Some(seconds(30_000.5)));
}
