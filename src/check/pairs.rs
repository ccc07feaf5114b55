//! The cases of a comparison of two folders: each file with the one of the same path.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::compared_frame::ComparedFrame;
use super::diff::{DiffOptions, DocumentPair};
use super::image::ComparedImage;
use super::options::CheckOptions;
use super::verdict::Verdict;
use crate::base::error::{Error, Result, printable};
use crate::base::files::{search, with_slashes, without_fragment};
use crate::{Document, Time};

#[derive(Clone, Debug)]
pub struct PairCase {
    pub id: String,
    pub files: [PathBuf; 2],
    options: DiffOptions,
}

/// Two folders give a case for each document that is below either. Two files are one case.
pub fn pair_cases(a: &Path, b: &Path, options: &DiffOptions) -> Result<Vec<PairCase>> {
    let case = |id: String, files| PairCase {
        id: printable(&id),
        files,
        options: options.clone(),
    };

    if !a.is_dir() && !b.is_dir() {
        return Ok(vec![case(b.display().to_string(), [a.into(), b.into()])]);
    }
    if let Some(other) = [a, b].into_iter().find(|path| !path.is_dir()) {
        let message = "this is not a folder, and a folder can be compared only with another";
        return Err(Error::argument(message).in_file(other.display()));
    }

    let mut names = BTreeSet::new();
    for (folder, other) in [(a, b), (b, a)] {
        // One of the two may be inside the other, as `icons` and `icons/min` are.
        for document in search(folder, |inner| inner != other)? {
            names.insert(
                document
                    .strip_prefix(folder)
                    .unwrap_or(&document)
                    .to_owned(),
            );
        }
    }
    if names.is_empty() {
        return Err(Error::argument(
            "there is no .svg or .svgz file in either folder",
        ));
    }

    let of_name = |name: &PathBuf| {
        case(
            with_slashes(name, Path::new("")),
            [a.join(name), b.join(name)],
        )
    };
    Ok(names.iter().map(of_name).collect())
}

impl PairCase {
    /// Loads both. The case's time starts now.
    pub fn open(&self, checker: &CheckOptions) -> Result<DocumentPair> {
        let deadline = checker.deadline();
        let load_options = checker.load_options.clone().deadline(deadline);
        let [a, b] = &self.files;

        DocumentPair::new(
            &Document::open(a, &load_options)?,
            &Document::open(b, &load_options)?,
            &self.options.clone().deadline(deadline),
        )
    }

    pub fn play(&self, checker: &CheckOptions, verdict: &mut Verdict) -> Result<()> {
        let exists = |file: &&PathBuf| without_fragment(file).exists();

        match self.files.iter().filter(exists).collect::<Vec<_>>()[..] {
            [only] => verdict
                .reasons
                .push(printable(&format!("there is only {}", only.display()))),
            _ => *verdict = self.open(checker)?.compare()?,
        }
        Ok(())
    }

    pub fn compared_frames(
        &self,
        checker: &CheckOptions,
        times: &[Time],
    ) -> Result<Vec<ComparedFrame>> {
        let pair = self.open(checker)?;
        let [mut a, mut b] = [pair.setups[0].player()?, pair.setups[1].player()?];

        let mut compared = Vec::new();
        for &time in times {
            let [a, b] = [a.render(time)?, b.render(time)?].map(|frame| ComparedImage::of(&frame));
            compared.push(ComparedFrame::new(time, &a, &b, pair.tolerance));
        }
        Ok(compared)
    }
}
