//! Seeded mutations of the samples go through loading, events, sampling and painting. None may
//! panic or hang. `SVGPLAY_FUZZ=FIRST..LAST` runs other seeds, and leaves the case that it is on in
//! the temporary folder.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use svgplay::{ConvertOptions, Document, Error, ErrorKind, RenderOptions, Renderer, VectorFormat};

use crate::limits::exercise_until;
use crate::support::{Random, documents, options, seconds};

/// A seed takes milliseconds, so one that takes this long has hung.
const TIME_LIMIT: Duration = Duration::from_secs(60);

const NUMBERS: [&str; 16] = [
    "0",
    "-0",
    "-1",
    "1",
    "0.0000001",
    "1e-38",
    "1e5",
    "-1e9",
    "3e38",
    "1e400",
    "NaN",
    "90",
    "65536",
    "4294967296",
    "50%",
    "1e7em",
];
const MARKS: [&str; 20] = [
    "<",
    ">",
    "\"",
    "&",
    ";",
    "(",
    ")",
    "{",
    "}",
    ",",
    "#",
    "é",
    "\0",
    "\\",
    "calc(",
    "var(--i)",
    "inherit",
    "indefinite",
    "none",
    "url(#",
];

/// The byte ranges of the runs of characters that `belongs`.
fn runs(text: &str, belongs: fn(u8) -> bool) -> Vec<std::ops::Range<usize>> {
    let mut start = 0;
    let chunks = text
        .as_bytes()
        .chunk_by(|a, b| belongs(*a) == belongs(*b))
        .map(|chunk| {
            start += chunk.len();
            (belongs(chunk[0]), start - chunk.len()..start)
        });

    chunks
        .filter(|(wanted, _)| *wanted)
        .map(|(_, range)| range)
        .chain(std::iter::once(0..0))
        .collect()
}

/// The byte ranges of the attributes.
fn attributes(text: &str) -> Vec<std::ops::Range<usize>> {
    let range = |(equals, _): (usize, &str)| {
        Some(text[..equals].rfind(' ')?..equals + 3 + text[equals + 2..].find('"')?)
    };
    text.match_indices("=\"")
        .filter_map(range)
        .chain(std::iter::once(0..0))
        .collect()
}

/// Most changes keep the XML well-formed, so that they reach the later stages.
fn mutate(text: &mut String, donor: &str, random: &mut Random) {
    let numbers = |byte: u8| byte.is_ascii_digit() || byte == b'.';
    let words = |byte: u8| byte.is_ascii_alphabetic() || byte == b'-';
    let (range, replacement) = match random.below(12) {
        0..5 => (
            random.pick(&runs(text, numbers)).clone(),
            *random.pick(&NUMBERS),
        ),
        5 | 6 => (
            random.pick(&runs(text, words)).clone(),
            &donor[random.pick(&runs(donor, words)).clone()],
        ),
        7 | 8 => (
            random.pick(&attributes(text)).clone(),
            &donor[random.pick(&attributes(donor)).clone()],
        ),
        9 | 10 => {
            let (lines, ends): (Vec<_>, Vec<_>) = (
                donor
                    .lines()
                    .filter(|line| line.ends_with("/>"))
                    .chain([""])
                    .collect(),
                text.match_indices(">\n")
                    .map(|(at, _)| at + 1)
                    .chain([0])
                    .collect(),
            );
            let at = *random.pick(&ends);
            (at..at, *random.pick(&lines))
        }
        _ => (
            random.pick(&runs(text, numbers)).clone(),
            *random.pick(&MARKS),
        ),
    };
    text.replace_range(range, replacement);
}

/// Adds so many moving things that their styles, their scene and their pixels are shared among
/// threads.
fn crowded(text: &str) -> String {
    let speck = r#"<circle r="2"><animate attributeName="cx" to="90" dur="2s"/></circle>"#;
    let end = text.rfind("</svg>").unwrap_or(text.len());
    format!("{}{}{}", &text[..end], speck.repeat(1100), &text[end..])
}

/// A loop may be of any length, so running out of time is no fault. Only a panic is, or a result
/// that does not load.
fn convert(text: &str) {
    let Ok(document) = Document::from_bytes(text, &options()) else {
        return;
    };
    let soon = || {
        let deadline = Instant::now() + Duration::from_millis(500);
        ConvertOptions::default().render(RenderOptions::default().width(64).deadline(deadline))
    };

    let _ = document.convert(VectorFormat::Lottie, &soon().duration(seconds(0.5)));
    if let Err(error) = document.convert(VectorFormat::Svg, &soon()) {
        assert_ne!(error.kind(), ErrorKind::Malformed, "{error}");
    }
}

/// `None` if it hangs. A deadline takes the work to another thread and stops it early, so half of
/// the seeds go without one.
fn exercise(seed: u64, text: String) -> Option<Result<(), Error>> {
    let renderer = if seed % 16 < 2 {
        Renderer::Resvg
    } else {
        Renderer::Fast
    };
    let (text, side) = if matches!(seed % 32, 2 | 3) {
        (crowded(&text), 800)
    } else {
        (text, 96)
    };
    let deadline = seed.is_multiple_of(2).then(|| Instant::now() + TIME_LIMIT);

    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        if matches!(seed % 8, 4 | 5) {
            convert(&text);
        }
        sender.send(exercise_until(text.as_bytes(), renderer, side, deadline))
    });
    match receiver.recv_timeout(TIME_LIMIT) {
        Ok(result) => Some(result),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => panic!("seed {seed} panics"),
    }
}

#[test]
fn mutated_samples_never_panic_or_hang() {
    let asked = std::env::var("SVGPLAY_FUZZ").ok();
    let (first, last) = asked
        .as_deref()
        .unwrap_or("0..1500")
        .split_once("..")
        .map(|(a, b)| (a.parse().unwrap(), b.parse().unwrap()))
        .unwrap();

    let mut corpus: Vec<String> = documents()
        .iter()
        .map(|file| std::fs::read_to_string(file).unwrap())
        .collect();

    corpus.extend(
        vec![
            corpus
                .iter()
                .filter(|text| text.len() > 2500)
                .cloned()
                .collect::<Vec<_>>();
            4
        ]
        .concat(),
    );

    let mut played = 0;
    let mut panicked = Vec::new();
    let mut hung = Vec::new();
    for seed in first..last {
        let mut random = Random(seed);
        let mut text = random.pick(&corpus).clone();
        for _ in 0..=random.below(6) {
            let donor = random.pick(&corpus);
            mutate(&mut text, donor, &mut random);
        }

        if asked.is_some() {
            std::fs::write(
                std::env::temp_dir().join(format!("svgplay-fuzz-{first}.svg")),
                format!("{text}<!-- seed {seed} -->"),
            )
            .unwrap();
        }

        match std::panic::catch_unwind(|| exercise(seed, text)) {
            Ok(None) => hung.push(seed),
            Ok(Some(Err(error))) if error.kind() == ErrorKind::Timeout => hung.push(seed),
            Ok(Some(result)) => played += u64::from(result.is_ok()),
            Err(_) => panicked.push(seed),
        }
    }

    assert_eq!(panicked, [0; 0], "these seeds panic");
    assert_eq!(hung, [0; 0], "these seeds hang");
    assert!(
        last - first < 100 || played > (last - first) / 3,
        "only {played} cases got as far as painting"
    );
}
