//! The fixed text around a program: the shell script that starts Make, and the calls into the runtime.

use scam_gen::quote;
use scam_syntax::Edition;

use crate::Start;

/// The variable that names bash. The [`PROLOGUE`] sets it, and so does whoever runs the engine.
pub const BASH: &str = "^bash";

pub const SHELL: &str = "SHELL := $(or $(value ^bash),/bin/bash)\n";

pub(crate) const ENTER: &str = "^enter";
pub(crate) const LEAVE: &str = "^leave";

/// What a parent Make leaves in the environment, to steer the Makes below it.
const MAKE_VARIABLES: &str = "MAKEFLAGS GNUMAKEFLAGS MFLAGS MAKELEVEL MAKEFILES MAKEOVERRIDES";

/// A line for any `sh` that is not bash, which starts the script again in `/bin/bash`, or else in the
/// `bash` on the path. No `#!` line can make that choice.
///
/// dash drops the environment's variables with names such as `my-flags`, which are common in Make. So
/// they are fetched from where Linux keeps the environment that it started with.
const FIND_BASH: &str = r#"command -v shopt>/dev/null||{ _b=/bin/bash;[ -x $_b ]||_b=bash;\
_e=$(LC_ALL=C command -p sed -zn "/^[_[:alnum:]]*=/!{s/'/'\"'\"'/g;s/.*/'&' /p}" 2>&- </proc/$$/environ);\
eval "exec ${_e:+/usr/bin/env -- $_e} $_b"' -- "$0" "$@"';}
"#;

/// Shell code that leaves the script's path in `_f`, without any `./` at its start. Make 3.81 drops
/// that from the name after `-o`, but not from the one after `-f`.
const OWN_PATH: &str =
    r#"_f=$0;while [[ $_f = ./* ]];do _f=${_f#./};[[ $_f = /* ]]&&_f=.$_f;done;"#;

/// Shell code for a script whose path has a `$`. Make 3.81 expands the name of a makefile as it adds
/// that to `MAKEFILE_LIST`, unless the variable is recursive. Only `MAKEFILES` is expanded early
/// enough to make it so, and the [`PROLOGUE`] puts both back.
const GUARD_PATH: &str = r"[[ $_f = *\$* ]]&&export MAKEFILES='$(eval MAKEFILE_LIST=)';";

/// Shell code that leaves the name of GNU Make in `_m`. Asking a Make for its version takes a
/// process, so that is done only where there are two to choose from.
const FIND_MAKE: &str = r#"_m=$SCAM_MAKE;[ "$_m" ]||{ _m=make;hash make 2>&-;hash gmake 2>&-&&\
[[ ! ${BASH_CMDS[make]} -ef ${BASH_CMDS[gmake]} && $(make --version 2>&1) != GNU* ]]&&_m=gmake;};\
type -P "$_m" >/dev/null||{ echo "$0: GNU Make was not found as '$_m': install it, or name it in SCAM_MAKE">&2;exit 2;};\
"#;

/// The lines that a real Make reads before the program, and the engine does not.
///
/// Make 4.4 tells a `make` that `shell` starts that it is a sub-make, and `unexport` cannot hide
/// `MAKELEVEL`. So there, outside the program's recipes, the shell unsets all that before the command.
pub const PROLOGUE: &str = r#"^self := $(wordlist 1,9999,$(value MAKEFILE_LIST))
$(if $(filter recursive,$(flavor MAKEFILE_LIST)),$(eval MAKEFILE_LIST := $$(^self))$(eval MAKEFILES :=))
^bash := $(or $(wildcard /bin/bash),bash)
^unset := $(if $(filter shell-export,$(.FEATURES)),unset MAKEFLAGS MFLAGS MAKELEVEL;)
^unsetting = $(if $(filter-out ^end,$(value @))$(word 2,$(value .SHELLFLAGS)),,$(foreach ^sh,$(firstword $(filter %bash %/sh,$(SHELL))), '$(^unset)eval "shift;$$1"' $(^sh)))
$(if $(^unset),$(eval .SHELLFLAGS = -c$$(^unsetting)))
"#;

/// The top of an executable. To Make, the script in it is two comments.
pub fn start(edition: Edition) -> String {
    let make = format!(r#""$_m" {} -o "$_f" -f "$_f""#, flags(edition));
    format!(
        "#!/bin/sh\n#\\\n{FIND_BASH}#\\\n{FIND_MAKE}{OWN_PATH}{}{PROLOGUE}",
        run(GUARD_PATH, &make)
    )
}

/// A script for `bash -c` that does what an executable does. Its first `count` arguments are the
/// command that starts Make, and the others are the program's.
pub fn script(count: usize) -> String {
    format!(r#"_m=("${{@:1:{count}}}");shift {count};{}"#, run("", r#""${_m[@]}""#))
}

pub fn flags(edition: Edition) -> &'static str {
    match edition {
        Edition::One => "--no-print-directory",
        Edition::Three => "-Rr --no-print-directory",
    }
}

/// Shell code that runs `setup` and then the command `make`. It needs no more than bash 3.2.
///
/// - Arguments travel in numbered variables, which sort in order and which nothing expands.
/// - Make's stack limit is raised, since some builds of it do not do that themselves.
/// - Make can exit only with 0, 1 or 2. So the program's status comes on descriptor 8, and Make's own
///   follows it.
/// - Bash runs an `EXIT` trap at once when it is killed, even while it waits. So a signal to the
///   script reaches the subshell, and then Make.
/// - In a subshell of bash 3.2, an `EXIT` trap catches no signal. But removing a trap for `TERM` puts
///   back the handler that bash saw when that was first trapped, which is the one that runs `EXIT`.
fn run(setup: &str, make: &str) -> String {
    format!(
        r#"unset {MAKE_VARIABLES} ${{!SCAM_ARG*}};ulimit -Ss hard 2>&-;{setup}\
_n=1000000;for _a;do export "SCAM_ARG$((++_n))=$_a";done;exec 9>&1;\
_t(){{ trap 'kill `jobs -p` 2>&-' 0;trap : TERM;trap - TERM;}};_t;\
{{ _t;LC_ALL=C {make} 8>&1 >&9;echo $?;trap - 0;}}|\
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

/// The Make text that follows the entry module, and the parts of the runtime that it and [`end`] need.
pub(crate) fn main(edition: Edition, start: Start<'_>) -> (Vec<u8>, Vec<&'static str>) {
    let (mut text, mut roots) = (Vec::new(), always_needed(edition));
    let tracer = match edition {
        Edition::One => "^trace1-loaded",
        Edition::Three => "^trace",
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
        roots.push(main_caller(edition));
        call(main_caller(edition), main.as_bytes(), &mut text);
    }
    (text, roots)
}

/// The end of an executable: the default goal, which follows the program's own goal and reports the
/// exit status. For a status of 0 it starts no process. Without the launcher it cannot report
/// another status, and can only fail.
pub fn end(edition: Edition) -> String {
    let finish = finish_function(edition);
    let report = "$(if $(filter 0,$;),:,printf '%s ' $; 2>&- >&8||exit 1)";
    closing_goal("^end", "^goal", &format!("$(foreach ;,$(call {finish}),{report})"))
}

/// Like [`end`], for a makefile that is not a program.
pub fn end_of_makefile() -> String {
    closing_goal("^done", "^first", ":")
}

/// A new default goal that first builds the previous one, which is kept in the variable `first`.
///
/// - Its `recipe` is never empty, so Make has nothing to say about it. That is for bash, whatever the
///   program's `SHELL`. A variable of the goal's own would reach its prerequisites, so the recipe
///   changes the global, when nothing is left to build.
/// - Make 3.81 keeps the backslash of `\:` in a prerequisite, but needs none in a static pattern rule.
fn closing_goal(name: &str, first: &str, recipe: &str) -> String {
    let goal = format!(r"$(subst $(if ,, ),\ ,$(strip $({first})))");
    let is_static = format!("$(and $(filter 3.%,$(MAKE_VERSION)),$(findstring :,$({first})))");
    format!(
        r"{first} := $(.DEFAULT_GOAL)
.DEFAULT_GOAL := {name}
.PHONY: {name}
{name}: .DEFAULT_GOAL := $({first})
{name}: $(if {is_static},%: $(subst %,\%,{goal}),$(subst :,\:,{goal}));@{recipe}$(eval override SHELL := $$(^bash))$(eval override .SHELLFLAGS := -c)
{}",
        own_rule()
    )
}

/// An empty rule for the makefile itself, without which Make would "remake" it out of a source that
/// lies beside it, such as `NAME.sh`. A `?` in the target matches each character that would be syntax.
///
/// Make 3.81 keeps the `./` of `-f ./NAME`, and drops it from a target. It expands `~` only after
/// that, so `~/NAME` with a `HOME` of `.` is the way to name that file.
fn own_rule() -> String {
    let syntax = ["$(if ,, )", "$(if ,,\t)", ":", ";", "%", "=", "[", "\\"];
    let pattern =
        syntax.iter().fold("$(^self)".to_owned(), |name, it| format!("$(subst {it},?,{name})"));
    format!(
        "^self := {pattern}
$(if $(^self),$(foreach HOME,.,$(eval $$(patsubst ./%,~/%,$$(^self)): ;))$(eval ^self :=))
"
    )
}

/// The parts of the runtime that the linker's own lines call in any program.
pub(crate) fn always_needed(edition: Edition) -> Vec<&'static str> {
    match edition {
        Edition::One => vec![finish_function(edition), ENTER, LEAVE],
        Edition::Three => vec![finish_function(edition)],
    }
}

/// The name of the runtime's function that calls the exit hooks and gives the status.
pub fn finish_function(edition: Edition) -> &'static str {
    match edition {
        Edition::One => "^finish1",
        Edition::Three => "^finish",
    }
}

/// Whether `name` is a function that the launcher calls when the top level of a program is over.
pub fn follows_top_level(name: &str) -> bool {
    let editions = [Edition::One, Edition::Three];
    editions.into_iter().any(|it| name == main_caller(it) || name == finish_function(it))
}

/// The function of the runtime that calls `main`.
fn main_caller(edition: Edition) -> &'static str {
    match edition {
        Edition::One => "^run-main1",
        Edition::Three => "^run-main",
    }
}

/// The function that the end of a program calls if the program has `name`. It is called by name, so
/// no reference leads the linker to it.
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
