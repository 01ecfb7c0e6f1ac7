//! The methods of `Engine`, and the corners where it takes short cuts.

use bstr::ByteSlice;
use scam_engine::{Config, ErrorKind};

use crate::{check, engine};

#[test]
fn call_set_and_value_pass_bytes_untouched() {
    let mut engine = engine("show = <$0|$1|$2|$(data)>");
    engine.set(b"data", b"$(error no) #\n\xff");
    assert_eq!(
        engine.call(b"show", &[b"$x,", b")"]).unwrap().as_bstr(),
        b"<show|$x,|)|$(error no) #\n\xff>".as_bstr()
    );
    assert_eq!(engine.call(b"subst", &[b"a", b"b", b"aa"]).unwrap(), b"bb");
    assert_eq!(engine.call(b"absent", &[b"a"]).unwrap(), b"");
    assert_eq!(engine.value(b"show").unwrap(), b"<$0|$1|$2|$(data)>");
    assert_eq!(engine.value(b"absent"), None);
}

#[test]
fn an_error_names_the_functions_and_leaves_the_engine_usable() {
    let mut engine = engine(
        "outer = <$(foreach v,x,$(call tail,$v))>\ntail = $(call inner,$1)\ninner = $(error bad $1)\nref = $(call outer)",
    );
    for _ in 0..2 {
        let error = engine.expand(b"$(info before)$(eval kept := 1)$(ref)").unwrap_err();
        assert_eq!((error.kind, error.to_string()), (ErrorKind::Raised, "bad x".to_owned()));
        assert_eq!(error.backtrace, [b"inner".to_vec(), b"tail".to_vec(), b"outer".to_vec()]);
        assert_eq!(engine.take_output(), b"before\n");
        check(&mut engine, "$(kept) $(origin v) $(origin 1)", "1 undefined undefined");
    }
}

#[test]
fn a_variable_may_refer_to_itself_only_when_called() {
    let mut engine = engine("down = $(if $n,$(foreach n,$(patsubst x%,%,$n),.$(down)))");
    check(&mut engine, "$(foreach n,xxx,$(call down))", "..");
    let error = engine.expand(b"$(foreach n,xxx,$(down))").unwrap_err();
    assert_eq!(error.to_string(), "Recursive variable 'down' references itself (eventually)");
}

#[test]
fn a_function_that_is_redefined_finishes_its_old_text() {
    let mut engine = engine("f = old$(eval f = new)er $(call g)\ng = $(call f)");
    check(&mut engine, "$(call f) $(call f)", "older new new");
}

#[test]
fn a_strict_engine_rejects_an_assignment_to_what_is_running() {
    let makefile = "f = <$(eval $1)>\ntail = $(call f,$1)\ncopy = $(call if,,,$(value f))";
    let strict = || crate::engine_with(Config { strict: true, ..crate::config() }, makefile);
    for (text, name) in [
        ("$(call f,f = new)", "f"),
        ("$(call f,f += more)", "f"),
        ("$(call tail,f := $$(value f))", "f"),
        ("$(call tail,tail = new)", "tail"),
    ] {
        let message = format!("variable '{name}' was assigned during its own expansion");
        assert_eq!(strict().expand(text.as_bytes()).unwrap_err().to_string(), message);
    }
    check(
        &mut strict(),
        "$(call f,tail = new)$(call copy,f = new)$(f) $(MAKE_VERSION)",
        "<><>new 3.81",
    );
}

#[test]
fn built_in_variables_yield_to_the_environment_and_to_assignments() {
    let environment = vec![("CC".into(), "kiln".into())];
    let mut engine = crate::engine_with(Config { environment, ..crate::config() }, "AR := own");
    check(&mut engine, "<$(RM)> $(MAKEFLAGS)", "<> rR");
    engine.define_built_ins();
    check(
        &mut engine,
        "$(RM) $(origin RM) $(CPP) $(AR) <$(MAKEFLAGS)>",
        "rm -f default kiln -E own <>",
    );
}

#[test]
fn one_character_variables_can_change_at_any_moment() {
    let mut engine =
        engine("& := ,\nf = $(subst $&,-,a,b;c)$&$(eval & := ;)$&$(subst $&,-,a,b;c)\ng = <$&>");
    check(&mut engine, "$(call g) $(call f) $(call g)", "<,> a-b;c,;a,b-c <;>");
    let mut engine = crate::engine("[ := (\ng = <$[$]>");
    check(&mut engine, "$(call g)$(foreach [,x,$(call g))$(eval ] := y)$(call g)", "<(><x><(y>");
}

#[test]
fn tail_calls_keep_what_make_would_show_the_callee() {
    let mut engine = engine(
        "3 := global\nf = $(foreach v,one,$(call g,a,b,c))\ng = $(foreach v,$(v)2,$(call h))\nh = $v<$3>",
    );
    check(&mut engine, "$(call f) $(call h)", "one2<> <global>");
}

#[test]
fn let_gives_nothing_to_the_names_after_its_last_word() {
    check(
        &mut engine(""),
        "$(let a b c,x,<$a|$b|$c>) $(let a b, x  y z ,<$a|$b>)",
        "<x||> <x|y z >",
    );
}

#[test]
fn appending_does_not_change_a_copy() {
    let mut engine = engine("a := a-value-that-is-not-short\na += 1\nb := $a\na += 2\nb += 3");
    check(&mut engine, "$a|$b", "a-value-that-is-not-short 1 2|a-value-that-is-not-short 1 3");
}

#[test]
fn words_of_a_long_list_and_of_its_parts() {
    let words: Vec<_> = (1..=3000).map(|number| number.to_string()).collect();
    let mut engine =
        engine(&format!("all := {}\npart := $(wordlist 1001,2000,$(all))", words.join("  ")));
    check(&mut engine, "$(foreach n,$(all),$(word $n,$(all)))", &words.join(" "));
    check(
        &mut engine,
        "$(strip $(foreach n,$(all),$(word $n,$(part))))",
        &words[1000..2000].join(" "),
    );
    check(&mut engine, "$(words $(part)) $(wordlist 999,1005,$(part))", "1000 1999  2000");
}

/// Long text takes other paths than short, and so does a chain once it has run a few times.
#[test]
fn chains_of_subst_on_text_of_every_length() {
    const PIECES: [&str; 12] = [
        "a",
        "b",
        "!",
        "!0",
        "!1",
        "!.",
        "ab",
        " ",
        "",
        "aaa",
        "ab!abababababababababababababababab",
        "0123456789abcdefg",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 * crate::rounds() {
        let kind = &PIECES[[0..3, 3..6, 0..12][random.usize(..3)].clone()];
        let links: Vec<_> = (0..random.usize(1..7))
            .map(|_| (kind[random.usize(..kind.len())], PIECES[random.usize(..9 + kind.len() / 4)]))
            .collect();
        let body = links
            .iter()
            .fold("$1".to_owned(), |inner, (from, to)| format!("$(subst $(){from},{to},{inner})"));
        let mut engine = engine(&format!("f = {body}"));
        for round in 0..24 {
            let rarity = random.usize(1..200);
            let text: String = (0..random.usize(..=1 << (round % 12)))
                .map(|_| PIECES.get(random.usize(..rarity)).unwrap_or(&"x"))
                .copied()
                .collect();
            let expected = links.iter().fold(text.clone(), |text, &(from, to)| {
                if from.is_empty() { text + to } else { text.replace(from, to) }
            });
            assert_eq!(
                engine.call(b"f", &[text.as_bytes()]).unwrap().as_bstr(),
                expected,
                "{body} on {text}"
            );
        }
    }
}
