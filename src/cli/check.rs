//! `svgplay check`.

use rayon::prelude::*;

use super::arguments::Check;
use super::{Failure, Outcome, Progress, prepare, print, say, view};
use crate::check::{self, Bench, Case};
use crate::error::Error;
use crate::export::output;

pub fn run(arguments: &Check) -> Outcome {
    let bench = Bench { load: arguments.loading.options()?, renderer: arguments.loading.renderer() };
    prepare(arguments.threads);
    let mut faults = if arguments.bless { check::start_manifests(&arguments.paths, &bench)? } else { Vec::new() };
    faults.iter().for_each(|error| say("error", error));
    let mut cases = check::read_all(&arguments.paths)?;
    cases.retain(|case| arguments.only.is_empty() || arguments.only.iter().any(|prefix| case.id.starts_with(prefix)));
    if cases.is_empty() {
        return Err(Error::argument("no case has an id that starts with what --only gives").into());
    }
    if arguments.bless {
        let blessed: Vec<_> = cases.par_iter().map(|case| check::bless(case, &bench)).collect();
        print(format!("recorded {} references\n", blessed.iter().flatten().sum::<usize>()).as_bytes())?;
        faults.extend(blessed.into_iter().filter_map(Result::err).inspect(|error| say("error", error)));
    }
    let progress = Progress::new(cases.len(), "checking");
    let play = |case| (case, (bench.run(case, arguments.report.is_some()), progress.step()).0);
    let results: Vec<(&Case, _)> = cases.par_iter().with_max_len(1).map(play).collect();
    drop(progress);
    let failures: Vec<String> = results
        .iter()
        .filter_map(|(case, verdict)| Some(format!("{}: {}\n", case.id, verdict.fault.as_ref()?)))
        .collect();
    print(
        format!("{}{} passed, {} failed\n", failures.concat(), cases.len() - failures.len(), failures.len()).as_bytes(),
    )?;
    if let Some(path) = &arguments.report {
        let files = cases
            .iter()
            .flat_map(|case| case.frames.iter().map(|frame| &frame.reference).chain([&case.file, &case.manifest]));
        let inputs: Vec<_> = files.filter_map(|file| file.canonicalize().ok()).collect();
        output::save(path, check::report(&results).as_bytes(), &inputs)?;
    }
    if arguments.view {
        view::cases(&bench, results)?;
    }
    if failures.is_empty() && faults.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
