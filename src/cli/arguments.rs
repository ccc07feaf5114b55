//! The commands and their options. The help, the completions and the man page all come from here.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use crate::export::{Format, SheetKind};
use crate::{Color, Event, Time};

const EXAMPLES: &str = "\
Examples:
  svgplay                                   play the built-in samples
  svgplay logo.svg                          play a file; press ? for the keys
  svgplay render logo.svg -o logo.gif       export one seamless loop
  svgplay inspect logo.svg --time 1.5s      list its animations and values
  svgplay check --bless icons/              start snapshot tests of a folder";

const RENDER_EXAMPLES: &str = "\
Examples:
  svgplay render a.svg -o a.png --time 1.5s              one frame
  svgplay render a.svg -o frames/%04d.png --fps 60       every frame
  svgplay render a.svg -o a.gif --width 480              also .apng, .webp, .mp4, .webm and .mov
  svgplay render a.svg -o a.png --sheet contact          an overview
  svgplay render icons/*.svg -o out/{name}.webp          many files
  svgplay render a.svg -o a.gif --event 1:click@40,40    with a click after one second";

/// Plays animated SVG in a window, and renders it to frames, GIF and video
#[derive(Parser)]
#[command(name = "svgplay", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, max_term_width = 120)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub view: ViewArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write frames, an animation or a video
    #[command(after_help = RENDER_EXAMPLES)]
    Render(RenderArguments),
    /// List a file's size, length, animations and warnings, and its values at a time
    Inspect(InspectArguments),
    /// Test documents against their snapshots, or cases against their references
    Check(CheckArguments),
    /// Tell whether two documents look the same over time
    Diff(DiffArguments),
    /// Write the built-in samples into a folder
    Samples {
        /// Files that are already there are kept
        folder: PathBuf,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct ViewArguments {
    /// Files or folders to play, or - for standard input [default: the built-in samples]
    #[arg(value_name = "FILE|DIR")]
    pub paths: Vec<PathBuf>,
    /// Start at this time
    #[arg(long, value_name = "T")]
    pub time: Option<Time>,
    /// Start paused
    #[arg(long)]
    pub paused: bool,
    /// Draw the window without a graphics adapter
    #[arg(long)]
    pub software: bool,
    /// On quitting, print the events as --event options that replay them
    #[arg(long)]
    pub print_events: bool,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct RenderArguments {
    /// .svg or .svgz files, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The output: %d or %04d is the frame's number, {name} is the file's stem, and - is raw RGBA
    /// on standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The format, if OUT's extension does not give it
    #[arg(long)]
    pub format: Option<Format>,
    /// Exactly these moments, in this order
    #[arg(long, value_name = "T", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["start", "duration"])]
    pub time: Vec<Time>,
    /// Frames a second, such as 60 or 30000/1001 [default: 30, and 25 for GIF]
    #[arg(long, value_name = "F", value_parser = rate)]
    pub fps: Option<f64>,
    /// The time of frame 0 [default: 0, or the start of the loop if there is no --duration]
    #[arg(long, value_name = "T")]
    pub start: Option<Time>,
    /// The length [default: the whole animation, or one seamless loop]
    #[arg(long, value_name = "T")]
    pub duration: Option<Time>,
    /// How long an animation or a video shows the final picture of a document that ends
    #[arg(long, value_name = "T", default_value = "1s")]
    pub hold: Time,
    /// Only frames A to B - 1, under their own numbers
    #[arg(long, value_name = "A..B", value_parser = range)]
    pub frames: Option<Range<u64>>,
    /// Put the frames together in one PNG
    #[arg(long, value_name = "KIND")]
    pub sheet: Option<SheetKind>,
    /// Frames in each row of a sheet
    #[arg(long, value_name = "N", requires = "sheet", value_parser = value_parser!(u32).range(1..))]
    pub columns: Option<u32>,
    /// How many times a GIF, APNG or WebP plays, with 0 for ever
    #[arg(long, value_name = "N", default_value_t = 0, visible_alias = "loop")]
    pub loops: u16,
    /// From 1 to 100: fewer colours in a GIF, lossy WebP, or the quality of video [default: 100,
    /// and 80 for video]
    #[arg(long, value_name = "Q", value_parser = value_parser!(u8).range(1..=100))]
    pub quality: Option<u8>,
    /// Dither a GIF: smoother gradients in a larger file
    #[arg(long)]
    pub dither: bool,
    /// What a GIF's translucent pixels are blended with; clear ones stay clear [default: white]
    #[arg(long, value_name = "COLOUR", value_parser = opaque_color)]
    pub matte: Option<Color>,
    /// The output does not depend on it [default: every core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print no warnings
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct InspectArguments {
    /// An .svg or .svgz file, or - for standard input
    pub file: PathBuf,
    /// Add the values at this moment
    #[arg(long, value_name = "T")]
    pub time: Option<Time>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct CheckArguments {
    /// Folders of SVGs, or manifests
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Write a report that plays the old, the new and their difference side by side
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    pub junit: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
    /// Record snapshots of new and changed files, and remove those of files that are gone
    #[arg(long)]
    pub bless: bool,
    /// Let each channel of a pixel differ from its snapshot by this many levels of 255
    #[arg(long, value_name = "LEVELS", default_value_t = 0)]
    pub tolerance: u8,
    /// Step through the cases in the window
    #[arg(long)]
    pub view: bool,
    /// Only the cases whose id starts with this; repeatable
    #[arg(long, value_name = "PREFIX")]
    pub only: Vec<String>,
    /// [default: every core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct DiffArguments {
    /// An .svg or .svgz file, or - for standard input
    pub a: PathBuf,
    /// The one to compare it with
    pub b: PathBuf,
    /// Forgive nothing; by default anti-aliasing may differ, and a step may move by 2 ms
    #[arg(long)]
    pub exact: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Write A, B and their difference: the worst moment as .png, or an animation or a video
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Show A, B and their difference in the window
    #[arg(long)]
    pub view: bool,
    /// [default: every core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Drawing")]
pub struct CanvasArguments {
    /// The viewport's width in pixels; alone, it keeps the aspect ratio
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub width: Option<u32>,
    /// The viewport's height in pixels
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub height: Option<u32>,
    /// Multiplies the size
    #[arg(long, value_name = "F", value_parser = positive)]
    pub scale: Option<f64>,
    /// A CSS colour to paint under the document [default: transparent]
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Color>,
    /// click@X,Y, down@X,Y, up@X,Y, move@X,Y, key=C, begin#ID or end#ID at a time; repeatable
    #[arg(long = "event", value_name = "TIME:WHAT", value_parser = Event::parse_timed)]
    pub events: Vec<(Time, Event)>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Drawing")]
pub struct LoadArguments {
    /// A folder of more fonts; repeatable
    #[arg(long, value_name = "DIR")]
    pub font_dir: Vec<PathBuf>,
    /// Leave out the machine's fonts
    #[arg(long)]
    pub no_system_fonts: bool,
    /// Where linked images, fonts and style sheets may be read from [default: the document's
    /// folder]
    #[arg(long, value_name = "DIR")]
    pub resources: Option<PathBuf>,
    /// What prefers-color-scheme sees
    #[arg(long, value_name = "SCHEME", default_value = "light")]
    pub color_scheme: ColorSchemeName,
    /// The painter
    #[arg(long, default_value = "fast")]
    pub renderer: RendererName,
    /// Give up on a file after this long
    #[arg(long, value_name = "T", value_parser = timeout)]
    pub timeout: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ColorSchemeName {
    Light,
    Dark,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RendererName {
    Fast,
    Resvg,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    crate::syntax::number(text.trim())
        .filter(|number| *number > 0.0)
        .ok_or("it must be a number above 0")
}

fn rate(text: &str) -> Result<f64, &'static str> {
    let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
    let rate = positive(frames)? / positive(seconds)?;
    if !(1e-6..=1e6).contains(&rate) {
        return Err("it must be from 0.000001 to 1000000");
    }
    Ok(rate)
}

fn range(text: &str) -> Result<Range<u64>, &'static str> {
    const EXPECTED: &str = "it must be like 100..200, with the first number the smaller";
    let bound = |text: &str, if_absent: u64| match text {
        "" => Ok(if_absent),
        _ => text.parse().map_err(|_| EXPECTED),
    };

    let (start, end) = text.split_once("..").ok_or(EXPECTED)?;
    let range = bound(start, 0)?..bound(end, u64::MAX)?;
    if range.is_empty() {
        return Err(EXPECTED);
    }
    Ok(range)
}

fn opaque_color(text: &str) -> Result<Color, String> {
    match text.parse::<Color>() {
        Ok(color) if color.is_opaque() => Ok(color),
        Ok(_) => Err("it must be opaque".into()),
        Err(error) => Err(error.to_string()),
    }
}

fn timeout(text: &str) -> Result<Duration, String> {
    match text.parse::<Time>() {
        Ok(Time::ZERO) => Err("it must be more than 0".into()),
        Ok(time) => Ok(Duration::from_secs_f64(time.as_secs())),
        Err(error) => Err(error.to_string()),
    }
}
