//! The fixed text around a program: the shell script that starts Make, and the calls into the runtime.

use scam_gen::quote;
use scam_syntax::Edition;

use crate::Start;

pub const SHELL: &str = "SHELL := /bin/bash\n";

pub(crate) const ENTER: &str = "^enter";
pub(crate) const LEAVE: &str = "^leave";

/// What a parent Make leaves in the environment, to steer the Makes below it.
const MAKE_VARIABLES: &str = "MAKEFLAGS GNUMAKEFLAGS MFLAGS MAKELEVEL MAKEFILES MAKEOVERRIDES";

/// To Make, all of this is one comment. It needs no more than bash 3.2.
///
/// - Arguments travel in numbered variables, which sort in order and which nothing expands.
/// - Make's stack limit is raised, since some builds of it do not do that themselves.
/// - `-o` keeps Make from "remaking" the executable out of a source that lies beside it.
/// - Make can exit only with 0, 1 or 2. So the program's status comes on descriptor 8, and Make's own
///   follows it.
/// - Bash runs an `EXIT` trap at once when it is killed, even while it waits. So a signal to the
///   script reaches the subshell, and then Make.
pub fn start(edition: Edition) -> String {
    let flags = match edition {
        Edition::One => "",
        Edition::Three => " -Rr",
    };
    format!(
        r#"#!/bin/bash
#\
unset {MAKE_VARIABLES} ${{!SCAM_ARG*}};ulimit -Ss hard 2>&-;\
_n=1000000;for _a;do export "SCAM_ARG$((++_n))=$_a";done;exec 9>&1;_t='kill `jobs -p` 2>&-';trap "$_t" 0;\
{{ trap "$_t" 0;LC_ALL=C make{flags} --no-print-directory -o "$0" -f "$0" 8>&1 >&9;echo $?;trap - 0;}}|\
{{ read a b;exit $((b?b:${{a%%[0-9]*}}10#0${{a#-}}));}};_n=$?;trap - 0;exit $_n
"#
    )
}

/// Whether the launcher keeps this environment variable from the program.
pub fn removes(name: &[u8]) -> bool {
    name == b"LC_ALL"
        || name.starts_with(b"SCAM_ARG")
        || MAKE_VARIABLES.split(' ').any(|it| it.as_bytes() == name)
}

/// What follows the entry module, and the parts of the runtime that this and [`end`] need.
pub(crate) fn main(edition: Edition, start: Start<'_>) -> (Vec<u8>, Vec<&'static str>) {
    let (mut text, mut roots) = (Vec::new(), always_needed(edition));
    let (run_main, tracer) = match edition {
        Edition::One => ("^run-main1", "^trace1-loaded"),
        Edition::Three => ("^run-main", "^trace"),
    };
    if start.traceable {
        roots.push(tracer);
        if edition == Edition::Three {
            text.extend_from_slice(
                b"$(if $(value SCAM_TRACE),$(if $(call ^trace,$(value SCAM_TRACE)),))\n",
            );
        }
    }
    if let Some(main) = start.main {
        roots.push(run_main);
        call(run_main, main.as_bytes(), &mut text);
    }
    (text, roots)
}

/// The one goal, which follows the program's own. Its recipe is never empty, so Make has nothing to
/// say about it, and for a status of 0 starts no process. Without the launcher it can only fail.
pub fn end(edition: Edition) -> String {
    let finish = finish_function(edition);
    format!(
        "^goal := $(.DEFAULT_GOAL)
.DEFAULT_GOAL := ^end
.PHONY: ^end
^end: $(^goal);@$(foreach ;,$(call {finish}),$(if $(filter 0,$;),:,printf '%s ' $; 2>&- >&8||exit 1))
"
    )
}

/// Like [`end`], for a makefile that is no program.
pub const END_OF_MAKEFILE: &str = "^first := $(.DEFAULT_GOAL)
.DEFAULT_GOAL := ^done
.PHONY: ^done
^done: $(^first);@:
";

/// The parts of the runtime that the linker's own lines call in any program.
pub(crate) fn always_needed(edition: Edition) -> Vec<&'static str> {
    match edition {
        Edition::One => vec![finish_function(edition), ENTER, LEAVE],
        Edition::Three => vec![finish_function(edition)],
    }
}

/// Calls the exit hooks and gives the status.
pub fn finish_function(edition: Edition) -> &'static str {
    match edition {
        Edition::One => "^finish1",
        Edition::Three => "^finish",
    }
}

/// What the end of a program calls, by name, if the program has `name`.
pub(crate) fn companion(name: &str) -> Option<&'static str> {
    match name {
        "^exit-functions" => Some("^run-exit-functions"),
        "^trace" => Some("^trace-report"),
        "^trace1-loaded" => Some("^trace1-report"),
        _ => None,
    }
}

pub(crate) fn enter(file: &[u8], out: &mut Vec<u8>) {
    call(ENTER, file, out);
}

pub(crate) fn leave(out: &mut Vec<u8>) {
    out.extend_from_slice(format!("$(call {LEAVE})\n").as_bytes());
}

pub fn assign(name: &str, value: &[u8], out: &mut Vec<u8>) {
    quote::simple_assignment(name.as_bytes(), &quote::expression(value), out);
    out.push(b'\n');
}

fn call(function: &str, argument: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(format!("$(call {function},").as_bytes());
    quote::one_line(&quote::expression(argument), out);
    out.extend_from_slice(b")\n");
}
