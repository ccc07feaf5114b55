//! A page that must look like another, or must not.

use std::path::PathBuf;

use super::checkout::Checkout;
use super::page::{TestPage, need_of_browser};
use crate::Time;
use crate::base::error::{Result, printable};
use crate::check::compared_frame::ComparedFrame;
use crate::check::image::{ComparedImage, Tolerance};
use crate::check::options::CheckOptions;
use crate::check::verdict::{ComparedMoment, Verdict};
use crate::player::frame_source::PlayerSetup;

/// The test passes if it looks like any reference that it is to match, and like none of the others.
#[derive(Clone, Debug)]
pub struct Reftest {
    pub id: String,
    pub checkout: Checkout,
    pub page: TestPage,
    /// The window's width and height.
    pub size: (u32, u32),
    /// Never empty.
    pub references: Vec<ReferencePage>,
}

#[derive(Clone, Debug)]
pub struct ReferencePage {
    pub page: TestPage,
    pub must_match: bool,
    pub fuzz: Fuzz,
}

/// How far two pictures that match may be apart. A suite's lower bounds tell of one browser's faults,
/// so they are not kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fuzz {
    /// The greatest difference in a channel.
    pub levels: u8,
    pub pixels: usize,
}

/// A test that is known beforehand not to be playable.
#[derive(Clone, Debug)]
pub struct SkippedTest {
    pub id: String,
    pub file: PathBuf,
    pub reason: String,
}

impl Fuzz {
    /// From two numbers, or two ranges such as `0-15`.
    pub fn parse(levels: &str, pixels: &str) -> Option<Self> {
        let upper = |range: &str| range.rsplit('-').next()?.trim().parse::<usize>().ok();
        Some(Self {
            levels: upper(levels)?.try_into().unwrap_or(u8::MAX),
            pixels: upper(pixels)?,
        })
    }

    fn between(a: &ComparedImage, b: &ComparedImage) -> Self {
        let mut found = Self::default();
        for (a, b) in a.pixels().iter().zip(b.pixels()).filter(|(a, b)| a != b) {
            let levels = (0..4).map(|channel| a[channel].abs_diff(b[channel]));
            found.levels = levels.fold(found.levels, u8::max);
            found.pixels += 1;
        }
        found
    }

    fn allows(self, found: Self) -> bool {
        found.levels <= self.levels && found.pixels <= self.pixels
    }
}

impl Reftest {
    /// Each page's picture is the one that it has as it loads.
    pub fn play(&self, checker: &CheckOptions, verdict: &mut Verdict) -> Result<()> {
        let setups = self.setups(checker)?;
        for (index, setup) in setups.iter().enumerate() {
            if let Some(reason) = need_of_browser(&setup.document.loaded.timeline.document.dom) {
                let whose = if index > 0 { "its reference " } else { "" };
                verdict.skipped = Some(printable(&format!("{whose}{reason}")));
                return Ok(());
            }
        }

        let actual = picture(&setups[0])?;
        let mut unmatched = Vec::new();
        let mut has_match = false;
        let mut distance = 0;
        for (reference, setup) in self.references.iter().zip(&setups[1..]) {
            let found = Fuzz::between(&actual, &picture(setup)?);
            let name = reference.page.name();
            distance = distance.max(found.pixels as u64);

            match (reference.must_match, reference.fuzz.allows(found)) {
                (true, true) => has_match = true,
                (true, false) => unmatched.push(mismatch(&name, found, reference.fuzz)),
                (false, true) => verdict
                    .reasons
                    .push(format!("looks like {name}, and must not")),
                (false, false) => {}
            }
        }
        if !has_match {
            verdict.reasons.extend(unmatched);
        }

        // What is left out of a picture is the likeliest cause.
        if !verdict.passes() {
            let mut warnings = setups.iter().flat_map(|setup| setup.document.warnings());
            let first = warnings.find(|warning| !warning.portability);
            verdict
                .reasons
                .extend(first.map(|warning| format!("warning: {}", warning.message)));
        }
        verdict.moments.push(ComparedMoment {
            time: Time::ZERO,
            distance,
            differs: !verdict.passes(),
        });
        Ok(())
    }

    /// The test beside its first reference.
    pub fn compared_frames(&self, checker: &CheckOptions) -> Result<Vec<ComparedFrame>> {
        let setups = self.setups(checker)?;
        let [actual, expected] = [picture(&setups[0])?, picture(&setups[1])?];

        Ok(vec![ComparedFrame {
            allowed: self.references[0].fuzz.pixels,
            ..ComparedFrame::new(Time::ZERO, &expected, &actual, Tolerance::EXACT)
        }])
    }

    /// Those of the test and then of each reference. The case's time starts now.
    pub fn setups(&self, checker: &CheckOptions) -> Result<Vec<PlayerSetup>> {
        let deadline = checker.deadline();
        let references = self.references.iter().map(|reference| &reference.page);

        let pages = [&self.page].into_iter().chain(references);
        pages
            .map(|page| page.setup(self.size, &self.checkout, checker, deadline))
            .collect()
    }
}

fn picture(setup: &PlayerSetup) -> Result<ComparedImage> {
    Ok(ComparedImage::of(&setup.player()?.render(Time::ZERO)?))
}

fn mismatch(name: &str, found: Fuzz, allowed: Fuzz) -> String {
    let mut reason = format!(
        "{} pixels differ from {name}, by up to {} levels",
        found.pixels, found.levels
    );
    if allowed != Fuzz::default() {
        reason += &format!(", where {} may by {}", allowed.pixels, allowed.levels);
    }
    reason
}
