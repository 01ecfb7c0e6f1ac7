//! `scam --service`, which the bundled library runs to have text compiled.

use std::{
    io::{self, Read},
    mem::ManuallyDrop,
};

use scam::Project;

use super::print;
use crate::{args::Common, progress, report};

/// Answers one request, which is all of standard input. The reply is the last line of standard
/// output, after whatever macros have printed.
pub(super) fn run(common: &Common) -> anyhow::Result<u8> {
    let mut request = Vec::new();
    io::stdin().read_to_end(&mut request)?;
    let mut options = common.options(None);
    options.build_dir.clone_from(&common.build_dir);
    // The request gives the namespace of the program that sent it.
    options.namespace.clear();
    let mut project = ManuallyDrop::new(Project::open(".", options)?);
    project.observe(progress::observer(common.quiet));
    let reply = project.serve(&request);
    report::diagnostics(&reply.diagnostics);
    print([b"\n", &reply.fields[..], b"\n"].concat())?;
    Ok(0)
}
