//! When a native routine answers a call, and when the Make text does.

use scam_engine::{Engine, Hooks};

use crate::{check, engine};

/// Unlike a real twin, this gives itself away.
fn routine(args: &[&[u8]], out: &mut Vec<u8>) -> bool {
    out.extend_from_slice(format!("native {}", args.len()).as_bytes());
    args.first() != Some(&&b"decline"[..])
}

fn twinned() -> Engine {
    let mut engine = engine("tail = $(call f,$1)");
    engine.set_native(b"f", routine);
    check(&mut engine, "<$(call f)>", "<>");
    engine.read(b"f = text $1").unwrap();
    engine
}

#[test]
fn it_answers_every_kind_of_call() {
    let mut engine = twinned();
    check(
        &mut engine,
        "$(call f)|$(call f,,)|$(call tail,a)|$(call $(or f),a)",
        "native 0|native 2|native 1|native 1",
    );
    assert_eq!(engine.call(b"f", &[b"a"]).unwrap(), b"native 1");
}

#[test]
fn it_may_decline() {
    check(
        &mut twinned(),
        "$(call f,decline)|$(call tail,decline)|$(call f)",
        "text decline|text decline|native 0",
    );
}

#[test]
fn it_stands_down_while_the_text_differs() {
    let mut engine = twinned();
    check(
        &mut engine,
        "$(eval f = other)$(call f)|$(eval f = text $$1)$(call f)",
        "other|native 0",
    );
    check(
        &mut engine,
        "$(foreach f,local,$(call f))|$(eval f += more)$(call f,a)",
        "local|text a more",
    );
    check(&mut engine, "$(eval f := text $$$$1)$(call f,a)", "text $1");
}

#[test]
fn it_stands_down_under_hooks() {
    struct Silent;
    impl Hooks for Silent {}
    let mut engine = twinned();
    engine.set_hooks(Some(Box::new(Silent)));
    check(&mut engine, "$(call tail,a)", "text a");
    assert!(engine.set_hooks(None).is_some());
    check(&mut engine, "$(call tail,a)", "native 1");
}
