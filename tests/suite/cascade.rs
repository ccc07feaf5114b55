//! Selectors, layers, scopes and custom properties.

use crate::support::*;

/// The colour that a sheet gives the first square of some markup.
fn fill(css: &str, markup: &str) -> [u8; 4] {
    let markup = markup.replace("<rect", "<rect width='9' height='9'");
    picture(&format!("<style>{css}</style>{markup}"))[0]
}

#[test]
fn a_rule_that_is_repeated_under_other_conditions_still_applies() {
    let rule = "rect { fill: lime }";
    for again in [
        rule.to_owned(),
        format!("@media print {{ {rule} }}"),
        format!("@scope (g) {{ {rule} }}"),
        format!("@starting-style {{ {rule} }}"),
        format!("@layer weak {{ {rule} }}"),
        format!("g > {rule}"),
        "rect { stroke: none }".to_owned(),
    ] {
        let css = format!("* {{ fill: red }} {rule} {again}");
        assert_eq!(fill(&css, "<rect/>"), LIME, "{again}");
    }
}

#[test]
fn an_earlier_layer_wins_among_important_declarations() {
    let css = "@layer a, b; @layer b{rect{fill:red!important}} @layer a{rect{fill:lime!important}}\
               rect{fill:red!important}";
    assert_eq!(fill(css, "<rect/>"), LIME);
}

#[test]
fn a_layer_wins_over_its_sublayers_and_keeps_them_in_its_place() {
    assert_eq!(
        fill(
            "@layer a{rect{fill:lime} @layer b{#it{fill:red}}}",
            "<rect id='it'/>"
        ),
        LIME
    );
    assert_eq!(
        fill(
            "@layer a; @layer b{rect{fill:lime}} @layer a.c{rect{fill:red}}",
            "<rect/>"
        ),
        LIME
    );
}

#[test]
fn a_language_is_inherited_and_matches_by_its_prefix() {
    let css = "rect:lang(fr){fill:lime} rect:lang(f), rect:lang(fr-BE){fill:red}";
    assert_eq!(fill(css, "<g xml:lang='FR-ca'><rect/></g>"), LIME);
}

#[test]
fn a_copy_is_matched_without_what_surrounds_the_original() {
    let markup = "<defs><g/><g id='g'><rect/></g></defs><use href='#g' fill='lime'/>";
    for selector in [
        "defs rect",
        "use rect",
        "g + g > rect",
        ":nth-child(2) > rect",
    ] {
        assert_eq!(
            fill(&format!("{selector}{{fill:red}}"), markup),
            LIME,
            "{selector}"
        );
    }
    assert_eq!(fill("g:first-child > rect{fill:blue}", markup), BLUE);
}

#[test]
fn a_scope_has_a_root_and_a_limit() {
    let css = "rect{fill:lime} @scope (.a) to (.b){rect{fill:blue}}";
    assert_eq!(fill(css, "<g class='a'><rect/></g>"), BLUE);
    assert_eq!(fill(css, "<g class='a'><g class='b'><rect/></g></g>"), LIME);
    assert_eq!(fill(css, "<rect/>"), LIME);
    assert_eq!(
        fill("", "<g><style>@scope{fill:blue}</style><rect/></g>"),
        BLUE
    );
}

#[test]
fn the_nearer_scope_wins() {
    let css = "@scope (.near){rect{fill:lime}} @scope (.far){rect{fill:red}}";
    assert_eq!(
        fill(css, "<g class='far'><g class='near'><rect/></g></g>"),
        LIME
    );
}

#[test]
fn a_starting_style_starts_a_transition_on_loading_and_on_appearing() {
    let sheet = "#it{opacity:1;transition:opacity 2s linear;@starting-style{opacity:0}}";
    let mut probe = play(&format!("<style>{sheet}</style><rect id='it'/>"));
    assert_eq!(probe.value("opacity", 0.5), "0.25");
    assert_eq!(probe.0.timing().duration, Some(seconds(2.0)));

    let hidden =
        format!("<style>{sheet} svg:not(:hover) g{{display:none}}</style><g><rect id='it'/></g>");
    assert_eq!(
        play(&hidden)
            .with(&[(5.0, "move@1,1")])
            .value("opacity", 6.0),
        "0.5"
    );
}

fn left_edge(probe: &mut Probe, time: f64) -> usize {
    bounds(&probe.pixels(time), |pixel| pixel[3] > 0).unwrap()[0]
}

fn moved_by_variable(registration: &str, rules: &str) -> Probe {
    play(&format!(
        "<style>{registration} {rules} rect{{translate:var(--x, 0)}}</style>\
         <g><rect width='9' height='9'/></g>"
    ))
}

fn registered(inherits: bool) -> String {
    format!("@property --x{{syntax:'&lt;length>';inherits:{inherits};initial-value:10px}}")
}

#[test]
fn a_registered_property_interpolates_and_another_flips_halfway() {
    let rules = "@keyframes k{to{--x:50px}} g{animation:k 4s linear}";
    let edges = |registration: &str| {
        let mut probe = moved_by_variable(registration, rules);
        [3.0, 1.0, 5.0].map(|time| left_edge(&mut probe, time))
    };

    assert_eq!(edges(&registered(true)), [40, 20, 10]);
    assert_eq!(edges(&registered(false)), [10, 10, 10]);
    assert_eq!(edges(""), [50, 0, 0]);
}

#[test]
fn a_registered_property_transitions_and_refuses_another_type() {
    let rules = "svg{transition:--x 4s linear} svg:hover{--x:50px} g{--x:red}";
    let mut probe = moved_by_variable(&registered(true), rules).with(&[(1.0, "move@90,90")]);
    assert_eq!(
        [0.0, 2.0, 9.0].map(|time| left_edge(&mut probe, time)),
        [10, 20, 50]
    );
}

#[test]
fn keyframes_follow_a_variable_that_is_animated() {
    let rules = "@keyframes k{to{--x:50px}} g{animation:k 4s linear}\
                 @keyframes use{from,to{x:var(--x)}} rect{animation:use 4s}";
    assert_eq!(
        left_edge(&mut moved_by_variable(&registered(true), rules), 1.0),
        40
    );
}

#[test]
fn colours_in_every_notation() {
    for (color, expected) in [
        ("LightSlateGrey", [119, 136, 153, 255]),
        ("rgb(from #c30 b g r)", [0, 51, 204, 255]),
        ("hsl(from red calc(h + 120) s l)", LIME),
        ("rgb(from rgb(255 0 0 / 0.2) r g b)", [255, 0, 0, 51]),
        (
            "color(from red srgb g b r / calc(alpha / 5))",
            [0, 0, 255, 51],
        ),
        ("rgb(from currentColor g b r)", LIME),
        (
            "color-mix(in srgb, currentcolor 20%, red)",
            [204, 0, 51, 255],
        ),
        ("color-mix(in hsl longer hue, red, lime)", BLUE),
    ] {
        assert_near(
            fill(&format!("rect{{color:blue;fill:{color}}}"), "<rect/>"),
            expected,
        );
    }
}

#[test]
fn comparisons_take_unlike_units() {
    let style = "font-size:10px;width:min(80%, 3em, 40vw);height:clamp(1em, 70%, 50px)";
    assert_eq!(ink(&format!("<rect style='{style}'/>")), [0, 0, 30, 50]);
}

#[test]
fn a_tie_follows_a_chain_of_begins_and_no_other() {
    let winner = |others: &str, begin: &str| {
        play(&format!(
            "<rect id='it'><set attributeName='x' to='1' begin='{begin}'/>\
             <set id='base' attributeName='x' to='2' begin='0s;2s' dur='1s'/></rect>{others}"
        ))
        .value("x", 2.5)
    };

    assert_eq!(winner("", "2s"), "2");
    assert_eq!(winner("", "base.begin"), "1");
    assert_eq!(winner("", "base.end+1s"), "2");
    assert_eq!(
        winner("<set id='a' begin='base.begin' dur='2s'/>", "a.end"),
        "2"
    );

    // It is the link's first interval that gives the begin, and by then the link is in another.
    let link = "<set id='a' begin='base.begin+0.5s;1.8s' dur='0.1s'/>";
    assert_eq!(winner(link, "a.begin+1.5s"), "1");
    let link = "<set id='a' begin='0.5s;base.begin+1.8s' dur='0.1s'/>";
    assert_eq!(winner(link, "a.begin+1.5s"), "2");

    let mut chain = String::from("<set id='a0' begin='base.begin'/>");
    for link in 1..100 {
        chain += &format!("<set id='a{link}' begin='a{}.begin'/>", link - 1);
    }
    assert_eq!(winner(&chain, "a99.begin"), "1");
}

#[test]
fn revert_layer_goes_back_to_the_layer_below_and_then_to_the_attribute() {
    let filled = |css: &str, style: &str| {
        let rect = format!(r#"<rect id="a" width="9" height="9" fill="blue" style="{style}"/>"#);
        play(&format!("<style>{css}</style>{rect}")).pixel(0.0, 4, 4)
    };

    assert_eq!(
        filled("rect { fill: red } #a { fill: revert-layer }", ""),
        BLUE
    );
    assert_eq!(
        filled(
            "@layer { rect { fill: lime } } #a { fill: red; fill: revert-layer }",
            ""
        ),
        LIME
    );
    assert_eq!(filled("rect { fill: red }", "fill: revert-layer"), RED);
}
