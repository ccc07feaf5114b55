//! GIF, WebP and APNG against piping svgplay's raw frames through ffmpeg, and a batch of GIFs.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PROGRAM: &str = env!("CARGO_BIN_EXE_svgplay");

/// 100 frames at 640 × 480.
const FRAMES: &str = "--width 640 --height 480 --background white --fps 25 --duration 4 --quiet";
const RAW_INPUT: &str = "-v error -y -f rawvideo -pix_fmt rgba -s 640x480 -r 25 -i -";

/// The extension, and ffmpeg's arguments.
const FORMATS: [(&str, &str); 3] = [
    ("gif", "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse"),
    ("webp", "-c:v libwebp_anim -lossless 1 -pix_fmt bgra"),
    ("apng", "-f apng"),
];

const BATCH_FILES: usize = 100;

pub fn compare(files: &[PathBuf]) -> Result<()> {
    if Command::new("ffmpeg").arg("-version").output().is_err() {
        println!("ffmpeg is not installed, so the animated formats are not compared");
        return Ok(());
    }

    println!("\nAgainst ffmpeg: times as fast, and the share of its bytes");
    println!("{:46} {:>14} {:>14} {:>14}", "", "GIF", "WebP", "APNG");
    let folder = tempfile::tempdir()?;
    for file in files {
        print!(
            "{:46}",
            file.file_stem().unwrap_or_default().to_string_lossy()
        );

        for (extension, arguments) in FORMATS {
            let output = folder.path().join("out").with_extension(extension);
            let [own_time, own_bytes] = cost(&output, || succeed(&mut render(file, &output)))?;
            let [time, bytes] = cost(&output, || through_ffmpeg(file, arguments, &output))?;
            print!(" {:7.1}x {:5.2}", time / own_time, own_bytes / bytes);
        }
        println!();
    }
    Ok(())
}

/// Copies of a sample to GIF, on one thread and on all.
pub fn batch(samples: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let icon = samples.join("orbits.svg");

    let mut files = Vec::new();
    for number in 0..BATCH_FILES {
        let file = folder.path().join(format!("{number}.svg"));
        std::fs::copy(&icon, &file)?;
        files.push(file);
    }

    let cores = std::thread::available_parallelism()?.get();
    let seconds_on = |threads: usize| -> Result<f64> {
        let mut command = Command::new(PROGRAM);
        command
            .arg("render")
            .args(&files)
            .arg("-o")
            .arg(folder.path().join("{name}.gif"));
        command.args([
            "--width",
            "96",
            "--quiet",
            "--threads",
            &threads.to_string(),
        ]);

        let start = Instant::now();
        succeed(&mut command)?;
        Ok(start.elapsed().as_secs_f64())
    };

    let [alone, together] = [seconds_on(1)?, seconds_on(cores)?];
    println!(
        "{BATCH_FILES} icons to GIF: {together:.2} s on {cores} cores, {:.2}x as fast as on one",
        alone / together
    );
    Ok(())
}

/// The seconds that writing a file takes, and its bytes.
fn cost(output: &Path, write: impl FnOnce() -> Result<()>) -> Result<[f64; 2]> {
    let start = Instant::now();
    write()?;
    Ok([
        start.elapsed().as_secs_f64(),
        output.metadata()?.len() as f64,
    ])
}

fn render(file: &Path, output: &Path) -> Command {
    let mut command = Command::new(PROGRAM);
    command
        .arg("render")
        .arg(file)
        .arg("-o")
        .arg(output)
        .args(FRAMES.split(' '));
    command
}

fn through_ffmpeg(file: &Path, arguments: &str, output: &Path) -> Result<()> {
    let mut frames = render(file, Path::new("-"))
        .stdout(Stdio::piped())
        .spawn()?;
    let pipe = frames.stdout.take().ok_or("there is no pipe")?;

    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(RAW_INPUT.split(' ')).args(arguments.split(' '));
    let result = succeed(ffmpeg.arg(output).stdin(pipe));
    drop(ffmpeg);
    frames.wait()?;
    result
}

fn succeed(command: &mut Command) -> Result<()> {
    if command.status()?.success() {
        Ok(())
    } else {
        Err(format!("{command:?} failed").into())
    }
}
