//! Small documents, and questions about them.

use std::path::{Path, PathBuf};

use svgplay::{Document, ElementState, LoadOptions, Player, RenderOptions, Time};

pub const CLEAR: [u8; 4] = [0; 4];
pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const LIME: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];

/// A document of 100 × 100.
pub fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">{body}</svg>"#)
}

/// Only the built-in fonts, so that every machine draws the same.
pub fn options() -> LoadOptions {
    LoadOptions::default().system_fonts(false)
}

pub fn load(body: &str) -> Document {
    Document::from_bytes(svg(body), &options()).unwrap()
}

pub fn seconds(seconds: f64) -> Time {
    Time::from_secs(seconds)
}

/// A player to ask things of. Most questions are about the element whose id is `it`.
pub struct Probe(pub Player);

pub fn play(body: &str) -> Probe {
    Probe::of(&load(body))
}

impl Probe {
    pub fn of(document: &Document) -> Self {
        Self(Player::new(document, &RenderOptions::default()).unwrap())
    }

    pub fn with(mut self, events: &[(f64, &str)]) -> Self {
        for (time, event) in events {
            self.0.send(seconds(*time), event.parse().unwrap()).unwrap();
        }
        self
    }

    pub fn state(&mut self, time: f64) -> ElementState {
        self.0
            .sample(seconds(time))
            .unwrap()
            .into_iter()
            .find(|state| state.name == "it")
            .unwrap()
    }

    pub fn value(&mut self, attribute: &str, time: f64) -> String {
        self.state(time).attributes[attribute].animated.clone()
    }

    pub fn values<const N: usize>(&mut self, attribute: &str, times: [f64; N]) -> [String; N] {
        times.map(|time| self.value(attribute, time))
    }

    #[track_caller]
    pub fn assert_ctm(&mut self, time: f64, expected: &[f64]) {
        let ctm = self.state(time).ctm.unwrap();
        assert!(
            ctm.len() == expected.len()
                && ctm.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3),
            "{ctm:?} is not {expected:?}"
        );
    }

    pub fn pixels(&mut self, time: f64) -> Vec<[u8; 4]> {
        self.0
            .render(seconds(time))
            .unwrap()
            .to_rgba()
            .as_chunks()
            .0
            .to_vec()
    }

    pub fn pixel(&mut self, time: f64, x: usize, y: usize) -> [u8; 4] {
        self.pixels(time)[y * self.0.size().0 as usize + x]
    }
}

/// The first frame.
pub fn picture(body: &str) -> Vec<[u8; 4]> {
    play(body).pixels(0.0)
}

/// The left, top, right and bottom of the pixels of a 100 × 100 picture that pass a test.
pub fn bounds(pixels: &[[u8; 4]], counts: impl Fn([u8; 4]) -> bool) -> Option<[usize; 4]> {
    let found = (0..pixels.len()).filter(|index| counts(pixels[*index]));
    found
        .map(|index| [index % 100, index / 100, index % 100 + 1, index / 100 + 1])
        .reduce(|a, b| {
            [
                a[0].min(b[0]),
                a[1].min(b[1]),
                a[2].max(b[2]),
                a[3].max(b[3]),
            ]
        })
}

/// The bounds of what is mostly opaque in the first frame.
pub fn ink(body: &str) -> [usize; 4] {
    bounds(&picture(body), |pixel| pixel[3] > 127).expect("nothing is drawn")
}

/// Two documents draw the same, and that is not nothing.
#[track_caller]
pub fn assert_draws_as(body: &str, equivalent: &str) {
    let expected = picture(equivalent);
    assert!(expected.iter().any(|pixel| *pixel != CLEAR));

    let differs = |(a, b): &([u8; 4], [u8; 4])| {
        (0..4).any(|i| {
            let premultiplied = |pixel: &[u8; 4]| i32::from(pixel[i]) * i32::from(pixel[3]) / 255;
            (premultiplied(a) - premultiplied(b)).abs() > 8
        })
    };
    let wrong = picture(body)
        .into_iter()
        .zip(expected)
        .filter(differs)
        .count();
    assert_eq!(wrong, 0, "{body}\nis not drawn as\n{equivalent}");
}

#[track_caller]
pub fn assert_near(pixel: [u8; 4], expected: [u8; 4]) {
    let is_near = pixel.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 4);
    assert!(is_near, "{pixel:?} is not {expected:?}");
}

pub fn messages(document: &Document) -> Vec<String> {
    let warnings = document.warnings().iter();
    warnings.map(|warning| warning.message.clone()).collect()
}

pub fn samples_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("samples")
}

/// Every sample, and every document in `tests/scenes`.
pub fn documents() -> Vec<PathBuf> {
    let folders = [
        samples_folder(),
        samples_folder().join("specifications"),
        samples_folder().join("../tests/scenes"),
    ];

    let mut files: Vec<_> = folders
        .iter()
        .flat_map(|folder| folder.read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();

    files.retain(|file| file.extension().is_some_and(|extension| extension == "svg"));
    files.sort();
    assert!(files.len() > 30);
    files
}

/// The same numbers on every run (SplitMix64).
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound.max(1)
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// A PNG of one colour.
pub fn png(color: [u8; 4], width: u32, height: u32) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(width, height, image::Rgba(color))
        .write_to(&mut file, image::ImageFormat::Png)
        .unwrap();
    file.into_inner()
}

pub fn data_url(mime: &str, bytes: &[u8]) -> String {
    format!(
        "data:{mime};base64,{}",
        base64::Engine::encode(&base64::engine::general_purpose::STANDARD, bytes)
    )
}
