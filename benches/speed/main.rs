//! `cargo bench` measures the samples and some generated scenes. `cargo bench -- FILE...` compares
//! the two renderers, the PNG encoders and the animated formats on other files.
//! `cargo bench -- --values` measures only values from outside. `docs/performance.md` gives the method.
//! Peak memory is measured with GNU time, if it is installed.

mod animated;
mod encoders;
mod scenes;
mod values;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use svgplay::{Color, Document, Event, LoadOptions, Player, RenderOptions, Renderer, Time};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FRAMES: u32 = 120;
const PROGRAM: &str = env!("CARGO_BIN_EXE_svgplay");

/// Mean milliseconds for each frame.
#[derive(Clone, Copy, Default)]
struct Stages {
    resolve: f64,
    paint: f64,
    encode: f64,
}

impl Stages {
    fn drawing(self) -> f64 {
        self.resolve + self.paint
    }
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

/// Plays some frames at 30 a second.
fn play(player: &mut Player, frames: std::ops::Range<u32>, encode: bool) -> Result<Stages> {
    let mut stages = Stages::default();
    let count = frames.len() as f64;
    for number in frames {
        let frame = player.render(Time::from_secs(f64::from(number) / 30.0))?;
        stages.resolve += frame.resolve_time().as_secs_f64() * 1000.0 / count;
        stages.paint += frame.paint_time().as_secs_f64() * 1000.0 / count;
        let start = Instant::now();
        std::hint::black_box(encode.then(|| frame.png()));
        stages.encode += milliseconds(start) / count;
    }
    Ok(stages)
}

/// The best of three runs, after the first frame, on every core.
fn steady(svg: &str) -> Result<Stages> {
    let document = Document::from_bytes(svg, &LoadOptions::default())?;
    let run = |_| {
        let mut player = Player::new(&document, &RenderOptions::default().width(1280).height(720))?;
        play(&mut player, 0..2, false).and_then(|_| play(&mut player, 2..FRAMES, false))
    };
    let runs = (0..3).map(run).collect::<Result<Vec<_>>>()?;
    Ok(runs
        .into_iter()
        .min_by(|a, b| a.drawing().total_cmp(&b.drawing()))
        .unwrap_or_default())
}

/// The median milliseconds of a whole process, and its peak megabytes.
fn process(arguments: &[&str], runs: usize) -> Result<(f64, f64)> {
    let run = |_| {
        let start = Instant::now();
        let status = Command::new(PROGRAM)
            .args(arguments)
            .stdout(Stdio::null())
            .status()?;
        if status.success() {
            Ok(milliseconds(start))
        } else {
            Err(format!("svgplay {arguments:?} failed").into())
        }
    };

    let mut times = (0..runs).map(run).collect::<Result<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    let timed = Command::new("time")
        .args(["-f", "%M", PROGRAM])
        .args(arguments)
        .stdout(Stdio::null())
        .output();

    let kilobytes = timed.ok().and_then(|output| {
        String::from_utf8_lossy(&output.stderr)
            .lines()
            .last()?
            .parse::<f64>()
            .ok()
    });
    Ok((times[runs / 2], kilobytes.unwrap_or(f64::NAN) / 1024.0))
}

fn compare_renderers(files: &[PathBuf]) -> Result<()> {
    println!(
        "Milliseconds a frame on one thread, {FRAMES} frames, 1280 px on the longer side, \
         first frame included"
    );
    println!(
        "{:46} {:>7} {:>8} {:>7} {:>7} | {:>8} {:>7} | fast : resvg",
        "", "load", "resolve", "paint", "encode", "resolve", "paint"
    );

    let mut logs = 0.0;
    let fonts = LoadOptions::default();
    for file in files {
        let run = |renderer, encode| -> Result<(f64, Stages)> {
            let start = Instant::now();
            let document = Document::open(file, &fonts)?;
            let load = milliseconds(start);
            let (width, height) = document.size();
            let options = RenderOptions::default()
                .scale(1280.0 / width.max(height))
                .background(Color::rgba(255, 255, 255, 255));
            Ok((
                load,
                play(
                    &mut Player::new(&document, &options.renderer(renderer).parallel(false))?,
                    0..FRAMES,
                    encode,
                )?,
            ))
        };

        let (load, fast) = run(Renderer::Fast, true)?;
        let (_, slow) = run(Renderer::Resvg, false)?;
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let ratio = slow.drawing() / fast.drawing();
        println!(
            "{name:46} {load:7.2} {:8.3} {:7.2} {:7.2} | {:8.2} {:7.2} | {ratio:5.1}x",
            fast.resolve, fast.paint, fast.encode, slow.resolve, slow.paint
        );
        logs += ratio.ln();
    }

    println!(
        "geometric mean, without encoding: {:.1}x\n",
        (logs / files.len() as f64).exp()
    );
    Ok(())
}

fn frame_rates(samples: &Path) -> Result<()> {
    for (name, svg) in [
        ("10,000 moving discs", scenes::swarm(10_000)),
        (
            "10,000 moving squares",
            scenes::swarm_of(10_000, "rect", r#"width="6" height="6""#),
        ),
        (
            "10,000 moving petals",
            scenes::swarm_of(10_000, "path", r#"d="M0 0Q6 0 6 6Q0 6 0 0""#),
        ),
        (
            "the cube",
            std::fs::read_to_string(samples.join("cube.svg"))?,
        ),
    ] {
        let stages = steady(&svg)?;
        println!(
            "{name} at 1280x720: {:.0} frames a second (resolve {:.2} ms, paint {:.2} ms)",
            1000.0 / stages.drawing(),
            stages.resolve,
            stages.paint
        );
    }
    let alone = steady(&scenes::mover_over(0))?.drawing();
    let over = steady(&scenes::mover_over(10_000))?.drawing();
    println!(
        "one moving shape: {alone:.4} ms alone, {over:.4} ms over 10,000 still ones: {:.2}x",
        over / alone
    );

    let svg = scenes::chained_loop(12);
    let day = Time::from_secs(86_400.0);
    let start = Instant::now();
    Player::new(
        &Document::from_bytes(svg, &LoadOptions::default())?,
        &RenderOptions::default(),
    )?
    .render(day)?;
    println!(
        "loading a chained loop and drawing it a day in: {:.2} ms",
        milliseconds(start)
    );
    Ok(())
}

/// Frames in which the pointer moves to another cell, against those in which it rests.
fn hovering() -> Result<()> {
    let document = Document::from_bytes(scenes::hoverable_grid(20_000), &LoadOptions::default())?;
    let run = |moves: bool| -> Result<f64> {
        let mut player = Player::new(&document, &RenderOptions::default())?;
        player.send(Time::ZERO, Event::Move(2.0, 2.0))?;
        player.render(Time::ZERO)?;

        let start = Instant::now();
        for number in 1..=FRAMES {
            let time = Time::from_secs(f64::from(number) / 60.0);
            if moves {
                let [column, row] = [number, number / 2].map(f64::from);
                player.send(time, Event::Move(column * 6.0 + 2.0, row * 7.0 + 2.0))?;
            }
            player.render(time)?;
        }
        Ok(milliseconds(start) / f64::from(FRAMES))
    };

    let mut resting = f64::INFINITY;
    let mut moving = f64::INFINITY;
    for _ in 0..3 {
        resting = resting.min(run(false)?);
        moving = moving.min(run(true)?);
    }
    println!(
        "20,000 elements: {resting:.3} ms a frame, {moving:.3} ms with a hover: {:.1}x",
        moving / resting
    );
    Ok(())
}

/// Ten times the events should take ten times as long.
fn event_streams() -> Result<()> {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg"><rect width="100" height="100">
        <animate attributeName="opacity" to=".5" dur="1s" begin="mousemove"/></rect></svg>"#;
    let document = Document::from_bytes(svg, &LoadOptions::default())?;

    let send = |count: u32| -> Result<f64> {
        let mut player = Player::new(&document, &RenderOptions::default())?;
        let start = Instant::now();
        for index in 0..count {
            let time = Time::from_secs(f64::from(index) / 60.0);
            player.send(time, Event::Move(f64::from(index % 90), 20.0))?;
        }
        Ok(milliseconds(start))
    };

    let (few, many) = (send(4000)?, send(40_000)?);
    println!(
        "4,000 moves that each begin an animation: {few:.1} ms; 40,000: {:.1}x",
        many / few
    );
    Ok(())
}

fn processes(samples: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name).to_string_lossy().into_owned();
    let write = |name: &str, svg: String| std::fs::write(path(name), svg).map(|()| path(name));
    let icon = samples.join("orbits.svg").to_string_lossy().into_owned();
    let (time, memory) = process(
        &["render", &icon, "--time", "1", "-o", &path("icon.png")],
        21,
    )?;
    println!("one frame of an icon, whole process: {time:.1} ms, {memory:.1} MB");

    let scale = |what: &str, small: &[&str], large: &[&str], runs: usize| -> Result<()> {
        let small = process(small, runs)?;
        let large = process(large, runs)?;
        println!(
            "{what}: {:.1}x the time ({:.0} to {:.0} ms), {:.2}x the memory ({:.0} to {:.0} MB)",
            large.0 / small.0,
            small.0,
            large.0,
            large.1 / small.1,
            small.1,
            large.1
        );
        Ok(())
    };
    let second = |file| ["render", file, "--duration", "1", "-o", "-"];
    let few = write("few.svg", scenes::swarm(2_000))?;
    let many = write("many.svg", scenes::swarm(20_000))?;
    let short = write("short.svg", scenes::keyframes(50_000))?;
    let long = write("long.svg", scenes::keyframes(500_000))?;
    scale("10 times the elements", &second(&few), &second(&many), 5)?;
    scale("10 times the keyframes", &second(&short), &second(&long), 5)?;
    for output in [path("%d.png"), path("a.gif")] {
        let export = |seconds| {
            [
                "render",
                &icon,
                "--width",
                "640",
                "--duration",
                seconds,
                "-o",
                &output,
            ]
        };
        scale(
            &format!("10 times the frames, as {}", &output[output.len() - 3..]),
            &export("6"),
            &export("60"),
            1,
        )?;
    }
    let chain = write("chain.svg", scenes::chained_loop(12))?;
    let playing = |length| {
        [
            "render",
            &chain,
            "--width",
            "64",
            "--fps",
            "3",
            "--duration",
            length,
            "-o",
            "-",
        ]
    };
    scale(
        "a chained loop for a day rather than a minute",
        &playing("01:00"),
        &playing("24h"),
        1,
    )
}

fn main() -> Result<()> {
    let mut words = std::env::args_os().skip(1);
    match words.next() {
        Some(flag) if flag == "--values" => return values::measure(),
        Some(flag) if flag == values::SETTING_FLAG => {
            return values::set_for(words.next().unwrap_or_default().to_string_lossy().parse()?);
        }
        _ => {}
    }

    let files: Vec<PathBuf> = std::env::args_os()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .map(PathBuf::from)
        .collect();

    if !files.is_empty() {
        compare_renderers(&files)?;
        encoders::compare(&files)?;
        return animated::compare(&files);
    }

    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples");
    frame_rates(&samples)?;
    hovering()?;
    event_streams()?;
    values::measure()?;
    processes(&samples)?;
    animated::batch(&samples)?;
    let mut files: Vec<PathBuf> = std::fs::read_dir(&samples)?
        .flatten()
        .map(|entry| entry.path())
        .collect();

    files.retain(|file| file.extension().is_some_and(|extension| extension == "svg"));
    files.sort();
    println!();
    compare_renderers(&files)?;
    encoders::compare(&files)?;
    animated::compare(&files)
}
