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
        let mut program = program.disable_help_subcommand(true);
        program.build();

        let mut page = Vec::new();
        let top = Man::new(program.clone());
        for section in [Man::render_title, Man::render_name_section, Man::render_synopsis_section] {
            section(&top, &mut page)?;
        }
        writeln!(page, ".SH DESCRIPTION\n{}", program.get_after_help().unwrap_or_default())?;
        for command in program.get_subcommands() {
            describe(command, &mut page)?;
        }
        Ok(io::stdout().write_all(&page)?)
    }
}

/// One section for the command, and one for each below it.
fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    let mut text = Vec::new();
    man.render_description_section(&mut text)?;
    man.render_synopsis_section(&mut text)?;
    man.render_options_section(&mut text)?;
    man.render_extra_section(&mut text)?;

    // What would be the sections of a page of its own become paragraphs.
    writeln!(page, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
    for line in String::from_utf8_lossy(&text).lines() {
        writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }
    for subcommand in command.get_subcommands().filter(|it| it.get_name() != "help") {
        describe(subcommand, page)?;
    }
    Ok(())
}
