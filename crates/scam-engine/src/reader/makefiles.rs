//! The files that were read or asked for, and which of them Make might build before anything else.

use rustc_hash::FxHashSet;

use super::rule::target_names;
use super::{Declaration, Location, Rule, Rules};
use crate::text::paths;
use crate::value::Value;

pub(crate) struct Included {
    pub(crate) name: Value,
    pub(crate) required: bool,
    pub(crate) found: bool,
    /// The line that asked for it.
    pub(crate) place: Option<Location>,
}

impl Rules {
    /// The makefiles that a rule may apply to, and those that are required but missing. The test of
    /// the rules errs on the side of asking Make.
    pub(crate) fn remakable(&self, has_built_in_rules: bool) -> Vec<&Included> {
        if self.makefiles.is_empty() {
            return Vec::new();
        }
        let mut targets = Targets::default();
        for declaration in &self.declarations {
            if let Declaration::Rule(rule) = declaration {
                targets.add(rule);
            }
        }
        let wanted = |file: &&Included| {
            let is_wanted_anyway = !file.found && (file.required || has_built_in_rules);
            !targets.never_remade.contains(&file.name)
                && (is_wanted_anyway || targets.may_match(&file.name))
        };
        self.makefiles.iter().filter(wanted).collect()
    }
}

#[derive(Default)]
struct Targets {
    explicit: FxHashSet<Value>,
    /// What follows the `%` of each pattern rule's target.
    endings: FxHashSet<Vec<u8>>,
    /// The targets that Make never remakes as makefiles, since they are always out of date and it
    /// would start again for ever.
    never_remade: FxHashSet<Value>,
}

impl Targets {
    fn add(&mut self, rule: &Rule) {
        let prerequisites = || target_names(&rule.prerequisites);
        for name in target_names(&rule.targets) {
            if *name == *b".PHONY" {
                self.never_remade.extend(prerequisites());
            } else if let Some(percent) = name.iter().position(|&byte| byte == b'%') {
                self.endings.insert(name[percent + 1..].to_vec());
            } else if rule.recipe.is_empty() {
                self.explicit.insert(name);
            } else if rule.separator.ends_with(b"::") && prerequisites().is_empty() {
                self.never_remade.insert(name);
            } else {
                // `.c.d` may be a suffix rule for `%.d`, and `.in` a suffix rule for any name.
                if let [b'.', rest @ ..] = &*name {
                    self.endings.insert(paths::suffix(rest).unwrap_or_default().to_vec());
                }
                self.explicit.insert(name);
            }
        }
    }

    fn may_match(&self, name: &Value) -> bool {
        self.explicit.contains(name) || self.endings.iter().any(|ending| name.ends_with(ending))
    }
}
