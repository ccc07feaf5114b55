//! A player. Python gives each to one call at a time, and drops one whose call was interrupted.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use svgplay::{Player, Time};

use crate::options::{TimeArgument, deadline};
use crate::waiting::wait_for;

#[pyclass(frozen, name = "Player")]
pub struct NativePlayer(Arc<Mutex<Player>>);

/// The fields of `svgplay.Element`.
#[derive(IntoPyObject)]
struct ElementFields {
    name: String,
    transform: String,
    ctm: Option<Vec<f64>>,
    bbox: Option<[f64; 4]>,
    frame_bbox: Option<[f64; 4]>,
    attributes: BTreeMap<String, (String, String)>,
}

impl NativePlayer {
    pub fn new(player: Player) -> Self {
        Self(Arc::new(Mutex::new(player)))
    }

    fn at<T: Send + 'static>(
        &self,
        py: Python,
        time: TimeArgument,
        timeout: Option<f64>,
        work: fn(&mut Player, Time) -> Result<T, svgplay::Error>,
    ) -> PyResult<T> {
        let moment = time.moment()?;
        let player = self.0.clone();

        wait_for(py, move || {
            let mut player = player.lock().unwrap_or_else(PoisonError::into_inner);
            player.set_deadline(deadline(timeout));
            let time = match moment {
                svgplay::Moment::At(time) => time,
                share => player.clip()?.time(share),
            };
            work(&mut player, time)
        })
    }
}

#[pymethods]
impl NativePlayer {
    /// The time in seconds, the size, and straight RGBA.
    fn render(
        &self,
        py: Python,
        time: TimeArgument,
        timeout: Option<f64>,
    ) -> PyResult<(f64, (u32, u32), Vec<u8>)> {
        self.at(py, time, timeout, |player, time| {
            Ok((
                time.as_secs(),
                player.size(),
                player.render(time)?.to_rgba(),
            ))
        })
    }

    fn crop(&self) -> Option<[f64; 4]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).crop()
    }

    fn png(&self, py: Python, time: TimeArgument, timeout: Option<f64>) -> PyResult<Vec<u8>> {
        self.at(py, time, timeout, |player, time| {
            Ok(player.png(time)?.to_vec())
        })
    }

    fn sample(
        &self,
        py: Python,
        time: TimeArgument,
        timeout: Option<f64>,
    ) -> PyResult<Vec<ElementFields>> {
        let mut elements = Vec::new();
        for state in self.at(py, time, timeout, Player::sample)? {
            let attributes = state.attributes.into_iter();
            elements.push(ElementFields {
                name: state.name,
                transform: state.transform,
                ctm: state.ctm,
                bbox: state.bbox,
                frame_bbox: state.frame_bbox,
                attributes: attributes
                    .map(|(name, value)| (name, (value.base, value.animated)))
                    .collect(),
            });
        }
        Ok(elements)
    }
}
