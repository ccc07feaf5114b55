//! The man page and the completions, which are made from the arguments' own help.

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;

const IN_MEMORY: &str = "writing to memory cannot fail";

pub fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "svgplay", &mut script);
    script
}

/// One page, with a section for each command that has options.
pub fn man_page() -> Vec<u8> {
    let program = Arguments::command();
    let mut page = Vec::new();
    Man::new(program.clone())
        .render(&mut page)
        .expect(IN_MEMORY);

    for command in program
        .get_subcommands()
        .filter(|command| command.get_opts().next().is_some())
    {
        let mut options = Vec::new();
        Man::new(command.clone())
            .render_options_section(&mut options)
            .expect(IN_MEMORY);

        // Its sections become subsections of one that is named after it.
        let heading = format!(".SH \"SVGPLAY {}\"", command.get_name().to_uppercase());
        let section = String::from_utf8_lossy(&options)
            .replace(".SH ", ".SS ")
            .replacen(".SS OPTIONS", &heading, 1);
        page.extend(section.bytes());
    }
    page
}
