//! The commands and their options. The help, the completions and the man page all come from here.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use super::format_names::{FormatName, SheetName};
use super::values::{
    byte_count, crop, lint_rule, opaque_color, pixels, positive, range, rate, set_event,
    shutter_angle, side, speed, text_event, timeout, var_event,
};
use crate::{Color, Event, LintRule, Moment, Time, VectorFormat};

/// The examples come first.
const HELP_TEMPLATE: &str = "{about}{after-help}\n\n{usage-heading} {usage}\n\n{all-args}";

const EXAMPLES: &str = "\
Examples:
  svgplay logo.svg                                    play a file; press ? for the keys
  svgplay render logo.svg -o logo.gif                 export one seamless loop
  svgplay render icons/ -o '{name}.gif' --color fff   convert a whole set, in white
  svgplay convert logo.svg -o logo.json               make a Lottie, or an SVG that browsers play
  svgplay lint logo.svg                               find out why something does not move
  svgplay check --bless icons/                        start snapshot tests of a folder
  svgplay diff logo.svg logo.min.svg                  see whether the optimizer broke it";

const RENDER_EXAMPLES: &str = "\
Examples:
  svgplay render a.svg -o a.png --time 50%                   one frame, halfway through
  svgplay render a.svg -o frames/%04d.png --fps 60           every frame
  svgplay render a.svg -o a.gif --trim --max-bytes 128kB     small enough to upload
  svgplay render icons/ -o 'out/{name}.webp' --color teal    a whole set
  svgplay render a.svg -o a.mp4 --event 1:click#start        with a click after a second";

const CONVERT_EXAMPLES: &str = "\
Examples:
  svgplay convert cube.svg -o for-browsers.svg         3D and transform lists, as browsers play them
  svgplay convert a.svg -o a.json --color teal         a Lottie of the clip
  svgplay convert icons/ -o 'out/{name}.lottie'        a whole set, as dotLottie archives";

/// Plays animated SVG in a window, and renders it to frames, GIF and video
#[derive(Parser)]
#[command(name = "svgplay", version, after_help = EXAMPLES, help_template = HELP_TEMPLATE)]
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
    #[command(after_help = RENDER_EXAMPLES, help_template = HELP_TEMPLATE)]
    Render(RenderArguments),
    /// Write an SVG that browsers play, or a Lottie
    #[command(after_help = CONVERT_EXAMPLES, help_template = HELP_TEMPLATE)]
    Convert(ConvertArguments),
    /// List a file's size, length, animations and warnings, and its values at a time
    Inspect(InspectArguments),
    /// Tell why an animation does not move: list the warnings and the likely mistakes
    Lint(LintArguments),
    /// Test documents against their snapshots, or cases against their references
    Check(CheckArguments),
    /// Tell whether two documents look the same over time, and why not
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
    pub time: Option<Moment>,
    /// Start paused
    #[arg(long)]
    pub paused: bool,
    /// Play in the terminal, as is the default where there is no display
    #[arg(long, value_name = "PROTOCOL", num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub terminal: Option<TerminalChoice>,
    /// Draw the window without a graphics adapter
    #[arg(long)]
    pub software: bool,
    /// Draw the window through a graphics adapter, even an emulated one
    #[arg(long, conflicts_with = "software")]
    pub gpu: bool,
    /// On quitting, print the events as --event options that replay them
    #[arg(long)]
    pub print_events: bool,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TerminalChoice {
    /// The best that the terminal has
    Auto,
    Kitty,
    Iterm,
    Sixel,
    /// Coloured half blocks, which any terminal shows
    Blocks,
}

#[derive(Args)]
pub struct RenderArguments {
    /// .svg or .svgz files, folders of them, or - for standard input
    #[arg(value_name = "FILE|DIR", required = true)]
    pub files: Vec<PathBuf>,
    /// The output: %d or %04d is the frame's number, {name} is the file's stem, and - is raw RGBA
    /// on standard output; repeatable
    #[arg(short, long, value_name = "OUT", required = true)]
    pub output: Vec<PathBuf>,
    /// The format, if OUT's extension does not give it
    #[arg(long)]
    pub format: Option<FormatName>,
    /// The longer side in pixels, which keeps the aspect ratio, as for a thumbnail
    #[arg(long, value_name = "N", value_parser = side, conflicts_with_all = ["width", "height"])]
    pub fit: Option<u32>,
    /// Exactly these moments, in this order; 50% is halfway through the clip
    #[arg(long, value_name = "T", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["start", "duration", "speed", "bounce"])]
    pub time: Vec<Moment>,
    /// Frames a second, such as 60 or 29.97 [default: 30, 25 for GIF, or a flip book's own steps]
    #[arg(long, value_name = "F", value_parser = rate)]
    pub fps: Option<f64>,
    /// The time of frame 0 [default: 0, or the start of the clip if there is no --duration]
    #[arg(long, value_name = "T")]
    pub start: Option<Moment>,
    /// The length [default: the whole animation, or one loop with any long intro]
    #[arg(long, value_name = "T")]
    pub duration: Option<Moment>,
    /// The document's seconds in each second of the output; below 0 it plays backwards
    #[arg(long, value_name = "F", default_value = "1", value_parser = speed)]
    #[arg(allow_hyphen_values = true)]
    pub speed: f64,
    /// Play forwards and then backwards
    #[arg(long)]
    pub bounce: bool,
    /// Start at 0, and have the lead-in before the loop
    #[arg(long, overrides_with = "no_intro")]
    pub intro: bool,
    /// Start at the loop, however long the intro is
    #[arg(long)]
    pub no_intro: bool,
    /// Play each loop up to 10% faster or slower, so that all come round together soon
    #[arg(long)]
    pub seamless: bool,
    /// Start on a picture that shows the document well
    #[arg(long)]
    pub poster: bool,
    /// Average the moments while a shutter is open; 360 is the whole of each frame [default: 180]
    #[arg(long, value_name = "DEGREES", value_parser = shutter_angle)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "180")]
    pub motion_blur: Option<f64>,
    /// How long an animation or a video shows the final picture of a document that ends
    #[arg(long, value_name = "T", default_value = "1s")]
    pub hold: Time,
    /// Only frames A to B - 1, under their own numbers
    #[arg(long, value_name = "A..B", value_parser = range)]
    pub frames: Option<Range<u64>>,
    /// Put the frames together in one PNG
    #[arg(long, value_name = "KIND")]
    pub sheet: Option<SheetName>,
    /// Frames in each row of a sheet
    #[arg(long, value_name = "N", requires = "sheet", value_parser = value_parser!(u32).range(1..))]
    pub columns: Option<u32>,
    /// How many times a GIF, APNG or WebP plays, with 0 for ever, or a video has the loop
    #[arg(long, value_name = "N", default_value_t = 0, visible_alias = "loop")]
    pub loops: u16,
    /// From 1 to 100: fewer colours in a GIF, lossy WebP, or the quality of JPEG or video
    /// [default: 100, 90 for JPEG and 80 for video]
    #[arg(long, value_name = "Q", value_parser = value_parser!(u8).range(1..=100))]
    pub quality: Option<u8>,
    /// Let a GIF's colours be a little off where that compresses better: 20 is light, 200 heavy
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub lossy: u8,
    /// The best GIF, WebP or APNG that fits, such as 256kB; it gives up what shows least
    #[arg(long, value_name = "SIZE", value_parser = byte_count)]
    pub max_bytes: Option<u64>,
    /// Dither a GIF: smoother gradients in a larger file
    #[arg(long)]
    pub dither: bool,
    /// What an MP4 or a JPEG is drawn over, and a GIF's translucent pixels are blended with
    /// [default: white]
    #[arg(long, value_name = "COLOUR", value_parser = opaque_color)]
    pub matte: Option<Color>,
    /// The output does not depend on it [default: every core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print one object for each output: its size, frames, duration, bytes and notes
    #[arg(long)]
    pub json: bool,
    /// Print no warnings or notes
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct ConvertArguments {
    /// .svg or .svgz files, folders of them, or - for standard input
    #[arg(value_name = "FILE|DIR", required = true)]
    pub files: Vec<PathBuf>,
    /// The output: .svg, .json or .lottie. {name} is the file's stem, and - is standard output;
    /// repeatable
    #[arg(short, long, value_name = "OUT", required = true)]
    pub output: Vec<PathBuf>,
    /// svg, json or lottie, if OUT's extension does not give it
    #[arg(long)]
    pub format: Option<VectorFormat>,
    /// How far a fitted motion may stray, in pixels of the output
    #[arg(long, value_name = "PX", default_value = "0.25", value_parser = positive)]
    pub tolerance: f64,
    /// The time that is a Lottie's 0 [default: 0, or the start of the clip if there is no --duration]
    #[arg(long, value_name = "T")]
    pub start: Option<Moment>,
    /// A Lottie's length [default: the whole animation, or one loop with any long intro]
    #[arg(long, value_name = "T")]
    pub duration: Option<Moment>,
    /// Exit with status 1, and write nothing, if anything would become pictures or be lost
    #[arg(long)]
    pub strict: bool,
    /// Print no warnings or notes
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub canvas: CanvasArguments,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct InspectArguments {
    /// .svg or .svgz files, folders of them, or - for standard input
    #[arg(value_name = "FILE|DIR", required = true)]
    pub files: Vec<PathBuf>,
    /// Add the values at this moment
    #[arg(long, value_name = "T")]
    pub time: Option<Moment>,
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
pub struct LintArguments {
    /// .svg or .svgz files, folders of them, or - for standard input
    #[arg(value_name = "FILE|DIR", required = true)]
    pub files: Vec<PathBuf>,

    /// Leave out what a rule finds; repeatable
    #[arg(long, value_name = "RULE", value_parser = lint_rule(), value_delimiter = ',')]
    pub allow: Vec<LintRule>,

    /// Print one object for each file, with its findings
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct CheckArguments {
    /// SVGs, folders of them, or manifests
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
    /// Play public suites as they are published: web-platform-tests, Mozilla's reftests and the W3C's
    #[arg(long, conflicts_with_all = ["bless", "tolerance"])]
    pub reftests: bool,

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
    /// An .svg or .svgz file, a folder of them, or - for standard input
    pub a: PathBuf,
    /// The document or the folder to compare it with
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
    /// Write a report that plays A, B and their difference side by side
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,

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
    #[arg(long, value_name = "N", value_parser = side)]
    pub width: Option<u32>,
    /// The viewport's height in pixels
    #[arg(long, value_name = "N", value_parser = side)]
    pub height: Option<u32>,
    /// Multiplies the size
    #[arg(long, value_name = "F", value_parser = positive)]
    pub scale: Option<f64>,
    /// A CSS colour to paint under the document [default: transparent]
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Color>,
    /// click#ID, hover#ID, click@X,Y, down@X,Y, up@X,Y, move@X,Y, leave, key=C, begin#ID, end#ID,
    /// text#ID=TEXT, set#ID:NAME=VALUE or var:NAME=VALUE at a time; repeatable
    #[arg(long = "event", value_name = "TIME:WHAT", value_parser = Event::parse_timed)]
    pub events: Vec<(Time, Event)>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Drawing")]
pub struct LoadArguments {
    /// What currentColor is where the document sets no color [default: black]
    #[arg(long, value_name = "COLOUR", alias = "colour")]
    pub color: Option<Color>,
    /// A style sheet to apply after the document's own; repeatable
    #[arg(long, value_name = "FILE.css")]
    pub stylesheet: Vec<PathBuf>,
    /// Replace the text of the element with this id; repeatable
    #[arg(long, value_name = "ID=TEXT", value_parser = text_event)]
    pub text: Vec<Event>,
    /// Set an attribute or a property, as if the document had it; repeatable
    #[arg(long, value_name = "ID:NAME=VALUE", value_parser = set_event)]
    pub set: Vec<Event>,
    /// Set the custom property --NAME on the root; repeatable
    #[arg(long, value_name = "NAME=VALUE", allow_hyphen_values = true, value_parser = var_event)]
    pub var: Vec<Event>,
    /// Only this element or symbol, framed by its box or its viewBox
    #[arg(long, value_name = "ID")]
    pub select: Option<String>,
    /// Only this part, in the document's own pixels; --width and --height then size the part
    #[arg(long, value_name = "X,Y,W,H", value_parser = crop, allow_hyphen_values = true)]
    pub crop: Option<[f64; 4]>,
    /// Crop to what is drawn at any time
    #[arg(long)]
    pub trim: bool,
    /// Add so many pixels on each side
    #[arg(long, value_name = "N", default_value = "0", value_parser = pixels)]
    pub padding: u32,
    /// Have prefers-reduced-motion say reduce
    #[arg(long)]
    pub reduced_motion: bool,
    /// The language that systemLanguage sees
    #[arg(long, value_name = "TAG", default_value = "en")]
    pub lang: String,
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
    /// What prefers-color-scheme sees [default: light]
    #[arg(long, value_name = "SCHEME")]
    pub color_scheme: Option<ColorSchemeName>,
    /// The painter
    #[arg(long, default_value = "fast")]
    pub renderer: RendererName,
    /// Give up on a file after this long
    #[arg(long, value_name = "T", value_parser = timeout)]
    pub timeout: Option<Duration>,

    /// The name and the value of each option for drawing, as the user wrote it.
    #[arg(skip)]
    pub as_given: Vec<(String, Option<String>)>,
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
