//! Assignments, `define` and `undefine`.

use bstr::ByteSlice;

use super::syntax::{Action, Definition, Operator, Statement};
use super::{Reader, lines};
use crate::error::{Flow, fatal};
use crate::events::Event;
use crate::machine::Machine;
use crate::memory;
use crate::text::words;
use crate::tracker::Effect;
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin, Role, SlotId};

impl Machine {
    pub(crate) fn assignable(&mut self, name: &[u8]) -> Flow<SlotId> {
        if name.is_empty() {
            return fatal("empty variable name");
        }
        self.spend(1 + name.len() / 16)?;
        Ok(self.scope.variables.intern(name))
    }

    /// Assigns the global. `+=` and `?=` look at a local binding first.
    pub(crate) fn assign(
        &mut self,
        id: SlotId,
        operator: Operator,
        text: &Value,
        origin: Origin,
    ) -> Flow {
        let existing = match operator {
            Operator::Append | Operator::Conditional => self.lookup(id).flavor,
            _ => Flavor::Undefined,
        };
        match (operator, existing) {
            (_, Flavor::Undefined) => {
                let (value, flavor) = self.right_side(operator, text)?;
                self.scope.variables.define(id, value, flavor, origin);
                Ok(())
            }
            (Operator::Append, Flavor::Simple) => {
                let addition = self.expand(text)?;
                self.append(id, &addition, origin)
            }
            (Operator::Append, _) => self.append(id, text, origin),
            _ => Ok(()),
        }
    }

    /// Carries out `text` if it is an assignment, in which nothing is a comment or a keyword.
    pub(crate) fn assign_argument(&mut self, text: &Value, origin: Origin) -> Flow<Option<SlotId>> {
        let Some(Definition { name, operator, value }) = Definition::parse(text) else {
            return Ok(None);
        };
        let name = self.expand(&text.part(name))?;
        let id = self.assignable(&name)?;
        self.track_assignment(id, operator, value, origin);
        self.assign(id, operator, &text.part(value), origin)?;
        Ok(Some(id))
    }

    /// See [`Engine::set_flags_reader`](crate::Engine::set_flags_reader).
    #[cold]
    fn read_flags(&mut self) -> Flow {
        let flags = self.expand_variable(b"MAKEFLAGS")?;
        let reader = self.tracker.as_mut().and_then(|tracker| tracker.flags_reader.as_mut());
        for (name, text) in reader.map(|reader| reader(&flags)).unwrap_or_default() {
            let variables = &mut self.scope.variables;
            let id = variables.intern(name.as_bytes());
            variables.define(id, Value::from_vec(text), Flavor::Recursive, variables[id].origin);
        }
        Ok(())
    }

    /// The value and flavor that an operator makes of its text when the variable is new.
    pub(super) fn right_side(&mut self, operator: Operator, text: &Value) -> Flow<(Value, Flavor)> {
        let value = match operator {
            Operator::Simple => return Ok((self.expand(text)?, Flavor::Simple)),
            Operator::Escaped => {
                let expanded = self.expand(text)?;
                memory::require(3 * expanded.len())?;
                Value::from_vec(expanded.replace("$", "$$"))
            }
            Operator::Shell => {
                let command = self.expand(text)?;
                self.shell(&command, false)?
            }
            Operator::Recursive | Operator::Append | Operator::Conditional => text.clone(),
        };
        Ok((value, Flavor::Recursive))
    }

    pub(super) fn append(&mut self, id: SlotId, addition: &Value, origin: Origin) -> Flow {
        let old = self.lookup(id);
        if addition.is_empty() || origin < self.scope.variables[id].origin {
            return Ok(());
        }
        let mut value = old.value;
        let len = value.len() + addition.len();
        if len >= Value::MAX_LEN {
            return memory::exhausted();
        }
        memory::require(len + len / 4)?;
        self.spend_bytes(addition.len())?;
        let slot = &mut self.scope.variables[id];
        if slot.role == Role::Ordinary {
            // With the variable's own reference gone, the buffer can usually grow in place.
            slot.value = Value::EMPTY;
        }
        if value.is_empty() {
            value = addition.clone();
        } else {
            value.append(&[b" ", addition]);
        }
        let flavor = if old.flavor == Flavor::Simple { Flavor::Simple } else { Flavor::Recursive };
        self.scope.variables.define(id, value, flavor, origin);
        self.report(Event::Appended { length: len })
    }
}

impl Reader<'_> {
    /// Carries out a statement that was found in `line`.
    pub(super) fn statement(&mut self, line: &Value, statement: &Statement<'_>) -> Flow {
        let (origin, body) = (statement.modifiers.origin(), self.lines.clone());
        let (id, operator, text) = match &statement.action {
            Action::Assign(definition) => {
                let name = self.machine.expand(&line.part(definition.name))?;
                (self.machine.assignable(&name)?, definition.operator, line.part(definition.value))
            }
            Action::Define(header) => {
                let definition = Definition::of_define(header);
                if !definition.value.is_empty() {
                    self.machine.warn(b"extraneous text after 'define' directive")?;
                }
                (
                    self.trimmed_name(&line.part(definition.name))?,
                    definition.operator,
                    self.define_body()?,
                )
            }
            Action::Undefine(name) => {
                let id = self.trimmed_name(&line.part(name))?;
                if self.machine.is_watched(id) {
                    let existing = self.machine.global_binding(id);
                    let effect = Effect::of(Operator::Recursive, origin, &existing);
                    self.machine.note_assignment("undefine", b"", origin, None, effect);
                }
                self.machine.scope.variables.undefine(id, origin);
                return Ok(());
            }
        };
        if self.machine.tracker.is_some() {
            self.machine.track_assignment(id, operator, &text, origin);
        }
        if self.machine.reports_events() {
            self.reported_assignment(id, operator, &text, origin, body)?;
        } else {
            self.machine.assign(id, operator, &text, origin)?;
        }
        if self.machine.tracker.is_some() && *self.machine.scope.variables[id].name == *b"MAKEFLAGS"
        {
            self.machine.read_flags()?;
        }
        if statement.modifiers.private {
            self.machine.scope.variables[id].private = true;
            self.machine.scope.variables.mark_shadowed(id);
        }
        if statement.modifiers.export != Export::Unspecified {
            self.machine.set_export(id, statement.modifiers.export);
        }
        Ok(())
    }

    fn trimmed_name(&mut self, text: &Value) -> Flow<SlotId> {
        let name = self.machine.expand(text)?;
        self.machine.assignable(words::trim_end_blanks(words::trim_start(&name)))
    }

    fn define_body(&mut self) -> Flow<Value> {
        let prefix = self.recipe_prefix();
        let mut body = Vec::new();
        let mut depth = 1;
        for line in self.lines.by_ref() {
            let mut line = lines::joined(&line, self.machine.rules.posix);
            let after = |keyword: &[u8]| {
                let rest = words::trim_start(&line).strip_prefix(keyword)?;
                (line[0] != prefix && rest.first().is_none_or(|&byte| words::is_blank(byte)))
                    .then_some(rest)
            };
            if after(b"define").is_some() {
                depth += 1;
            } else if let Some(rest) = after(b"endef") {
                let keyword_end = line.len() - rest.len();
                // Make cuts the comment off even a nested `endef`.
                line = lines::without_comment(&line);
                if !words::trim(&line[keyword_end..]).is_empty() {
                    self.machine.warn(b"extraneous text after 'endef' directive")?;
                }
                depth -= 1;
                if depth == 0 {
                    self.machine.spend_bytes(body.len())?;
                    return Ok(Value::new(body.strip_suffix(b"\n").unwrap_or_default()));
                }
            }
            body.extend_from_slice(&line);
            body.push(b'\n');
        }
        fatal("missing 'endef', unterminated 'define'")
    }
}
