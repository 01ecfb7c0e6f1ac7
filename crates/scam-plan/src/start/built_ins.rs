//! The rules and variables that are built into the user's Make, from the database that it prints.
//!
//! They differ between versions, and between the builds of one version.

use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};

use bstr::ByteSlice;
use scam_engine::{Engine, Flavor, Origin};

use super::Invocation;
use crate::error::{Error, Result};

#[derive(Default)]
pub(crate) struct BuiltIns {
    variables: Vec<Variable>,
    /// The prerequisites of `.SUFFIXES`.
    pub(crate) suffixes: Vec<Vec<u8>>,
    /// Rules such as `.c.o`.
    pub(crate) suffix_rules: Vec<BuiltInRule>,
    /// The pattern rules that do not come from suffix rules.
    pub(crate) pattern_rules: Vec<BuiltInRule>,
}

pub(crate) struct BuiltInRule {
    pub(crate) target: Vec<u8>,
    pub(crate) is_terminal: bool,
    pub(crate) prerequisites: Vec<Vec<u8>>,
    pub(crate) recipe: Vec<Vec<u8>>,
}

struct Variable {
    name: Vec<u8>,
    text: Vec<u8>,
    flavor: Flavor,
}

/// The variables that describe Make itself, and that `-R` leaves.
const DESCRIPTIONS: [&str; 4] = [".FEATURES", ".INCLUDE_DIRS", "MAKE_HOST", "MAKE_VERSION"];

/// The variables that the engine or the start gives a value of their own.
const SET_ELSEWHERE: [&str; 8] = [
    ".LOADED",
    ".RECIPEPREFIX",
    ".SHELLFLAGS",
    ".VARIABLES",
    "MAKE",
    "MAKEFILES",
    "MAKE_COMMAND",
    "SHELL",
];

impl BuiltIns {
    pub(super) fn of(invocation: &Invocation) -> Result<BuiltIns> {
        let make = invocation.make().display();
        // Make prints its environment too, where a line of a value could pass for something else.
        let environment = invocation.environment.iter().filter(|(name, value)| {
            !["MAKEFLAGS", "GNUMAKEFLAGS", "MAKEFILES", "SUFFIXES"].iter().any(|it| name == it)
                && !value.as_bytes().contains(&b'\n')
        });
        let output = Command::new(invocation.make())
            .args(["-pq", "-f", "/dev/null"])
            .env_clear()
            .envs(environment.cloned())
            .env("LC_ALL", "C")
            .stdin(Stdio::null())
            .output()
            .map_err(|error| {
                Error::new(format!("cannot ask `{make}` for its built-in rules: {error}"))
            })?;
        if !output.stdout.contains_str("# GNU Make") {
            return Err(Error::new(format!(
                "`{make}` is not GNU Make, so it has no built-in rules to tell"
            )));
        }
        Ok(BuiltIns::parse(&output.stdout))
    }

    pub(super) fn define_variables(&self, engine: &mut Engine, for_rules: bool, suffixes: bool) {
        for Variable { name, text, flavor } in &self.variables {
            let is_wanted = match &**name {
                b"SUFFIXES" => suffixes,
                _ => for_rules || is_among(name, &DESCRIPTIONS),
            };
            if is_wanted {
                engine.define(name, text, *flavor, Origin::Default);
            }
        }
    }

    pub(super) fn undefine_variables(&self, engine: &mut Engine) {
        for variable in self.variables.iter().filter(|it| !is_among(&it.name, &DESCRIPTIONS)) {
            engine.undefine(&variable.name, Origin::Default);
        }
    }

    fn parse(database: &[u8]) -> BuiltIns {
        let mut built_ins = BuiltIns::default();
        let (variables, rules) =
            database.split_once_str("\n# Implicit Rules\n").unwrap_or_default();
        let lines = variables.lines().zip(variables.lines().skip(1));
        let defaults = lines.filter(|(comment, _)| comment == b"# default");
        built_ins.variables = defaults.filter_map(|(_, line)| Variable::parse(line)).collect();
        if let Some(suffixes) = built_ins.variables.iter().find(|it| it.name == b"SUFFIXES") {
            built_ins.suffixes = words(&suffixes.text);
        }
        let rules = rules.split_str("\n\n").filter_map(BuiltInRule::parse);
        (built_ins.pattern_rules, built_ins.suffix_rules) =
            rules.partition(|it| it.target.contains(&b'%'));
        let suffix_rules = &built_ins.suffix_rules;
        built_ins.pattern_rules.retain(|rule| {
            let [prerequisite] = &rule.prerequisites[..] else { return true };
            let name = [&**prerequisite, &rule.target].concat().replace("%", "");
            rule.is_terminal || !suffix_rules.iter().any(|suffix_rule| suffix_rule.target == name)
        });
        built_ins
    }
}

impl Variable {
    fn parse(line: &[u8]) -> Option<Variable> {
        let (name, rest) = line.split_once_str(" ")?;
        let (operator, text) = rest.split_once_str(" ")?;
        let flavor = if operator == b":=" { Flavor::Simple } else { Flavor::Recursive };
        (!is_among(name, &SET_ELSEWHERE)).then(|| Variable {
            name: name.to_vec(),
            text: text.to_vec(),
            flavor,
        })
    }
}

impl BuiltInRule {
    /// Parses a paragraph of the database, if it is a rule with a recipe.
    fn parse(paragraph: &[u8]) -> Option<BuiltInRule> {
        let mut lines =
            paragraph.lines().filter(|line| !line.is_empty() && !line.starts_with(b"#"));
        let (target, rest) = lines.next()?.split_once_str(":")?;
        let recipe: Vec<_> =
            lines.map(|line| line.strip_prefix(b"\t").unwrap_or(line).to_vec()).collect();
        (!recipe.is_empty()).then(|| BuiltInRule {
            target: target.to_vec(),
            is_terminal: rest.starts_with(b":"),
            prerequisites: words(rest.strip_prefix(b":").unwrap_or(rest)),
            recipe,
        })
    }
}

fn words(text: &[u8]) -> Vec<Vec<u8>> {
    text.fields_with(|it| it == ' ').map(<[u8]>::to_vec).collect()
}

fn is_among(name: &[u8], names: &[&str]) -> bool {
    names.iter().any(|it| it.as_bytes() == name)
}
