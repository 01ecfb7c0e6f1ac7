//! When a native routine answers a call, and when the Make text does.

use scam_engine::{Engine, Hooks, IntegerNative};

use crate::{check, engine};

/// A native routine whose result, unlike a real one's, differs from that of the Make text. So a
/// test can tell which of them ran.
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

/// An engine with three routines for integers. Their routines on text always decline, so the Make
/// text shows which calls the integer routines did not answer.
fn with_integers() -> Engine {
    let mut engine = engine("times = <$1*$2>\nless = <$1?$2>\nminus = <-$1>");
    for (name, routine) in [
        ("times", IntegerNative::Binary(i64::checked_mul)),
        ("less", IntegerNative::Test(|x, y| x < y)),
        ("minus", IntegerNative::Unary(|x| (x != 13).then_some(-x))),
    ] {
        engine.set_native(name.as_bytes(), |_, _| false);
        engine.set_integer_native(name.as_bytes(), routine);
    }
    engine
}

#[test]
fn integers_keep_their_spelling() {
    let mut engine = with_integers();
    for number in
        ["0", "7", "-7", "10", "99999999", "100000000", "-99999999999999", "999999999999999"]
    {
        check(&mut engine, &format!("$(foreach n,{number},$(call times,$n,1))"), number);
    }
    for text in ["", "-", "-0", "07", "+7", "7 ", "1x", "-1x", ":", "1234567890123456"] {
        let expected = format!("<{text}*2> <2*{text}>");
        check(&mut engine, &format!("$(call times,{text},2) $(call times,2,{text})"), &expected);
    }
    check(&mut engine, "$(call times,-4294967296,2147483648)", "-9223372036854775808");
    check(&mut engine, "$(call times,4294967296,2147483648)", "<4294967296*2147483648>");
}

#[test]
fn integer_routines_nest_and_decline() {
    let mut engine = with_integers();
    for (text, expected) in [
        ("$(call times,$(call minus,2),$(call times,3,4))", "-24"),
        ("$(call times,$(call minus,13),$(call minus,x))", "<<-13>*<-x>>"),
        ("$(call times,$(call less,1,2),3) $(call times,$(call less,2,1),3)", "3 <*3>"),
        ("$(if $(call less,2,1),,a)$(if $(call less,x,1),b)$(if $(call times,0,1),c)", "abc"),
        ("$(call times,2) $(call times,2,3,4) $(call minus,1,2)", "<2*> <2*3> <-1>"),
        ("$(call times,$(call minus,1),$(call minus,13),$(call less,2,1))", "<-1*<-13>>"),
        ("$(foreach times,local,$(call times,2,3))", "local"),
        ("$(call times,2,$(eval times = new $$1 $$2)3)", "new 2 3"),
    ] {
        check(&mut engine, text, expected);
    }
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
