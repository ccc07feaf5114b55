//! Writes the clip of an animation as PNG files: `cargo run --example frame_dump --
//! samples/orbits.svg frames`.

use std::error::Error;
use std::path::PathBuf;

use svgplay::{Document, LoadOptions, Player, RenderOptions, Time};

const FRAMES_PER_SECOND: f64 = 30.0;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [file, folder] = &arguments[..] else {
        return Err("usage: frame_dump FILE FOLDER".into());
    };
    let document = Document::open(file, &LoadOptions::default())?;
    let clip = document.clip()?;

    let mut player = Player::new(&document, &RenderOptions::default().width(480))?;
    std::fs::create_dir_all(folder)?;
    let offsets = (0_u32..).map(|number| {
        (
            number,
            Time::from_secs(f64::from(number) / FRAMES_PER_SECOND),
        )
    });
    for (number, offset) in
        offsets.take_while(|(number, offset)| *number == 0 || *offset < clip.duration)
    {
        std::fs::write(
            folder.join(format!("{number:04}.png")),
            player.png(clip.start + offset)?,
        )?;
    }
    Ok(())
}
