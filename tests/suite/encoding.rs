//! Encoding for a writer.

use std::io::{self, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use svgplay::{Document, ErrorKind, ExportOptions, Format, RenderOptions, SheetKind};

use crate::support::*;

fn sample() -> Document {
    Document::open(samples_folder().join("tick.svg"), &options()).unwrap()
}

fn small() -> ExportOptions {
    ExportOptions::default().render(RenderOptions::default().width(48))
}

fn assert_encodes_as_it_saves(name: &str, options: &ExportOptions) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let saved = sample().save(&path, options).unwrap();

    let mut bytes = Vec::new();
    let encoded = sample()
        .encode(Format::of(&path).unwrap(), &mut bytes, options)
        .unwrap();

    assert!(bytes == std::fs::read(&path).unwrap(), "{name}");
    assert_eq!(
        (encoded.bytes, encoded.frames),
        (bytes.len() as u64, saved.frames)
    );
}

#[test]
fn a_writer_gets_the_bytes_of_the_file() {
    let later = Instant::now() + Duration::from_secs(600);
    let with_deadline = small().render(RenderOptions::default().width(48).deadline(later));

    for name in [
        "a.png", "a.jpg", "a.svg", "a.gif", "a.apng", "a.webp", "a.rgba",
    ] {
        assert_encodes_as_it_saves(name, &small());
        assert_encodes_as_it_saves(name, &with_deadline);
    }
    assert_encodes_as_it_saves("a.png", &small().sheet(SheetKind::Contact));
    assert_encodes_as_it_saves("a.apng", &small().max_bytes(6000));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_writer_gets_a_video() {
    assert_encodes_as_it_saves("a.mp4", &small());
}

#[test]
fn a_writer_that_fails_ends_the_export() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    for format in [Format::Gif, Format::Apng] {
        let error = sample().encode(format, Full, &small()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
    }
}

/// It runs again in a process of its own, where no other test has started rayon.
#[test]
fn one_thread_is_enough_to_load_and_encode() {
    const IS_ALONE: &str = "SVGPLAY_TEST_IS_ALONE";
    if std::env::var_os(IS_ALONE).is_none() {
        let mut alone = Command::new(std::env::current_exe().unwrap());
        alone.arg("one_thread_is_enough").env(IS_ALONE, "1");
        let output = alone.output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        return assert!(said.contains(" 1 passed"), "{said}");
    }

    let caller = std::thread::current().id();
    let export = small()
        .threads(1)
        .fps(3.0)
        .duration(seconds(1.0))
        .on_progress(move |_| {
            assert_eq!(std::thread::current().id(), caller);
            std::ops::ControlFlow::Continue(())
        });
    for path in documents() {
        let document = Document::open(&path, &options().parallel(false)).unwrap();
        document.clip().unwrap();
        for format in [Format::Gif, Format::Apng] {
            document.encode(format, io::sink(), &export).unwrap();
        }

        let large = RenderOptions::default().width(700).parallel(false);
        svgplay::Player::new(&document, &large)
            .unwrap()
            .png(seconds(0.5))
            .unwrap();
    }
    sample()
        .encode(Format::Png, io::sink(), &small().threads(1))
        .unwrap();
    sample()
        .encode(Format::Gif, io::sink(), &small().threads(1).max_bytes(3000))
        .unwrap();

    let pool = rayon::ThreadPoolBuilder::new().build_global();
    assert!(pool.is_ok(), "something has started rayon's threads");
}
