//! All the cases of some manifests and folders: finding, blessing and running them.

use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

use super::bless::{Blessing, bless};
use super::case::TestCase;
use super::diff::DiffOptions;
use super::discover::discover;
use super::manifest::Manifest;
use super::options::CheckOptions;
use super::pairs::pair_cases;
use super::reftests::find_reftests;
use super::report::{CaseResult, html_page, json_summary, junit_xml};
use super::sets::choose_sets;
use super::setup::CaseSetup;
use crate::base::error::{Error, Result};
use crate::base::files::{Destination, Outputs, ProtectedFiles};

/// The cases of some manifests and folders, as `svgplay check` takes them.
///
/// ```no_run
/// use svgplay::check::{CheckOptions, Suite};
///
/// let suite = Suite::open(["icons"], &CheckOptions::default())?;
/// for result in suite.run(|_| {}) {
///     assert!(result.verdict.passes(), "{}: {}", result.id(), result.verdict.summary());
/// }
/// # Ok::<(), svgplay::Error>(())
/// ```
pub struct Suite {
    manifests: Vec<Manifest>,
    /// The cases that are in no manifest.
    unlisted: Vec<TestCase>,
    options: CheckOptions,
}

/// A way to write the results of a [`Suite`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// One object with the totals, and with each case's reasons.
    Json,
    /// JUnit's XML, for a CI service.
    Junit,
    /// One page that needs no other file, and plays each failure beside what was expected.
    Html,
}

impl Suite {
    /// Finds the cases. A path is a manifest, a document or a folder. A document, or a folder with no
    /// manifest of its own, is checked against the nearest manifest above it.
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &CheckOptions,
    ) -> Result<Self> {
        Self::find(paths, options, false)
    }

    /// Finds the tests of public suites, laid out as they are published: web-platform-tests, Mozilla's
    /// reftests and the W3C's SVG suite. A path is a folder, a `reftest.list` or one test.
    pub fn open_reftests(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &CheckOptions,
    ) -> Result<Self> {
        let mut cases = Vec::new();
        for path in paths {
            let found = find_reftests(path.as_ref(), options)?;
            if found.is_empty() && options.prefixes.is_empty() && !options.may_be_empty {
                let message = "there is no reftest.list here, no page with <link rel=\"match\">, and no folder \"svg\" beside a \"png\"";
                return Err(Error::argument(message).in_file(path.as_ref().display()));
            }
            cases.extend(found.into_iter().map(TestCase::from));
        }
        Self::of(Vec::new(), cases, options)
    }

    /// Makes a case of each document below two folders, which compares it with the one of the same
    /// path in the other as [`diff`](crate::diff) does. Two files are one case.
    pub fn open_pairs(
        a: impl AsRef<Path>,
        b: impl AsRef<Path>,
        diff: &DiffOptions,
        options: &CheckOptions,
    ) -> Result<Self> {
        let cases = pair_cases(a.as_ref(), b.as_ref(), diff)?;
        Self::of(
            Vec::new(),
            cases.into_iter().map(TestCase::Pair).collect(),
            options,
        )
    }

    /// Records what the cases draw now, and adds and removes snapshots as documents have come and
    /// gone. After an error, every file is as it was.
    pub fn bless(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &CheckOptions,
    ) -> Result<Blessing> {
        let suite = Self::find(paths, options, true)?;
        bless(&suite.manifests, options, &suite.documents_and_links())
    }

    /// How many cases [`Self::run`] plays.
    pub fn case_count(&self) -> usize {
        self.wanted_cases().len()
    }

    /// Plays every case, on rayon's threads. `on_result` is told of each as it is done, and the
    /// results come in the order of the manifests.
    pub fn run(&self, on_result: impl Fn(&CaseResult) + Sync) -> Vec<CaseResult<'_>> {
        let play = |case| {
            let start = Instant::now();
            let result = CaseResult {
                case,
                verdict: TestCase::run(case, &self.options),
                elapsed: start.elapsed(),
            };
            on_result(&result);
            result
        };
        let cases = self.wanted_cases().into_par_iter();
        cases.with_max_len(1).map(play).collect()
    }

    /// How a result's case is played and what it is compared with, for showing it.
    pub fn setup(&self, result: &CaseResult) -> CaseSetup {
        CaseSetup::of(result.case, &self.options)
    }

    /// The text of a report.
    pub fn report(&self, results: &[CaseResult], format: ReportFormat) -> String {
        match format {
            ReportFormat::Json => json_summary(results),
            ReportFormat::Junit => junit_xml(results),
            ReportFormat::Html => html_page(results, &self.options),
        }
    }

    /// Writes a report to a file, unless that is one which the cases read.
    pub fn save_report(
        &self,
        results: &[CaseResult],
        format: ReportFormat,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        let mut protected = self.documents_and_links();
        protected.add_all(self.manifests.iter().map(|manifest| &manifest.path));
        protected.add_all(
            self.all_cases()
                .into_iter()
                .flat_map(TestCase::expected_files),
        );

        let destination = Destination::Path(path.as_ref().to_owned());
        let report = self.report(results, format);
        Outputs::new(protected, None.into()).save(&destination, report.as_bytes())
    }

    fn find(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &CheckOptions,
        is_for_blessing: bool,
    ) -> Result<Self> {
        let mut manifests: Vec<Manifest> = Vec::new();
        for path in paths {
            let path = path.as_ref();
            let found = discover(path, is_for_blessing)?;
            if !options.may_be_empty
                && found
                    .iter()
                    .flat_map(Manifest::wanted_cases)
                    .next()
                    .is_none()
            {
                let message =
                    "there are no cases here, and no SVGs for `bless` to start a manifest from";
                return Err(Error::argument(message).in_file(path.display()));
            }

            for manifest in found {
                match manifests
                    .iter_mut()
                    .find(|known| known.is_same_file(&manifest))
                {
                    Some(known) => known.merge(manifest),
                    None => manifests.push(manifest),
                }
            }
        }

        for manifest in &mut manifests {
            choose_sets(manifest, options, is_for_blessing);
        }
        Self::of(manifests, Vec::new(), options)
    }

    fn of(
        manifests: Vec<Manifest>,
        unlisted: Vec<TestCase>,
        options: &CheckOptions,
    ) -> Result<Self> {
        let suite = Self {
            manifests,
            unlisted,
            options: options.clone(),
        };
        if !options.may_be_empty && suite.case_count() == 0 {
            return Err(Error::argument(
                "no case has an id that starts with what `only` gives",
            ));
        }
        Ok(suite)
    }

    fn all_cases(&self) -> Vec<&TestCase> {
        let listed = self.manifests.iter().flat_map(Manifest::cases);
        listed.chain(&self.unlisted).collect()
    }

    fn wanted_cases(&self) -> Vec<&TestCase> {
        let listed = self.manifests.iter().flat_map(Manifest::wanted_cases);
        listed
            .chain(&self.unlisted)
            .filter(|case| self.options.wants(case.id()))
            .collect()
    }

    fn documents_and_links(&self) -> ProtectedFiles {
        let cases = self.all_cases().into_par_iter();
        let inputs: Vec<PathBuf> = cases
            .flat_map_iter(|case| case.input_files(&self.options))
            .collect();

        let mut protected = ProtectedFiles::default();
        protected.add_all(inputs);
        protected.add_all(self.options.load_options.files());
        protected
    }
}

impl std::fmt::Debug for Suite {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Suite")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
