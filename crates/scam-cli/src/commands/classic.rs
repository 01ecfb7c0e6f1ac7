//! `scam` without a subcommand: run, build, evaluate or emit, as the flags say.

use std::{
    ffi::OsString,
    mem::ManuallyDrop,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

use anyhow::bail;
use bstr::ByteSlice;
use scam::{Target, TargetKind};

use super::{build::check, describe, open, open_without_cache, print, repl};
use crate::args::{Classic, Common, Emit, similar_command};

pub(super) fn run(args: Classic) -> anyhow::Result<u8> {
    let Classic { operands, common, .. } = &args;
    if let Some(shell) = args.completions {
        describe::completions(shell)
    } else if args.man {
        describe::man()
    } else if let Some(output) = &args.output {
        let Some((source, others)) = operands.split_first() else {
            bail!("-o needs a FILE to build")
        };
        let kind = if args.lib { TargetKind::Library } else { TargetKind::Executable };
        let mut target = Target::new(kind, source, output);
        target.other_sources = others.iter().map(PathBuf::from).collect();
        match args.check {
            true => check(&mut open_without_cache(common)?, &target),
            false => build(&target, args.depfile.as_deref(), common),
        }
    } else if let Some(stage) = args.emit {
        let [file] = &operands[..] else { bail!("--emit needs one FILE") };
        let mut options = common.options(None);
        options.build_dir = None;
        let mut project = scam::Project::open(".", options)?;
        if stage != Emit::Tree {
            project.fetch_packages(Path::new(file).with_file_name(""))?;
        }
        print(project.emit(file, stage.into())?)?;
        Ok(0)
    } else if let Some(library) = &args.tracer {
        let path = open(common, None)?.write_tracer(library)?;
        print([path.as_os_str().as_bytes().replace(" ", "\\ "), b"\n".into()].concat())?;
        Ok(0)
    } else if args.service {
        super::service::run(common)
    } else if let Some(file) = &args.makefile {
        Ok(open(common, None)?.run_makefile(file, operands, &common.run_options())?.status)
    } else if let Some(file) = &args.execute {
        run_file(file, operands, common)
    } else if let (Some(operand), true) =
        (operands.first(), args.interactive || !args.texts.is_empty())
    {
        bail!("-e and -i take no FILE, but {} was given", operand.display())
    } else if !args.texts.is_empty() {
        let texts: Vec<&[u8]> = args.texts.iter().map(|text| text.as_bytes()).collect();
        Ok(ManuallyDrop::new(open(common, None)?).run_texts(&texts, &common.run_options())?.status)
    } else if let Some((file, arguments)) = operands.split_first() {
        reject_mistyped_command(Path::new(file))?;
        run_file(Path::new(file), arguments, common)
    } else {
        repl::run(common)
    }
}

fn reject_mistyped_command(file: &Path) -> anyhow::Result<()> {
    let Some(word) = file.to_str().filter(|_| !file.exists()) else { return Ok(()) };
    let help = match similar_command(word) {
        Some(command) if command == word => {
            format!("the command `{word}` must come before any option")
        }
        Some(command) => format!("did you mean `scam {command}`?"),
        None if word == "help" => "`scam --help` lists the commands".to_owned(),
        None => return Ok(()),
    };
    bail!("cannot read {word}: there is no such file\nhelp: {help}")
}

// The process is about to end, so these do not spend time on freeing the project.

pub(super) fn run_file(file: &Path, arguments: &[OsString], common: &Common) -> anyhow::Result<u8> {
    if common.backtrace {
        return super::debug::backtrace::run(file, arguments, common);
    }
    Ok(ManuallyDrop::new(open(common, None)?).run(file, arguments, &common.run_options())?.status)
}

fn build(target: &Target, depfile: Option<&Path>, common: &Common) -> anyhow::Result<u8> {
    let beside_output = target.output.with_file_name(".scam");
    let mut project = ManuallyDrop::new(open(common, Some(beside_output))?);
    let built = project.build(target, &common.run_options())?;
    if let Some(path) = depfile {
        crate::depfile::write(path, &target.output, &built.inputs)?;
    }
    Ok(0)
}
