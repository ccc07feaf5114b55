//! The corners of a still picture: backgrounds, masks, outlines, paint servers, markers and filters.

use crate::support::*;

const SQUARE: &str = "x='20' y='20' width='60' height='60'";

fn background(css: &str) -> Probe {
    play(&format!("<style>svg{{background:{css}}}</style>"))
}

#[test]
fn every_kind_of_gradient_is_a_background() {
    for (css, x, y, expected) in [
        ("linear-gradient(to right, red 50%, blue 0)", 51, 0, BLUE),
        (
            "-webkit-linear-gradient(right, red 50%, blue 0)",
            51,
            0,
            RED,
        ),
        (
            "linear-gradient(90deg, red -100%, blue)",
            0,
            0,
            [127, 0, 128, 255],
        ),
        (
            "linear-gradient(90deg, red, 25%, blue)",
            25,
            0,
            [126, 0, 129, 255],
        ),
        (
            "linear-gradient(90deg, red, transparent)",
            50,
            0,
            [255, 0, 0, 126],
        ),
        (
            "linear-gradient(90deg in hsl longer hue, red, lime)",
            50,
            0,
            [0, 5, 255, 255],
        ),
        (
            "repeating-linear-gradient(red 0 10px, blue 0 20px)",
            0,
            75,
            BLUE,
        ),
        (
            "radial-gradient(circle 10px at 0 0, red 99%, blue)",
            12,
            0,
            BLUE,
        ),
        (
            "radial-gradient(closest-side at 20% 50%, red 99%, blue)",
            20,
            5,
            RED,
        ),
        (
            "repeating-radial-gradient(at 0 0, red -5px 5px, blue 0 15px)",
            20,
            0,
            RED,
        ),
        ("conic-gradient(red 25%, blue 0)", 75, 25, RED),
        ("conic-gradient(from 90deg, red 25%, blue 0)", 75, 25, BLUE),
        (
            "repeating-conic-gradient(red 0 90deg, blue 0 180deg)",
            25,
            75,
            RED,
        ),
    ] {
        assert_near(background(css).pixel(0.0, x, y), expected);
    }
}

#[test]
fn a_layer_is_sized_placed_and_repeated() {
    let red = |placement: &str| {
        let css = format!("linear-gradient(red, red) {placement}, blue");
        bounds(&background(&css).pixels(0.0), |pixel| pixel == RED).unwrap()
    };

    assert_eq!(
        red("right 10px bottom / 20px 30% no-repeat"),
        [70, 70, 90, 100]
    );
    assert_eq!(red("center / 20px 10px repeat-x"), [0, 45, 100, 55]);
    assert_eq!(
        background("linear-gradient(red, red) 0 0 / 40px 40px space").pixel(0.0, 50, 9),
        CLEAR
    );
}

#[test]
fn a_background_image_keeps_its_ratio_and_can_move() {
    let url = data_url("image/png", &png(RED, 4, 2));
    let mut probe = play(&format!(
        "<style>@keyframes k{{to{{background-position:0 100%}}}}\
         svg{{background:url({url}) 0 0 / contain no-repeat;animation:k 5s linear}}</style>"
    ));
    assert_eq!(
        bounds(&probe.pixels(1.0), |pixel| pixel == RED),
        Some([0, 10, 100, 60])
    );
}

#[test]
fn a_gradient_masks_within_the_box() {
    let masked = |css: &str| format!("<rect {SQUARE} style='{css}'/>");
    let left = "linear-gradient(90deg, red 50%, transparent 0)";
    let top = "linear-gradient(red 50%, transparent 0)";

    assert_eq!(
        ink(&masked(&format!("mask-image:{left}"))),
        [20, 20, 50, 80]
    );
    assert_eq!(
        ink(&masked(&format!("mask:{left} intersect, {top}"))),
        [20, 20, 50, 50]
    );
    assert_eq!(
        play(&masked(&format!("-webkit-mask:{left}, {top}"))).pixel(0.0, 70, 70),
        CLEAR
    );
    assert_eq!(
        ink(&masked(
            "mask:linear-gradient(white 50%, black 0) luminance"
        )),
        [20, 20, 80, 50]
    );
}

#[test]
fn mask_mode_overrides_the_type_of_a_mask() {
    let body =
        format!("<mask id='m'><rect {SQUARE}/></mask><rect width='99' height='99' mask='url(#m)'");
    assert_eq!(picture(&format!("{body}/>"))[5050], CLEAR);
    assert_eq!(
        ink(&format!("{body} style='mask-mode:alpha'/>")),
        [20, 20, 80, 80]
    );
}

#[test]
fn an_outline_goes_around_the_stroke() {
    let css = "outline:4px solid red;outline-offset:2px";
    let pixels = picture(&format!(
        "<rect {SQUARE} stroke='blue' stroke-width='2' style='{css}'/>"
    ));
    assert_eq!(
        bounds(&pixels, |pixel| pixel == RED),
        Some([13, 13, 87, 87])
    );
    assert_eq!(pixels[5016..5020], [RED, CLEAR, CLEAR, BLUE]);
}

#[test]
fn a_resource_that_is_not_displayed_cannot_be_used_from_outside() {
    let hidden = format!(
        "<g display='none'><linearGradient id='g'><stop stop-color='blue'/></linearGradient>\
         <rect id='r' {SQUARE} fill='url(#g) red'/></g>"
    );
    assert_eq!(
        picture(&format!("{hidden}<rect {SQUARE} fill='url(#g) red'/>"))[5050],
        RED
    );
    assert_eq!(picture(&format!("{hidden}<use href='#r'/>"))[5050], BLUE);
}

#[test]
fn a_gradient_takes_no_geometry_from_the_other_kind() {
    let rest = format!(
        "<stop/><stop offset='1' stop-color='red'/></linearGradient><rect {SQUARE} fill='url(#g)'/>"
    );
    assert_draws_as(
        &format!("<radialGradient id='t' y2='1'/><linearGradient id='g' href='#t'>{rest}"),
        &format!("<linearGradient id='g'>{rest}"),
    );
}

#[test]
fn a_marker_turns_left_where_a_path_doubles_back() {
    let marked = "<marker id='m' orient='auto' overflow='visible' refX='10%'>\
                  <rect y='-2' width='30' height='4'/></marker>\
                  <path d='M0 50H50H0' marker-mid='url(#m)'/>";
    assert_eq!(ink(marked), [48, 30, 52, 60]);
}

#[test]
fn an_arc_of_no_length_has_caps_and_a_path_of_no_length_has_no_dashes() {
    let stroke = "stroke='red' stroke-width='10'";
    assert_eq!(
        ink(&format!(
            "<path d='M50 50a5 5 0 0 0 0 0' stroke-linecap='square' {stroke}/>"
        )),
        [45, 45, 55, 55]
    );
    assert_draws_as(
        &format!(
            "<path d='M0 50H99' pathLength='0' stroke-dasharray='1' stroke-dashoffset='1' {stroke}/>"
        ),
        &format!("<path d='M0 50H99' {stroke}/>"),
    );
}

#[test]
fn what_is_not_valid_is_ignored_whole() {
    let shape = format!("<rect {SQUARE} stroke='red' stroke-width='9'");
    assert_draws_as(
        &format!("{shape} paint-order='stroke stroke'/>"),
        &format!("{shape}/>"),
    );
    assert_eq!(picture("<polygon points='0 0 99 0 0 99 x'/>")[0], CLEAR);
}

fn filtered(attributes: &str, primitives: &str) -> String {
    format!("<filter id='f' {attributes}>{primitives}</filter><rect {SQUARE} filter='url(#f)'/>")
}

#[test]
fn a_light_is_placed_in_the_units_of_its_filter() {
    let lit =
        |light: &str| format!("<feDiffuseLighting><fePointLight {light}/></feDiffuseLighting>");
    assert_draws_as(
        &filtered(
            "primitiveUnits='objectBoundingBox'",
            &lit("x='0.5' y='1' z='0.25'"),
        ),
        &filtered("", &lit("x='50' y='80' z='15'")),
    );
}

#[test]
fn filters_at_their_edges() {
    assert_eq!(
        ink(&filtered("", "<feMorphology radius='10 0'/>")),
        [30, 20, 70, 80]
    );
    assert_eq!(
        picture(&filtered(
            "",
            "<feConvolveMatrix order='1' kernelMatrix='1' targetX='1'/>"
        ))[5050],
        CLEAR
    );
    assert_eq!(
        ink(&format!("<rect {SQUARE} filter='drop-shadow(4 5)'/>")),
        [20, 20, 84, 85]
    );
}

#[test]
fn hover_follows_a_shape_that_moves_under_a_still_pointer() {
    let body = "<style>rect:hover{fill:red}</style><rect width='20' height='99' fill='blue'>\
                <animate attributeName='x' to='80' dur='4s' fill='freeze'/></rect>";
    let color = |probe: &mut Probe, time: f64| probe.pixel(time, 10 + 20 * time as usize, 50);

    // The order in which frames are asked for makes no difference, nor does an event in the past.
    let mut probe = play(body).with(&[(0.0, "move@50,50")]);
    assert_eq!(
        [3.0, 1.0, 2.0].map(|time| color(&mut probe, time)),
        [BLUE, BLUE, RED]
    );
    let mut probe = probe.with(&[(1.0, "move@70,50")]);
    assert_eq!([2.0, 3.0].map(|time| color(&mut probe, time)), [BLUE, RED]);
}

#[test]
fn a_shape_that_comes_under_the_pointer_gets_its_event_at_the_next_sixtieth() {
    let mut probe = play(
        "<rect id='it' width='9' height='9' x='50'><set attributeName='x' to='0' begin='1.001s'/>\
         <animate attributeName='rx' from='0' to='60' dur='1s' begin='mouseover'/></rect>",
    )
    .with(&[(0.0, "move@4,4")]);

    assert_eq!(probe.value("rx", 1.05), "2");
}
