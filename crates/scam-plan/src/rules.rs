//! What the makefile declared, as a table of files and a list of pattern rules.

mod files;
mod names;
mod pattern;
mod record;
mod special;
mod suffixes;

use std::rc::Rc;

use rustc_hash::FxHashSet;
use scam_engine::{Engine, Place, RecipeLine};

pub(crate) use self::files::{Deferred, Entry, File, FileId, Files, Prerequisite, Source, Time};
pub(crate) use self::names::{
    Named, Role, archive_member, expand_name, parse_names, parse_prerequisites,
};
pub(crate) use self::pattern::Pattern;
use crate::error::{Result, Warning};
use crate::plan::RuleKind;
use crate::start::Startup;

#[derive(Default)]
pub(crate) struct Rules {
    pub(crate) files: Files,
    /// In the order in which Make tries those whose stems are equally long.
    pub(crate) patterns: Vec<Rc<PatternRule>>,
    /// The `vpath` directives that are in force, each with its folders.
    pub(crate) search_paths: Vec<(Pattern, Vec<Vec<u8>>)>,
    pub(crate) suffixes: Vec<Vec<u8>>,
    /// The recipe of `.DEFAULT`.
    pub(crate) last_resort: Option<Rc<Recipe>>,
    /// The global `.EXTRA_PREREQS`.
    pub(crate) extra: Vec<Named>,
    /// The special targets that apply to everything.
    pub(crate) everywhere: Everywhere,
    /// The targets and prerequisites of each pattern rule, by which a later one replaces it.
    signatures: FxHashSet<(Vec<u8>, Vec<u8>)>,
}

#[derive(Default)]
pub(crate) struct Everywhere {
    pub(crate) second_expansion: bool,
    pub(crate) one_shell: bool,
    pub(crate) posix: bool,
    pub(crate) silent: bool,
    pub(crate) ignore_errors: bool,
    pub(crate) secondary: bool,
    pub(crate) not_intermediate: bool,
}

pub(crate) struct Recipe {
    pub(crate) lines: Vec<RecipeLine>,
    /// The place of the rule, unless it is built in.
    pub(crate) place: Option<Place>,
}

pub(crate) struct PatternRule {
    pub(crate) targets: Vec<Pattern>,
    pub(crate) prerequisites: PatternPrerequisites,
    /// With prerequisites and no recipe, a rule only cancels an earlier one.
    pub(crate) recipe: Option<Rc<Recipe>>,
    /// Whether it has `::`, so that its prerequisites must exist already.
    pub(crate) is_terminal: bool,
    pub(crate) source: Rc<Source>,
}

pub(crate) enum PatternPrerequisites {
    Names(Vec<Named>),
    /// Text for the second expansion.
    Deferred(Vec<u8>),
}

impl Rules {
    /// Takes what the engine has read, and adds what is built in.
    pub(crate) fn new(
        engine: &mut Engine,
        startup: &Startup,
        warnings: &mut Vec<Warning>,
    ) -> Result<Rules> {
        let mut rules = Rules::default();
        let suffixes =
            if startup.began_without_rules { &[][..] } else { &startup.built_ins.suffixes };
        rules.suffixes = suffixes.to_vec();
        for declaration in engine.take_declarations() {
            rules.declare(declaration, engine, warnings)?;
        }
        for name in engine.targets_with_variables() {
            let id = rules.files.enter(&name);
            rules.files[id].has_variables = true;
        }
        let makefiles = engine.makefiles();
        for name in
            startup.goals.iter().chain(makefiles.iter().map(|file| &file.name)).chain(suffixes)
        {
            let id = rules.files.enter(name);
            rules.files[id].is_explicit = true;
        }
        rules.apply_special_targets(engine)?;
        let built_ins = startup.has_built_in_rules().then_some(&startup.built_ins);
        rules.add_suffix_and_built_in_rules(built_ins, warnings);
        Ok(rules)
    }
}

impl Recipe {
    /// The place of one of the lines.
    pub(crate) fn place_of(&self, line: &RecipeLine) -> Option<Place> {
        Some(Place { file: self.place.as_ref()?.file.clone(), line: line.line })
    }

    pub(crate) fn start(&self) -> Option<Place> {
        self.place_of(self.lines.first()?)
    }
}

impl PatternRule {
    pub(crate) fn new(
        targets: Vec<Pattern>,
        prerequisites: PatternPrerequisites,
        recipe: Option<Rc<Recipe>>,
        is_terminal: bool,
        kind: RuleKind,
        place: Option<Place>,
    ) -> PatternRule {
        let colon: &[u8] = if is_terminal { b":: " } else { b": " };
        let names = bstr::join(" ", targets.iter().map(Pattern::text));
        let pattern = [&names, colon, &prerequisites.text()].concat().trim_ascii_end().to_vec();
        let source =
            Rc::new(Source { kind, pattern: Some(pattern), place, recipe: recipe.clone() });
        PatternRule { targets, prerequisites, recipe, is_terminal, source }
    }

    pub(crate) fn has_prerequisites(&self) -> bool {
        !matches!(&self.prerequisites, PatternPrerequisites::Names(names) if names.is_empty())
    }
}

impl PatternPrerequisites {
    fn text(&self) -> Vec<u8> {
        match self {
            PatternPrerequisites::Names(names) => bstr::join(" ", names.iter().map(|it| &it.name)),
            PatternPrerequisites::Deferred(text) => text.clone(),
        }
    }
}
