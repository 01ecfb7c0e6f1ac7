//! Rules. They are expanded as far as Make would while reading, and kept for the hand-over.

use bstr::ByteSlice;

use super::lines::{self, find_unescaped};
use super::syntax::Statement;
use super::{Included, Location, Reader, Recipe, TargetVariable};
use crate::error::{Flow, fatal};
use crate::events::Event;
use crate::machine::Machine;
use crate::memory::{self, Charge};
use crate::text::pattern::Pattern;
use crate::text::{paths, words};
use crate::value::Value;
use crate::variables::{Flavor, Origin};
use crate::world::has_wildcard;

/// Everything read so far that only matters for building targets.
#[derive(Default)]
pub(crate) struct Rules {
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) makefiles: Vec<Included>,
    /// Whether `.ONESHELL` is a target.
    pub(crate) one_shell: bool,
    /// Whether `.POSIX` is a target, in somebody's makefile.
    pub(super) posix: bool,
    /// Whether the rules have been taken away to be resolved, so that no more can be added.
    is_closed: bool,
    charge: Charge,
}

pub(crate) enum Declaration {
    Rule(Rule),
    Variable(TargetVariable),
    Vpath(Value),
}

pub(crate) struct Rule {
    /// The targets. Like `prerequisites`, they are expanded but keep their backslashes.
    pub(crate) targets: Value,
    /// `:` or `::`, perhaps after `&`.
    pub(crate) separator: Value,
    /// The prerequisites. In a static pattern rule, they start with the target pattern.
    pub(crate) prerequisites: Value,
    /// Whether the line itself had a `;`. If not, Make looks for one in what the line expands to, and
    /// takes the backslash from any that is escaped.
    pub(crate) has_semicolon: bool,
    /// The lines of the recipe. After a backslash-newline, the recipe prefix is changed to a tab.
    /// Each has its number in the file.
    pub(crate) recipe: Vec<(Value, usize)>,
    /// Where the rule starts, if it is in a file.
    pub(crate) place: Option<Location>,
}

impl Rule {
    /// Where the recipe starts, if there is one and it is in a file.
    pub(crate) fn recipe_place(&self) -> Option<Location> {
        Some(Location { line: self.recipe.first()?.1, file: self.place.as_ref()?.file.clone() })
    }
}

impl Rules {
    pub(crate) fn need_make(&self) -> bool {
        self.declarations.iter().any(|declaration| matches!(declaration, Declaration::Rule(_)))
            || self.makefiles.iter().any(|file| file.required && !file.found)
    }

    pub(crate) fn close(&mut self) -> Vec<Declaration> {
        self.is_closed = true;
        self.charge.set(0);
        std::mem::take(&mut self.declarations)
    }

    pub(super) fn record_makefile(&mut self, file: Included) {
        self.charge.add(3 * size_of::<Included>());
        self.makefiles.push(file);
    }

    pub(super) fn record(&mut self, declaration: Declaration) {
        let lines =
            if let Declaration::Rule(rule) = &declaration { rule.recipe.capacity() } else { 0 };
        self.charge.add(3 * size_of::<Declaration>() + lines * size_of::<(Value, usize)>());
        self.declarations.push(declaration);
    }
}

impl Reader<'_> {
    /// Takes the line if it belongs to a recipe.
    pub(super) fn recipe_line(&mut self, line: &Value) -> bool {
        if matches!(self.recipe, Recipe::Unexpected) || line[0] != self.recipe_prefix() {
            return false;
        }
        if let Recipe::For(rule) = &mut self.recipe
            && !self.conditionals.skipping()
        {
            let text = Value::from_vec(line[1..].replace([b'\n', line[0]], "\n\t"));
            rule.recipe.push((text, self.machine.line_number()));
        }
        true
    }

    pub(super) fn close_rule(&mut self) {
        if let Recipe::For(rule) = std::mem::replace(&mut self.recipe, Recipe::Unexpected) {
            self.machine.rules.one_shell |=
                words::split(&rule.targets).any(|it| it == b".ONESHELL");
            self.machine.rules.record(Declaration::Rule(rule));
        }
    }

    /// Reads a line that is not an assignment or a directive. Make expands it a word at a time until a
    /// colon appears, because what follows may be an assignment, which is not to be expanded.
    pub(super) fn rule(&mut self, raw: &Value) -> Flow {
        let (line, stop) = lines::cut(raw, b";#");
        let written_recipe = stop.strip_prefix(b";").map(|recipe| stop.part(recipe));
        let mut recipe = written_recipe.clone();
        let line = lines::joined(&line, self.machine.rules.posix);
        let mut rest = words::trim_start(&line);
        match rest {
            [] if recipe.is_some() => return fatal("missing rule before recipe"),
            [b':', ..] | [b'&', b':', ..] => {
                self.recipe = Recipe::Dropped;
                return Ok(());
            }
            _ => {}
        }
        let mut head = Vec::new();
        let colon = loop {
            let Some(word) = next_word(&mut rest) else {
                return if words::trim(&head).is_empty() { Ok(()) } else { missing_separator(raw) };
            };
            let mut expanded = self.machine.expand(&line.part(word))?;
            if recipe.is_none()
                && let Some(mut start) = split_recipe(&mut expanded)
            {
                start.append(&[&self.machine.expand(&line.part(std::mem::take(&mut rest)))?]);
                recipe = Some(start);
            }
            memory::require(3 * (head.len() + expanded.len()))?;
            let colon = find_unescaped(&expanded, b':').map(|colon| head.len() + colon);
            head.extend_from_slice(&expanded);
            match colon {
                Some(colon) => break colon,
                None => head.push(b' '),
            }
        };
        let start = colon - usize::from(head[..colon].ends_with(b"&"));
        let end = colon + 1 + usize::from(head[colon..].starts_with(b"::"));
        let targets = self.machine.with_matches(Value::new(words::trim_start(&head[..start])))?;
        if targets.is_empty() {
            self.recipe = Recipe::Dropped;
            return Ok(());
        }
        let mut prerequisites = Value::new(&head[end..]);
        let mut tail = [&prerequisites, rest].concat();
        if Statement::parse(&tail, false).is_some() {
            if let Some(recipe) = &written_recipe {
                tail.push(b';');
                tail.extend_from_slice(&lines::joined(recipe, self.machine.rules.posix));
            }
            return self.machine.target_variables(&targets, &tail);
        }
        let mut expanded = self.machine.expand(&Value::from_vec(rest.replace("\\=", "=")))?;
        recipe = recipe.or_else(|| split_recipe(&mut expanded));
        prerequisites.append(&[&expanded]);
        check_target_pattern(&prerequisites)?;
        let prerequisites = self.machine.with_matches(prerequisites)?;
        if self.machine.rules.is_closed {
            return fatal("prerequisites cannot be defined in recipes");
        }
        self.machine.report(Event::Rule { targets: &targets, prerequisites: &prerequisites })?;
        self.machine.choose_default_goal(&targets);
        if self.machine.tracker.is_some() && words::split(&targets).any(|it| it == b".POSIX") {
            self.machine.rules.posix = true;
            self.machine.define_posix_defaults();
        }
        let separator = Value::new(&head[start..end]);
        memory::require(size_of::<Declaration>())?;
        self.recipe = Recipe::For(Rule {
            targets,
            separator,
            prerequisites,
            has_semicolon: written_recipe.is_some(),
            recipe: Vec::from_iter(recipe.map(|text| (text, self.machine.line_number()))),
            place: self.machine.location.clone(),
        });
        Ok(())
    }
}

impl Machine {
    fn line_number(&self) -> usize {
        self.location.as_ref().map_or(0, |location| location.line)
    }

    fn choose_default_goal(&mut self, targets: &[u8]) {
        let goal = self.scope.variables.intern(b".DEFAULT_GOAL");
        if !self.scope.variables[goal].value.is_empty() {
            return;
        }
        let names = target_names(targets);
        let mut candidates = names.iter().take_while(|name| !name.contains(&b'%'));
        if let Some(name) = candidates.find(|name| !name.starts_with(b".") || name.contains(&b'/'))
        {
            self.scope.variables.define(goal, name.clone(), Flavor::Simple, Origin::File);
        }
    }

    /// Replaces each pattern among `names` with the files that match it now. The Make that is handed the
    /// rule would look too late.
    fn with_matches(&mut self, names: Value) -> Flow<Value> {
        // With `.SECONDEXPANSION`, a `$` starts text that is not yet a list of names.
        if !has_wildcard(&names) || names.contains(&b'$') {
            return Ok(names);
        }
        let mut result = Vec::new();
        for name in paths::split_names(&names) {
            let matches = if has_wildcard(&name) { self.glob(&name)? } else { Vec::new() };
            if matches.is_empty() {
                result.push(name.replace(" ", "\\ "));
            }
            result.extend(matches.iter().map(|name| paths::escape(name)));
        }
        Ok(Value::from_vec(bstr::join(" ", result)))
    }
}

/// Takes a word, or the separator, off the front of a rule's line.
fn next_word<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let text = words::trim_start(rest);
    let mut end = 0;
    loop {
        match text[end..] {
            [] => break,
            [byte, ..] if words::is_blank(byte) => break,
            [b':', ..] | [b'&', b':', ..] => {
                if end == 0 {
                    let separators = [&b"&::"[..], b"&:", b"::"];
                    end =
                        separators.iter().find(|it| text.starts_with(it)).map_or(1, |it| it.len());
                }
                break;
            }
            [b'$', ..] => end = lines::reference_end(text, end),
            [b'\\', b':' | b'\\', ..] => end += 2,
            _ => end += 1,
        }
    }
    *rest = &text[end..];
    (end > 0).then(|| &text[..end])
}

/// Cuts expanded text at a `;`, and returns what follows it.
fn split_recipe(text: &mut Value) -> Option<Value> {
    let at = find_unescaped(text, b';')?;
    let recipe = text.slice(at + 1..text.len());
    *text = text.slice(0..at);
    Some(recipe)
}

pub(super) fn target_names(targets: &[u8]) -> Vec<Value> {
    let names = paths::split_names(targets).into_iter();
    names.map(|name| Value::from_vec(paths::without_dot_slash(&name).replace("\\:", ":"))).collect()
}

fn check_target_pattern(prerequisites: &Value) -> Flow {
    let Some(colon) = find_unescaped(prerequisites, b':') else { return Ok(()) };
    match &target_names(&prerequisites[..colon])[..] {
        [] => fatal("missing target pattern"),
        [pattern] if Pattern::new(pattern).has_wildcard() => Ok(()),
        [_] => fatal("target pattern contains no '%'"),
        _ => fatal("multiple target patterns"),
    }
}

fn missing_separator(line: &[u8]) -> Flow {
    let start = words::trim_start(line);
    if line.starts_with(b"        ") {
        fatal("missing separator (did you mean TAB instead of 8 spaces?)")
    } else if start.starts_with(b"ifeq(") || start.starts_with(b"ifneq(") {
        fatal("missing separator (ifeq/ifneq must be followed by whitespace)")
    } else {
        fatal("missing separator")
    }
}
