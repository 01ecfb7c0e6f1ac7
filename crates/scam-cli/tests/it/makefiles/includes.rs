//! Where a name can come from, so that it is not unknown.

use super::{finds, passes};

const UNKNOWN: [&str; 1] = ["unknown-function: helper"];

/// `files` follow a line that calls `helper`.
#[track_caller]
fn supplies(files: &str) {
    passes(&format!("X = $(call helper,a)\n{files}"));
}

#[track_caller]
fn does_not_supply(files: &str) {
    finds(&format!("X = $(call helper,a)\n{files}"), &UNKNOWN);
}

#[test]
fn includes_whose_names_are_known_are_followed() {
    let ways = [
        "include mk/a.mk",
        "D = mk\nN := a\n-include $(D)/$(N).mk",
        "D ?= $(CURDIR)/x/../mk\ninclude $(D)/a.mk",
        "include $(dir $(lastword $(MAKEFILE_LIST)))mk/a.mk",
        "L = a\nL += a\ninclude $(addprefix mk/,$(L:=.mk))",
        "include $(foreach n,a,$(abspath mk)/$n.mk)",
        "ifdef A\nD := mk\ninclude $(D)/a.mk\nendif",
    ];
    for way in ways {
        supplies(&format!("{way}\n-- mk/a.mk\nhelper = $1"));
        does_not_supply(&format!("{way}\n-- mk/a.mk\nother = $1"));
    }
    finds(
        "include lib.mk $(wildcard mk/*.mk)\n-- mk/a.mk\nX := $(call objects)",
        &["call-count: objects"],
    );
}

#[test]
fn an_unread_include_may_define_anything() {
    supplies("-include local.mk");
    supplies("include $(CONFIG)");
    supplies("include $(shell echo a.mk)\n-- a.mk\n");
    supplies("D = a\nifdef B\nD = b\nendif\ninclude $(D).mk\n-- b.mk\n");
    passes("include lib.mk\n-include local.mk\nX := $(call object,a) $(call shout,a)");
}

#[test]
fn dependency_files_define_nothing() {
    does_not_supply("-include $(OBJECTS:.o=.d) $(wildcard *.d)");
    does_not_supply("DEPS := $(patsubst %.c,out/%.d,$(shell ls))\n-include $(DEPS)");
}

#[test]
fn an_eval_may_define_what_its_text_allows() {
    supplies("$(eval helper = $$1)");
    supplies("$(eval $(NAME) = $$1)");
    supplies("$(eval $(shell cat more))");
    supplies("$(eval $(call unknown-$(KIND)))");
    supplies("define make\n$1er = $$1\nendef\n$(eval $(call make,help))");
    supplies("define make\ndefine $1\nendef\nendef\n$(foreach n,$(N),$(eval $(call make,$n)))");
    supplies("define make\n$$(eval $$(TEXT))\nendef\n$(eval $(make))");
    supplies("$(PREFIX)per = $1");
    supplies("load more.so");
    does_not_supply("$(eval $(NAME)_FLAGS += -g)");
    does_not_supply(
        "define make\n$1: $1.o\n\t$(CC) A=1\n$1_DONE := 1\nendef\n$(eval $(call make,a))",
    );
}

#[test]
fn names_from_the_environment_and_the_command_line() {
    passes("X = $(call AFTER_BUILD,a)");
    supplies("ifdef helper\nendif");
    supplies("Y = $(if $(value helper),1)");
    supplies("Y = $(foreach helper,a,$(X))");
    supplies("-- up/Makefile\nexport helper = $1");
    supplies("-- up/Makefile\nall: ; $(MAKE) -C .. helper=x");
    does_not_supply("-- up/Makefile\nhelper = $1");
    finds("TO_BOOL = $1\nX = $(call TO_BOL,a)", &["unknown-function: TO_BOL"]);
}

#[test]
fn a_fragment_has_the_names_of_its_includers() {
    let fragment = "-- mk/a.mk\nX = $(call helper,a)\n-- scam.toml\n";
    passes(&format!("include b.mk mk/a.mk\n-- b.mk\nhelper = $1\n{fragment}"));
    passes(&format!("include mk/a.mk\n-- b/Makefile\nhelper = $1\ninclude ../mk/a.mk\n{fragment}"));
    passes(&format!("include $(TOP)/a.mk\n{fragment}"));
    passes(&format!("helper = $1\ninclude $(PARTS)\n{fragment}"));
    finds(&format!("include mk/a.mk\n{fragment}"), &UNKNOWN);
}

#[test]
fn a_fragment_may_be_for_a_makefile_outside_the_project() {
    passes("-- a.mk\nX = $(call helper,a)");
    passes("-- Kbuild\nX = $(call cc-option,-g)\n-- scam.toml\n");
    passes("obj-m += a.o\nccflags-y += $(call cc-option,-g)");
    finds("-- a.mk\nX = $(call helper,a)\n-- scam.toml\n", &UNKNOWN);
    finds("-- a.mk\ninclude lib.mk\nX = $(call object,a)", &["unknown-function: object"]);
}

#[test]
fn only_a_cycle_without_a_guard_is_reported() {
    finds("include Makefile", &["broken-makefile: Makefile"]);
    finds("include a.mk\n-- a.mk\ninclude b.mk\n-- b.mk\ninclude a.mk", &["broken-makefile: a.mk"]);
    passes("ifndef SEEN\nSEEN = 1\ninclude Makefile\nendif");
    passes("-- common.mk\n-- sub/common.mk\ninclude common.mk");
}

#[test]
fn only_what_always_stops_make_is_reported() {
    finds("all:\n    echo a\n    echo b", &["broken-makefile: echo a"]);
    finds("ifdef A\nX = 1", &["broken-makefile: ifdef"]);
    finds("X := $(sort a", &["broken-makefile: $("]);
    passes("ifdef NEVER\nthis is no makefile\nendif\nX = $(sort a");
    passes(".RECIPEPREFIX = >\ninclude a.mk\n-- a.mk\nall:\n> echo a");
}

#[test]
fn values_that_grow_without_end_are_unknown() {
    let doublings: String = (0..64).map(|n| format!("V{} = $(V{n})$(V{n})\n", n + 1)).collect();
    supplies(&format!("V0 = a\n{doublings}include $(V64)"));
    supplies("A = $(B)\nB = $(A)\ninclude $(A)");
}
