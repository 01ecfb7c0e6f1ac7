//! The command line.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use clap::{ArgAction, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use scam::{Edition, Options, RunOptions, Stage};

pub(crate) const USAGE: &str = "scam [OPTIONS] [FILE [ARG]...]  or  scam COMMAND [OPTIONS]";

pub(crate) const EXAMPLES: &str = "\
  scam hello.scm a b            run a program
  scam -o hello hello.scm       build a program that needs only bash and make
  scam --lib -o util.mk u.scm   build functions for a Makefile to include
  scam -e '(+ 1 2)'             print a value; `scam` alone starts the REPL";

/// The options that `scam --help` describes. It only names the others, so that it fits one screen.
const EVERYDAY_OPTIONS: &[&str] = &["output", "lib", "texts", "edition", "make", "version"];

/// The subcommands that it only names. They are seldom needed, or serve other tools.
const RARE_COMMANDS: &[&str] = &["add", "update", "deps", "env", "lsp"];

/// The subcommands that give way to a file of the same name, since `scam FILE` has always run such
/// a file.
const YIELDING_COMMANDS: &[&str] =
    &["add", "clean", "import", "init", "new", "plan", "update", "why"];

/// Those of them whose output may well be kept under their name, as by `scam plan > plan`.
const REPORTING_COMMANDS: &[&str] = &["plan", "why"];

#[derive(Parser)]
#[command(
    name = "scam",
    version,
    about = "Compile and run SCAM, a small Lisp that compiles to GNU Make",
    override_usage = USAGE,
    help_template = format!("{{about}}\n\n  {EXAMPLES}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}{{after-help}}"),
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    disable_help_subcommand = true,
    disable_version_flag = true
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) classic: Classic,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Make a project in a new folder
    New(crate::commands::new::New),
    /// Add a library and its test beside an existing Makefile
    Init(crate::commands::new::Init),
    /// Declare a package in scam.toml
    Add(crate::commands::packages::Add),
    /// Move the pins in scam.lock to the newest commits
    Update(crate::commands::packages::Update),
    /// Run a program
    Run(crate::commands::run::Run),
    /// Build the programs and libraries that scam.toml lists
    Build(crate::commands::build::Build),
    /// Remove what building the project has written
    Clean(crate::commands::clean::Clean),
    /// Run or build a program again whenever it is saved
    Watch(crate::commands::watch::Watch),
    /// Step through a program or a Makefile, with breakpoints
    Debug(crate::commands::debug::Debug),
    /// Show where a program or a Makefile spends its time
    Profile(crate::commands::profile::Profile),
    /// Report errors and likely mistakes in sources and makefiles
    Check(crate::commands::check::Check),
    /// Show the targets and commands of a Makefile, without running them
    Plan(crate::commands::plan::Plan),
    /// Explain a Makefile's variable, or why a target is out of date
    Why(crate::commands::why::Why),
    /// Translate the functions of a Makefile into a SCAM library
    Import(crate::commands::import::Import),
    /// Run the -q.scm tests
    Test(crate::commands::test::Test),
    /// Indent source files in the conventional way
    Fmt(crate::commands::fmt::Fmt),
    /// Expand the macros in a text file
    Template(crate::commands::template::Template),
    /// Show the modules that a file requires
    Deps(crate::commands::deps::Deps),
    /// List the names that are in scope at a place
    Env(crate::commands::env::Env),
    /// Serve an editor, by the Language Server Protocol
    Lsp(crate::commands::lsp::Lsp),
    /// Show the manual for a name or a module, or make one from a file
    Doc(crate::commands::doc::Doc),
    /// Explain an error or a warning, with an example
    Explain(crate::commands::explain::Explain),
}

/// The form without a subcommand.
#[derive(Args)]
pub(crate) struct Classic {
    /// The program and its arguments; with -o, its source files
    #[arg(value_name = "FILE", hide = true)]
    pub(crate) operands: Vec<OsString>,
    /// Build FILE into this executable
    #[arg(short, value_name = "OUT", group = "mode")]
    pub(crate) output: Option<PathBuf>,
    /// With -o: build a file for a Makefile to include
    #[arg(long, requires = "output")]
    pub(crate) lib: bool,
    /// With -o: write nothing, and fail if OUT is missing or stale
    #[arg(long, requires = "output")]
    pub(crate) check: bool,
    /// With -o: list the sources of OUT in this file, for Make or Ninja
    #[arg(long, value_name = "FILE", requires = "output")]
    pub(crate) depfile: Option<PathBuf>,
    /// Evaluate TEXT and print its value
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true, group = "mode")]
    pub(crate) texts: Vec<OsString>,
    /// Run FILE, and give it all further arguments
    #[arg(short = 'x', value_name = "FILE", group = "mode")]
    pub(crate) execute: Option<PathBuf>,
    /// Run FILE as a makefile
    #[arg(short = 'r', value_name = "FILE", group = "mode")]
    pub(crate) makefile: Option<PathBuf>,
    /// Start the REPL
    #[arg(short, group = "mode")]
    pub(crate) interactive: bool,
    /// Compile text for a running program
    #[arg(long, group = "mode", hide = true)]
    pub(crate) service: bool,
    /// Print the path of a makefile that traces the library FILE
    #[arg(long, value_name = "FILE", group = "mode", hide = true)]
    pub(crate) tracer: Option<PathBuf>,
    /// Print one stage of compiling FILE
    #[arg(long, value_name = "STAGE", group = "mode")]
    pub(crate) emit: Option<Emit>,
    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub(crate) completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    pub(crate) man: bool,
    #[command(flatten)]
    pub(crate) common: Common,
    /// Print the version
    #[arg(short, long, action = ArgAction::Version)]
    version: Option<bool>,
}

#[derive(Args)]
pub(crate) struct Run {
    pub(crate) file: PathBuf,
    /// The program's arguments
    pub(crate) arguments: Vec<OsString>,
    #[command(flatten)]
    pub(crate) common: Common,
}

/// The options of everything that compiles or runs.
#[derive(Args, Clone)]
pub(crate) struct Common {
    /// Read the program as edition 1 or 3
    #[arg(long, value_name = "N", value_parser = edition)]
    pub(crate) edition: Option<Edition>,
    /// Run programs and tests on GNU Make, not the built-in engine
    #[arg(long)]
    pub(crate) make: bool,
    /// Keep compiled modules here
    #[arg(long, value_name = "DIR")]
    pub(crate) build_dir: Option<PathBuf>,
    /// Bound what is kept there [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    cache_size: Option<usize>,
    /// -O0 turns the optimiser off
    #[arg(short = 'O', value_name = "0|1", value_parser = clap::value_parser!(u8).range(..=1))]
    optimize: Option<u8>,
    /// Leave out the code that obeys SCAM_TRACE
    #[arg(long)]
    no_trace: bool,
    /// Do not run the -q.scm tests that a build must pass
    #[arg(long)]
    no_tests: bool,
    /// Bound how deep calls nest on the engine
    #[arg(long, value_name = "N")]
    pub(crate) max_depth: Option<usize>,
    /// Bound the engine's memory, as in 200M
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(crate) max_memory: Option<usize>,
    /// If running FILE fails, list every call with its arguments
    #[arg(long, conflicts_with = "make")]
    pub(crate) backtrace: bool,
    #[command(flatten)]
    fetching: Fetching,
    /// Do not report progress
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

/// The options of everything that may fetch a package.
#[derive(Args, Clone)]
pub(crate) struct Fetching {
    /// Fail if scam.lock would change
    #[arg(long)]
    locked: bool,
    /// Fail if a package would be fetched
    #[arg(long)]
    offline: bool,
}

/// The options of a command that only reads source.
#[derive(Args)]
pub(crate) struct Reading {
    /// Read the program as edition 1 or 3
    #[arg(long, value_name = "N", value_parser = edition)]
    edition: Option<Edition>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Emit {
    Tree,
    Ir,
    Make,
}

pub(crate) fn parse() -> Cli {
    let arguments = stop_after_execute(command_first(std::env::args_os().collect()));
    let mut command = with_brief_help(Cli::command());
    if let Some(name) = arguments.get(1).filter(|it| gives_way(it)) {
        // Clap cannot drop a subcommand, so it gets a name that no argument can spell.
        command = command.mut_subcommand(name.to_string_lossy(), |it| it.name("\0").hide(true));
    }
    Cli::from_arg_matches(&command.get_matches_from(arguments)).unwrap_or_else(|it| it.exit())
}

/// Turns `scam -q build` into `scam build -q`, unless there is a file `build` to run.
fn command_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let common = Common::augment_args(clap::Command::new("common"));
    let mut index = 1;
    while let Some(width) = arguments.get(index).and_then(|it| option_width(&common, it.to_str()?))
    {
        index += width;
    }
    let Some(word) = arguments.get(index).filter(|it| index > 1 && !Path::new(it).is_file()) else {
        return arguments;
    };
    if let Some(command) = Cli::command().find_subcommand(word) {
        let mut options: Vec<_> = arguments.drain(1..index).collect();
        // A command that reports no progress is quiet already.
        if option_width(command, "--quiet").is_none() {
            options.retain(|it| it != "-q" && it != "--quiet");
        }
        arguments.splice(2..2, options);
    }
    arguments
}

/// If `word` is an option of `command`, how many arguments it takes up with its value.
fn option_width(command: &clap::Command, word: &str) -> Option<usize> {
    command.get_arguments().find_map(|option| {
        let long = option.get_long().and_then(|name| word.strip_prefix("--")?.strip_prefix(name));
        let short = || word.strip_prefix('-')?.strip_prefix(option.get_short()?);
        let value = long.filter(|it| it.is_empty() || it.starts_with('=')).or_else(short)?;
        match option.get_action().takes_values() {
            true => Some(if value.is_empty() { 2 } else { 1 }),
            false => value.is_empty().then_some(1),
        }
    })
}

/// Whether `scam WORD` runs the file WORD, though it is a subcommand too.
fn gives_way(word: &OsString) -> bool {
    let is_among = |names: &[&str]| names.iter().any(|name| word == name);
    let starts_like_a_program = || {
        let text = std::fs::read(word).unwrap_or_default();
        String::from_utf8_lossy(&text)
            .trim_start_matches('\u{feff}')
            .trim_start()
            .starts_with(['(', ';', '#'])
    };
    is_among(YIELDING_COMMANDS)
        && Path::new(word).is_file()
        && (!is_among(REPORTING_COMMANDS) || starts_like_a_program())
}

/// The subcommand that `word` is probably a misspelling of.
pub(crate) fn similar_command(word: &str) -> Option<String> {
    let command = Cli::command();
    let names = command.get_subcommands().map(|it| it.get_name());
    let (distance, name) = names.map(|it| (strsim::osa_distance(word, it), it)).min()?;
    (distance <= name.len() / 3).then(|| name.to_owned())
}

fn with_brief_help(command: clap::Command) -> clap::Command {
    let is_rare = |arg: &clap::Arg| !EVERYDAY_OPTIONS.contains(&arg.get_id().as_str());
    let rare = command.get_arguments().filter(|arg| is_rare(arg) && !arg.is_hide_set()).filter_map(
        |arg| {
            arg.get_long()
                .map(|it| format!("--{it}"))
                .or_else(|| Some(format!("-{}", arg.get_short()?)))
        },
    );
    let mut footer = "More, in `scam COMMAND --help`:".to_owned();
    for name in RARE_COMMANDS.iter().map(|&name| name.to_owned()).chain(rare) {
        let is_full = footer.lines().last().is_some_and(|line| line.len() + name.len() >= 80);
        footer += if is_full { "\n  " } else { " " };
        footer += &name;
    }
    let hide = |command: clap::Command, name| command.mut_subcommand(name, |it| it.hide(true));
    let command = RARE_COMMANDS.iter().fold(command, hide);
    command.after_help(footer).mut_args(|arg| if is_rare(&arg) { arg.hide(true) } else { arg })
}

/// Inserts `--` after `-x FILE`, so that all further arguments go to the program.
fn stop_after_execute(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut index = 1;
    while let Some(argument) = arguments.get(index).filter(|it| *it != "--") {
        if argument == "-x" && index + 2 <= arguments.len() {
            arguments.insert(index + 2, "--".into());
            break;
        }
        // The text after `-e` is skipped, since it may be anything, even `-x`.
        index += if argument == "-e" { 2 } else { 1 };
    }
    arguments
}

impl Common {
    /// The options for a command that builds. Such a command trusts macros, as it would trust the
    /// program.
    pub(crate) fn options(&self, default_build_dir: Option<PathBuf>) -> Options {
        let mut options = Options::from_env();
        options.edition = self.edition;
        options.optimize = self.optimize != Some(0);
        options.traceable = !self.no_trace;
        options.trust_macros = true;
        self.fetching.apply(&mut options);
        // The library modules that compile text find `scam` by this variable, wherever it is
        // installed.
        if let Ok(path) = std::env::current_exe() {
            options.environment.retain(|(name, _)| name != "SCAM_EXE");
            options.environment.push(("SCAM_EXE".into(), path.into()));
        }
        options.cache_limit = self.cache_size.map_or(options.cache_limit, |size| size as u64);
        let variable = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        options.build_dir = (self.build_dir.clone().or(default_build_dir))
            .or_else(|| variable("SCAM_BUILD_DIR"))
            .or_else(|| Some(variable("HOME")?.join(".scam")));
        options
    }

    pub(crate) fn run_options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.on_make = self.make;
        options.qualify = !self.no_tests;
        options.max_depth = self.max_depth.unwrap_or(options.max_depth);
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        options.natives = std::env::var_os("SCAM_NO_NATIVES").is_none_or(|it| it.is_empty());
        options.interrupt = Some(crate::signals::interrupt());
        options
    }
}

impl Fetching {
    pub(crate) fn apply(&self, options: &mut Options) {
        (options.locked, options.offline) = (self.locked, self.offline);
    }
}

impl Reading {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::from_env();
        options.edition = self.edition;
        options
    }
}

impl From<Emit> for Stage {
    fn from(emit: Emit) -> Stage {
        match emit {
            Emit::Tree => Stage::Tree,
            Emit::Ir => Stage::Ir,
            Emit::Make => Stage::Make,
        }
    }
}

pub(crate) fn edition(text: &str) -> Result<Edition, &'static str> {
    Edition::try_from(text.parse::<u8>().unwrap_or(0))
}

pub(crate) fn size(text: &str) -> Result<usize, &'static str> {
    let upper = text.to_ascii_uppercase();
    let digits = upper.trim_end_matches(char::is_alphabetic);
    let unit = match upper[digits.len()..].trim_end_matches("IB").trim_end_matches('B') {
        "" => Some(1),
        "K" => Some(1 << 10),
        "M" => Some(1 << 20),
        "G" => Some(1 << 30),
        _ => None,
    };
    let size =
        digits.parse::<usize>().ok().zip(unit).and_then(|(count, unit)| count.checked_mul(unit));
    size.ok_or("a size is a number of bytes, or of K, M or G")
}
