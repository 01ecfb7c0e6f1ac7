//! Commands, files, the environment and the sandbox.

use bstr::ByteSlice;
use scam_engine::{Config, ErrorKind};

use crate::make::makes;
use crate::{check, config, engine, engine_with};

/// Reads `makefile` on the engine and on each Make from `since` on, with `$D` a folder of files.
#[track_caller]
fn compare(since: (u32, u32), makefile: &str, expected: &str) {
    let mut config = config();
    config
        .environment
        .extend([("RAW", "$(kept)"), ("SHELL", "/users/shell")].map(|(k, v)| (k.into(), v.into())));
    let prepare = || {
        let directory = tempfile::tempdir().unwrap();
        std::fs::create_dir(directory.path().join("sub")).unwrap();
        for name in ["a.x", "b.x", ".h.x", "c d.y", "[e].y", "sub/f.x"] {
            std::fs::write(
                directory.path().join(name),
                "\u{feff}read := $(read) $(notdir $(lastword $(MAKEFILE_LIST)))\r\n",
            )
            .unwrap();
        }
        let text = format!("D := {}/\n{makefile}\n", directory.path().display());
        (directory, text)
    };
    let (_directory, text) = prepare();
    assert_eq!(engine_with(config.clone(), &text).take_output().as_bstr(), expected);
    for make in makes().iter().filter(|make| make.version >= since) {
        let (directory, text) = prepare();
        let output = make.run(directory.path(), text.as_bytes(), &config.environment);
        assert_eq!(output.stdout.as_bstr(), expected, "Make {:?}", make.version);
    }
}

#[test]
fn shell_output_and_status() {
    compare(
        (4, 3),
        "\
$(info <$(shell printf 'a\\r\\nb\\n\\n'; exit 3)> $(.SHELLSTATUS) $(origin .SHELLSTATUS))
kept != printf '$$(words a)\\n\\n'
$(info <$(kept)> <$(shell kill -9 $$$$)> $(.SHELLSTATUS) <$(shell printf 'x\\0y')>)
",
        "<a b> 3 override\n<1 > <> 137 <x>\n",
    );
}

#[test]
fn the_choice_of_shell_and_newlines() {
    compare(
        (4, 3),
        "\
define n


endef
$(info $(shell printf '<%s>' 'a$nb' c\\ d '') $(shell printf '<%s>' 'a$nb';))
$(info $(foreach SHELL,echo,$(shell a  'b')))
.SHELLFLAGS := -e -c
$(info <$(shell false; echo reached)>)
",
        "<a b><c d><> <ab>\n-c a  'b'\n<>\n",
    );
}

#[test]
fn one_shell_keeps_newlines() {
    compare(
        (4, 3),
        "define script\n@echo a \\\n -b\n  -echo c\nendef\n.ONESHELL:\n$(info $(shell $(script)))",
        "a -b c\n",
    );
}

#[test]
fn a_missing_shell_is_an_error() {
    let error = engine("SHELL := /absent/bash").expand(b"$(shell echo a)").unwrap_err();
    assert_eq!(error.to_string(), "the shell '/absent/bash' was not found");
}

#[test]
fn the_environment_of_a_child() {
    compare(
        (4, 4),
        "\
export LATE = $(late)
export SELF = $(shell echo \"[$$SELF]\")
late = L
$(info $(shell echo \"$$RAW $$LATE <$$late> $$SELF $$SHELL\"))
unexport RAW SELF
export
$(info $(foreach LATE,local,$(shell echo \"<$$RAW> $$LATE $$late\")))
",
        "$(kept) L <> [] /users/shell\n<> local L\n",
    );
}

#[test]
fn a_child_is_not_told_that_it_runs_under_make() {
    let text = "$(shell echo \"<$$MAKEFLAGS$$MFLAGS$$MAKELEVEL>\")";
    check(&mut engine("export"), text, "<>");
}

#[test]
fn a_child_is_found_on_its_own_path_and_dies_of_a_closed_pipe() {
    compare(
        (4, 4),
        "\
$(file >$Dtool,echo script $$1)$(shell chmod +x $Dtool)
PATH := $D:$(PATH)
$(info $(shell tool ran) $(shell { (yes; echo $$? >&3) | :; } 3>&1))
",
        "script ran 141\n",
    );
}

#[test]
fn wildcards_see_broken_links_and_new_files() {
    compare(
        (4, 4),
        "\
show = $(info $(notdir $(wildcard $D*.z)))
$(show)$(shell ln -s nowhere $Dgone.z)$(show)$(file >$Dnew.z)$(show)
",
        "\ngone.z\ngone.z new.z\n",
    );
}

#[test]
fn files_are_written_and_read() {
    compare(
        (4, 3),
        "$(file >$Dt,a)$(file >> $Dt,b,c)$(file >>$Dt)$(info <$(file <$Dt)><$(file <$Dnone)>)$(file >$Dt)$(info <$(file <$Dt)>)",
        "<a\nb,c><>\n<>\n",
    );
}

#[test]
fn wildcards_and_includes() {
    compare(
        (4, 3),
        "\
show = $(info $(subst $D,,$(wildcard $(subst @,$D,$1))))
$(call show,@*.x @.*.x @?.x @none @*/*.x)
$(call show,@[!a].x @[a-b].[[:lower:]] @c\\ d.y @\\[e*.y @*/ @sub/../a.*)
include $D*.x
-include $Dnone
$(info $(strip $(read)))
",
        "a.x b.x .h.x a.x b.x sub/f.x\nb.x a.x b.x c d.y [e].y sub/ sub/../a.x\na.x b.x\n",
    );
}

#[test]
fn descriptor_9_keeps_its_place_in_the_output() {
    let mut engine = engine("$(info a)$(shell echo b >&9)$(info c)");
    assert_eq!(engine.take_output().as_bstr(), "a\nb\nc\n");
}

#[test]
fn the_sandbox_refuses_commands_and_writes() {
    let directory = tempfile::tempdir().unwrap();
    let mut engine = engine_with(
        Config { sandboxed: true, ..config() },
        &format!("F := {}/f", directory.path().display()),
    );
    for text in [
        "$(shell touch $F)",
        "v != touch $F",
        "t: v != touch $F",
        "$(call shell,touch $F)",
        "$(file >$F)",
        "$(file >>$F,x)",
    ] {
        assert_eq!(engine.read(text.as_bytes()).unwrap_err().kind, ErrorKind::Denied, "{text}");
    }
    check(&mut engine, "$(wildcard $F)$(file <$F)", "");
}
