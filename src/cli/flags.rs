//! The flags as words: reads them, and puts the library's messages in terms of them.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches};

use super::arguments::{self, Arguments};
use crate::printable;

/// The options whose flags are not simply their names.
const RENAMED: [(&str, &str); 3] = [
    ("language", "--lang"),
    ("system_fonts", "--no-system-fonts"),
    ("times", "--time"),
];

/// Reads the words that follow the program's name.
pub fn parse(
    words: impl IntoIterator<Item = impl Into<OsString>>,
) -> Result<Arguments, clap::Error> {
    let words: Vec<OsString> = words.into_iter().map(Into::into).collect();
    let mut command = Arguments::command();
    let matches = command
        .try_get_matches_from_mut(["svgplay".into()].iter().chain(&words))
        .map_err(|error| with_hint_to_render(error, &words))?;
    let mut parsed = Arguments::from_arg_matches(&matches)?;

    let load = match &mut parsed.command {
        None => &mut parsed.view.load,
        Some(arguments::Command::Check(check)) => &mut check.load,
        Some(arguments::Command::Diff(diff)) => &mut diff.load,
        Some(_) => return Ok(parsed),
    };
    load.as_given = match matches.subcommand() {
        Some((name, matches)) => {
            drawing_flags(command.find_subcommand(name).unwrap_or(&command), matches)
        }
        None => drawing_flags(&command, &matches),
    };
    Ok(parsed)
}

/// Whoever gives the viewer an option of `render`, such as `-o`, has left out the command.
fn with_hint_to_render(mut error: clap::Error, words: &[OsString]) -> clap::Error {
    let with_command = ["svgplay".into(), "render".into()];
    let would_render = || {
        let matches = Arguments::command().try_get_matches_from(with_command.iter().chain(words));
        matches.is_ok()
    };
    let has_command = words
        .first()
        .is_some_and(|word| Arguments::command().find_subcommand(word).is_some());

    if error.kind() == ErrorKind::UnknownArgument && !has_command && would_render() {
        let quoted = |word: &OsString| {
            let word = printable(&word.to_string_lossy());
            shlex::try_quote(&word).unwrap_or_default().into_owned()
        };
        let words: Vec<String> = words.iter().map(quoted).collect();
        let hint = format!(
            "to write a file, use `render`: svgplay render {}",
            words.join(" ")
        );
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![hint.into()]),
        );
    }
    error
}

fn drawing_flags(command: &Command, matches: &ArgMatches) -> Vec<(String, Option<String>)> {
    let mut flags = Vec::new();
    for argument in command.get_arguments() {
        let id = argument.get_id().as_str();
        let is_given = argument.get_help_heading() == Some("Drawing")
            && matches.value_source(id) == Some(ValueSource::CommandLine);
        let Some(name) = argument.get_long().filter(|_| is_given) else {
            continue;
        };

        for value in matches.get_raw(id).into_iter().flatten() {
            let takes_value = argument.get_action().takes_values();
            flags.push((
                name.to_owned(),
                takes_value.then(|| value.to_string_lossy().into_owned()),
            ));
        }
    }
    flags
}

/// Replaces the name of each option with its flag. The library writes those between backticks.
pub fn with_flags(message: &str) -> String {
    let mut message = message.to_owned();
    if !message.contains('`') {
        return message;
    }

    let command = Arguments::command();
    let arguments = command.get_subcommands().flat_map(Command::get_arguments);
    for flag in arguments.filter_map(Arg::get_long) {
        message = message.replace(
            &format!("`{}`", flag.replace('-', "_")),
            &format!("--{flag}"),
        );
    }
    for (name, flag) in RENAMED {
        message = message.replace(&format!("`{name}`"), flag);
    }
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_names_of_options_become_flags() {
        assert_eq!(
            with_flags("`max_bytes`, `language` and `bless`, but not \"a`b\" or `svgplay inspect`"),
            "--max-bytes, --lang and --bless, but not \"a`b\" or `svgplay inspect`"
        );
    }
}
