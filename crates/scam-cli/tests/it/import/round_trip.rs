//! Random functions, imported and compiled, give the same bytes and have the same effects as the
//! originals, on each Make and on the engine.

use std::{env, fmt::Write};

use fastrand::Rng;

use crate::support::{Backend, Sandbox};

const FUNCTIONS: usize = 30;

/// What the functions use. Some of it reads arguments or loop variables from across a call. `BREAK` is
/// no newline on Make 3.81, since the optimiser takes a newline to end a word, as Make 4 does.
const VARIABLES: &str = "\
comma := ,\nempty :=\nspace := $(empty) $(empty)\ndefine newline\n\n\nendef\n\
BREAK := $(if $(filter 3.%,$(MAKE_VERSION)),|,$(newline))\n\
DATA = d  e.c\nx_A = xa\na_A = <$(w)>\nargs = <$0|$1|$2|$3>\nloud = $(info loud $1)\npeek = <$(w)$(v)>\n\
listed = $(sort $1)<$(strip x$2)>\n\
ifndef NEVER\nouter = [$1|$2|$(w)]\nendif\n";

/// `@` is a text, `F` a function that was defined earlier, and `W` a loop variable.
const FORMS: &str = "$(if @,@)~$(if @,@,@)~$(if @,@,$(if @,@,@))~$(or @,@)~$(and @,@)~$(strip @)~\
    $(subst @,@,@)~$(subst a,@,$(subst $(space),$(comma),@))~$(subst $(newline),@,@)~$(sort @)~$(words @)~$(firstword @)~\
    $(lastword @)~$(word 2,@)~$(wordlist 2,3,@)~$(filter a %.c,@)~$(filter-out @,@)~$(findstring @,@)~\
    $(patsubst %.c,@,@)~$(patsubst a,b,@)~$(addprefix @,@)~$(addsuffix @,@)~$(join @,@)~$(notdir @)~\
    $(dir @)~$(basename @)~$(suffix @)~${strip ${1} $(words @)}~${firstword ${2}}~$(foreach W,@,@)~$(foreach W,$1,$(W)@)~\
    $(strip $(foreach W,$2,@))~$(call F,@)~$(call F,@,@)~$(call F, @,@,@,@)~$(call F)~$(F)~\
    $(call outer,@)~$(call $(if $1,F,outer),@)~$(1:.c=@)~$(DATA:%.c=@)~$(W:a=b)~$(2:$(firstword $1)=x)~\
    $($(firstword $1)_A)~$($(filter w v DATA,@))~$(eval STATE := $$(words $$(STATE) $$1)$$(W))~$(eval $$(info $$0$$2$$3))~$(eval STATE += $(words @))~\
    $(if $1,$(info @)$(eval STATE += x)@)~$(if $2,$2,@)~$(foreach dir,$1,$(dir $(dir))@)~\
    $(strip $(subst a,b, @ ))~$(call listed, @ , @ )~$(info @)~$(origin W)~$(value 1)~$(call subst,a,b,@)~$(call F,1,2,3,4,5,6,7,8,@,$1)~(@)";

const LEAVES: &str = "$1~$1~$(1)~${2}~$2~$3~$0~$9~$(10)~$w~$(v)~a~b.c~x/y~ ~ ~  ~\t~ \\\n    ~\\\n~x$\\\n  y~%~\\x~\
    $$~\"~'~;~!0~é~$()~$(comma)~$(space)~$(BREAK)~$(DATA)~$(args)~$(loud)~$(peek)~$(STATE)";

const ARGUMENTS: [&str; 8] = [
    "",
    "a",
    "a b.c  w",
    "$() x%y $()",
    "$$(v) 1,2 !0 \\ (",
    "x$(BREAK)y\tz",
    "v DATA",
    "$(space)",
];

struct Generator {
    random: Rng,
    defined: usize,
}

impl Generator {
    fn pick(&mut self, choices: &'static str) -> &'static str {
        self.random.choice(choices.split('~').collect::<Vec<_>>()).unwrap()
    }

    fn text(&mut self, depth: u32) -> String {
        (0..self.random.usize(1..4)).map(|_| self.piece(depth)).collect()
    }

    fn piece(&mut self, depth: u32) -> String {
        if depth == 0 || self.random.bool() {
            return self.pick(LEAVES).to_owned();
        }
        let callee = match self.defined {
            0 => "outer".to_owned(),
            _ => format!("f{}", self.random.usize(..self.defined.min(6))),
        };
        let form = self.pick(FORMS).replace('F', &callee).replace('W', self.pick("w~v~u"));
        let mut pieces = form.split('@');
        let start = pieces.next().unwrap().to_owned();
        pieces.fold(start, |text, next| text + &self.text(depth - 1) + next)
    }

    fn function(&mut self) -> String {
        let name = format!("f{}", self.defined);
        // Only the first few are called by others, and they are small, so that results stay short.
        let depth = if self.defined < 6 { 1 } else { 3 };
        let (first, second) = (self.text(depth), self.text(1));
        let rest = "$(wordlist 2,$(words $1),$1)";
        self.defined += 1;
        match self.random.u8(..8) {
            0 | 1 => format!("define {name}\n{first}$1.\n\t# {second}.\nendef\n"),
            2 if depth > 1 => {
                let own_name = if self.random.bool() { &name } else { "$0" };
                format!(
                    "{name} = $(if $(strip $1),$(call {own_name},{rest},$(words {second}) ),{first}$2)\n"
                )
            }
            3 => format!("{name} = $(strip {first} $1 {second})\\# # note\n"),
            _ => format!("{name} = {first}$(if $1,,)\n"),
        }
    }

    fn calls(&mut self) -> String {
        let mut text = String::new();
        for (index, argument) in ARGUMENTS.iter().enumerate() {
            _ = writeln!(text, "A{index} := {argument}");
        }
        for function in 0..FUNCTIONS {
            for count in [0, 1, 1, 2, 2, 2, 3, 4, 10] {
                let arguments: String = (0..count)
                    .map(|_| format!(",$(A{})", self.random.usize(..ARGUMENTS.len())))
                    .collect();
                _ = writeln!(
                    text,
                    "STATE :=\n$(info f{function} <$(call f{function}{arguments})> $(STATE))"
                );
            }
        }
        text + "all: ; @:\n"
    }
}

/// `SCAM_TEST_ROUNDS=N` tries more.
#[test]
fn imported_functions_do_the_same() {
    for seed in 0..env::var("SCAM_TEST_ROUNDS").map_or(6, |it| it.parse().unwrap()) {
        let mut generator = Generator { random: Rng::with_seed(seed), defined: 0 };
        let functions: String = (0..FUNCTIONS).map(|_| generator.function()).collect();
        let calls = generator.calls();

        let importer = Sandbox::new();
        importer.write("Makefile", [VARIABLES, &functions].concat());
        let report = importer.sh("scam import -o a.scm && scam -q --lib -o a.mk a.scm").success();
        assert!(!report.contains(": f"), "seed {seed}: {report}\n{functions}");
        let library = importer.read("a.mk");

        for backend in Backend::all() {
            let sandbox = Sandbox::on(&backend);
            sandbox.write("a.mk", &library);
            sandbox.write("before.mk", [VARIABLES, &functions, &calls].concat());
            sandbox.write("after.mk", [VARIABLES, "include a.mk\n", &calls].concat());
            let make = if backend == Backend::Engine { "scam -r" } else { "make -f" };
            let [before, after] = ["before", "after"].map(|name| {
                let output = sandbox.sh(&format!("{make} {name}.mk"));
                assert_eq!(output.status, 0, "seed {seed}, {name}: {}\n{functions}", output.stderr);
                output.success()
            });
            let mut lines = before.lines().zip(after.lines());
            let difference = lines.find(|(before, after)| before != after);
            assert!(before == after, "seed {seed}, {backend:?}: {difference:#?}\n{functions}");
        }
    }
}
