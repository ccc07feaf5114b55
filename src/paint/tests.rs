use glam::DVec3;
use kurbo::{Affine, BezPath, Point, Rect, Shape as _};

use super::area::Area;
use super::surface::Surface;
use super::three_d::intersection::{PlanePixels, composite_row};
use super::trim::trim;
use crate::base::deadline::Effort;
use crate::load::testing::load;
use crate::scene::SceneResolver;
use crate::timing::Time;

/// Which of the four bands of a 100 × 100 document are drawn again, going from 0 s to 1 s.
fn damage(body: &str) -> Vec<bool> {
    let document = load(body);
    let effort = Effort::default();
    let painter = Surface::painter();
    let mut resolver = SceneResolver::default();
    let mut surface = Surface::default();

    for time in [0.0, 1.0].map(Time::from_secs) {
        let scene = resolver
            .resolve(&document, &document.timeline, time, effort)
            .unwrap()
            .value;
        painter
            .paint(1.0, effort, |context| {
                surface.paint(&scene, 100, 100, context)
            })
            .unwrap();
    }
    surface.damaged().collect()
}

const BACKDROP: &str = r#"<rect width="100" height="100" fill="blue"/>"#;
const JUMP: &str =
    r#"<rect width="9" height="9"><set attributeName="y" to="70" begin="1s"/></rect>"#;

#[test]
fn a_move_damages_where_a_shape_was_and_where_it_is() {
    assert_eq!(damage(BACKDROP), [false; 4]);
    assert_eq!(
        damage(&format!("{BACKDROP}{JUMP}")),
        [true, false, true, false]
    );
}

#[test]
fn a_change_in_a_mask_damages_only_its_own_bands() {
    let body = format!(r#"<mask id="m">{BACKDROP}{JUMP}</mask><g mask="url(#m)">{BACKDROP}</g>"#);
    assert_eq!(damage(&body), [true, false, true, false]);
}

#[test]
fn an_area_holds_every_pixel_that_a_rectangle_touches() {
    assert_eq!(
        Area::around(Rect::new(-1.5, 2.0, 3.1, 4.0)),
        Area {
            x0: -2,
            y0: 2,
            x1: 4,
            y1: 4
        }
    );
    assert!(Area::around(Rect::new(f64::NAN, 0.0, 9.0, 9.0)).is_empty());
}

#[test]
fn a_pixel_that_a_crossing_halves_is_half_of_each_plane() {
    let plane = |color: [u8; 4], slope: f64| PlanePixels {
        area: Area::sized(5, 1),
        pixels: color.repeat(5),
        // Zero at x = 2.5, the centre of the middle pixel.
        depth: DVec3::new(slope, 0.0, -2.5 * slope),
    };
    let planes = [plane([200, 0, 0, 255], -1.0), plane([0, 0, 200, 255], 1.0)];

    let mut row = [[0; 4]; 5];
    composite_row(&planes, &mut row, 0, 0);
    assert_eq!(
        row[1..4],
        [[200, 0, 0, 255], [100, 0, 100, 255], [0, 0, 200, 255]]
    );
}

#[test]
fn a_trimmed_path_is_small_and_covers_the_same_pixels() {
    // Its long side is the line y = x.
    let triangle = BezPath::from_svg("M-1 -1L1 1H-1Z").unwrap();
    let mut trimmed = trim(&triangle, Affine::scale(1e12));
    trimmed.close_path();

    assert!(trimmed.control_box().size().max_side() < 1e5);
    assert!(trimmed.contains(Point::new(50.0, 51.0)));
    assert!(!trimmed.contains(Point::new(51.0, 50.0)));
}
