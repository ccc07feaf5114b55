//! What the user does, and the values that a program sets.

use svgplay::{Event, Result};

use crate::player::{SvgplayPlayer, with_player};
use crate::pointers::SvgplayString;
use crate::status::{SvgplayStatus, bad_argument};
use crate::timing::time_of;

/// What the pointer does.
pub type SvgplayPointer = u32;

pub const SVGPLAY_POINTER_MOVE: SvgplayPointer = 0;
pub const SVGPLAY_POINTER_DOWN: SvgplayPointer = 1;
/// It is a click on whatever the button also went down on.
pub const SVGPLAY_POINTER_UP: SvgplayPointer = 2;
/// The pointer leaves the picture, so its position is not read.
pub const SVGPLAY_POINTER_LEAVE: SvgplayPointer = 3;

/// Sends an event of the pointer, at a position in the pixels of a frame. Like every event, it has a
/// bearing on the frames from its time on, whenever they are drawn.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_pointer(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    action: SvgplayPointer,
    x: f64,
    y: f64,
) -> SvgplayStatus {
    send(player, seconds, || match action {
        SVGPLAY_POINTER_LEAVE => Ok(Event::Leave),
        _ if !x.is_finite() || !y.is_finite() => {
            Err(bad_argument(format!("{x}, {y} is not a position")))
        }
        SVGPLAY_POINTER_MOVE => Ok(Event::Move(x, y)),
        SVGPLAY_POINTER_DOWN => Ok(Event::Down(x, y)),
        SVGPLAY_POINTER_UP => Ok(Event::Up(x, y)),
        other => Err(bad_argument(format!(
            "{other} is not something that a pointer does"
        ))),
    })
}

/// Sends an event as the command line writes it, such as "click#start", "key=a" or "begin#spin".
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_send(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    event: SvgplayString,
) -> SvgplayStatus {
    send(player, seconds, || event.text("event")?.parse())
}

/// Replaces the text of an element from a time on. It is never read as markup.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_set_text(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    id: SvgplayString,
    text: SvgplayString,
) -> SvgplayStatus {
    send(player, seconds, || {
        Ok(Event::text(id.text("id")?, text.text("text")?))
    })
}

/// Sets a property, an attribute that is drawn, the `class`, the `style` or a `data-` attribute of an
/// element from a time on. Transitions and CSS animations start from it.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_set_attribute(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    id: SvgplayString,
    name: SvgplayString,
    value: SvgplayString,
) -> SvgplayStatus {
    send(player, seconds, || {
        Ok(Event::set(
            id.text("id")?,
            name.text("name")?,
            value.text("value")?,
        ))
    })
}

/// Sets a custom property on the root from a time on. The name may lack its `--`.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_set_variable(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    name: SvgplayString,
    value: SvgplayString,
) -> SvgplayStatus {
    send(player, seconds, || {
        Ok(Event::var(name.text("name")?, value.text("value")?))
    })
}

/// Drops the past, so that values can be set for days in the same memory. Later frames stay as they
/// were, and earlier frames and events are errors.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_forget_before(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
) -> SvgplayStatus {
    with_player(player, |own| own.player.forget_before(time_of(seconds)?))
}

fn send(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    event: impl FnOnce() -> Result<Event>,
) -> SvgplayStatus {
    with_player(player, |own| own.player.send(time_of(seconds)?, event()?))
}
