//! The flags as words: reads them, and puts the library's messages in terms of them.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches};

use super::arguments::{self, Arguments};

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
    let words = words.into_iter().map(Into::into);
    let mut command = Arguments::command();
    let matches = command.try_get_matches_from_mut(["svgplay".into()].into_iter().chain(words))?;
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
