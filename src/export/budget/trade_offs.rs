//! The ways to make an animation smaller.

use crate::Time;
use crate::base::error::Result;
use crate::base::syntax::Decimal;
use crate::export::attempt::Attempt;
use crate::export::format::Format;
use crate::export::gif::palette_size;
use crate::export::job::EncoderOptions;

/// The quality and the loss of a GIF.
const GIF_RUNGS: [(u8, u8); 5] = [(100, 20), (84, 30), (76, 45), (62, 80), (53, 100)];
const APNG_COLORS: [u8; 5] = [255, 127, 63, 31, 15];
/// Flat art is smaller with a palette, and gradients and photographs with loss.
const WEBP_COLORS: [u8; 3] = [255, 63, 23];
const WEBP_QUALITIES: [u8; 4] = [90, 75, 50, 25];

/// Rates whose frames are whole hundredths of a second, down to where motion still reads as such.
const RATES: [f64; 6] = [100.0 / 3.0, 25.0, 20.0, 50.0 / 3.0, 12.5, 10.0];

/// Each size is this much of the one before, while the longer side has so many pixels.
const SIZE_STEP: f64 = 0.95;
const MIN_SIDE: f64 = 16.0;

/// What may be given up of an attempt. The first of each list is as that has it.
pub struct TradeOffs<'a> {
    first: &'a Attempt,
    pub encoders: Vec<EncoderOptions>,
    /// `None` leaves the frames as they are.
    pub rates: Vec<Option<f64>>,
    pub scales: Vec<f64>,
}

/// A place in each of those lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mixture {
    pub encoder: usize,
    pub rate: usize,
    pub scale: usize,
}

impl<'a> TradeOffs<'a> {
    pub fn of(first: &'a Attempt) -> Result<Self> {
        let mut rates = vec![None];
        let request = &first.request;

        // Moments and numbers that were listed stay.
        if request.times.is_empty() && request.numbers.is_none() {
            let fps = match request.shortest_step {
                Some(shortest) => shortest.as_secs().recip(),
                None => request.fps,
            };
            let frames = first.sequence()?.len();
            for rate in RATES.into_iter().filter(|rate| *rate < fps) {
                if at_rate(first.clone(), rate).sequence()?.len() < frames {
                    rates.push(Some(rate));
                }
            }
        }

        let (width, height) = first.setup.player()?.size();
        let smaller = std::iter::successors(Some(SIZE_STEP), |scale| Some(scale * SIZE_STEP));
        let mut scales = vec![1.0];
        scales.extend(smaller.take_while(|scale| scale * f64::from(width.max(height)) >= MIN_SIDE));

        Ok(Self {
            first,
            encoders: encoders(&first.encoder),
            rates,
            scales,
        })
    }

    pub fn mixtures(&self) -> Vec<Mixture> {
        let mut mixtures = Vec::new();
        for encoder in 0..self.encoders.len() {
            for rate in 0..self.rates.len() {
                mixtures.extend((0..self.scales.len()).map(|scale| Mixture {
                    encoder,
                    rate,
                    scale,
                }));
            }
        }
        mixtures
    }

    pub fn attempt(&self, mixture: Mixture) -> Attempt {
        let attempt = Attempt {
            setup: self.first.setup.scaled(self.scales[mixture.scale]),
            encoder: self.encoders[mixture.encoder].clone(),
            ..self.first.clone()
        };
        match self.rates[mixture.rate] {
            Some(rate) => at_rate(attempt, rate),
            None => attempt,
        }
    }

    /// Such as `colours (at most 63)`.
    pub fn given_up(&self, mixture: Mixture) -> Result<Vec<String>> {
        let last = self.attempt(mixture);
        let mut given_up = Vec::new();
        if mixture.encoder > 0 {
            given_up.push(colors_given_up(&last.encoder));
        }

        if let Some(rate) = self.rates[mixture.rate] {
            let [before, after] =
                [self.first.request.fps, rate].map(|fps| Decimal((fps * 10.0).round() / 10.0));
            given_up.push(match last.request.shortest_step {
                Some(_) => format!("frames (at most {after} a second)"),
                None => format!("frames ({after} a second rather than {before})"),
            });
        }

        let [before, after] = [
            self.first.setup.player()?.size(),
            last.setup.player()?.size(),
        ];
        if after != before {
            given_up.push(format!(
                "size ({} × {} rather than {} × {})",
                after.0, after.1, before.0, before.1
            ));
        }
        Ok(given_up)
    }
}

fn at_rate(mut attempt: Attempt, rate: f64) -> Attempt {
    match &mut attempt.request.shortest_step {
        Some(shortest) => *shortest = Time::from_secs(rate.recip()),
        None => attempt.request.fps = rate,
    }
    attempt
}

fn encoders(first: &EncoderOptions) -> Vec<EncoderOptions> {
    let own_quality = first.quality.unwrap_or(100);
    let with_colors = |colors| EncoderOptions {
        colors: Some(colors),
        ..first.clone()
    };
    let with_quality = |quality: u8| EncoderOptions {
        quality: Some(quality.min(own_quality)),
        ..first.clone()
    };

    let mut encoders = vec![first.clone()];
    match first.format {
        Format::Gif => encoders.extend(GIF_RUNGS.map(|(quality, loss)| EncoderOptions {
            loss: first.loss.max(loss),
            dither: false,
            ..with_quality(quality)
        })),
        Format::Webp => {
            if own_quality == 100 {
                encoders.extend(WEBP_COLORS.map(with_colors));
            }
            let lower = WEBP_QUALITIES
                .into_iter()
                .filter(|quality| *quality < own_quality);
            encoders.extend(lower.map(with_quality));
        }
        _ => encoders.extend(APNG_COLORS.map(with_colors)),
    }
    encoders
}

fn colors_given_up(encoder: &EncoderOptions) -> String {
    match (encoder.colors, encoder.format) {
        (Some(colors), _) => format!("colours (at most {colors})"),
        (None, Format::Gif) => {
            let colors = palette_size(encoder.quality);
            format!("colours (at most {colors}, with `lossy` {})", encoder.loss)
        }
        (None, _) => format!(
            "colours (lossy, at `quality` {})",
            encoder.quality.unwrap_or(100)
        ),
    }
}
