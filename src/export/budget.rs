//! Finds the best animation that fits in so many bytes.
//!
//! The ways to make it smaller form a ladder, on which each rung gives up a little more: first
//! colours, then frames, then size. Files shrink along it, near enough, so it is searched by halves.

use super::format::Format;
use super::gif::palette_size;
use super::job::EncoderOptions;
use super::sequence::FrameRequest;
use crate::error::{Error, ErrorKind, Result};
use crate::footage::PlayerSetup;
use crate::syntax::Decimal;

/// The rungs of colour.
const COLOR_RUNGS: [ColorRung; 6] = [
    ColorRung {
        gif_quality: 100,
        gif_loss: 20,
        dropped_bits: 1,
        webp_quality: 90,
    },
    ColorRung {
        gif_quality: 84,
        gif_loss: 30,
        dropped_bits: 2,
        webp_quality: 80,
    },
    ColorRung {
        gif_quality: 76,
        gif_loss: 45,
        dropped_bits: 2,
        webp_quality: 70,
    },
    ColorRung {
        gif_quality: 69,
        gif_loss: 60,
        dropped_bits: 3,
        webp_quality: 60,
    },
    ColorRung {
        gif_quality: 62,
        gif_loss: 80,
        dropped_bits: 3,
        webp_quality: 50,
    },
    ColorRung {
        gif_quality: 53,
        gif_loss: 100,
        dropped_bits: 4,
        webp_quality: 40,
    },
];

/// Rates whose frames are whole hundredths of a second, down to where motion still reads as such.
const RATES: [f64; 7] = [50.0, 100.0 / 3.0, 25.0, 20.0, 50.0 / 3.0, 12.5, 10.0];

/// Each rung of size is this much of the one before, while the longer side has so many pixels.
const SIZE_STEP: f64 = 0.93;
const MIN_SIDE: f64 = 16.0;

#[derive(Clone, Copy)]
struct ColorRung {
    gif_quality: u8,
    gif_loss: u8,
    dropped_bits: u8,
    webp_quality: u8,
}

/// One way to write an animation.
#[derive(Clone)]
pub struct Attempt {
    pub setup: PlayerSetup,
    pub request: FrameRequest,
    pub encoder: EncoderOptions,
}

pub struct Fitted {
    pub bytes: Vec<u8>,
    pub given_up: Vec<String>,
}

/// `encode` gives the file of an attempt.
pub fn fit(
    most: u64,
    first: &Attempt,
    mut encode: impl FnMut(&Attempt) -> Result<Vec<u8>>,
) -> Result<Fitted> {
    let ladder = ladder(first)?;
    let mut best = None;
    let mut smallest = usize::MAX;

    // No rung before `low` fits, and `high` does unless it is past the end. The first is tried
    // first, since it often does.
    let mut low = 0;
    let mut high = ladder.len();
    while low < high {
        let rung = if low == 0 { 0 } else { low.midpoint(high) };
        low = low.max(1).min(high);

        let mut fitting = None;
        for attempt in &ladder[rung] {
            let bytes = encode(attempt)?;
            smallest = smallest.min(bytes.len());
            if bytes.len() as u64 <= most {
                fitting = Some((attempt, bytes));
                break;
            }
        }

        match fitting {
            Some(_) => {
                best = fitting;
                high = rung;
            }
            None => low = rung + 1,
        }
    }

    let Some((attempt, bytes)) = best else {
        let message =
            format!("this does not fit in {most} bytes; the least that it takes is {smallest}");
        return Err(Error::new(ErrorKind::Limit, message));
    };
    Ok(Fitted {
        bytes,
        given_up: given_up(first, attempt)?,
    })
}

/// A rung has one attempt, or two that are about as good.
fn ladder(first: &Attempt) -> Result<Vec<Vec<Attempt>>> {
    let mut ladder = vec![vec![first.clone()]];
    for rung in COLOR_RUNGS {
        let encoders = with_fewer_colors(&first.encoder, rung).into_iter();
        ladder.push(
            encoders
                .map(|encoder| Attempt {
                    encoder,
                    ..first.clone()
                })
                .collect(),
        );
    }

    let mut add_rung = |change: &dyn Fn(&mut Attempt)| {
        let mut attempts = ladder[ladder.len() - 1].clone();
        for attempt in &mut attempts {
            change(attempt);
        }
        ladder.push(attempts);
    };

    // Moments and numbers that were listed stay.
    if first.request.times.is_empty() && first.request.numbers.is_none() {
        for fps in RATES.into_iter().filter(|fps| *fps < first.request.fps) {
            add_rung(&|attempt| attempt.request.fps = fps);
        }
    }

    let (width, height) = first.setup.player()?.size();
    let mut scale = SIZE_STEP;
    while scale * f64::from(width.max(height)) >= MIN_SIDE {
        add_rung(&|attempt| attempt.setup = first.setup.scaled(scale));
        scale *= SIZE_STEP;
    }
    Ok(ladder)
}

fn with_fewer_colors(first: &EncoderOptions, rung: ColorRung) -> Vec<EncoderOptions> {
    let at_most = |quality: u8| Some(quality.min(first.quality.unwrap_or(100)));
    let posterized = EncoderOptions {
        dropped_bits: rung.dropped_bits,
        ..first.clone()
    };
    let lossy_webp = EncoderOptions {
        quality: at_most(rung.webp_quality),
        ..first.clone()
    };

    match first.format {
        Format::Gif => vec![EncoderOptions {
            quality: at_most(rung.gif_quality),
            loss: first.loss.max(rung.gif_loss),
            dither: false,
            ..first.clone()
        }],
        // Flat art is smaller without loss, and gradients and photographs with it.
        Format::Webp if first.quality.is_none_or(|quality| quality == 100) => {
            vec![posterized, lossy_webp]
        }
        Format::Webp => vec![lossy_webp],
        _ => vec![posterized],
    }
}

fn given_up(first: &Attempt, last: &Attempt) -> Result<Vec<String>> {
    let mut given_up = Vec::from_iter(colors_given_up(&first.encoder, &last.encoder));

    if last.request.fps != first.request.fps {
        let [before, after] =
            [first, last].map(|attempt| Decimal((attempt.request.fps * 10.0).round() / 10.0));
        given_up.push(format!("frames ({after} a second rather than {before})"));
    }

    let [before, after] = [first.setup.player()?.size(), last.setup.player()?.size()];
    if after != before {
        given_up.push(format!(
            "size ({} × {} rather than {} × {})",
            after.0, after.1, before.0, before.1
        ));
    }
    Ok(given_up)
}

fn colors_given_up(first: &EncoderOptions, last: &EncoderOptions) -> Option<String> {
    let is_same = last.quality == first.quality && last.loss == first.loss;
    Some(match (last.format, last.quality) {
        _ if last.dropped_bits > 0 => format!("colours ({} bits a channel)", 8 - last.dropped_bits),
        _ if is_same => return None,
        (Format::Gif, quality) => format!(
            "colours (at most {}, with --lossy {})",
            palette_size(quality),
            last.loss
        ),
        (_, quality) => format!("colours (lossy, at --quality {})", quality?),
    })
}
