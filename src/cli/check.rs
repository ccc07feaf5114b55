//! `svgplay check`.

use std::path::PathBuf;

use rayon::prelude::*;

use super::arguments::CheckArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::{process, view};
use crate::check::{self, Case, Checker, Verdict};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::output::{Destination, Outputs, ProtectedFiles};

pub fn run(arguments: &CheckArguments) -> Outcome {
    let checker = Checker {
        load_options: arguments.load.options()?,
        renderer: arguments.load.renderer(),
        timeout: arguments.load.timeout,
        keeps_pictures: arguments.report.is_some(),
    };
    process::prepare(arguments.threads);

    let mut errors = 0;
    if arguments.bless {
        errors += report_errors(check::start_manifests(&arguments.paths, &checker)?);
    }

    let all_cases = check::read_all(&arguments.paths)?;
    let cases = select(&all_cases, &arguments.only)?;
    let writes_files = arguments.bless || arguments.report.is_some();
    let mut protected = if writes_files {
        documents_and_links(&all_cases, &checker)
    } else {
        ProtectedFiles::default()
    };
    if arguments.bless {
        errors += bless(&cases, &checker, &protected)?;
    }

    let results = play(&cases, &checker);
    errors += print_results(&results)?;

    if let Some(path) = &arguments.report {
        protected.add_all(all_cases.iter().flat_map(Case::files));
        let outputs = Outputs::new(protected, Deadline::default());
        outputs.save(
            &Destination::Path(path.clone()),
            check::report(&results).as_bytes(),
        )?;
    }
    if arguments.view {
        view::cases(&checker, results)?;
    }

    if errors > 0 {
        return Err(Failure::Reported);
    }
    Ok(())
}

/// The cases whose ids have one of the prefixes, or all if there are none.
fn select<'a>(cases: &'a [Case], prefixes: &[String]) -> Result<Vec<&'a Case>> {
    let is_wanted = |case: &&Case| {
        prefixes.is_empty() || prefixes.iter().any(|prefix| case.id.starts_with(prefix))
    };
    let selected: Vec<&Case> = cases.iter().filter(is_wanted).collect();

    if selected.is_empty() {
        return Err(Error::argument(
            "no case has an id that starts with what --only gives",
        ));
    }
    Ok(selected)
}

fn documents_and_links(cases: &[Case], checker: &Checker) -> ProtectedFiles {
    let links_of = |case: &Case| match checker.load(case) {
        Ok(setup) => setup.document.linked_files().to_vec(),
        Err(_) => Vec::new(),
    };
    let links: Vec<PathBuf> = cases.par_iter().flat_map_iter(links_of).collect();

    let mut protected = ProtectedFiles::default();
    protected.add_all(cases.iter().map(|case| &case.file));
    protected.add_all(links);
    protected.add_all(checker.load_options.font_files());
    protected
}

/// Returns how many cases could not be recorded.
fn bless(cases: &[&Case], checker: &Checker, protected: &ProtectedFiles) -> Result<usize> {
    let outcomes: Vec<Result<usize>> = cases
        .par_iter()
        .map(|case| check::bless(case, checker, protected))
        .collect();

    let recorded: usize = outcomes.iter().flatten().sum();
    console::print(format!("recorded {recorded} references\n"))?;
    Ok(report_errors(
        outcomes.into_iter().filter_map(Result::err).collect(),
    ))
}

fn play<'a>(cases: &[&'a Case], checker: &Checker) -> Vec<(&'a Case, Verdict)> {
    let progress = Progress::new(cases.len(), "checking");
    let play_one = |&case: &&'a Case| {
        let verdict = checker.run(case);
        progress.step();
        (case, verdict)
    };
    cases.par_iter().with_max_len(1).map(play_one).collect()
}

/// Returns how many cases failed.
fn print_results(results: &[(&Case, Verdict)]) -> Result<usize> {
    let mut text = String::new();
    let mut failed = 0;
    for (case, verdict) in results {
        if let Some(failure) = &verdict.failure {
            text += &format!("{}: {failure}\n", case.id);
            failed += 1;
        }
    }

    text += &format!("{} passed, {failed} failed\n", results.len() - failed);
    console::print(text)?;
    Ok(failed)
}

/// Returns how many there are.
fn report_errors(errors: Vec<Error>) -> usize {
    for error in &errors {
        console::error(error);
    }
    errors.len()
}
