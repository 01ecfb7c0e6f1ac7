//! `scam --completions` and `scam --man`: the command line, described for shells and for `man`.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::{
    Man,
    roff::{Roff, bold, roman},
};

use super::print;
use crate::args::{Cli, EXAMPLES, USAGE};

const ENVIRONMENT: &[(&str, &str)] = &[
    ("SCAM_BUILD_DIR", "Where compiled modules are kept without -o, instead of $HOME/.scam."),
    ("SCAM_LIBPATH", "Folders, separated by colons, in which edition 3 looks for required files."),
    ("SCAM_NS", "A prefix for the Make names of an edition 1 program's globals."),
    ("SCAM_PACKAGE_DIR", "Where git packages are kept, instead of $HOME/.scam/packages."),
    ("SCAM_TRACE", "The functions that a running program traces."),
    ("NO_COLOR", "If it is not empty, nothing is printed in colour."),
];

pub(super) fn completions(shell: Shell) -> anyhow::Result<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "scam", &mut script);
    print(script)?;
    Ok(0)
}

/// Prints one man page for the command and all its subcommands.
pub(super) fn man() -> anyhow::Result<u8> {
    let mut command = Cli::command();
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;

    let mut opening = Roff::new();
    opening.control("SH", ["SYNOPSIS"]).text([bold(USAGE)]);
    opening.control("SH", ["EXAMPLES"]).control("nf", []);
    EXAMPLES.lines().for_each(|line| _ = opening.text([roman(line.trim())]));
    opening.control("fi", []).to_writer(&mut page)?;
    man.render_options_section(&mut page)?;

    for subcommand in command.get_subcommands().filter(|it| !it.is_hide_set()) {
        describe_subcommand(subcommand, &command, &mut page)?;
    }
    let mut environment = Roff::new();
    environment.control("SH", ["ENVIRONMENT"]);
    for &(name, meaning) in ENVIRONMENT {
        environment.control("TP", []).text([bold(name)]).text([roman(meaning)]);
    }
    environment.to_writer(&mut page)?;
    print(page)?;
    Ok(0)
}

fn describe_subcommand(
    subcommand: &clap::Command,
    parent: &clap::Command,
    page: &mut Vec<u8>,
) -> anyhow::Result<()> {
    let usage = subcommand.clone().render_usage().to_string();
    let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
    Roff::new()
        .control("SH", [format!("SCAM {}", subcommand.get_name().to_uppercase()).as_str()])
        .text([bold(usage.trim_start_matches("Usage: "))])
        .control("PP", [])
        .text([roman(about)])
        .to_writer(page)?;

    // Options that the subcommand shares with `scam` itself are hidden, since they have been
    // described once. The subcommand's heading is there already.
    let own = subcommand.clone().mut_args(|arg| {
        let same = |it: &clap::Arg| it.get_id() == arg.get_id() && it.get_help() == arg.get_help();
        let is_hidden = arg.is_hide_set() || parent.get_arguments().any(same);
        arg.hide(is_hidden)
    });
    let mut options = Vec::new();
    Man::new(own).render_options_section(&mut options)?;
    let lines = options.split_inclusive(|&byte| byte == b'\n');
    page.extend(lines.filter(|line| !line.starts_with(b".SH")).flatten());
    Ok(())
}
