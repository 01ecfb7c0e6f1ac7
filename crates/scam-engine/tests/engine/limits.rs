//! Runaway text ends in an error that names the limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use scam_engine::{Config, ErrorKind, Limits};

use crate::{check, config, engine, engine_with};

const SMALL: Limits = Limits { depth: 5000, memory: 48 << 20, steps: None };

/// Checks that `makefile` stops with an error of this `kind`. It runs on a tiny stack, since the
/// engine must allocate its own.
#[track_caller]
fn check_stops(limits: Limits, makefile: &str, kind: ErrorKind) {
    let run = || {
        let mut engine = engine_with(Config { limits, ..config() }, "");
        let error = engine.read(makefile.as_bytes()).unwrap_err();
        check(&mut engine, "$(words still works)", "2");
        error
    };
    let error = std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(128 << 10)
            .spawn_scoped(scope, run)
            .unwrap()
            .join()
            .unwrap()
    });
    assert_eq!(error.kind, kind, "{error}");
    assert!(error.to_string().contains("limit") && error.backtrace.len() <= 100, "{error}");
}

#[test]
fn endless_recursion_of_every_kind() {
    for makefile in [
        "f = $(call f)x\n$(call f)",
        "f = x$(call f)\n$(call f)",
        "f = $(call g)\ng = $(if x,$(foreach v,x,$(call f,$v)))\n$(call f)",
        "f = $(f)\n$(call f)",
        "f := $$(eval $$f)\n$(eval $f)",
        "f := $$(call if,,,$$f)\n$(call if,,,$f)",
        "f := $$(call foreach,v,x,$$f)\n$(call or,$f)",
    ] {
        check_stops(SMALL, makefile, ErrorKind::Depth);
    }
}

#[test]
fn endless_include() {
    let directory = tempfile::tempdir().unwrap();
    let line = format!("include {}/self.mk", directory.path().display());
    std::fs::write(directory.path().join("self.mk"), &line).unwrap();
    check_stops(Limits { depth: 500, ..SMALL }, &line, ErrorKind::Depth);
}

#[test]
fn recursion_that_fills_the_memory_is_too_deep() {
    check_stops(
        Limits { depth: usize::MAX, ..SMALL },
        "f = $(call f)x\n$(call f)",
        ErrorKind::Depth,
    );
}

#[test]
fn deeply_nested_text() {
    let nest = |open: &str, depth| format!("{}x{}", open.repeat(depth), ")".repeat(depth));
    for open in ["$(strip ", "$(subst a,b,", "$(if x,", "$(", "$(call or,", "$(let v,x,"] {
        check(&mut engine("x := x"), &nest(open, 1000), "x");
        check_stops(SMALL, &nest(open, 40_000), ErrorKind::Depth);
    }
}

#[test]
fn deep_recursion_and_long_loops_finish() {
    let mut engine = engine(
        "deep = $(if $1,$(call deep,$(wordlist 2,99999999,$1))x )\nloop = $(if $1,$(call loop,$(wordlist 2,99999999,$1)),done)",
    );
    let list = "x ".repeat(100_000);
    assert_eq!(engine.call(b"deep", &[list.as_bytes()]).unwrap().len(), list.len());
    assert_eq!(engine.call(b"loop", &[list.repeat(5).as_bytes()]).unwrap(), b"done");
}

#[test]
fn growth_of_every_kind() {
    for makefile in [
        "f = $(call f,$1$1)\n$(call f,x)",
        "f = $(call f,$(subst x,xxxxxxxx,$1))\n$(call f,x)",
        "f = $(call f,$(foreach v,$1,$1))\n$(call f,xxxxxxxxxxxxxxxx y)",
        "v := x\nf = $(eval v += $$v)$(call f)\n$(call f)",
        "f = $(eval $$1 := 1)$(call f,$1$1)\n$(call f,x)",
        "f = $(info $1)$(call f,$1)\n$(call f,$(subst x,xxxxxxxx,$(subst x,xxxxxxxx,xxxxxxxx)))",
        "f = $(eval a: b)$(call f)\n$(call f)",
        "$(file </dev/zero)",
    ] {
        check_stops(SMALL, makefile, ErrorKind::Memory);
    }
}

#[test]
fn memory_that_is_freed_can_be_used_again() {
    let mut engine = engine_with(Config { limits: SMALL, ..config() }, "");
    let big = vec![b'x'; 4 << 20];
    for _ in 0..30 {
        assert_eq!(engine.call(b"addsuffix", &[b"y", &big]).unwrap().len(), big.len() + 1);
    }
}

#[test]
fn steps_are_counted_for_each_call() {
    let limits = Limits { steps: Some(20_000), ..Limits::default() };
    let ten = "ten := 0 1 2 3 4 5 6 7 8 9\n";
    for makefile in [
        "f = $(call f)\n$(call f)",
        "f = $(call f,$1$1)\n$(call f,x)",
        "$(foreach a,$(ten),$(foreach b,$(ten),$(foreach c,$(ten),$(foreach d,$(ten),$(foreach e,$(ten),)))))",
    ] {
        check_stops(limits, &format!("{ten}{makefile}"), ErrorKind::Steps);
    }
    let mut engine = engine_with(Config { limits, ..config() }, ten);
    for _ in 0..50 {
        check(
            &mut engine,
            "$(words $(foreach a,$(ten),$(foreach b,$(ten),$(foreach c,$(ten),x))))",
            "1000",
        );
    }
}

#[test]
fn an_interrupt_stops_a_loop() {
    let flag = Arc::new(AtomicBool::new(false));
    let mut engine =
        engine_with(Config { interrupt: Some(flag.clone()), ..config() }, "f = $(call f)");
    flag.store(true, Ordering::Relaxed);
    assert_eq!(engine.call(b"f", &[]).unwrap_err().kind, ErrorKind::Interrupted);
    flag.store(false, Ordering::Relaxed);
    check(&mut engine, "$(words a b)", "2");
}

#[test]
fn no_text_causes_a_panic() {
    const TOKENS: &[&str] = &[
        "$",
        "$(",
        "$(",
        "${",
        ")",
        ")",
        "}",
        "(",
        ",",
        ",",
        " ",
        " ",
        "\t",
        "\n",
        "\n",
        "\\",
        "\\\n",
        "#",
        ":",
        "=",
        ":=",
        "+=",
        "?=",
        ";",
        "%",
        "&",
        "|",
        "\"",
        "a",
        "1",
        "0",
        "$1",
        "$a",
        "$(call ",
        "$(eval ",
        "$(if ",
        "$(foreach ",
        "$(let ",
        "$(subst ",
        "$(patsubst ",
        "$(filter ",
        "$(word ",
        "$(wordlist ",
        "$(intcmp ",
        "$(value ",
        "$(and ",
        "if",
        "call",
        "words",
        "define $a a\n",
        "endef\n",
        "ifeq ",
        "ifdef ",
        "else\n",
        "endif\n",
        "export ",
        "override ",
        "undefine ",
        "private ",
        "vpath ",
        ".VARIABLES",
        ".RECIPEPREFIX",
        "\r",
        "\0",
    ];
    let limits = Limits { steps: Some(10_000), ..SMALL };
    let mut finished = 0;
    for seed in 0..400 * crate::rounds() {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut engine = engine_with(Config { limits, sandboxed: true, ..config() }, "");
        for _ in 0..50 {
            let text: String =
                (0..random.usize(..16)).map(|_| TOKENS[random.usize(..TOKENS.len())]).collect();
            finished += usize::from(engine.read(text.as_bytes()).is_ok());
            finished += usize::from(engine.expand(format!("{text})").as_bytes()).is_ok());
        }
        assert!(!engine.to_makefile().is_empty());
    }
    assert!(finished > 4000);
}
