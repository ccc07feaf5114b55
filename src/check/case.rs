//! A case of either format.

use std::path::{Path, PathBuf};

use super::compared_frame::{ComparedFrame, times_to_show};
use super::options::CheckOptions;
use super::references::ReferenceCase;
use super::snapshot::SnapshotCase;
use super::verdict::Verdict;
use crate::base::error::Result;
use crate::base::files::without_fragment;

#[derive(Clone, Debug)]
pub enum TestCase {
    References(ReferenceCase),
    Snapshot(SnapshotCase),
}

impl TestCase {
    pub fn id(&self) -> &str {
        match self {
            Self::References(case) => &case.id,
            Self::Snapshot(case) => &case.id,
        }
    }

    /// The part of the id before its first slash.
    pub fn suite(&self) -> &str {
        self.id()
            .split_once('/')
            .map_or("cases", |(suite, _)| suite)
    }

    /// The folder of the case's manifest.
    pub fn folder(&self) -> &Path {
        match self {
            Self::References(case) => &case.folder,
            Self::Snapshot(case) => &case.folder,
        }
    }

    pub fn document_path(&self) -> PathBuf {
        match self {
            Self::References(case) => case.file.clone(),
            Self::Snapshot(case) => case.path(),
        }
    }

    /// What the document is compared with.
    pub fn expected_files(&self) -> Vec<PathBuf> {
        match self {
            Self::References(case) => case
                .frames
                .iter()
                .map(|frame| frame.reference.clone())
                .collect(),
            Self::Snapshot(case) => {
                let stored = case.row.iter().flat_map(|row| row.stored_files());
                stored
                    .map(|stored| case.folder.join(&stored.file))
                    .collect()
            }
        }
    }

    /// The document, and all that it links to.
    pub fn input_files(&self, checker: &CheckOptions) -> Vec<PathBuf> {
        let document = match self {
            Self::References(case) => case.load(checker).map(|setup| setup.document),
            Self::Snapshot(case) => case.open(checker).map(|current| current.document),
        };

        let mut files = vec![without_fragment(&self.document_path()).to_owned()];
        if let Ok(document) = document {
            files.extend_from_slice(document.linked_files());
        }
        files
    }

    pub fn run(&self, checker: &CheckOptions) -> Verdict {
        let mut verdict = Verdict::default();
        let played = match self {
            Self::References(case) => case.play(checker, &mut verdict),
            Self::Snapshot(case) => case.play(checker, &mut verdict),
        };

        verdict
            .reasons
            .extend(played.err().map(|error| error.to_string()));
        verdict
    }

    /// About so many frames that show a verdict, in order of time.
    pub fn compared_frames(
        &self,
        checker: &CheckOptions,
        verdict: &Verdict,
        count: usize,
    ) -> Result<Vec<ComparedFrame>> {
        let times = times_to_show(verdict, count);
        match self {
            Self::References(case) => case.compared_frames(checker, &times),
            Self::Snapshot(case) => case.compared_frames(checker, &times, verdict.has_drifted),
        }
    }
}
