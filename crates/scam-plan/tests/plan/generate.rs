//! Random rule sets, over so few names that their rules keep running into each other.

use fastrand::Rng;

use crate::Project;

const STEMS: &[&str] = &["a", "b", "ab", "d/a"];
const TYPES: &[&str] = &[".o", ".o", ".c", ".x", ".y", ""];
const PHONIES: &[&str] = &["all", "p", "q"];
const TARGET_PATTERNS: &[&str] = &["%.o", "%.o", "%.c", "%.x", "%.y", "a%.o", "d/%.o", "%", "a%"];
const SOURCE_PATTERNS: &[&str] = &["%.c", "%.c", "%.x", "%.y", "%.o", "%", "s/%.c", "a%.x", "b.y"];

/// With `everything`, the project also uses what only Make 4.4 has, or what older ones do otherwise.
pub(crate) fn project(seed: u64, everything: bool) -> Project {
    let mut generator =
        Generator { rng: Rng::with_seed(seed), everything, recipes: 0, expands_twice: false };
    generator.project()
}

struct Generator {
    rng: Rng,
    everything: bool,
    recipes: usize,
    expands_twice: bool,
}

impl Generator {
    fn project(&mut self) -> Project {
        let mut lines = vec![format!("all: {}", self.list(1..4, Self::name))];
        if self.everything && self.chance(25) {
            lines.push(".SECONDEXPANSION:".into());
            self.expands_twice = true;
        }
        lines.extend((0..self.rng.usize(2..10)).map(|_| self.statement()));
        if self.chance(65) {
            lines.push(format!(".DEFAULT:{}", self.recipe()));
        }
        let mut files: Vec<_> = (0..self.rng.usize(2..12)).map(|_| self.existing_file()).collect();
        files.dedup();
        let mut arguments = Vec::new();
        if self.chance(20) {
            arguments = vec![self.name(), self.name()];
        }
        if self.everything && self.chance(10) {
            arguments.push("V=given".into());
        }
        Project { makefile: lines.join("\n") + "\n", files, arguments }
    }

    fn statement(&mut self) -> String {
        match self.rng.usize(..if self.everything { 24 } else { 9 }) {
            0..=2 => format!(
                "{}: {}{}",
                self.list(1..3, Self::name),
                self.prerequisites(),
                self.maybe_recipe()
            ),
            3 => format!("{}: {}", self.name(), self.assignment()),
            4 => self.assignment(),
            5 => format!(".PHONY: {}", self.pick(PHONIES)),
            6 => format!("q:: {}{}", self.prerequisites(), self.recipe()),
            7 | 8 => {
                let targets = self.list(1..3, |it| format!("{}.o", it.pick(STEMS)));
                format!("{targets}: %.o: {}{}", self.pattern_prerequisites(), self.maybe_recipe())
            }
            9..=14 => {
                let colon = if self.chance(12) { "::" } else { ":" };
                let second = if self.chance(12) { self.pick(&[" %.y", " %.x"]) } else { "" };
                let target = self.pick(TARGET_PATTERNS);
                format!(
                    "{target}{second}{colon} {}{}",
                    self.pattern_prerequisites(),
                    self.maybe_recipe()
                )
            }
            15 | 16 => format!("{}: {}", self.pick(TARGET_PATTERNS), self.assignment()),
            17 => format!(
                ".SUFFIXES: .x .y\n{}:{}",
                self.pick(&[".x.o", ".y.x", ".c.o", ".x", ".x.c"]),
                self.recipe()
            ),
            18 | 19 => self
                .pick(&[
                    "VPATH = s",
                    "VPATH = t:s",
                    "vpath %.c s",
                    "vpath % t s/",
                    "vpath %.c",
                    "GPATH = s",
                ])
                .into(),
            20 => format!(
                "{} {} &: {}{}",
                self.name(),
                self.name(),
                self.prerequisites(),
                self.recipe()
            ),
            21 => format!(
                "{}: {}",
                self.pick(&[".INTERMEDIATE", ".SECONDARY", ".NOTINTERMEDIATE", ".PHONY"]),
                self.name()
            ),
            22 => self
                .pick(&[
                    ".SECONDARY:",
                    ".SUFFIXES:",
                    "MAKEFLAGS += -r",
                    ".NOTINTERMEDIATE:",
                    ".ONESHELL:",
                ])
                .into(),
            _ if self.chance(50) => format!("{}: .EXTRA_PREREQS = {}", self.name(), self.name()),
            _ => format!(".EXTRA_PREREQS = {}", self.name()),
        }
    }

    fn assignment(&mut self) -> String {
        let modifiers: &[&str] =
            if self.everything { &["", "", "", "", "private ", "override "] } else { &[""] };
        let operators: &[&str] =
            if self.everything { &["=", ":=", "+=", "+=", "?="] } else { &["=", ":="] };
        let (modifier, operator, number) =
            (self.pick(modifiers), self.pick(operators), self.rng.u8(..100));
        match self.rng.usize(..5) {
            0 => format!("{modifier}W {operator} {}", self.name()),
            1 => format!("{modifier}V {operator} v{number}$(W)"),
            _ => format!("{modifier}V {operator} v{number}"),
        }
    }

    fn prerequisites(&mut self) -> String {
        let mut text = self.list(0..3, Self::name);
        if self.expands_twice && self.chance(50) {
            text += self.pick(&[
                " $$(W)",
                " $$(addsuffix .y,$$(basename $$@))",
                " $$<",
                " $$(subst .o,.c,$$^)",
            ]);
        }
        if self.everything && self.chance(5) {
            text += &format!(" .WAIT {}", self.name());
        }
        if self.everything && self.chance(20) {
            text += &format!(" | {}", self.name());
        }
        text
    }

    fn pattern_prerequisites(&mut self) -> String {
        let count = if self.chance(70) { 1..2 } else { 0..3 };
        let mut text = self.list(count, |it| it.pick(SOURCE_PATTERNS).into());
        if self.expands_twice && self.chance(40) {
            text += self.pick(&[" $$(W)", " $$*.y", " $$(addsuffix .x,%)", " $$(@F).c"]);
        }
        if self.everything && self.chance(10) {
            text += &format!(" | {}", self.pick(SOURCE_PATTERNS));
        }
        text
    }

    fn maybe_recipe(&mut self) -> String {
        if self.chance(80) { self.recipe() } else { String::new() }
    }

    fn recipe(&mut self) -> String {
        self.recipes += 1;
        let rest = if self.everything { " +$+ |$| ?$? *$*" } else { "" };
        let prefix = self.pick(&["", "", "@", "-", " @ "]);
        format!("\n\t{prefix}r{} $@ <$< ^$^{rest} [$(V)]", self.recipes)
    }

    fn name(&mut self) -> String {
        match self.rng.usize(..20) {
            0..=2 => self.pick(&PHONIES[1..]).into(),
            3 => format!("s/{}", self.file()),
            _ => self.file(),
        }
    }

    fn file(&mut self) -> String {
        format!("{}{}", self.pick(STEMS), self.pick(TYPES))
    }

    fn existing_file(&mut self) -> String {
        format!("{}{}", self.pick(&["", "", "", "s/", "t/"]), self.file())
    }

    fn list(&mut self, count: std::ops::Range<usize>, item: fn(&mut Self) -> String) -> String {
        (0..self.rng.usize(count)).map(|_| item(self)).collect::<Vec<_>>().join(" ")
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }
}
