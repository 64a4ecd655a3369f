//! `linkless completions` and `linkless manual`, which are both made from the definition of the commands.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_mangen::Man;
use linkless::Error;

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = "Example: linkless completions bash > ~/.local/share/bash-completion/completions/linkless")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(&self, mut program: Command) -> Result<(), Error> {
        // The generator would panic on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "linkless", &mut script);
        Ok(io::stdout().write_all(&script)?)
    }
}

/// Print the manual page
#[derive(Args)]
#[command(after_help = "Example: linkless manual | man -l -")]
pub struct Manual {}

impl Manual {
    pub fn run(&self, program: Command) -> Result<(), Error> {
        let (mut program, mut page) = (program.disable_help_subcommand(true), Vec::new());
        program.build();
        let top = Man::new(program.clone());
        for section in [Man::render_title, Man::render_name_section, Man::render_synopsis_section] {
            section(&top, &mut page)?;
        }
        writeln!(page, ".SH DESCRIPTION\n{}", program.get_after_help().unwrap_or_default())?;
        program.get_subcommands().try_for_each(|command| describe(command, &mut page))?;
        Ok(io::stdout().write_all(&page)?)
    }
}

/// One section for the command, and one for each below it.
fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let (man, mut text) = (Man::new(command.clone()), Vec::new());
    man.render_description_section(&mut text)?;
    man.render_synopsis_section(&mut text)?;
    man.render_options_section(&mut text)?;
    man.render_extra_section(&mut text)?;
    writeln!(page, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
    for line in String::from_utf8_lossy(&text).lines() {
        writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }
    command.get_subcommands().filter(|it| it.get_name() != "help").try_for_each(|it| describe(it, page))
}
