//! The functions that an owner can add.

use bstr::ByteSlice;
use scam_engine::{Config, Engine, ErrorKind, Extension, Hooks, Limits};

use crate::{check, config, engine, engine_with};

const HANDLER: &str = "shown = <$1|$2>\n";

fn catching(mut engine: Engine) -> Engine {
    engine.extend(b"catch", Extension::Catch);
    engine
}

#[test]
fn a_catch_goes_on_where_it_began() {
    struct Silent;
    impl Hooks for Silent {}
    for hooks in [None, Some(Box::new(Silent) as Box<dyn Hooks>)] {
        let functions = "fail = lost $(eval n += x)$(foreach v,inner,$(error no $v))\n\
            f = $(foreach v,outer,a $(call catch,$$(fail),shown,$1) $v $1)";
        let mut engine = catching(engine(&format!("{HANDLER}{functions}")));
        engine.set_hooks(hooks);
        let once = "a <no inner|b> outer b";
        check(&mut engine, "$(call f,b), $(call f,b), $n", &format!("{once}, {once}, x x"));
        check(&mut engine, "$(call catch,[$$1],shown)", "[]");
        check(&mut engine, "$(findstring 'word',$(call catch,$$(word 0,a),shown))", "'word'");
    }
}

#[test]
fn it_catches_the_depth_limit_but_not_the_step_limit() {
    let limits = Limits { depth: 50, steps: Some(5000), ..Limits::default() };
    let functions = "deep = $(call deep)x\nten = 0 1 2 3 4 5 6 7 8 9\n\
        long = $(foreach a,$(ten),$(foreach b,$(ten),$(foreach c,$(ten),$(foreach d,$(ten),$(call shown)))))";
    let mut engine =
        catching(engine_with(Config { limits, ..config() }, &format!("{HANDLER}{functions}")));
    check(&mut engine, "$(findstring too deep,$(call catch,$$(call deep),shown))", "too deep");
    assert_eq!(engine.expand(b"$(call catch,$$(long),shown)").unwrap_err().kind, ErrorKind::Steps);
}

#[test]
fn a_write_keeps_its_place_among_the_lines() {
    let mut engine = engine("");
    engine.extend(b"write", Extension::Write);
    check(&mut engine, "$(info a)$(call write,1,b)$(info c)", "");
    assert_eq!(engine.take_output().as_bstr(), "a\nbc\n");
}

#[test]
fn an_extension_shows_itself_but_not_to_make() {
    let mut engine = engine("");
    engine.extend(b"joined", Extension::Function(Box::new(|args| args.concat())));
    check(&mut engine, "$(value joined?) $(call joined,a,b) <$(value other?)>", "1 ab <>");
    assert!(!engine.to_makefile().contains_str("joined"));
}
