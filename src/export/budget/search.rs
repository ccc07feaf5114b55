//! Tries mixtures of trade-offs, and keeps the best that fits.

use super::error::ErrorMeter;
use super::trade_offs::{Mixture, TradeOffs};
use crate::base::error::{Error, ErrorKind, Result};
use crate::export::attempt::Attempt;
use crate::export::job::Written;

/// Colours and frames are measured at the size where the file is about this many times the budget.
/// That is near the size that will win, and is far quicker than a much larger one.
const MEASURED_EXCESS: f64 = 3.0;

/// Size is measured at so many places in its list below that, which are about 0.7 and 0.5 times it.
const MEASURED_SCALE_STEPS: [usize; 2] = [7, 14];

/// So many mixtures are tried on their promise. If none has fitted by then, each further one must
/// promise to be this much smaller than the one before had to.
const MAX_GUESSES: i32 = 8;
const CAUTION: f64 = 0.8;

/// A mixture is tried only if it promises less than this share of the least error so far.
const WORTHWHILE: f64 = 0.97;

/// An error that nobody sees. Nothing is looked for beyond a file that fits with no more.
const NEGLIGIBLE_ERROR: f64 = 0.25;

pub struct Fitted {
    pub attempt: Attempt,
    pub file: Vec<u8>,
    pub written: Written,
    pub given_up: Vec<String>,
}

/// `encode` gives the file of an attempt.
pub fn fit(
    most: u64,
    first: &Attempt,
    mut encode: impl FnMut(&Attempt) -> Result<(Vec<u8>, Written)>,
) -> Result<Fitted> {
    let (file, written) = encode(first)?;
    if file.len() as u64 <= most {
        return Ok(Fitted {
            attempt: first.clone(),
            file,
            written,
            given_up: Vec::new(),
        });
    }

    let mut search = BudgetSearch {
        most: most as f64,
        trade_offs: TradeOffs::of(first)?,
        meter: ErrorMeter::new(first)?,
        encode: &mut encode,
        trials: Vec::new(),
        best: None,
    };
    search.record(Mixture::default(), file, written)?;
    search.run()?;

    let Some((trial, file, written)) = search.best else {
        let sizes = search.trials.iter().map(|trial| trial.cost.bytes as u64);
        let least = sizes.min().unwrap_or_default();
        let message =
            format!("this does not fit in {most} bytes; the least that it takes is {least}");
        return Err(Error::new(ErrorKind::Limit, message));
    };
    Ok(Fitted {
        attempt: search.trade_offs.attempt(trial.mixture),
        given_up: search.trade_offs.given_up(trial.mixture)?,
        file,
        written,
    })
}

type EncodeAttempt<'a> = dyn FnMut(&Attempt) -> Result<(Vec<u8>, Written)> + 'a;

struct BudgetSearch<'a> {
    most: f64,
    trade_offs: TradeOffs<'a>,
    meter: ErrorMeter,
    encode: &'a mut EncodeAttempt<'a>,
    trials: Vec<Trial>,
    best: Option<(Trial, Vec<u8>, Written)>,
}

#[derive(Clone, Copy)]
struct Trial {
    mixture: Mixture,
    cost: Cost,
}

#[derive(Clone, Copy)]
struct Cost {
    bytes: f64,
    error: f64,
}

/// What each trade-off was measured to cost alone. Together, their factors on the bytes are taken
/// to multiply, and their errors to add up.
struct CostModel {
    encoders: Vec<Cost>,
    rates: Vec<Cost>,
    scales: Vec<Cost>,
}

impl BudgetSearch<'_> {
    fn run(&mut self) -> Result<()> {
        let Some(model) = self.measure_trade_offs()? else {
            return Ok(());
        };

        for guesses in 0.. {
            if guesses >= MAX_GUESSES && self.best.is_some() {
                break;
            }
            let room = self.most * CAUTION.powi((guesses - MAX_GUESSES).max(0));
            let Some(mixture) = self.most_promising(&model, room) else {
                break;
            };
            self.cost(mixture)?;
        }
        Ok(())
    }

    /// `None` if one of them alone is good enough.
    fn measure_trade_offs(&mut self) -> Result<Option<CostModel>> {
        let scales = self.trade_offs.scales.clone();
        let wanted_scale = (MEASURED_EXCESS * self.most / self.trials[0].cost.bytes).sqrt();
        let base = Mixture {
            scale: scales
                .partition_point(|scale| *scale >= wanted_scale)
                .saturating_sub(1),
            ..Mixture::default()
        };

        let mut encoders = Vec::new();
        for encoder in 0..self.trade_offs.encoders.len() {
            encoders.push(self.cost(Mixture { encoder, ..base })?);
            if self.least_error() <= NEGLIGIBLE_ERROR {
                return Ok(None);
            }
        }

        let mut rates = Vec::new();
        for rate in 0..self.trade_offs.rates.len() {
            rates.push(self.cost(Mixture { rate, ..base })?);
        }

        let smaller = MEASURED_SCALE_STEPS.map(|steps| (base.scale + steps).min(scales.len() - 1));
        let mut measured = Vec::new();
        for scale in [0, base.scale].into_iter().chain(smaller) {
            measured.push((scale, self.cost(Mixture { scale, ..base })?));
        }
        measured.dedup_by_key(|(scale, _)| *scale);

        Ok(Some(CostModel {
            encoders,
            rates,
            scales: (0..scales.len())
                .map(|scale| interpolate(&measured, scale))
                .collect(),
        }))
    }

    /// The untried mixture with the least error among those that should fit in some bytes. If none
    /// should, and none has, it is the very smallest.
    fn most_promising(&self, model: &CostModel, room: f64) -> Option<Mixture> {
        let mixtures = self.trade_offs.mixtures().into_iter();
        let expected: Vec<Trial> = mixtures
            .map(|mixture| Trial {
                mixture,
                cost: self.expected_cost(model, mixture),
            })
            .collect();
        let is_untried = |trial: &&Trial| self.known_cost(trial.mixture).is_none();

        let promising = expected.iter().filter(is_untried).filter(|trial| {
            trial.cost.bytes <= room && trial.cost.error < WORTHWHILE * self.least_error()
        });
        let smallest = || {
            let smallest = expected
                .iter()
                .min_by(|a, b| a.cost.bytes.total_cmp(&b.cost.bytes));
            smallest.filter(is_untried).filter(|_| self.best.is_none())
        };

        let best = promising.min_by(|a, b| a.cost.error.total_cmp(&b.cost.error));
        best.or_else(smallest).map(|trial| trial.mixture)
    }

    /// The model is trusted only for the way from the nearest mixture that has been tried.
    fn expected_cost(&self, model: &CostModel, mixture: Mixture) -> Cost {
        /// Another encoder is as far off as so many steps of size, and another rate as so many.
        const ENCODER_DISTANCE: usize = 12;
        const RATE_DISTANCE: usize = 2;

        let distance = |trial: &&Trial| {
            let other = trial.mixture;
            ENCODER_DISTANCE * usize::from(other.encoder != mixture.encoder)
                + RATE_DISTANCE * other.rate.abs_diff(mixture.rate)
                + other.scale.abs_diff(mixture.scale)
        };
        let nearest = self
            .trials
            .iter()
            .min_by_key(distance)
            .unwrap_or(&self.trials[0]);

        let [there, here] = [nearest.mixture, mixture].map(|mixture| model.cost(mixture));
        Cost {
            bytes: nearest.cost.bytes * here.bytes / there.bytes,
            error: nearest.cost.error + here.error - there.error,
        }
    }

    fn cost(&mut self, mixture: Mixture) -> Result<Cost> {
        if let Some(cost) = self.known_cost(mixture) {
            return Ok(cost);
        }
        let (file, written) = (self.encode)(&self.trade_offs.attempt(mixture))?;
        self.record(mixture, file, written)
    }

    fn known_cost(&self, mixture: Mixture) -> Option<Cost> {
        let trial = self.trials.iter().find(|trial| trial.mixture == mixture)?;
        Some(trial.cost)
    }

    fn record(&mut self, mixture: Mixture, file: Vec<u8>, written: Written) -> Result<Cost> {
        let cost = Cost {
            bytes: file.len() as f64,
            error: self
                .meter
                .measure(&self.trade_offs.attempt(mixture), &file)?,
        };
        let trial = Trial { mixture, cost };
        self.trials.push(trial);

        if cost.bytes <= self.most && cost.error < self.least_error() {
            self.best = Some((trial, file, written));
        }
        Ok(cost)
    }

    /// Among the trials that fit.
    fn least_error(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(f64::INFINITY, |(trial, ..)| trial.cost.error)
    }
}

impl CostModel {
    /// A mixture's estimated cost, which is only good for comparing with that of another mixture.
    fn cost(&self, mixture: Mixture) -> Cost {
        let parts = [
            self.encoders[mixture.encoder],
            self.rates[mixture.rate],
            self.scales[mixture.scale],
        ];
        Cost {
            bytes: parts.iter().map(|part| part.bytes).product(),
            error: parts.iter().map(|part| part.error).sum(),
        }
    }
}

/// The cost at a place in the list of sizes, from those at some others, which are in order. The
/// bytes go with a power of the size, and the error never falls as the size does.
fn interpolate(measured: &[(usize, Cost)], scale: usize) -> Cost {
    let mut pairs = measured.array_windows();
    let last_pair = pairs.clone().next_back();
    let Some(&[(from, at_from), (to, at_to)]) =
        pairs.find(|[_, (to, _)]| *to >= scale).or(last_pair)
    else {
        return measured[0].1;
    };

    let share = (scale - from) as f64 / (to - from) as f64;
    Cost {
        bytes: at_from.bytes * (at_to.bytes / at_from.bytes).powf(share),
        error: at_from.error + (at_to.error - at_from.error).max(0.0) * share,
    }
}
