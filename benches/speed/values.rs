//! What it costs to set values on a running player: in a large document, and for a long time.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use svgplay::{Document, Event, LoadOptions, Player, RenderOptions, Time};

use crate::scenes;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Has this program only set values for some seconds, and print its peak memory.
pub const SETTING_FLAG: &str = "--set-values-for";

const VALUES_A_SECOND: u32 = 60;
const WARMING_FRAMES: u32 = 10;
const TIMED_FRAMES: u32 = 600;

/// Each makes the event for a number from 0 to 99.
type ValueKind = (&'static str, fn(u32) -> Event);

const KINDS: [ValueKind; 5] = [
    ("a property", |level| {
        Event::set("bar", "width", level.to_string())
    }),
    ("a class", |level| {
        Event::set("bar", "class", ["low", "high"][level as usize % 2])
    }),
    ("a text", |level| Event::text("label", format!("{level}%"))),
    ("a variable", |level| {
        Event::var("angle", format!("{level}deg"))
    }),
    ("a clip path", |level| {
        Event::set("window", "width", level.to_string())
    }),
];

pub fn measure() -> Result<()> {
    for (name, event) in KINDS {
        let (alone, among) = (frame_cost(0, event)?, frame_cost(20_000, event)?);
        println!(
            "setting {name} and drawing: {alone:.3} ms alone, {among:.3} ms among 20,000 elements: {:.1}x",
            among / alone
        );
    }

    let (minute, day) = (peak_megabytes("60")?, peak_megabytes("86400")?);
    println!(
        "{VALUES_A_SECOND} values a second for a day rather than a minute: {:.2}x the memory \
         ({minute:.1} to {day:.1} MB)",
        day / minute
    );
    Ok(())
}

/// Sets each kind of value in turn. Once a second it draws, and drops the past.
pub fn set_for(seconds: u32) -> Result<()> {
    let mut player = player(0)?;

    for number in 0..seconds * VALUES_A_SECOND {
        let (_, event) = KINDS[number as usize % KINDS.len()];
        player.send(time_of(number), event(number % 97))?;

        if number % VALUES_A_SECOND == 0 {
            player.render(time_of(number))?;
            player.forget_before(time_of(number))?;
        }
    }

    // Only Linux has this file.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{}", peak.unwrap_or("NaN").trim_end_matches("kB").trim());
    Ok(())
}

/// The milliseconds of one value and its frame, in the best of three runs.
fn frame_cost(others: usize, event: fn(u32) -> Event) -> Result<f64> {
    let mut player = player(others)?;
    let mut numbers = 0..;
    let mut run = |frames: u32| -> Result<f64> {
        let start = Instant::now();
        for number in numbers.by_ref().take(frames as usize) {
            player.send(time_of(number), event(number % 100))?;
            player.render(time_of(number))?;
        }
        Ok(start.elapsed().as_secs_f64() * 1000.0 / f64::from(frames))
    };

    run(WARMING_FRAMES)?;
    Ok(run(TIMED_FRAMES)?
        .min(run(TIMED_FRAMES)?)
        .min(run(TIMED_FRAMES)?))
}

fn peak_megabytes(seconds: &str) -> Result<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args([SETTING_FLAG, seconds]).output()?;
    Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? / 1024.0)
}

fn player(others: usize) -> Result<Player> {
    let document = Document::from_bytes(scenes::gauge_among(others), &LoadOptions::default())?;
    Ok(Player::new(&document, &RenderOptions::default())?)
}

fn time_of(number: u32) -> Time {
    Time::from_secs(f64::from(number) / f64::from(VALUES_A_SECOND))
}
