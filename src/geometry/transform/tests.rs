use glam::DMat4;
use kurbo::{Affine, Size};
use proptest::prelude::*;

use super::decompose::{Decomposed2d, Decomposed3d};
use super::list::TransformList;
use super::matrix::serialize;
use super::parse::Grammar;
use crate::base::syntax::tokenize;

const BOX: Size = Size::new(200.0, 100.0);

fn parse(text: &str, grammar: Grammar) -> Option<TransformList> {
    TransformList::parse(&tokenize(text)?, grammar)
}

fn css(text: &str) -> TransformList {
    parse(text, Grammar::Css).unwrap_or_else(|| panic!("{text} does not parse"))
}

fn halfway(from: &str, to: &str) -> Option<String> {
    css(from)
        .interpolate(&css(to), 0.5)
        .map(|list| list.to_string())
}

/// Matrices that differ by a factor draw the same.
fn close(a: DMat4, b: DMat4, tolerance: f64) -> bool {
    let a = a * (1.0 / a.w_axis.w);
    let b = b * (1.0 / b.w_axis.w);
    a.abs_diff_eq(
        b,
        tolerance
            * a.to_cols_array()
                .into_iter()
                .map(f64::abs)
                .fold(1.0, f64::max),
    )
}

#[test]
fn the_attribute_has_its_own_grammar() {
    for valid in [
        "",
        "translate (1 2),scale(2)rotate(3,4 5)",
        "translate(1-2)",
        "scale(.5.5)",
        "skewX(1e1)",
        "rotateY(30deg) translateX(5)",
    ] {
        assert!(parse(valid, Grammar::Attribute).is_some(), "{valid}");
    }

    for invalid in [
        "rotate(45deg)",
        "translateX(5)",
        "skew(1)",
        "translate(1px)",
        "rotate(1 2)",
        "scale(1,)",
        "scale(1),",
        "SCALE(2)",
    ] {
        assert_eq!(parse(invalid, Grammar::Attribute), None, "{invalid}");
    }
}

#[test]
fn the_property_needs_units_and_commas() {
    for invalid in [
        "",
        "rotate(45)",
        "translate(1px 2px)",
        "translate(5)",
        "scale (2)",
        "rotate(1deg, 2px, 3px)",
        "translateZ(5%)",
    ] {
        assert_eq!(parse(invalid, Grammar::Css), None, "{invalid}");
    }

    assert_eq!(
        css("ROTATE(0) translate(1in, 0) skewx(.25turn)").to_string(),
        "rotate(0deg) translate(96px, 0px) skewX(90deg)"
    );
}

#[test]
fn the_computed_value_is_one_matrix() {
    assert_eq!(
        serialize(&css("translate(50%, 10%) rotate(90deg)").matrix(BOX)),
        "matrix(0, 1, -1, 0, 100, 10)"
    );
    assert_eq!(
        serialize(&css("skew(45deg, 0)").matrix(BOX)),
        "matrix(1, 0, 1, 1, 0, 0)"
    );
    assert_eq!(
        serialize(&css("perspective(500px)").matrix(BOX)),
        "matrix3d(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, -0.002, 0, 0, 0, 1)"
    );
}

#[test]
fn the_neutral_element_is_all_zeros() {
    let neutral = css("translate(5px) scale(2) rotate(9deg) skewX(9deg) skewY(9deg)").neutral();
    assert_eq!(
        neutral.to_string(),
        "translate(0px) scale(0) rotate(0deg) skewX(0deg) skewY(0deg)"
    );
}

#[test]
fn a_singular_matrix_does_not_interpolate() {
    assert_eq!(
        halfway("matrix(1, 0, 0, 1, 0, 0)", "matrix(1, 1, 1, 1, 0, 0)"),
        None
    );
    assert_eq!(halfway("scale(1)", "scale(0)").unwrap(), "scale(0.5)");
}

#[test]
fn matrices_turn_the_short_way() {
    assert_eq!(
        halfway("rotate(170deg) scale(1)", "scale(1) rotate(-170deg)").unwrap(),
        "matrix(-1, 0, 0, -1, 0, 0)"
    );
}

#[test]
fn percentages_wait_for_the_box() {
    let between = css("translate(100%)")
        .interpolate(&css("scale(3)"), 0.5)
        .unwrap();
    assert_eq!(
        serialize(&between.matrix(BOX)),
        "matrix(2, 0, 0, 2, 100, 0)"
    );
}

#[test]
fn turns_about_different_axes_use_quaternions() {
    // Halfway between quarter turns about x and y is a turn of acos(1/3) about their bisector.
    let expected = css(&format!("rotate3d(1, 1, 0, {}rad)", (1.0_f64 / 3.0).acos())).matrix(BOX);
    assert!(close(
        css("rotateX(90deg)")
            .interpolate(&css("rotateY(90deg)"), 0.5)
            .unwrap()
            .matrix(BOX),
        expected,
        1e-9
    ));
}

fn function(spatial: bool) -> impl Strategy<Value = String> {
    let tenths = |range: std::ops::Range<i32>| range.prop_map(|tenths| f64::from(tenths) / 10.0);
    let factor = || {
        (tenths(2..40), any::<bool>())
            .prop_map(|(size, flipped)| if flipped { -size } else { size })
    };

    (
        0..if spatial { 16 } else { 10 },
        tenths(-900..900),
        tenths(-600..600),
        factor(),
        factor(),
    )
        .prop_map(|(kind, a, b, s, t)| match kind {
            0 => format!("translate({a}px, {b}%)"),
            1 => format!("translateX({a}px)"),
            2 => format!("translateY(calc({a}px + {b}%))"),
            3 => format!("scale({s})"),
            4 => format!("scale({s}, {t})"),
            5 => format!("scaleY({s})"),
            6 => format!("rotate({}deg)", a * 8.0),
            7 => format!("skewX({b}deg)"),
            8 => format!("skewY({b}deg)"),
            9 => format!("matrix({s}, 0, {}, {t}, {a}, {b})", b / 8.0),
            10 => format!("translate3d({a}px, {b}px, {s}px)"),
            11 => format!("scale3d({s}, {t}, 2)"),
            12 => format!("rotateX({a}deg)"),
            13 => format!("rotate3d({s}, {t}, 1, {a}deg)"),
            14 => format!("translateZ({s}px)"),
            _ => format!("perspective({}px)", 50_000.0 + a),
        })
}

fn list(spatial: bool) -> impl Strategy<Value = TransformList> {
    prop::collection::vec(function(spatial), 1..4).prop_map(|functions| css(&functions.join(" ")))
}

proptest! {
    #![proptest_config(crate::load::testing::seeded(400))]

    #[test]
    fn recomposing_returns_a_2d_matrix(coefficients in prop::array::uniform6(-9.0..9.0_f64)) {
        let matrix = Affine::new(coefficients);
        prop_assume!(matrix.determinant().abs() > 1e-3);
        let again = Decomposed2d::of(matrix).unwrap().matrix().as_coeffs();
        prop_assert!(again.iter().zip(coefficients).all(|(a, b)| (a - b).abs() < 1e-8));
    }

    #[test]
    fn recomposing_returns_a_3d_matrix(elements in prop::array::uniform16(-4.0..4.0_f64)) {
        let matrix = DMat4::from_cols_array(&elements);
        prop_assume!(matrix.w_axis.w.abs() > 0.05);
        prop_assume!(glam::DMat3::from_mat4(matrix).determinant().abs() > 0.05);
        prop_assert!(close(Decomposed3d::of(&matrix).unwrap().matrix(), matrix, 1e-8));
    }

    #[test]
    fn interpolation_meets_both_ends(
        (from, to) in any::<bool>().prop_flat_map(|spatial| (list(spatial), list(spatial))),
    ) {
        for (progress, end) in [(0.0, &from), (1.0, &to)] {
            let between = from.interpolate(&to, progress).unwrap();
            prop_assert!(close(between.matrix(BOX), end.matrix(BOX), 1e-7));
        }
    }

    #[test]
    fn serializing_and_parsing_round_trips(list in list(true)) {
        prop_assert_eq!(css(&list.to_string()).to_string(), list.to_string());
        prop_assert!(close(css(&list.to_string()).matrix(BOX), list.matrix(BOX), 1e-9));

        let computed = css(&serialize(&list.matrix(BOX)));
        prop_assert!(computed.matrix(BOX).abs_diff_eq(list.matrix(BOX), 1e-6));
    }
}

#[test]
fn quarter_turns_are_exact_and_others_are_not_rounded() {
    assert_eq!(css("rotate(270deg)").matrix(BOX).x_axis.x, 0.0);
    assert!((css("rotate(60deg)").matrix(BOX).x_axis.x - 0.5).abs() < 1e-12);
}

#[test]
fn a_matrix_acts_about_an_origin() {
    let matrix = super::about(
        glam::DVec3::new(10.0, 20.0, 0.0),
        css("scale(3)").matrix(BOX),
    );
    assert_eq!(serialize(&matrix), "matrix(3, 0, 0, 3, -20, -40)");
}

#[test]
fn unlike_lists_accumulate_by_repeating() {
    let sum = css("translate(1px)").accumulate(&css("scale(2)"), 7);
    assert_eq!(serialize(&sum.matrix(BOX)), "matrix(128, 0, 0, 128, 1, 0)");
    assert!(!sum.is_relative() && css("translate(1em)").is_relative());
}

#[test]
fn a_homography_has_a_tangent_and_a_horizon() {
    use kurbo::{Point, Rect};

    let view = |text| super::Homography::of(&css(text).matrix(BOX));
    assert_eq!(view("scale(2)").affine(), Some(Affine::scale(2.0)));

    // Here w is 1 + x / 100.
    let receding = view("matrix3d(1,0,0,0.01, 0,1,0,0, 0,0,1,0, 0,0,0,1)");
    assert_eq!(receding.affine(), None);
    let [a, b, c, d, ..] = receding
        .tangent(Point::new(100.0, 100.0))
        .unwrap()
        .as_coeffs();
    assert_eq!([a, b, c, d], [0.25, -0.25, 0.0, 0.5]);

    let window = Rect::new(-50.0, 0.0, 25.0, 1000.0);
    let seen = receding
        .map_rect(Rect::new(-200.0, 0.0, 100.0, 10.0), Some(window))
        .unwrap();
    assert!((seen.x0 + 50.0).abs() < 1e-6 && (seen.x1 - 25.0).abs() < 1e-6);
    assert!((seen.y1 - 15.0).abs() < 1e-6, "{seen:?}");
}
