//! Snapshots and comparisons for Rust's tests.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use super::bless::bless;
use super::diff::{DiffOptions, diff};
use super::manifest::{Manifest, SNAPSHOT_MANIFEST};
use super::options::CheckOptions;
use super::sets::choose_sets;
use crate::base::error::{Error, Result};
use crate::base::files::ProtectedFiles;
use crate::{Document, LoadOptions};

const BLESS_VARIABLE: &str = "SVGPLAY_BLESS";

/// Panics unless a document matches its snapshot, and says what changed and when.
///
/// With `SVGPLAY_BLESS=1` in the environment, it records the snapshot instead. That is kept in the
/// nearest `snapshots.jsonl` above the file, or else in a new one beside it, as `svgplay check`
/// keeps it.
///
/// ```no_run
/// svgplay::assert_snapshot("icons/spinner.svg");
/// ```
#[track_caller]
pub fn assert_snapshot(file: impl AsRef<Path>) {
    SnapshotOptions::default().assert(file);
}

/// Panics unless two documents look the same over time, as [`diff`] finds by default.
#[track_caller]
pub fn assert_same(a: &Document, b: &Document) {
    match diff(a, b, &DiffOptions::default()) {
        Ok(None) => {}
        Ok(Some(difference)) => panic!("the documents do not look the same: {difference}"),
        Err(error) => panic!("{error}"),
    }
}

/// [`assert_snapshot`], with options.
#[derive(Clone, Debug, Default)]
pub struct SnapshotOptions {
    checker: CheckOptions,
    blesses: Option<bool>,
}

impl SnapshotOptions {
    /// How the document is loaded. Without the machine's fonts, text is the same everywhere.
    pub fn load(mut self, options: LoadOptions) -> Self {
        self.checker = self.checker.load(options);
        self
    }

    /// By how many levels of 255 a channel may differ. The default is none.
    pub fn tolerance(mut self, levels: u8) -> Self {
        self.checker.tolerance = levels;
        self
    }

    /// How long the document may take. By default there is no limit.
    pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.checker.timeout = timeout.into();
        self
    }

    /// Whether the snapshot is recorded, whatever `SVGPLAY_BLESS` says.
    pub fn bless(self, blesses: bool) -> Self {
        Self {
            blesses: Some(blesses),
            ..self
        }
    }

    /// Panics with what [`Self::check`] finds.
    #[track_caller]
    pub fn assert(&self, file: impl AsRef<Path>) {
        let file = file.as_ref();
        match self.check(file) {
            Ok(reasons) if reasons.is_empty() => {}
            Ok(reasons) => panic!(
                "{}: {}\nIf that is as it should be, run again with {BLESS_VARIABLE}=1.",
                file.display(),
                reasons.join("; ")
            ),
            Err(error) => panic!("{error}"),
        }
    }

    /// Why a document does not match its snapshot. The list is empty if it does.
    pub fn check(&self, file: impl AsRef<Path>) -> Result<Vec<String>> {
        let file = file.as_ref();
        let path =
            std::path::absolute(file).map_err(|cause| Error::io(file, "find the file", &cause))?;
        if self.blesses.unwrap_or_else(is_blessing_asked_for) {
            let _turn = wait_for_turn()?;
            let manifest = self.manifest_for(&path, true)?;

            let mut protected = ProtectedFiles::default();
            for case in manifest.wanted_cases() {
                protected.add_all(case.input_files(&self.checker));
            }
            let blessing = bless(&[manifest], &self.checker, &protected)?;
            if let Some(error) = blessing.errors.into_iter().next() {
                return Err(error);
            }
        }

        let manifest = self.manifest_for(&path, false)?;
        let cases = manifest.wanted_cases();
        Ok(cases
            .flat_map(|case| case.run(&self.checker).reasons)
            .collect())
    }

    /// The manifest that lists a document, or ought to, with only that document's cases wanted.
    fn manifest_for(&self, document: &Path, is_for_blessing: bool) -> Result<Manifest> {
        let candidates = || {
            document
                .ancestors()
                .skip(1)
                .map(|folder| folder.join(SNAPSHOT_MANIFEST))
        };
        let mut manifest = match candidates().find(|path| path.is_file()) {
            Some(path) => Manifest::read(&path, "")?,
            None => Manifest::empty(&candidates().next().unwrap_or_default(), ""),
        };

        for entry in &mut manifest.entries {
            entry.is_wanted = entry.case.document_path() == document;
        }
        if manifest.wanted_cases().next().is_none() {
            manifest.expect(document);
        }

        choose_sets(&mut manifest, &self.checker, is_for_blessing);
        Ok(manifest)
    }
}

fn is_blessing_asked_for() -> bool {
    std::env::var_os(BLESS_VARIABLE).is_some_and(|value| !value.is_empty() && value != "0")
}

/// Tests run on several threads and in several processes, and many share one manifest. The turn
/// lasts until the file is dropped.
fn wait_for_turn() -> Result<File> {
    let path = std::env::temp_dir().join("svgplay-bless.lock");

    // If another user made it, it can still be locked.
    let file = File::create_new(&path).or_else(|_| File::open(&path));
    file.and_then(|file| file.lock().map(|()| file))
        .map_err(|cause| Error::io(&path, "lock the file", &cause))
}
