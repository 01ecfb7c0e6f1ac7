//! Reads makefile text a line at a time, for `eval` and `include`.

mod assign;
mod conditional;
mod directive;
mod lines;
mod makefiles;
mod report;
mod rule;
mod syntax;
mod target_variable;

pub use lines::{find_unescaped, reference_end};
pub(crate) use makefiles::Included;
pub(crate) use rule::{Declaration, Rule, Rules};
pub(crate) use syntax::{Modifiers, Operator, is_keyword, plain_assignments};
pub(crate) use target_variable::TargetVariable;

use bstr::ByteSlice;

use self::conditional::Conditionals;
use self::lines::Lines;
use self::syntax::{Action, Definition, Statement};
use crate::error::{Flow, fatal};
use crate::machine::Machine;
use crate::text::words;
use crate::tracker::{Activity, Effect};
use crate::value::Value;
use crate::variables::Origin;

#[derive(Clone)]
pub(crate) struct Location {
    pub(crate) file: Value,
    pub(crate) line: usize,
}

/// `message`, after `place` if there is one.
pub(crate) fn located(place: Option<&Location>, message: &[u8]) -> Vec<u8> {
    match place {
        Some(Location { file, line }) => [file, format!(":{line}: ").as_bytes(), message].concat(),
        None => message.to_vec(),
    }
}

impl Machine {
    /// `$(eval)`.
    pub(crate) fn read_text(&mut self, text: &Value) -> Flow {
        let read = |machine: &mut Machine| Reader::new(machine, text, false).read();
        self.tracked(|| Activity::Eval, |machine| machine.nested(read))
    }

    /// `message`, after the place in a file that is being read, if there is one.
    pub(crate) fn located(&self, message: &[u8]) -> Vec<u8> {
        located(self.location.as_ref(), message)
    }

    pub(crate) fn warn(&mut self, message: &[u8]) -> Flow {
        let message = self.located(message);
        self.console.print_warning(&message)
    }

    pub(crate) fn read_file(&mut self, name: Value, contents: Vec<u8>, required: bool) -> Flow {
        if self.tracker.is_some() {
            self.check_makefile(&name, &contents)?;
        }
        let contents = self.offered_to_hooks(&name, contents)?;
        let list = self.scope.variables.intern(b"MAKEFILE_LIST");
        self.append(list, &name, Origin::File)?;
        let place = self.location.clone();
        self.rules.record_makefile(Included { name: name.clone(), required, found: true, place });
        let text = contents.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&contents);
        let text = Value::from_vec(text.replace("\r\n", "\n"));
        drop(contents);
        let outer = self.location.replace(Location { file: name.clone(), line: 0 });
        let read = |machine: &mut Machine| Reader::new(machine, &text, true).read();
        let from = outer.clone();
        self.tracked(|| Activity::Include { name, from }, |machine| machine.nested(read))?;
        self.location = outer;
        Ok(())
    }

    /// Refuses a file that Make would only choke on.
    fn check_makefile(&self, name: &[u8], contents: &[u8]) -> Flow {
        const MAX_NESTING: usize = 1000;
        let name = name.as_bstr();
        if contents.iter().take(8000).any(|&byte| byte == 0) {
            return fatal(format!("'{name}' is a binary file, not a makefile"));
        }
        let activities = self.tracker.iter().flat_map(|tracker| &tracker.activities);
        let includes =
            activities.filter(|(_, activity)| matches!(activity, Activity::Include { .. }));
        if includes.count() >= MAX_NESTING {
            return fatal(format!(
                "'{name}' includes itself without end: {MAX_NESTING} files are open"
            ));
        }
        Ok(())
    }
}

/// The state that lasts for one file, or one `eval`.
struct Reader<'a> {
    machine: &'a mut Machine,
    lines: Lines<'a>,
    is_file: bool,
    conditionals: Conditionals,
    in_skipped_define: bool,
    recipe: Recipe,
}

/// What becomes of a line that starts with a tab.
enum Recipe {
    /// No rule is open, so the line is not part of a recipe.
    Unexpected,
    /// The open rule has no targets, so its recipe is dropped.
    Dropped,
    For(Rule),
}

impl<'a> Reader<'a> {
    fn new(machine: &'a mut Machine, text: &'a Value, is_file: bool) -> Reader<'a> {
        Reader {
            machine,
            lines: Lines::new(text),
            is_file,
            conditionals: Conditionals::default(),
            in_skipped_define: false,
            recipe: Recipe::Unexpected,
        }
    }

    fn read(mut self) -> Flow {
        loop {
            if self.is_file
                && let Some(location) = &mut self.machine.location
            {
                location.line = self.lines.number();
            }
            let Some(line) = self.lines.next() else { break };
            self.machine.spend(1 + line.len() / 16)?;
            if !line.is_empty() && !self.recipe_line(&line) {
                self.line(&line)?;
            }
        }
        self.conditionals.finish()?;
        self.close_rule();
        Ok(())
    }

    fn line(&mut self, raw: &Value) -> Flow {
        let line = lines::without_comment(&lines::joined(raw, self.machine.rules.posix));
        if self.machine.reports_events() {
            self.report_line(&line)?;
        }
        if let Some(statement) = Statement::parse(&line, true) {
            if self.conditionals.skipping() {
                if !self.in_skipped_define {
                    self.note_skipped(&statement);
                }
                self.in_skipped_define |= matches!(statement.action, Action::Define(_));
                return Ok(());
            }
            self.close_rule();
            return self.statement(&line, &statement);
        }
        let (keyword, rest) = words::split_first(&line);
        if self.in_skipped_define {
            self.in_skipped_define = keyword != b"endef" || !rest.is_empty();
            return Ok(());
        }
        let rest = line.part(rest);
        if keyword.is_empty()
            || self.conditionals.line(self.machine, keyword, &rest)?
            || self.conditionals.skipping()
        {
            return Ok(());
        }
        self.close_rule();
        if self.machine.directive(keyword, &rest)? {
            return Ok(());
        }
        if raw[0] == self.recipe_prefix() {
            return fatal("recipe commences before first target");
        }
        self.rule(raw)
    }

    /// Adds an assignment that a conditional passes over to the history of its variable.
    fn note_skipped(&mut self, statement: &Statement<'_>) {
        let variables = &self.machine.scope.variables;
        let Some(watched) = variables.watched else { return };
        let definition = match statement.action {
            Action::Assign(definition) => definition,
            Action::Define(header) => Definition::of_define(header),
            Action::Undefine(_) => return,
        };
        if variables.existing(words::trim(definition.name)) == Some(watched) {
            let (operator, origin) = (definition.operator.spelling(), statement.modifiers.origin());
            let effect = Effect::Skipped(self.conditionals.skipped_from().filter(|_| self.is_file));
            self.machine.note_assignment(operator, definition.value, origin, None, effect);
        }
    }

    fn recipe_prefix(&self) -> u8 {
        let variables = &self.machine.scope.variables;
        let prefix =
            variables.existing(b".RECIPEPREFIX").and_then(|id| variables[id].value.first());
        prefix.copied().unwrap_or(b'\t')
    }
}
