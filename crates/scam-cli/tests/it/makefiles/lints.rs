//! What each lint of plain Make finds, and what it must let pass.

use super::{finds, passes};

#[track_caller]
fn on(oldest: &str, text: &str, expected: &[&str]) {
    let expected: Vec<_> = expected.iter().map(|it| format!("needs-newer-make: {it}")).collect();
    let files = format!("{text}\n-- scam.toml\n[check]\noldest-make = '{oldest}'");
    finds(&files, &expected.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn missing_call() {
    finds("f = $1\nX = $(f a) ${f $(Y)}", &["missing-call: f", "missing-call: f"]);
    passes("CC = cc\nX = $(CC -c) $(note this is a comment)");
    passes("size = $1\nsize,small = 1\nX = $(size,$(KIND))");
}

#[test]
fn repeated_shell() {
    let found = ["repeated-shell: REV"];
    finds("export REV = $(shell git describe)", &found);
    finds("REV ?= $(shell git describe)\nexport REV", &found);
    finds("export\nREV = v$(strip $(shell git describe))", &found);
    finds(".EXPORT_ALL_VARIABLES:\ndefine REV\n$(shell git describe)\nendef", &found);
    finds("REV = $(shell a)\nexport FLAGS = $(REV)", &found);
    finds("REV = $(shell a)\nFLAGS += $(REV)\n%.o: %.c\n\tcc $(FLAGS)", &found);
    finds("REV += $(shell a)\n$(ALL): %.o: %.c ; cc $(REV)", &found);
    finds("REV = $(shell a)\n.c.o:\nifdef A\n\tcc $(REV)\nendif", &found);
    finds("include a.mk\n%.o: ; cc $(REV)\n-- a.mk\nREV = $(shell a)", &found);
    finds("run = $(shell $1)\ngit = $(call run,git $1)\nexport REV = $(call git,describe)", &found);
    finds("REV = $(shell a)\nexport FLAGS = $(call REV)", &found);
    finds("REV = $(shell a)\nCFLAGS = $(REV)\n%.o: %.c ; $(COMPILE.c) $<", &found);
}

#[test]
fn a_command_that_runs_once_or_has_to_run_again() {
    let recipe = "\n%.o: %.c ; cc $(REV)";
    let definitions = [
        "REV := $(shell a)",
        "REV != a",
        "REV = $(shell a $1)",
        "REV = $(shell a $(@D))",
        "FILE = $<\nREV = $(shell a $(FILE))",
        "a.o: KIND = x\nREV = $(shell a $(KIND))",
        "REV = $(eval REV := $(shell a))$(REV)",
        "once = $(eval $1 := $2)$2\nREV = $(call once,REV,$(shell a))",
        "SLOW = $(shell a)\nREV = $(eval REV := $(SLOW))$(REV)",
        "SLOW = $(shell a)\nREV := $(SLOW)",
        "REV ?= $(shell a)\nREV := $(REV)",
        "REV :=\nREV += $(shell a)",
        "REV = 1\nREV ?= $(shell a)",
        "REV = $(shell a)\nREV = 1",
        "a.o: REV = $(shell a)",
        "run = $(shell $1)\nREV = $(call run,a $@)",
        "run = $(shell $1)\nrun = $1\nREV = $(call run,a)",
        "CFLAGS = $(shell a)\nCOMPILE.c = cc\nREV = $(COMPILE.c)",
        "ONE = $(shell a $f)\nREV = $(foreach f,a b,$(ONE))",
    ];
    definitions.iter().for_each(|definition| passes(&format!("{definition}{recipe}")));
    passes("REV = $(shell a)\nall: ; echo $(REV)\n%.o: $(REV) ; cc");
    passes("export\nREV = $(shell a)\nunexport REV");
    passes("-- part.mk\nCFLAGS += $(shell a)\n%.o: ; cc $(CFLAGS)");
}

#[test]
fn one_letter_variable() {
    finds("all: ; cp a $HOME/bin", &["one-letter-variable: $HOME"]);
    finds("all: ; for file in a; do echo $file; done", &["one-letter-variable: $file"]);
    finds("ifeq ($MODE,a)\nendif", &["one-letter-variable: $MODE"]);
    passes("all: ; cp $@x $$HOME $(foreach d,x y,$dist) $Qecho $X $X/a");
    passes("H = x\nX = $HOME");
    passes("f = $dist\nX = $(foreach d,a,$(f))");
    passes("f = $dist\ndefine T\n$$(foreach d,a,$$(f))\nendef");
    passes("ifdef N\nX = $Nth\nendif");
}

#[test]
fn a_dollar_that_make_does_not_mind() {
    passes("ID = $Id$ $Revision: 1.2 $");
    passes("all:\n\t@# not in $HOME\n\ttrue # nor $PATH");
    passes("define SCRIPT\necho $HOME\nendef\nall: ; $(file >a,$(value SCRIPT))");
    passes("define NOTE\nIt goes to $HOME.\nendef");
}

#[test]
fn where_any_letter_may_be_defined_only_a_known_name_is_reported() {
    passes("-include local.mk\nX = $Dist");
    finds("-include local.mk\nCFLAGS = -g\nX = $CFLAGS", &["one-letter-variable: $CFLAGS"]);
    finds("-- part.mk\nX = $HOME", &["one-letter-variable: $HOME"]);
}

#[test]
fn blank_before_comment() {
    finds("OUT = build # in the workspace\nX = $(OUT)/x", &["blank-before-comment:  "]);
    let found = ["blank-before-comment:  "];
    finds("OUT = build # note\nX = $(OUT)/x", &found);
    finds("OUT := $(CURDIR)/a # note\nALIAS = $(OUT)\n$(ALIAS).o: ; true", &found);
    finds("CROSS ?= arm- # note\nCC = $(CROSS)gcc", &found);
    finds("MAJOR = 1 # note\nV = $(MAJOR).$(MINOR)", &found);
    finds("include a.mk\nX = ${OUT}/x\n-- a.mk\nOUT = build # note", &found);
    finds("TOP = a\nOUT = $(TOP) # note\nX = $(OUT)/x", &found);
}

#[test]
fn a_blank_that_does_no_harm_or_is_meant() {
    passes("OUT = build# note\nX = $(OUT)/x");
    passes("OUT = # note\nX = $(OUT)/x");
    passes("OUT = build # note\nX = a/$(OUT) $(strip $(OUT))/x $(OUT:=/x)");
    passes("OUT = build # note\nOUT := $(strip $(OUT))\nX = $(OUT)/x");
    passes("Q = @ # quiet\nSUDO = sudo # root\nall: ; $(Q)./a; $(SUDO)cp");
    passes("E =\nS = $(E) # one\nX = a$(S)/x");
    passes("I = -isystem # option\nX = $(I)/usr");
    passes("RUN = qemu # mind the space\nX = $(RUN)./a");
    passes("N = 8 # bytes\nM = a # b\nall: ; echo $(M)... $$(($(N)/2)); sed 's/M/$(M)/'");
}

#[test]
fn each_feature_has_its_first_make() {
    let features = [
        ("X != date", "!=", "3.81", "4.0"),
        ("X ::= 1", "::=", "3.81", "4.0"),
        ("X :::= 1", ":::=", "4.3", "4.4"),
        ("$(file >a,b)", "file", "3.81", "4.0"),
        ("X := $(file <a)", "file", "4.1", "4.2"),
        ("X := $(let a,1,$a)", "let", "4.3", "4.4.1"),
        ("X := $(intcmp 1,2,a)", "intcmp", "4.3", "4.4"),
        ("a b &: ; true", "&:", "4.2", "4.3"),
        (".ONESHELL:", ".ONESHELL", "3.81", "4.0"),
        ("all: a .WAIT b", ".WAIT", "4.3", "4.4"),
        (".SHELLFLAGS := -ec", ".SHELLFLAGS", "3.81", "3.82"),
        ("X := $(.SHELLSTATUS)", ".SHELLSTATUS", "4.1", "4.2"),
        ("a: .EXTRA_PREREQS = b", ".EXTRA_PREREQS", "4.2", "4.3"),
        ("undefine X", "undefine", "3.81", "4.0"),
        ("a: private X = 1", "private", "3.81", "4.0"),
        ("define X =\nendef", "=", "3.81", "4.0"),
        ("export define X\nendef", "export", "3.81", "4.0"),
        ("X := $(shell echo '#')", "#", "4.2", "4.3"),
    ];
    for (text, culprit, without, with) in features {
        on(without, text, &[culprit]);
        on(with, text, &[]);
        passes(text);
    }
}

#[test]
fn what_an_old_make_never_reads() {
    on("3.81", "all: ; test a != b && echo '#' $(subst #,,a)\nX := $(subst \\#,,a)", &[]);
    on("3.81", "ifneq ($(filter 4.%,$(MAKE_VERSION)),)\nX != date\nendif", &[]);
    on("3.81", "NEW := $(filter oneshell,$(.FEATURES))\nifdef NEW\n.ONESHELL:\nendif", &[]);
    on("3.81", "w = $(file >$1)\nX = $(if $(filter 4.%,$(MAKE_VERSION)),$(call w,a))", &[]);
    on("3.81", "ifneq ($(MAKE_VERSION),3.81)\ninclude a.mk\nendif\n-- a.mk\nX != date", &[]);
    on("3.81", ".PHONY: .WAIT\nall: a .WAIT b", &[]);
    on("3.81", "ifdef DEBUG\nX != date\nendif", &["!="]);
}

#[test]
fn a_warning_can_be_allowed() {
    passes("X = $HOME\n-- scam.toml\n[check]\nallow = ['one-letter-variable']");
}
