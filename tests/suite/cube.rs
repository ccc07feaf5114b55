//! Makes the references of `samples/cube.svg` by plain geometry, with none of svgplay's code.
//!
//! `SVGPLAY_WRITE_REFERENCES=1 cargo test --test suite cube` writes them.

use std::f64::consts::TAU;
use std::fs;

use glam::{DMat3, DVec3};

use crate::support::samples_folder;

const TIMES: [f64; 3] = [0.5, 2.3, 4.9];
const SECONDS_PER_TURN: f64 = 6.0;
const TILT_DEGREES: f64 = -24.0;
const EYE_DISTANCE: f64 = 520.0;
const CENTRE: f64 = 160.0;
const HALF_SIDE: f64 = 72.0;
const PIP_SPACING: f64 = 36.0;
const PIP_RADIUS: f64 = 12.0;
const PIP_CORNERS: u32 = 32;
const BACKGROUND: &str = "#141a2e";

struct DieFace {
    rotation: DMat3,
    color: &'static str,
    pips: &'static [(i8, i8)],
}

#[rustfmt::skip]
fn faces() -> [DieFace; 6] {
    let about_x = |degrees: f64| DMat3::from_rotation_x(degrees.to_radians());
    let about_y = |degrees: f64| DMat3::from_rotation_y(degrees.to_radians());
    let face = |rotation, color, pips| DieFace { rotation, color, pips };

    [
        face(about_y(0.0), "#ff6b6b", &[(0, 0)]),
        face(about_y(90.0), "#ffc857", &[(-1, -1), (1, 1)]),
        face(about_y(180.0), "#3ddc97", &[(-1, -1), (-1, 0), (-1, 1), (1, -1), (1, 0), (1, 1)]),
        face(about_y(270.0), "#4cc3ff", &[(-1, -1), (1, -1), (0, 0), (-1, 1), (1, 1)]),
        face(about_x(90.0), "#a78bfa", &[(-1, -1), (0, 0), (1, 1)]),
        face(about_x(-90.0), "#f4f1ea", &[(-1, -1), (1, -1), (-1, 1), (1, 1)]),
    ]
}

fn polygon(rotation: DMat3, corners: impl IntoIterator<Item = (f64, f64)>, color: &str) -> String {
    let mut points = Vec::new();
    for (x, y) in corners {
        let point = rotation * DVec3::new(x, y, HALF_SIDE);
        let seen = point * (EYE_DISTANCE / (EYE_DISTANCE - point.z)) + CENTRE;
        points.push(format!("{:.2},{:.2}", seen.x, seen.y));
    }

    format!(
        "  <polygon points=\"{}\" fill=\"{color}\"/>\n",
        points.join(" ")
    )
}

fn reference(time: f64) -> String {
    let angle = TAU * time / SECONDS_PER_TURN;
    let cube = DMat3::from_rotation_x(TILT_DEGREES.to_radians())
        * DMat3::from_rotation_y(angle)
        * DMat3::from_rotation_x(angle);

    let mut svg = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" "#);
    svg += "width=\"320\" height=\"320\" viewBox=\"0 0 320 320\">\n";
    svg += &format!("  <title>Cube, at {time} s</title>\n");
    svg += &format!("  <rect width=\"320\" height=\"320\" fill=\"{BACKGROUND}\"/>\n");

    // The faces of a convex solid that are turned to the eye never overlap, so any order will do.
    for face in faces() {
        let rotation = cube * face.rotation;
        if rotation.z_axis.z * EYE_DISTANCE <= HALF_SIDE {
            continue;
        }

        let square = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        svg += &polygon(
            rotation,
            square.map(|(x, y)| (x * HALF_SIDE, y * HALF_SIDE)),
            face.color,
        );

        for &(column, row) in face.pips {
            let corner = |index| {
                let (sin, cos) = (TAU * f64::from(index) / f64::from(PIP_CORNERS)).sin_cos();
                (
                    f64::from(column) * PIP_SPACING + PIP_RADIUS * cos,
                    f64::from(row) * PIP_SPACING + PIP_RADIUS * sin,
                )
            };
            svg += &polygon(rotation, (0..PIP_CORNERS).map(corner), BACKGROUND);
        }
    }
    svg + "</svg>\n"
}

#[test]
fn the_references_of_the_cube_are_what_geometry_gives() {
    for (index, time) in TIMES.into_iter().enumerate() {
        let path = samples_folder().join(format!("references/cube-{index}.svg"));
        if std::env::var_os("SVGPLAY_WRITE_REFERENCES").is_some() {
            fs::write(&path, reference(time)).unwrap();
        }

        assert!(
            fs::read_to_string(&path).unwrap() == reference(time),
            "{}",
            path.display()
        );
    }
}
