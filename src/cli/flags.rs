//! Puts the library's messages in the words of the command line.

use clap::{Arg, Command, CommandFactory};

use super::arguments::Arguments;

/// The options whose flags are not simply their names.
const RENAMED: [(&str, &str); 3] = [
    ("language", "--lang"),
    ("system_fonts", "--no-system-fonts"),
    ("times", "--time"),
];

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
