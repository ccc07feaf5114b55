//! Each rule of `Document::lint`, on what it must find and on what it must let pass.

use svgplay::{Document, Finding, LintOptions, LintRule, Player, RenderOptions, Time};

use crate::support::{load, options, samples_folder};

const SPIN: &str = "@keyframes spin { from { rotate: 0deg } to { rotate: 90deg } }";

fn findings(body: &str) -> Vec<Finding> {
    load(body).lint(&LintOptions::default()).unwrap()
}

/// A square with some animations in it.
fn square(animations: &str) -> String {
    format!("<rect id='box' width='20' height='20'>{animations}</rect>")
}

/// A square of the class `box`, and a style sheet.
fn styled(css: &str) -> String {
    format!("<style>{css}</style><rect class='box' width='20' height='20'/>")
}

/// Each case is a body, and some words of its only finding.
#[track_caller]
fn assert_finds(rule: LintRule, cases: &[(String, &str)]) {
    for (body, words) in cases {
        let found = findings(body);
        let is_expected =
            matches!(&found[..], [only] if only.rule == rule && only.message.contains(words));
        assert!(is_expected, "{body}\n{found:#?}");
    }
}

#[track_caller]
fn assert_passes(bodies: &[String]) {
    for body in bodies {
        assert_eq!(findings(body), [], "{body}");
    }
}

#[test]
fn an_animation_needs_a_duration() {
    assert_finds(
        LintRule::NoDuration,
        &[
            (
                square("<animate attributeName='x' to='9' repeatCount='indefinite'/>"),
                "dur=\"1s\"",
            ),
            (square("<animateMotion path='M0 0h9'/>"), "has no dur"),
            (
                styled(&format!(".box {{ animation: spin 2 linear }} {SPIN}")),
                "with its unit",
            ),
            (
                styled(&format!(".box {{ animation-name: spin }} {SPIN}")),
                "no duration",
            ),
        ],
    );
    assert_passes(&[
        square("<set attributeName='x' to='9'/>"),
        styled(&format!(".box {{ animation: spin 0s 1s forwards }} {SPIN}")),
        styled(&format!(
            ".box {{ animation-name: spin }} .box:hover {{ animation-duration: 1s }} {SPIN}"
        )),
    ]);
}

#[test]
fn a_target_must_have_a_use_for_the_attribute() {
    assert_finds(LintRule::NoSuchAttribute, &[
        ("<circle r='9'><animate attributeName='x' to='9' dur='1s'/></circle>".into(), "its cx instead"),
        (format!("<g><animate attributeName='y' to='9' dur='1s'/>{}</g>", square("")), "its transform instead"),
        (styled(".box { animation: k 1s } @keyframes k { to { left: 9px } }"), "has no left"),
        (
            "<path d='M0 0h9' stroke='red'><animate attributeName='stroke-dashoffset' to='9' dur='1s'/></path>".into(),
            "no stroke-dasharray",
        ),
    ]);
    assert_passes(&[
        format!(
            "<g>{}<animate attributeName='fill' to='red' dur='1s'/></g>",
            square("")
        ),
        "<style>.a { animation: k 1s } @keyframes k { to { r: 4px } }</style>\
         <rect class='a' width='9' height='9'/><circle class='a' r='9'/>"
            .into(),
    ]);
}

#[test]
fn an_animation_belongs_inside_its_target() {
    assert_finds(
        LintRule::BesideTarget,
        &[
            (
                "<g><circle r='9'/><animate attributeName='r' to='0' dur='1s'/></g>".into(),
                "which has no r",
            ),
            (
                "<circle r='9' fill='red'/><animate attributeName='fill' to='blue' dur='1s'/>"
                    .into(),
                "<circle>",
            ),
            (
                square("") + "<animateTransform attributeName='transform' to='9' dur='1s'/>",
                "id=\"box\"",
            ),
        ],
    );
    assert_passes(&[
        square("") + "<animate href='#box' attributeName='x' to='9' dur='1s'/>",
        format!(
            "<g>{}<animateTransform attributeName='transform' to='9' dur='1s'/></g>",
            square("")
        ),
    ]);
}

#[test]
fn an_animation_must_be_on_top_at_some_time() {
    let both = |lower: &str, upper: &str| {
        square(&format!(
            "<animate attributeName='x' values='0;9' {lower}/><animate attributeName='x' values='9;0' {upper}/>"
        ))
    };
    let grow = "@keyframes grow { from { rotate: 9deg } to { rotate: 0deg } }";

    assert_finds(LintRule::Overridden, &[
        (both("dur='1s'", "dur='2s'"), "additive=\"sum\""),
        (both("dur='1s' repeatCount='indefinite'", "dur='3s' fill='freeze'"), "all the while"),
        (styled(&format!(".box {{ animation: spin 1s, grow 2s }} {SPIN} {grow}")), "later in its list"),
        (styled(&format!(".box {{ animation: spin 1s; rotate: 1deg !important }} {SPIN}")), "!important"),
        ("<g><animate attributeName='fill' to='red' dur='1s'/><circle r='9' fill='blue'/></g>".into(), "its own fill"),
    ]);
    assert_passes(&[
        both("dur='2s'", "dur='1s'"),
        both("dur='1s'", "dur='1s' additive='sum'"),
        both("dur='1s'", "dur='1s' begin='1ms'"),
        both("dur='1s'", "dur='1s' end='click'"),
        styled(&format!(
            ".box {{ animation: spin 2s, grow 1s }} {SPIN} {grow}"
        )),
        styled(&format!(
            ".box {{ animation: spin 1s, k 1s }} {SPIN} @keyframes k {{ to {{ rotate: 9deg }} }}"
        )),
    ]);
}

#[test]
fn a_begin_must_be_able_to_come() {
    let after = |first: &str, begin: &str| {
        square(&format!(
            "<animate id='a' attributeName='x' to='9' dur='1s' {first}/>\
             <animate attributeName='y' to='9' dur='1s' begin='{begin}'/>"
        ))
    };

    assert_finds(
        LintRule::NeverBegins,
        &[
            (
                after("repeatCount='indefinite'", "a.end"),
                "which never ends",
            ),
            (after("repeatCount='2'", "a.repeat(2)"), "a repeat"),
            (after("begin='a.end'", "a.begin"), "for itself"),
            (after("begin='indefinite'", "a.end"), "a script or a link"),
            (after("begin='2s' end='1s'", "0s"), "before it begins"),
        ],
    );
    assert_passes(&[
        after("begin='0s; a.end'", "a.end"),
        after("begin='click'", "a.end"),
        after("repeatCount='indefinite' end='click'", "a.end"),
        format!("<a href='#a'>{}</a>", after("begin='indefinite'", "a.end")),
    ]);
}

#[test]
fn keyframes_must_be_able_to_play() {
    assert_finds(
        LintRule::UnusedKeyframes,
        &[
            (styled(SPIN), "no animation names it"),
            (
                styled(&format!("svg > .bx {{ animation: spin 1s }} {SPIN}")),
                "did you mean \"svg > .box\"?",
            ),
            (
                styled(&format!("#box {{ animation: spin 1s }} {SPIN}")),
                "did you mean \".box\"?",
            ),
        ],
    );
    assert_passes(&[
        styled(&format!(".box:hover {{ animation: spin 1s }} {SPIN}")),
        styled(&format!(
            "@media (prefers-color-scheme: dark) {{ .box {{ animation: spin 1s }} }} {SPIN}"
        )),
        styled(&format!(
            ".box {{ --name: spin; animation: var(--name) 1s }} {SPIN}"
        )),
    ]);
}

#[test]
fn a_target_must_be_able_to_be_drawn() {
    let moving = square("<animate attributeName='x' to='9' dur='1s'/>");
    let stop = "<linearGradient id='g'><stop><animate attributeName='offset' to='1' dur='1s'/></stop></linearGradient>";

    assert_finds(
        LintRule::NeverDrawn,
        &[
            (format!("<defs>{moving}</defs><circle r='9'/>"), "in <defs>"),
            (format!("<g display='none'>{moving}</g>"), "display: none"),
            (
                format!("<g fill='none'>{moving}</g>"),
                "neither a fill nor a stroke",
            ),
            (
                format!("{stop}<circle r='9'/>"),
                "nothing refers to <linearGradient id=\"g\">",
            ),
            (
                "<circle><animate attributeName='cx' to='9' dur='1s'/></circle>".into(),
                "it has no r",
            ),
            (
                styled(&format!(".box {{ opacity: 0; animation: spin 1s }} {SPIN}")),
                "opacity: 0",
            ),
        ],
    );
    assert_passes(&[
        format!("<defs>{moving}</defs><use href='#box'/>"),
        format!("<symbol id='sprite'>{moving}</symbol>"),
        format!("{stop}<circle r='9' style='--paint: url(#g); fill: var(--paint)'/>"),
        format!("<g opacity='0'><set attributeName='opacity' to='1' begin='1s'/>{moving}</g>"),
        format!(
            "<style>g {{ display: none }} svg:hover g {{ display: inline }}</style><g>{moving}</g>"
        ),
        // A timer, and an area to click.
        "<rect><animate id='t' attributeName='x' to='1' dur='1s'/></rect>".to_owned()
            + &square("<set attributeName='x' to='9' begin='t.end'/>"),
        format!(
            "<g opacity='0'>{}</g>",
            square("<set attributeName='x' to='9' begin='click'/>")
        ),
    ]);
}

#[test]
fn shapes_must_match_unless_they_are_meant_to_jump() {
    let morph = |rest: &str| {
        format!("<path d='M0 0L9 0L9 9'><animate attributeName='d' dur='1s' {rest}/></path>")
    };

    assert_finds(LintRule::MismatchedShapes, &[
        (morph("to='M0 0H9L9 9'"), "\"MLL\" cannot turn into one of \"MHL\""),
        ("<polygon points='0 0 9 0 9 9'><animate attributeName='points' to='0 0 9 9' dur='1s'/></polygon>".into(), "3 points"),
        (
            "<style>path { animation: k 1s } @keyframes k { to { d: path('M0 0h9') } }</style><path d='M0 0h9v9'/>".into(),
            "in @keyframes \"k\"",
        ),
    ]);
    assert_passes(&[
        morph("to='m1 1l9 0l0 9'"),
        morph("to='M0 0H9' calcMode='discrete'"),
    ]);
}

#[test]
fn splines_need_their_mode() {
    let eased = |rest: &str| {
        square(&format!(
            "<animate attributeName='x' values='0;9' dur='1s' {rest}/>"
        ))
    };

    assert_finds(
        LintRule::IgnoredEasing,
        &[(eased("keySplines='.4 0 .2 1'"), "calcMode=\"spline\"")],
    );
    assert_passes(&[
        eased("keySplines='0 0 1 1'"),
        eased("keySplines='.4 0 .2 1' calcMode='spline'"),
    ]);
}

#[test]
fn a_duplicate_id_matters_if_it_is_referred_to_and_the_two_differ() {
    let clips = |second: u32, url: &str| {
        format!(
            "<clipPath id='c'><circle r='1'/></clipPath><clipPath id='c'><circle r='{second}'/></clipPath>\
             <circle r='9' clip-path='{url}'/>"
        )
    };

    assert_finds(
        LintRule::DuplicateId,
        &[(clips(2, "url(#c)"), "rename one")],
    );
    assert_passes(&[clips(1, "url(#c)"), clips(2, "none")]);
}

#[test]
fn a_slip_gets_the_word_that_was_meant() {
    let slide = |rest: &str| {
        square(&format!(
            "<animate attributeName='x' to='9' dur='1s' {rest}/>"
        ))
    };

    assert_finds(
        LintRule::Misspelt,
        &[
            (square("<animatemotion/>"), "\"animateMotion\"?"),
            (slide("repeat='2'"), "\"repeatCount\"?"),
            (slide("fill='frezee'"), "\"freeze\"?"),
            (slide("additive='add'"), "\"sum\"?"),
            (
                "<circle r='9' strokeWidth='2'/>".into(),
                "\"stroke-width\"?",
            ),
            (styled(".box { opactiy: 0 }"), "\"opacity\"?"),
            (
                styled("@keyframe spin { to { rotate: 9deg } }"),
                "\"@keyframes\"?",
            ),
        ],
    );
    assert_finds(
        LintRule::InvalidCss,
        &[
            (
                styled(&format!(".box {{ animation: spin 1s infinte }} {SPIN}")),
                "\"spin 1s infinite\"?",
            ),
            (
                styled(&format!(
                    ".box {{ animation: spin 1s; animation-delay: 2 }} {SPIN}"
                )),
                "\"2s\"?",
            ),
            (
                styled(&format!(
                    ".box {{ --speed: 1s; animation: spin var(--sped) }} {SPIN}"
                )),
                "\"--speed\"?",
            ),
            (
                styled(".box { animation: k 1s } @keyframes k { 50 { rotate: 9deg } }"),
                "a percentage",
            ),
        ],
    );
    assert_passes(&[
        "<circle r='9' data-x='1' enable-background='new' style='user-select: none; -moz-opacity: 1'/><desc/>".into(),
    ]);
}

#[test]
fn a_warning_gets_the_word_that_was_meant_too() {
    let second = |rest: &str| {
        square(&format!(
            "<animate id='slide-in' attributeName='x' to='9' dur='1s'/><set attributeName='y' to='9' {rest}/>"
        ))
    };

    assert_finds(
        LintRule::Warning,
        &[
            (
                square("<set attributeName='opactiy' to='0'/>"),
                "\"opacity\"?",
            ),
            (square("<set attributeName='fill' to='bleu'/>"), "\"blue\"?"),
            (
                square(
                    "<animateTransform attributeName='transform' type='rotation' to='9' dur='1s'/>",
                ),
                "\"rotate\"?",
            ),
            (second("href='#bxo'"), "\"#box\"?"),
            (second("begin='bx.click'"), "\"box.click\"?"),
            (second("begin='box.onclick'"), "\"box.click\"?"),
            (second("begin='slide-in.end'"), r#""slide\-in.end"?"#),
            (second("begin='0s, box.click'"), "has a comma"),
            (second("repeatCount='infinite'"), "\"indefinite\"?"),
            (second("dur='1 s'"), "\"1s\"?"),
            ("<circle r='9' stroke-linecap='rond'/>".into(), "\"round\"?"),
            (
                styled(".box { transform: rotat(9deg) }"),
                "\"rotate(9deg)\"?",
            ),
        ],
    );
}

#[test]
fn what_only_svgplay_plays_is_said() {
    assert_finds(
        LintRule::Portability,
        &[
            (
                square(
                    "<animateTransform attributeName='transform' type='rotate' values='0;9deg' dur='1s'/>",
                ),
                "\"9deg\"",
            ),
            (
                square("<animateColor attributeName='fill' to='red' dur='1s'/>"),
                "<animate> plays in both",
            ),
        ],
    );
}

#[test]
fn more_than_three_flashes_a_second_over_a_quarter_of_the_field_are_found() {
    let flashes = |side: u32, colours: &str, timing: &str| {
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='400' height='400'>\n\
             <rect width='{side}' height='{side}'>\n\
             <animate attributeName='fill' values='{colours}' calcMode='discrete' {timing}/></rect></svg>"
        );
        let found = Document::from_bytes(svg, &options())
            .unwrap()
            .lint(&LintOptions::default())
            .unwrap();
        found
            .iter()
            .any(|finding| (finding.rule, finding.line) == (LintRule::Flash, 3))
    };
    let quick = "dur='.25s' repeatCount='indefinite'";

    assert!(flashes(160, "black;white", quick));
    assert!(flashes(
        160,
        "black;white",
        "begin='95s' dur='.1s' repeatCount='5'"
    ));
    // These two have the same luminance.
    assert!(flashes(160, "red;#7f7f7f", quick));

    // No screen shows the gaps between a flip book's pages.
    let gaps = "keyTimes='0;.00001' dur='.1s' repeatCount='indefinite'";
    assert!(!flashes(160, "black;white", gaps));

    // A quarter of the field is 148 px square.
    assert!(!flashes(136, "black;white", quick));
    assert!(!flashes(
        400,
        "black;white",
        "dur='.34s' repeatCount='indefinite'"
    ));
    assert!(!flashes(400, "black;white", "dur='.1s' repeatCount='2'"));
    assert!(!flashes(400, "black;#505050", quick));
    assert!(!flashes(400, "#e9e9e9;white", quick));
}

#[test]
fn many_of_a_kind_are_one_finding_about_each_of_them() {
    let idle = square("<animate attributeName='x' to='9'/>")
        .repeat(9)
        .replace("id='box'", "");
    let document = load(&(idle + &square("<animate attributeName='x' to='9' dur='1s'/>")));

    let found = document.lint(&LintOptions::default()).unwrap();
    let rows = Player::new(&document, &RenderOptions::default())
        .unwrap()
        .explain(Time::ZERO);

    assert!(matches!(&found[..], [only] if only.message.ends_with("(9 like this)")));
    let marks: Vec<bool> = rows.iter().map(|row| found[0].is_about(row)).collect();
    assert_eq!(marks, [[true; 9].as_slice(), &[false]].concat());
}

#[test]
fn the_samples_have_no_mistakes_and_the_manual_has_every_rule() {
    let only_mistakes = LintOptions::default().allow(LintRule::Portability);
    for path in svgplay::files::documents_below(&samples_folder()).unwrap() {
        let found = Document::open(&path, &options())
            .unwrap()
            .lint(&only_mistakes)
            .unwrap();
        assert_eq!(found, [], "{}", path.display());
    }

    for rule in LintRule::ALL {
        assert!(
            include_str!("../../docs/lint.md").contains(&format!("| `{rule}` |")),
            "{rule}"
        );
    }
}
