//! What the engine hands over must mean the same to GNU Make.

use bstr::ByteSlice;
use scam_engine::{Config, Engine};

use crate::generate::Generator;
use crate::make::makes;
use crate::{config, engine, engine_with};

/// Building from the hand-over must print `expected`, and on Make 4 so must building from the source.
#[track_caller]
fn check_with(config: Config, source: &str, expected: &str) {
    let engine = engine_with(config.clone(), source);
    assert!(engine.needs_make());
    for make in makes() {
        let source = (make.version >= (4, 3)).then(|| source.as_bytes().to_vec());
        for makefile in source.into_iter().chain([engine.to_makefile()]) {
            let directory = tempfile::tempdir().unwrap();
            let output = make.run(directory.path(), &makefile, &config.environment);
            assert_eq!(
                output.stdout.as_bstr(),
                expected,
                "{}\n{}",
                makefile.as_bstr(),
                output.stderr.as_bstr()
            );
        }
    }
}

#[track_caller]
fn check(source: &str, expected: &str) {
    check_with(config(), source, expected);
}

/// What each Make prints for `report` after the hand-over.
fn reports(engine: &Engine, report: &[u8]) -> Vec<Vec<u8>> {
    let makefile = [&engine.to_makefile(), report, b"\ngoal: ; @:\n"].concat();
    let directory = tempfile::tempdir().unwrap();
    let run = |make: crate::make::Make| {
        let output = make.run(directory.path(), &makefile, &config().environment);
        assert_eq!(output.stderr.as_bstr(), "");
        output.stdout
    };
    makes().into_iter().map(run).collect()
}

#[test]
fn any_bytes_in_names_and_values() {
    let mut generator = Generator::new(1, false);
    let mut engine = engine("");
    let mut report = String::new();
    for index in 0..1500 {
        let name =
            [generator.hostile(), format!("<{index}>").into_bytes(), generator.hostile()].concat();
        engine.set(format!("name{index}").as_bytes(), &name);
        engine.set(&name, &generator.hostile());
        report += &format!("$(info $(flavor $(name{index})) [$(value $(name{index}))])\n");
    }
    let printed = reports(&engine, report.as_bytes());
    engine.read(report.as_bytes()).unwrap();
    let expected = engine.take_output();
    printed.iter().for_each(|printed| assert_eq!(printed.as_bstr(), expected.as_bstr()));
}

#[test]
fn recursive_variables_keep_their_text() {
    let mut generator = Generator::new(2, false);
    let mut engine = engine("");
    let mut report = String::new();
    for index in 0..1500 {
        let text = generator.hostile();
        let source = match index % 2 {
            0 => [format!("define v{index}\n").as_bytes(), &text, b"\nendef"].concat(),
            _ => [format!("v{index} = ").as_bytes(), &text.replace("\n", "")].concat(),
        };
        let is_quiet = !text.contains_str("endef") || text.contains_str("\tendef");
        if is_quiet && crate::engine("").read(&source).is_ok() {
            engine.read(&source).unwrap();
            report += &format!("$(info {index} $(flavor v{index}) [$(value v{index})])\n");
        }
    }
    let printed = reports(&engine, report.as_bytes());
    engine.read(report.as_bytes()).unwrap();
    let expected = engine.take_output();
    for printed in printed {
        printed
            .lines()
            .zip(expected.lines())
            .for_each(|(got, wanted)| assert_eq!(got.as_bstr(), wanted.as_bstr()));
        assert_eq!(printed.len(), expected.len());
    }
}

#[test]
fn text_that_no_define_can_hold_expands_the_same() {
    let mut engine = engine("define lines\na\nendef\ntail = b\\");
    engine
        .read(b"define odd\nendefs\nendef\n$(eval odd += $(value tail))\ndefine odd +=\n\nc\nendef")
        .unwrap();
    engine
        .read(b"define keyword\n\n\nendef\nkeyword += endef\n$(if ,, pad ) = $(lines) \\# $$")
        .unwrap();
    let report = b"$(info [$(odd)] [$(keyword)] [$( pad )])";
    for printed in reports(&engine, report) {
        assert_eq!(printed.as_bstr(), "[endefs b\\ \nc] [\n endef] [a # $]\n");
    }
}

#[test]
fn rules_of_every_kind() {
    check(
        "\
.PHONY: all
items := a.x b.x
all: $(items) twice one.up | order ; @echo all $^ / $|
$(items): %.x: %.y
\t@echo $@ from $< \\
\t  and '#more'
ifdef absent
\t@echo skipped
endif

\t@echo $(call twice,$*)
a.y b.y order one.low: ;
twice:: ; @echo first
twice:: ; @echo second
%.up: %.low ; @echo up $*
twice = $1$1
items := changed
",
        "a.x from a.y and #more\naa\nb.x from b.y and #more\nbb\nfirst\nsecond\nup one\nall a.x b.x twice one.up / order\n",
    );
}

#[test]
fn odd_target_names() {
    check(
        "names := a$$b c\\#d e=f g\\ h i\\:j include\nall: $(names) ; @:\n$(names): ; @echo '$@'\n",
        "a$b\nc#d\ne=f\ng h\ni:j\ninclude\n",
    );
}

#[test]
fn colons_in_prerequisites() {
    check(
        "\
all: one two.x twice ; @:
one: a\\:b 5% | c\\:d ; @echo '$^ / $|'
two.x: %.x: %\\:y ; @echo '$^'
twice:: c\\:d ; @echo '$^'
a\\:b 5\\% c\\:d two\\:y: ; @:
",
        "a:b 5% / c:d\ntwo:y\nc:d\n",
    );
}

#[test]
fn semicolons_in_names() {
    check(
        "\
bare := a;b
rest := c\\;d ; @echo '$$^'
all: one two ; @:
one: $(bare) ; @echo '$^'
two: $(rest)
$(bare) $(subst a,c,$(subst b,d,$(bare))): ; @:
",
        "a;b\nc;d\n",
    );
}

#[test]
fn rules_made_by_expansion() {
    check(
        "rule = $1: $2 ; @echo $$@ $$$$0 | cut -c1\n$(eval $(call rule,b,a))\nline := a: ; @echo made\n$(line)\n",
        "made\nb\n",
    );
}

#[test]
fn target_and_pattern_variables() {
    check(
        "\
x = global
late = early
all: one two.p ; @echo all $(x)
one: x := own $(late)
one: y := $(x) $$(kept) \\# ;
one: x += $(late)
one: z += $(late)
one: late ?= unused
one: new ?= $(late); \\#
%.p: x += pattern $(late)
two.p: export OUT = out
one: ; @echo '$(x) | $(y) | $(z) | $(new)'
two.p: ; @echo $(x) $$OUT
late = late
z = z
",
        "own early early | own early $(kept) # ; | z late | late; \\#\nglobal pattern late out\nall global\n",
    );
}

#[test]
fn export_override_and_the_environment() {
    let mut config = config();
    for (name, value) in
        [("KEPT", "$(error run)"), ("CHANGED", "old"), ("HIDDEN", "old"), ("GONE", "old")]
    {
        config.environment.push((name.into(), value.into()));
    }
    check_with(
        config,
        "\
CHANGED := new
unexport HIDDEN
undefine GONE
export SHOWN = $(later)
override locked := 1
later = L
all: ; @echo \"$$KEPT|$$CHANGED|$$HIDDEN|$$GONE|$$SHOWN|$$later|$(origin KEPT) $(origin locked)\"
",
        "$(error run)|new|||L||environment override\n",
    );
}

#[test]
fn default_goal_and_recipe_prefix() {
    check(
        ".hidden %.x: ;\nfirst: ; @echo first\n.DEFAULT_GOAL :=\nsecond: ; @echo second\n",
        "second\n",
    );
    check(".RECIPEPREFIX = >\nall:\n>@echo a \\\n>b\n", "a b\n");
}

#[test]
fn a_rule_can_make_a_missing_include() {
    check("-include made.mk\nall: ; @echo $(made)\nmade.mk: ; @echo 'made = yes' > $@\n", "yes\n");
    assert!(engine("include absent.mk").needs_make());
    assert!(!engine("-include absent.mk\nt: v = 1\nvpath %.c src").needs_make());
}

#[test]
fn an_assignment_sees_the_earlier_ones_of_its_target_however_it_reads_them() {
    check(
        "\
f = global $1
& := ,
seen := $(call f,a)$&
all: f = own $1
all: & := +
all: v := 1
all: got := $(call f,a) $(value f) $& $(v) $($(or v)) $(flavor v)
other: got := $(call f,b)
after := $(call f,c)$&$(v)
all: other ; @echo '$(got) / $(after)'
other: ; @echo $(got)
",
        "global b\nown a own $1 + 1 1 simple / global c,\n",
    );
}

#[test]
fn variables_on_one_target_take_linear_work() {
    let text = String::from_iter((1..5000).map(|n| format!("t: v{n} := $(v{})\n", n - 1)));
    let mut config = config();
    config.limits.steps = Some(100_000);
    let engine = engine_with(config, &format!("t: v0 := first\n{text}"));
    assert!(engine.to_makefile().contains_str("t : v4999 := first\n"));
}

#[test]
fn only_a_makefile_that_a_rule_may_match_is_remade() {
    let folder = tempfile::tempdir().unwrap();
    for (rules, expected) in [
        ("all: a.d", ""),
        ("a.d: b.c", "a.d"),
        ("%.d: %.c ; cc", "a.d"),
        (".c.d: ; cc", "a.d"),
        ("%: ; cc", "a.d b.mk"),
        ("%: ; cc\n.PHONY: a.d", "b.mk"),
        ("a.d:: ; cc", ""),
        ("include c", "c"),
    ] {
        let mut engine = engine("-include a.d");
        engine.read_makefile(b"./b.mk", rules.as_bytes()).unwrap();
        let files = engine.hand_over(folder.path()).remake.into_iter().flat_map(|it| it.files);
        let names: Vec<_> = files.map(|it| it.display().to_string()).collect();
        assert_eq!(names.join(" "), expected, "{rules}");
    }
}

#[test]
fn a_stand_in_stays_in_its_folder() {
    let mut engine = engine("");
    engine.read_makefile(b"../../../../../../x.mk", b"all: ; @:").unwrap();
    let stand_ins = engine.hand_over("/folder".as_ref()).stand_ins;
    assert_eq!(stand_ins.len(), 1);
    let name = stand_ins[0].0.to_str().unwrap();
    assert!(name.starts_with("/folder/ /") && !name.contains(".."), "{name}");
}

#[test]
fn vpath_is_kept() {
    check("vpath sh /bin\nall: sh ; @echo $<\n", "/bin/sh\n");
}
