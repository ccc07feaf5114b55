//! Values that are set on a running player: transitions, purity, and dropping the past.

use svgplay::{Document, ErrorKind, Event, Player, RenderOptions, Time};

use crate::support::{BLUE, LIME, Probe, Random, documents, load, options, play, seconds};

/// Each kind of thing that a value can reach, directly or through references.
const DASHBOARD: &str = "<style>
      @keyframes pulse { to { opacity: var(--level, .2) } }
      #bar { transition: width .3s, fill .2s }
      .alarm { animation: pulse .4s infinite alternate }
      .alarm + g rect, #bar:hover { fill: orange }
    </style>
    <linearGradient id='base'><stop id='stop' stop-color='var(--ink, red)'/><stop offset='1'/></linearGradient>
    <linearGradient id='shade' href='#base'/>
    <clipPath id='window'><rect id='gap' width='50' height='100'/></clipPath>
    <mask id='fade'><rect width='100' height='100' fill='#fff' clip-path='url(#window)'/></mask>
    <pattern id='tiles' width='.5' height='.5'><use href='#dot'/></pattern>
    <marker id='tip' overflow='visible'><circle r='4' fill='url(#shade)'/></marker>
    <filter id='soft'><feGaussianBlur id='blur' stdDeviation='1'/></filter>
    <defs><circle id='dot' cx='5' cy='5' r='4'/><path id='track' d='M0 95h100'/></defs>
    <rect width='100' height='15' fill='url(#shade)' mask='url(#fade)'/>
    <rect y='20' width='40' height='20' fill='url(#tiles)' filter='url(#soft)'/>
    <path d='M50 30h30' stroke='black' marker-end='url(#tip)'/>
    <text><textPath id='label' href='#track'>label</textPath></text>
    <rect id='bar' y='45' width='10' height='15' fill='var(--ink, blue)'/>
    <g id='group' clip-path='url(#window)'><rect y='62' width='100' height='15'/><use href='#dot' y='70'/></g>";

fn any_event(random: &mut Random) -> Event {
    let number = random.below(100);
    let color = *random.pick(&["red", "lime", "teal", "#0008"]);

    match random.below(13) {
        0 => Event::var("ink", color),
        1 => Event::var("level", format!("0.{number}")),
        2 => Event::var("ink", *random.pick(&["initial", "var(--none, gold)", ""])),
        3 => Event::text("label", number.to_string()),
        4 => Event::set("bar", "width", number.to_string()),
        5 => Event::set("bar", "class", *random.pick(&["alarm", ""])),
        6 => Event::set("gap", "width", number.to_string()),
        7 => Event::set("stop", "offset", format!("{number}%")),
        8 => Event::set(*random.pick(&["dot", "group", "tiles"]), "fill", color),
        9 => Event::set("blur", "stdDeviation", (number % 4).to_string()),
        10 => Event::set("track", "d", format!("M{number} 95h100")),
        11 => Event::set("shade", "x2", format!("{number}%")),
        _ => Event::Move(number as f64, 50.0),
    }
}

fn pixels(player: &mut Player, time: Time) -> Vec<u8> {
    player.render(time).unwrap().premultiplied().to_vec()
}

fn fresh_pixels(document: &Document, events: &[(Time, Event)], time: Time) -> Vec<u8> {
    let mut player = Player::with_events(document, &RenderOptions::default(), events).unwrap();
    pixels(&mut player, time)
}

#[test]
fn a_transition_starts_from_a_property_a_class_and_a_variable() {
    let body = "<style>rect { transition: width 1s linear } .full { width: 60px }</style>\
                <rect id='it' width='var(--size, 20px)' height='9'/>";

    for event in ["set#it:width=60", "set#it:class=full", "var:size=60px"] {
        let mut probe = play(body).with(&[(1.0, event)]);
        let widths = [0.5, 1.25, 1.5, 3.0].map(|time| probe.state(time).bbox.unwrap()[2]);
        assert_eq!(widths, [20.0, 30.0, 40.0, 60.0], "{event}");
    }
}

#[test]
fn a_registered_variable_has_a_transition_of_its_own() {
    let body = "<style>@property --size { syntax: '&lt;length>'; inherits: true; initial-value: 20px }\
                :root { transition: --size 1s linear }</style><rect id='it' width='var(--size)' height='9'/>";
    let mut probe = play(body).with(&[(1.0, "var:size=60px")]);
    assert_eq!(probe.state(1.5).bbox.unwrap()[2], 40.0);
}

#[test]
fn a_frame_is_a_function_of_the_log_whatever_was_drawn_or_forgotten() {
    let document = load(DASHBOARD);

    for seed in 0..12 {
        let mut random = Random(seed);
        let mut player = Probe::of(&document).0;
        let mut log = Vec::new();

        for step in 3..50 {
            let tenths = |count: usize| seconds(count as f64 / 10.0);
            let (time, event) = (tenths(step - random.below(5) / 4), any_event(&mut random));
            player.send(time, event.clone()).unwrap();
            log.push((time, event));

            if seed % 2 == 0 && random.below(3) == 0 {
                player
                    .forget_before(tenths(step - random.below(3)))
                    .unwrap();
            }
            let now = tenths(step) + seconds(0.05);
            let is_pure = pixels(&mut player, now) == fresh_pixels(&document, &log, now);
            assert!(is_pure, "seed {seed}: {:?}", log.last());
        }
    }
}

#[test]
fn any_element_of_any_sample_follows_a_setting() {
    let settings = [
        ("fill", "teal"),
        ("stop-color", "lime"),
        ("opacity", ".5"),
        ("translate", "9px"),
        ("display", "none"),
    ];
    let mut random = Random(1);

    for file in documents() {
        let source = std::fs::read_to_string(&file).unwrap();
        let ids = source.split(" id=\"").skip(1);
        let ids: Vec<&str> = ids.filter_map(|rest| rest.split('"').next()).collect();
        let document = Document::open(&file, &options()).unwrap();
        let mut player = Probe::of(&document).0;
        let mut log = Vec::new();

        for step in 0..ids.len().min(5) {
            let (time, (name, value)) = (seconds(step as f64 / 4.0), *random.pick(&settings));
            let event = Event::set(*random.pick(&ids), name, value);

            // An animation element refuses them.
            pixels(&mut player, time);
            if player.send(time, event.clone()).is_ok() {
                log.push((time, event));
            }
            let is_pure = pixels(&mut player, time) == fresh_pixels(&document, &log, time);
            assert!(is_pure, "{file:?}: {log:?}");
        }
    }
}

#[test]
fn a_value_damages_only_what_it_reaches() {
    let body =
        "<rect width='100' height='30'/><rect y='70' width='9' height='9' fill='var(--ink)'/>";
    let mut player = play(body).with(&[(0.0, "var:ink=red")]).0;
    pixels(&mut player, seconds(0.0));

    player
        .send(seconds(1.0), Event::var("ink", "lime"))
        .unwrap();
    let frame = player.render(seconds(1.0)).unwrap();
    assert!(frame.changed() && frame.damage().iter().all(|area| area.y >= 64));
}

#[test]
fn forgetting_keeps_the_log_short_and_refuses_the_past() {
    let mut player = play(DASHBOARD).0;
    for step in 0..200 {
        let now = seconds(f64::from(step));
        player
            .send(now, Event::text("label", step.to_string()))
            .unwrap();
        player
            .send(now, Event::set("bar", "class", "alarm"))
            .unwrap();
        player.forget_before(now).unwrap();
    }

    let log = player.events().into_iter();
    let log: Vec<String> = log.map(|(time, event)| format!("{time}:{event}")).collect();
    assert_eq!(
        log,
        [
            "0s:set#bar:class=alarm",
            "198s:text#label=198",
            "199s:text#label=199"
        ]
    );

    let past = seconds(198.5);
    assert_eq!(player.render(past).unwrap_err().kind(), ErrorKind::Argument);
    assert!(player.send(past, Event::Leave).is_err());

    let mut another = player.with_options(&RenderOptions::default()).unwrap();
    assert!(pixels(&mut another, seconds(199.3)) == pixels(&mut player, seconds(199.3)));
}

#[test]
fn a_value_stays_when_a_link_takes_the_clock_back() {
    let body = "<a href='#start'><rect id='it' width='50' height='50' fill='blue'/></a>\
                <circle><set id='start' attributeName='r' to='1' begin='1s' dur='1s'/></circle>";

    for forgets in [false, true] {
        let mut probe = play(body).with(&[(5.0, "set#it:fill=lime")]);
        assert_eq!(probe.pixel(4.0, 9, 9), BLUE);
        if forgets {
            probe.0.forget_before(seconds(5.5)).unwrap();
        }

        let mut probe = probe.with(&[(6.0, "click#it")]);
        assert_eq!(probe.pixel(6.5, 9, 9), LIME);
        probe.0.forget_before(seconds(7.0)).unwrap();
        assert_eq!(probe.pixel(7.5, 9, 9), LIME);
    }
}

#[test]
fn a_value_that_is_refused_leaves_nothing_behind() {
    let body = "<style>.pictured { mask-image: url(other.png); fill: red }</style>\
                <rect id='it' width='50' height='50'/>";
    let mut probe = play(body).with(&[(0.0, "set#it:fill=lime")]);

    for (event, cause) in [
        ("set#it:class=pictured", "cannot load \"other.png\""),
        ("set#it:fill=limee", "\"limee\" is not a valid fill"),
        ("set#it:fil=red", "did you mean \"fill\"?"),
    ] {
        let error = probe
            .0
            .send(seconds(1.0), event.parse().unwrap())
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(probe.pixel(2.0, 9, 9), LIME);
    }
    assert_eq!(probe.0.events().len(), 1);
}

#[test]
fn a_value_reads_back_as_it_is_written() {
    for (written, event) in [
        ("text#a=b=c: d", Event::text("a", "b=c: d")),
        ("set#:r1::fill=#fff", Event::set(":r1:", "fill", "#fff")),
        ("set#a:xlink:href=#b", Event::set("a", "xlink:href", "#b")),
        ("var:ink=", Event::var("ink", "")),
    ] {
        assert_eq!(event.to_string(), written);
        assert_eq!(
            Event::parse_timed(&format!("01:30:{written}")).unwrap(),
            (seconds(90.0), event)
        );
    }
}
