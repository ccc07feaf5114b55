//! Values from outside give the same pixels as editing the file, at loading and as events.

use svgplay::{Document, ErrorKind, Event, LoadOptions};

use crate::support::{Probe, load, messages, options, play, svg};

fn with_value(options: LoadOptions, event: &str) -> LoadOptions {
    match event.parse().unwrap() {
        Event::Text { id, text } => options.text(id, text),
        Event::Set { id, name, value } => options.set(id, name, value),
        Event::Var { name, value } => options.var(name, value),
        other => panic!("{other} is not a value"),
    }
}

fn load_with(body: &str, value: &str) -> svgplay::Result<Document> {
    Document::from_bytes(svg(body), &with_value(options(), value))
}

/// `template` has `{}` where the value changes it from `before` to `after`.
#[track_caller]
fn assert_as_edited(template: &str, value: &str, before: &str, after: &str) {
    let body = template.replace("{}", before);
    let expected = play(&template.replace("{}", after)).pixels(0.5);
    let mut playing = play(&body);
    assert!(playing.pixels(0.5) != expected, "{value} changes nothing");

    let loaded = load_with(&body, value).unwrap();
    assert!(
        Probe::of(&loaded).pixels(0.5) == expected,
        "{value} at loading"
    );
    assert!(
        playing.with(&[(0.0, value)]).pixels(0.5) == expected,
        "{value} as an event"
    );
}

#[test]
fn a_text_is_never_markup() {
    let label = "<text id='it' y='50'>{}</text>";
    assert_as_edited(label, "text#it=<b>&amp;=", "old", "&lt;b>&amp;amp;=");
    assert_as_edited(label, "text#it=", "old", "");
    assert_as_edited(label, "text#it=new", "", "new");
}

#[test]
fn a_text_takes_the_place_of_the_first_words_and_keeps_the_elements() {
    assert_as_edited(
        "<g id='it'><title>t</title><text> <tspan x='9' y='40' fill='red'>{}</text></g>",
        "text#it=new",
        "one</tspan><tspan x='9' y='60'>two</tspan> three",
        "new</tspan>",
    );
    assert_as_edited(
        "<text id='it' y='9'><set attributeName='y' to='70'/><tspan x='30'>{}</tspan></text>",
        "text#it=new",
        "",
        "new",
    );
    assert_as_edited(
        "<defs><text id='t' y='20'>Hi <tspan id='it'>{}</tspan>!</text></defs><use href='#t'/>",
        "text#it=Ada",
        "you",
        "Ada",
    );
}

#[test]
#[cfg(feature = "html")]
fn a_text_in_html_is_laid_out_again() {
    let page = "<foreignObject width='100' height='100'><div xmlns='http://www.w3.org/1999/xhtml'>\
                <div id='it'>{}</div><div>below</div></div></foreignObject>";
    assert_as_edited(
        page,
        "text#it=two lines of words",
        "one",
        "two lines of words",
    );
    assert_as_edited(page, "text#it=", "one", "");
}

#[test]
fn a_setting_is_seen_however_the_old_value_was_written() {
    for template in [
        "<rect id='it' width='50' height='50' fill='{}'/>",
        "<rect id='it' width='50' height='50' style='stroke: blue; fill: {}'/>",
        "<style>.a { fill: {} }</style><rect id='it' class='a' width='50' height='50'/>",
        "<style>#it { fill: {} !important }</style><rect id='it' width='50' height='50'/>",
    ] {
        assert_as_edited(template, "set#it:fill=lime", "red", "lime");
    }

    let square = "<rect id='it' width='50' height='50' {}/>";
    assert_as_edited(square, "set#it:rotate=20deg", "", "style='rotate: 20deg'");
    assert_as_edited(square, "set#it:transform=translateX(9px)", "", "x='9'");
    assert_as_edited(
        square,
        "set#it:transform=rotate(9 5 5)",
        "",
        "transform='rotate(9 5 5)'",
    );
    assert_as_edited(square, "set#it:fill=", "fill='red' style='fill: blue'", "");
}

#[test]
fn selectors_see_a_class_and_a_data_attribute() {
    let template = "<style>.on + rect, [data-state=on] rect { fill: lime }</style>\
                    <g id='it' {}><rect width='9' height='9'/></g><rect x='20' width='9' height='9'/>";
    assert_as_edited(template, "set#it:class=a on", "", "class='a on'");
    assert_as_edited(template, "set#it:class=off", "class='on'", "");
    assert_as_edited(template, "set#it:data-state=on", "", "data-state='on'");
}

#[test]
fn animations_run_on_top_of_a_setting() {
    assert_as_edited(
        "<rect id='it' x='{}' width='9' height='9'><animate attributeName='x' by='40' dur='1s'/></rect>",
        "set#it:x=30",
        "0",
        "30",
    );
}

#[test]
fn a_hover_still_wins_over_a_setting() {
    let body = "<style>rect:hover { fill: blue }</style><rect id='it' width='50' height='50'/>";
    let mut probe =
        play(body).with(&[(1.0, "hover#it"), (2.0, "set#it:fill=lime"), (3.0, "leave")]);
    assert_eq!(probe.pixel(2.5, 9, 9), crate::support::BLUE);
    assert_eq!(probe.pixel(3.5, 9, 9), crate::support::LIME);
}

#[test]
fn a_variable_reaches_everything_that_reads_it() {
    for reader in [
        "<rect width='50' height='50' fill='var(--ink)'/>",
        "<g style='--mine: var(--ink)'><rect width='50' height='50' fill='var(--mine)'/></g>",
        "<g style='--ink: inherit'><text y='50' style='fill: var(--ink, teal)'>Hi</text></g>",
        "<defs><circle id='c' r='9' fill='var(--ink)'/></defs><use href='#c'/><use href='#c' x='50' style='--ink: blue'/>",
        "<linearGradient id='g'><stop stop-color='var(--ink)'/></linearGradient><circle r='50' fill='url(#g)'/>",
        "<style>@keyframes k { to { fill: var(--ink) } } circle { animation: k 1s }</style><circle r='50'/>",
        "<style>@property --ink { syntax: '&lt;color>'; inherits: true; initial-value: blue }</style><circle r='50' fill='var(--ink)'/>",
    ] {
        let template = format!("<style>:root {{ --ink: {{}} }}</style>{reader}");
        assert_as_edited(&template, "var:ink=lime", "red", "lime");
        assert_as_edited(&template, "var:--ink=var(--none, lime)", "red", "lime");
    }
}

#[test]
fn what_was_proved_of_the_file_does_not_hide_a_setting() {
    assert_as_edited(
        "<g visibility='hidden'><g><rect id='it' width='9' height='9' {}/></g></g>",
        "set#it:visibility=visible",
        "",
        "visibility='visible'",
    );
    assert_as_edited(
        "<g id='it' {}><text y='50'>Hi</text></g>",
        "set#it:text-decoration=underline",
        "",
        "text-decoration='underline'",
    );
    assert_as_edited(
        "<defs><circle id='it' r='30' {}/></defs><use href='#it' stroke='lime'/>",
        "set#it:fill=context-stroke",
        "",
        "fill='context-stroke'",
    );
}

#[test]
fn loading_can_set_links_and_timing_which_an_event_cannot() {
    let body = "<defs><circle id='a' r='9'/><circle id='b' r='50'/></defs>\
                <use id='it' xlink:href='#a' xmlns:xlink='http://www.w3.org/1999/xlink'>\
                <animate id='slide' attributeName='x' to='50' dur='1s'/></use>";

    for (value, before, after) in [
        ("set#it:xlink:href=#b", "'#a'", "'#b'"),
        ("set#slide:dur=4s", "1s", "4s"),
    ] {
        let loaded = load_with(body, value).unwrap();
        assert!(Probe::of(&loaded).pixels(0.5) == play(&body.replace(before, after)).pixels(0.5));

        let refused = play(body)
            .0
            .send(Default::default(), value.parse().unwrap());
        assert!(
            refused
                .unwrap_err()
                .to_string()
                .contains("an event cannot set")
        );
    }
}

#[test]
fn a_bad_value_is_refused_with_its_cause() {
    let body = "<rect id='square' width='9' height='9'/><text id='title'>Hi</text>";

    for (value, cause) in [
        (
            "text#titel=x",
            "no element has the id \"titel\"; did you mean \"title\"?",
        ),
        ("set#big-square:x=1", "did you mean \"square\"?"),
        (
            "text#square=x",
            "\"square\" is a <rect>, which draws no text",
        ),
        ("set#square:a b=1", "\"a b\" is not the name of"),
        ("set#square:id=other", "id cannot be set"),
        ("var:ink=red; opacity: 0", "red; opacity: 0\" is not"),
        ("var:ink=red /*", "is not"),
    ] {
        let at_loading = load_with(body, value).unwrap_err();
        let as_event = play(body)
            .0
            .send(Default::default(), value.parse().unwrap());

        for error in [at_loading, as_event.unwrap_err()] {
            assert_eq!(error.kind(), ErrorKind::Argument);
            assert!(error.to_string().contains(cause), "{value}: {error}");
        }
    }
}

#[test]
fn loading_warns_of_a_misspelt_setting_as_it_would_in_the_file() {
    let body = "<rect id='it'/>";
    assert!(messages(&load(body)).is_empty());

    for (value, meant) in [
        ("set#it:fil=red", "\"fill\"?"),
        ("set#it:fill=redd", "\"red\"?"),
    ] {
        let warnings = messages(&load_with(body, value).unwrap());
        assert!(
            warnings.len() == 1 && warnings[0].ends_with(meant),
            "{warnings:?}"
        );
    }
}

#[cfg(feature = "cli")]
mod program {
    use crate::program::TestFolder;
    use crate::support::svg;

    const CARD: &str =
        "<text id='name' y='50' fill='var(--ink)'>You</text><rect id='bar' height='9'/>";
    const VALUES: &str = "--text name=Ada --set bar:width=40 --var ink=teal";

    #[test]
    fn render_and_diff_take_values() {
        let folder = TestFolder::with(CARD);
        let edited = CARD.replace("You", "Ada").replace("var(--ink)", "teal");
        folder.write("b.svg", svg(&edited.replace("<rect", "<rect width='40'")));

        assert_eq!(
            folder.fail(&format!("render a.svg {VALUES} -o a.png"), 0),
            ""
        );
        folder.run("render b.svg -o b.png");
        assert!(folder.read("a.png") == folder.read("b.png"));

        folder.fail("diff a.svg b.svg", 1);
        folder.run(&format!("diff a.svg b.svg {VALUES}"));
    }

    #[test]
    fn a_snapshot_remembers_its_values() {
        let folder = TestFolder::with(CARD);
        folder.run(&format!("check . --bless {VALUES}"));

        folder.write("a.svg", svg(&CARD.replace("You", "Anyone")));
        folder.run("check .");
        folder.write("a.svg", svg(&CARD.replace("y='50'", "y='60'")));
        assert!(
            folder
                .fail("check .", 1)
                .contains("[name=Ada, bar:width=40, ink=teal]")
        );
    }

    #[test]
    fn mistakes_are_named() {
        let folder = TestFolder::with(CARD);
        let said =
            |values: &str, status| folder.fail(&format!("render a.svg -o a.png {values}"), status);

        assert!(said("--text nmae=Ada", 1).contains("did you mean \"name\"?"));
        assert!(said("--set bar=1", 2).contains("is not like ID:NAME=VALUE"));
        assert!(
            said("--var inc=red", 0).contains("--var has no effect, since nothing reads \"--inc\"")
        );
        assert!(said("--text name=Wolfeschlegelsteinhausen", 0).contains("\"name\" does not fit"));
    }
}
