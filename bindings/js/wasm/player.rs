//! A player, whose pixels JavaScript reads where they lie in this instance's memory.

use serde_json::{Map, Value, from_str, json};
use svgplay::{Clip, Moment, Player, Time, Timing, unpremultiply};
use wasm_bindgen::prelude::*;

use crate::events::{EventArgument, event_fields, timed_events};
use crate::failure::Result;
use crate::options::DrawArguments;

#[wasm_bindgen]
pub struct NativePlayer {
    player: Player,
    /// A frame in straight RGBA. It is empty until pixels are asked for.
    straight: Vec<u8>,
    /// Whether that is the player's last frame, so that the next needs only its damage converted.
    is_straight_current: bool,
    /// Whether the last frame went to a canvas, so that the next need bring only its damage.
    is_canvas_current: bool,
}

impl From<Player> for NativePlayer {
    fn from(player: Player) -> Self {
        Self {
            player,
            straight: Vec::new(),
            is_straight_current: false,
            is_canvas_current: false,
        }
    }
}

/// Drawing.
#[wasm_bindgen]
impl NativePlayer {
    pub fn size(&self) -> Vec<u32> {
        <[u32; 2]>::from(self.player.size()).into()
    }

    pub fn render(&mut self, time: f64) -> Result<()> {
        let has_changed = self.player.render(Time::from_secs(time))?.changed();
        self.is_straight_current &= !has_changed;
        self.is_canvas_current &= !has_changed;
        Ok(())
    }

    pub fn png(&mut self, time: f64) -> Result<Vec<u8>> {
        self.render(time)?;
        Ok(self.player.render(Time::from_secs(time))?.png().to_vec())
    }

    pub fn svg(&mut self, time: f64) -> Result<String> {
        Ok(self.player.svg(Time::from_secs(time))?)
    }

    /// Puts a frame at [`Self::pixels_address`].
    #[wasm_bindgen(js_name = updatePixels)]
    pub fn update_pixels(&mut self, time: f64) -> Result<()> {
        let damage = self.update_straight(time)?;
        self.is_canvas_current &= damage.is_empty();
        Ok(())
    }

    /// Does as [`Self::update_pixels`], and returns the x, y, width and height of each part that
    /// may have changed since the last call.
    #[wasm_bindgen(js_name = updateCanvas)]
    pub fn update_canvas(&mut self, time: f64) -> Result<Vec<u32>> {
        let was_current = std::mem::take(&mut self.is_canvas_current);
        let damage = self.update_straight(time)?;
        self.is_canvas_current = true;

        let (width, height) = self.player.size();
        Ok(match was_current {
            true => damage.into_flattened(),
            false => vec![0, 0, width, height],
        })
    }

    #[wasm_bindgen(js_name = pixelsAddress)]
    pub fn pixels_address(&self) -> usize {
        self.straight.as_ptr().addr()
    }

    /// Returns the parts that it has written.
    fn update_straight(&mut self, time: f64) -> Result<Vec<[u32; 4]>> {
        let was_current = std::mem::take(&mut self.is_straight_current);
        let frame = self.player.render(Time::from_secs(time))?;
        let (width, height) = frame.size();

        let mut parts = vec![[0, 0, width, height]];
        if was_current {
            let damage = frame.damage().iter();
            parts = damage.map(|r| [r.x, r.y, r.width, r.height]).collect();
        }

        let pixels = frame.premultiplied();
        self.straight.resize(pixels.len(), 0);
        for &[left, top, columns, rows] in &parts {
            for y in top..top + rows {
                let start = 4 * (y * width + left) as usize;
                let row = start..start + 4 * columns as usize;
                self.straight[row.clone()].copy_from_slice(&pixels[row.clone()]);
                unpremultiply(&mut self.straight[row]);
            }
        }

        self.is_straight_current = true;
        Ok(parts)
    }
}

/// Time and values.
#[wasm_bindgen]
impl NativePlayer {
    /// The seconds that some text such as `250ms` or `50%` stands for.
    pub fn seconds(&mut self, text: &str) -> Result<f64> {
        let time = match text.parse()? {
            Moment::At(time) => time,
            share => self.player.clip()?.time(share),
        };
        Ok(time.as_secs())
    }

    /// As far as it is known without playing ahead.
    pub fn timing(&self) -> String {
        timing_fields(Player::estimate([&self.player]).0)
    }

    #[wasm_bindgen(js_name = nextChange)]
    pub fn next_change(&mut self, time: f64) -> Result<Option<f64>> {
        let next = self.player.next_change(Time::from_secs(time))?;
        Ok(next.map(Time::as_secs))
    }

    #[wasm_bindgen(js_name = elementAt)]
    pub fn element_at(&mut self, time: f64, x: f64, y: f64) -> Result<Option<String>> {
        Ok(self.player.element_at(Time::from_secs(time), x, y)?)
    }

    pub fn sample(&mut self, time: f64) -> Result<String> {
        let mut elements = Vec::new();
        for state in self.player.sample(Time::from_secs(time))? {
            let mut attributes = Map::new();
            for (name, value) in state.attributes {
                attributes.insert(
                    name,
                    json!({ "base": value.base, "animated": value.animated }),
                );
            }
            elements.push(json!({
                "name": state.name,
                "transform": state.transform,
                "ctm": state.ctm,
                "bbox": state.bbox,
                "frameBbox": state.frame_bbox,
                "attributes": attributes,
            }));
        }
        Ok(Value::from(elements).to_string())
    }
}

/// Events.
#[wasm_bindgen]
impl NativePlayer {
    pub fn send(&mut self, event: &str) -> Result<()> {
        let (time, event) = from_str::<EventArgument>(event)?.timed()?;
        Ok(self.player.send(time, event)?)
    }

    pub fn events(&self) -> String {
        let log = self.player.events();
        Value::from_iter(log.iter().map(|(time, event)| event_fields(*time, event))).to_string()
    }

    #[wasm_bindgen(js_name = setEvents)]
    pub fn set_events(&mut self, events: &str) -> Result<()> {
        let events: Vec<EventArgument> = from_str(events)?;
        Ok(self.player.set_events(timed_events(&events)?)?)
    }

    #[wasm_bindgen(js_name = forgetBefore)]
    pub fn forget_before(&mut self, time: f64) -> Result<()> {
        Ok(self.player.forget_before(Time::from_secs(time))?)
    }

    #[wasm_bindgen(js_name = withOptions)]
    pub fn with_options(&self, draw: &str) -> Result<Self> {
        let options = from_str::<DrawArguments>(draw)?.options()?;
        Ok(self.player.with_options(&options)?.into())
    }
}

pub fn timing_fields(timing: Timing) -> String {
    let repeat = timing.repeat.map(
        |repeat| json!({ "start": repeat.start.as_secs(), "period": repeat.period.as_secs() }),
    );
    json!({ "duration": timing.duration.map(Time::as_secs), "loop": repeat }).to_string()
}

pub fn clip_fields(clip: Clip) -> String {
    let fields = json!({
        "start": clip.start.as_secs(),
        "duration": clip.duration.as_secs(),
        "seamless": clip.seamless,
    });
    fields.to_string()
}
