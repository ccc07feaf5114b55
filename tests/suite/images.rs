//! Bitmaps and SVG images: their orientation, their colours, their size and their frames.

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};
use svgplay::{Document, Player, RenderOptions, Renderer};

use crate::support::*;

fn image(bytes: &[u8], attributes: &str) -> String {
    let url = data_url("image/png", bytes);
    format!("<image href='{url}' image-rendering='pixelated' {attributes}/>")
}

/// A PNG of one row.
fn encoded(pixels: &[[u8; 4]], prepare: impl FnOnce(&mut PngEncoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = PngEncoder::new(&mut file);
    prepare(&mut encoder);
    encoder
        .write_image(
            pixels.as_flattened(),
            pixels.len() as u32,
            1,
            ExtendedColorType::Rgba8,
        )
        .unwrap();
    file
}

/// The first frame, which both renderers must give.
fn picture_of_both(body: &str) -> Vec<[u8; 4]> {
    let reference = Player::new(
        &load(body),
        &RenderOptions::default().renderer(Renderer::Resvg),
    );
    let pixels = picture(body);
    assert!(Probe(reference.unwrap()).pixels(0.0) == pixels);
    pixels
}

#[test]
fn exif_turns_an_image_and_its_size() {
    const TURN_CLOCKWISE: &[u8] =
        b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let file = encoded(&[RED, BLUE], |encoder| {
        encoder.set_exif_metadata(TURN_CLOCKWISE.into()).unwrap()
    });

    let pixels = picture_of_both(&image(&file, "width='10'"));
    assert_eq!(
        bounds(&pixels, |pixel| pixel == BLUE),
        Some([0, 10, 10, 20])
    );
}

#[test]
fn a_colour_profile_is_converted_to_srgb() {
    let profile = moxcms::ColorProfile::new_display_p3().encode().unwrap();
    let file = encoded(&[[200, 100, 50, 255]], |encoder| {
        encoder.set_icc_profile(profile).unwrap()
    });

    // From the matrices in CSS Color 4 §18.
    assert_near(
        picture_of_both(&image(&file, "width='9'"))[0],
        [215, 93, 31, 255],
    );
}

#[test]
fn the_gamma_of_a_png_is_obeyed() {
    let mut file = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut file, 1, 1);
    encoder.set_source_gamma(::png::ScaledFloat::new(1.0));
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[128])
        .unwrap();

    assert_near(picture(&image(&file, "width='9'"))[0], [188, 188, 188, 255]);
}

/// Red for half a second, and then blue for as short a time as can be asked.
fn gif(repeat: Option<gif::Repeat>) -> Vec<u8> {
    let mut encoder = gif::Encoder::new(Vec::new(), 1, 1, &[]).unwrap();
    if let Some(repeat) = repeat {
        encoder.set_repeat(repeat).unwrap();
    }
    for (mut color, delay) in [(RED, 50), (BLUE, 0)] {
        let frame = gif::Frame::from_rgba(1, 1, &mut color);
        encoder.write_frame(&gif::Frame { delay, ..frame }).unwrap();
    }
    encoder.into_inner().unwrap()
}

#[test]
fn a_gif_plays_on_the_clock_as_often_as_it_says() {
    let colors = |repeat| {
        let mut probe = play(&image(&gif(repeat), ""));
        [0.5, 0.49, 0.6, 1.2].map(|time| probe.pixel(time, 0, 0))
    };
    assert_eq!(colors(Some(gif::Repeat::Infinite)), [BLUE, RED, RED, RED]);
    assert_eq!(colors(Some(gif::Repeat::Finite(1))), [BLUE, RED, RED, BLUE]);
    assert_eq!(colors(None), [BLUE, RED, BLUE, BLUE]);

    let timing = load(&image(&gif(Some(gif::Repeat::Finite(1))), "")).timing();
    assert_eq!(timing.duration, Some(seconds(1.2)));
}

#[cfg(feature = "cli")]
#[test]
fn every_animated_format_that_is_written_can_be_played() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("a.svg");
    let body = "<rect width='9' height='9' fill='red'>\
                <animate attributeName='fill' values='red;blue' calcMode='discrete' dur='2s' \
                repeatCount='indefinite'/></rect>";
    std::fs::write(&source, svg(body)).unwrap();

    for name in ["a.gif", "a.apng", "a.webp"] {
        let output = folder.path().join(name);
        let mut render = std::process::Command::new(env!("CARGO_BIN_EXE_svgplay"));
        assert!(
            render
                .arg("render")
                .arg(&source)
                .arg("-o")
                .arg(&output)
                .status()
                .unwrap()
                .success()
        );

        let mut probe = play(&image(&std::fs::read(output).unwrap(), ""));
        assert_eq!(
            [0.9, 1.1, 86400.9].map(|time| probe.pixel(time, 4, 4)),
            [RED, BLUE, RED],
            "{name}"
        );
    }
}

#[test]
fn an_svg_image_with_no_size_takes_that_of_its_element() {
    let inner = b"<svg xmlns='http://www.w3.org/2000/svg'><rect width='50%' height='25vh'/></svg>";
    let sized = |size: &str| image(inner, size);

    assert_eq!(ink(&sized("width='80' height='40'")), [0, 0, 40, 10]);
    assert_eq!(
        ink(&(sized("width='20' height='20'") + &sized("width='40' height='80'"))),
        [0, 0, 20, 20]
    );
}

#[test]
fn an_svg_image_passes_its_warnings_on() {
    let inner = svg("<script>go()</script>");
    let document = Document::from_bytes(
        svg(&format!("\n{}", image(inner.as_bytes(), ""))),
        &options(),
    );

    let warning = document.unwrap().warnings()[0].clone();
    assert!(warning.line == 2 && warning.message.starts_with("in this image, <script>"));
}
