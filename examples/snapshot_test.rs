//! Tests an animation by its values and by a stored picture: `cargo run --example snapshot_test --
//! switch.png`. The first run records the picture, and later runs compare with it. In a project,
//! this is the body of a `#[test]`.

use std::error::Error;

use svgplay::{Document, Event, LoadOptions, Player, RenderOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let snapshot = std::env::args_os()
        .nth(1)
        .ok_or("usage: snapshot_test SNAPSHOT.png")?;
    // Without the machine's fonts, text is drawn the same everywhere.
    let document = Document::from_bytes(
        include_bytes!("../samples/switch.svg"),
        &LoadOptions::default().system_fonts(false),
    )?;
    let mut player = Player::new(&document, &RenderOptions::default())?;
    player.send("1s".parse()?, Event::Click(120.0, 160.0))?;

    let halfway = "1.125s".parse()?;
    let knob = player
        .sample(halfway)?
        .into_iter()
        .find(|element| element.name == "knob")
        .ok_or("there is no knob")?;
    assert_eq!(knob.attributes["cx"].animated, "160");

    let frame = player.render(halfway)?;
    if std::fs::exists(&snapshot)? {
        let stored = image::open(&snapshot)?.into_rgba8();
        let pixels = frame.to_rgba();
        assert!(
            stored.len() == pixels.len()
                && stored.iter().zip(pixels).all(|(a, b)| a.abs_diff(b) <= 2),
            "the picture has changed"
        );
    } else {
        std::fs::write(&snapshot, frame.png())?;
    }
    Ok(())
}
