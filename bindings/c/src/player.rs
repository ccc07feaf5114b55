//! A player: its size, its time limit, and what it says of time.

use std::mem::{MaybeUninit, offset_of};

use svgplay::{Color, Player, RenderOptions, Result};

use crate::document::SvgplayDocument;
use crate::pointers::{Growable, give, read_struct, required, write_struct};
use crate::status::{SvgplayStatus, guard, internal_error};
use crate::timing::{SvgplayClip, SvgplayTiming, TimeLimit, seconds_or_never, time_of};

/// Draws one document at one size. A frame depends only on its time and on the events for that time or
/// earlier. Times may be asked for in any order, and nearby ones are the cheapest.
pub struct SvgplayPlayer {
    pub(crate) player: Player,
    options: SvgplayPlayerOptions,
    time_limit: TimeLimit,
    /// The rectangles that the last drawing lent to the caller.
    pub(crate) damage: Vec<SvgplayRect>,
    /// Whether a call has panicked, and so may have left the caches in any state.
    is_broken: bool,
}

/// Zero gives the default for each field.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct SvgplayPlayerOptions {
    pub struct_size: usize,
    /// The viewport in CSS pixels, as that of an `<img>`. With only one, the shape is kept. With
    /// neither, the size is the document's own.
    pub width: u32,
    pub height: u32,
    /// Multiplies the size, as a denser screen does.
    pub scale: f64,
    /// Each call gives up after so many seconds.
    pub time_limit: f64,
    /// 0xRRGGBBAA, with straight alpha. It is painted under the document.
    pub background: u32,
    /// Whether a heavy frame keeps to one thread. The pixels are the same either way.
    pub is_single_threaded: bool,
}

// SAFETY: It is `repr(C)`, it starts with its size, and each field may be zero.
unsafe impl Growable for SvgplayPlayerOptions {
    const FIRST_SIZE: usize = offset_of!(Self, is_single_threaded) + size_of::<bool>();
}

/// A rectangle of whole pixels. It is used in arrays, and so will never grow.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SvgplayRect {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
}

impl SvgplayPlayerOptions {
    fn render_options(self, time_limit: TimeLimit) -> RenderOptions {
        let [red, green, blue, alpha] = self.background.to_be_bytes();
        let mut options = RenderOptions::default()
            .background(Color::rgba(red, green, blue, alpha))
            .parallel(!self.is_single_threaded)
            .deadline(time_limit.deadline());

        if self.width != 0 {
            options = options.width(self.width);
        }
        if self.height != 0 {
            options = options.height(self.height);
        }
        if self.scale != 0.0 {
            options = options.scale(self.scale);
        }
        options
    }
}

/// Runs the body of a function on a player, within its time limit.
pub fn with_player(
    player: Option<&mut SvgplayPlayer>,
    work: impl FnOnce(&mut SvgplayPlayer) -> Result<()>,
) -> SvgplayStatus {
    if player.as_ref().is_some_and(|player| player.is_broken) {
        return internal_error("an earlier one has spoilt this player");
    }

    guard(|| {
        let player = required(player, "player")?;
        player.player.set_deadline(player.time_limit.deadline());

        player.is_broken = true;
        let result = work(player);
        player.is_broken = false;
        result
    })
}

/// A player with no events yet. With NULL for the options, it has the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_player_new(
    document: Option<&SvgplayDocument>,
    options: *const SvgplayPlayerOptions,
    out: Option<&mut MaybeUninit<Option<Box<SvgplayPlayer>>>>,
) -> SvgplayStatus {
    let make = || {
        let document = &required(document, "document")?.document;
        let options = match options.is_null() {
            true => SvgplayPlayerOptions::default(),
            // SAFETY: The caller's struct is as large as it says.
            false => unsafe { read_struct(options, "options") }?,
        };

        let time_limit = TimeLimit::new(options.time_limit)?;
        Ok(SvgplayPlayer {
            player: Player::new(document, &options.render_options(time_limit))?,
            options,
            time_limit,
            damage: Vec::new(),
            is_broken: false,
        })
    };
    guard(|| give(out, make))
}

#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_free(player: Option<Box<SvgplayPlayer>>) {
    drop(player);
}

/// The size of the player's frames, in pixels.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_size(
    player: Option<&SvgplayPlayer>,
    width: Option<&mut MaybeUninit<u32>>,
    height: Option<&mut MaybeUninit<u32>>,
) -> SvgplayStatus {
    guard(|| {
        let size = required(player, "player")?.player.size();
        required(width, "width")?.write(size.0);
        required(height, "height")?.write(size.1);
        Ok(())
    })
}

/// Lays the document out for another size, whose three numbers are as in `SvgplayPlayerOptions`. The
/// events stay, each at the same place in the drawing. After a failure the size is as it was.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_resize(
    player: Option<&mut SvgplayPlayer>,
    width: u32,
    height: u32,
    scale: f64,
) -> SvgplayStatus {
    with_player(player, |own| {
        let options = SvgplayPlayerOptions {
            width,
            height,
            scale,
            ..own.options
        };
        own.player = own
            .player
            .with_options(&options.render_options(own.time_limit))?;
        own.options = options;
        Ok(())
    })
}

/// Has each call give up after so many seconds, or with 0 never. With a limit, each runs on a thread of
/// its own, which after a timeout goes on to the end of the shape or the filter that it is drawing.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_set_time_limit(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
) -> SvgplayStatus {
    with_player(player, |own| {
        own.time_limit = TimeLimit::new(seconds)?;
        Ok(())
    })
}

/// How long the document plays, given the events so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_player_timing(
    player: Option<&mut SvgplayPlayer>,
    timing: *mut SvgplayTiming,
) -> SvgplayStatus {
    // SAFETY: The caller's struct is as large as it says.
    with_player(player, |own| unsafe {
        write_struct(timing, own.player.timing().into(), "timing")
    })
}

/// What to show of the document where a finite animation is needed: all of one that ends, or one round
/// of a loop, with any long intro.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_player_clip(
    player: Option<&mut SvgplayPlayer>,
    clip: *mut SvgplayClip,
) -> SvgplayStatus {
    // SAFETY: The caller's struct is as large as it says.
    with_player(player, |own| unsafe {
        write_struct(clip, own.player.clip()?.into(), "clip")
    })
}

/// A time before which the frame stays as it is at `seconds`, so that a program can sleep until then.
/// It is INFINITY if only an event can change the frame, and the very next instant while anything moves.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_next_change(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    next: Option<&mut MaybeUninit<f64>>,
) -> SvgplayStatus {
    with_player(player, |own| {
        let next = required(next, "next")?;
        next.write(seconds_or_never(own.player.next_change(time_of(seconds)?)?));
        Ok(())
    })
}
