//! What is under way in a makefile: files, recipes, calls and references, and the expressions that
//! are open in each.

use std::ops::Range;

use scam_engine::{Event, Inspector, Place, Step, Task};

use super::definitions::Definitions;

#[derive(Default)]
pub(crate) struct MakeStack {
    /// Outermost first.
    frames: Vec<OpenFrame>,
    /// For each open expression, outermost first: where its text is in `texts`, and its offset.
    expressions: Vec<(Range<usize>, usize)>,
    texts: Vec<u8>,
    definitions: Definitions,
}

pub(crate) struct OpenFrame {
    pub(crate) kind: Kind,
    /// The file, the target or the variable.
    pub(crate) name: Vec<u8>,
    /// The line that a file or a recipe has come to.
    line: Option<Place>,
    /// The line that an `eval` has come to.
    pub(crate) text: Vec<u8>,
    /// How many expressions were open when it began.
    expressions: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    File,
    Recipe,
    Eval,
    Call,
    Variable,
    Assignment,
    Environment,
}

impl MakeStack {
    pub(crate) fn frames(&self) -> &[OpenFrame] {
        &self.frames
    }

    pub(crate) fn call(&mut self, inspector: &Inspector<'_>) {
        self.push(Kind::Call, inspector.frame(0).map_or(b"", |call| call.name()), None);
    }

    pub(crate) fn pop(&mut self) {
        self.frames.pop();
    }

    /// Drops what an error has left open.
    pub(crate) fn clear(&mut self) {
        self.frames.clear();
        self.expressions.clear();
        self.texts.clear();
    }

    pub(crate) fn step(&mut self, step: &Step<'_>) {
        let start = self.texts.len();
        self.texts.extend_from_slice(step.text);
        self.expressions.push((start..self.texts.len(), step.offset));
    }

    pub(crate) fn event(&mut self, inspector: &Inspector<'_>, event: &Event<'_>) {
        match *event {
            Event::Begin(task) => {
                let (kind, name) = match task {
                    Task::File(name) => (Kind::File, name),
                    Task::Recipe(target) => (Kind::Recipe, target),
                    Task::Eval => (Kind::Eval, &[][..]),
                    Task::Variable(name) => (Kind::Variable, name),
                    Task::Assignment(name) => (Kind::Assignment, name),
                    Task::Environment => (Kind::Environment, &[][..]),
                };
                self.push(
                    kind,
                    name,
                    (kind == Kind::File).then(|| current_line(inspector)).flatten(),
                );
            }
            Event::End { .. } => self.pop(),
            Event::Line { text } => match self.frames.last_mut() {
                Some(frame) if frame.kind == Kind::Eval => text.clone_into(&mut frame.text),
                Some(frame) => frame.line = current_line(inspector),
                None => {}
            },
            Event::Definition { name, text, lines } => {
                if let Some(place) = current_line(inspector) {
                    self.definitions.add(name, text, lines, place);
                }
            }
            Event::Expanded { .. } => {
                if let Some((text, _)) = self.expressions.pop() {
                    self.texts.truncate(text.start);
                }
            }
            _ => {}
        }
    }

    /// The line that the frame at `index` has come to, if its text stands in a makefile.
    pub(crate) fn place(&self, inspector: &Inspector<'_>, index: usize) -> Option<Place> {
        let frame = &self.frames[index];
        match frame.kind {
            Kind::File | Kind::Recipe => frame.line.clone(),
            Kind::Call | Kind::Variable => self
                .expression(index)
                .and_then(|step| self.definitions.place_of(&frame.name, &step))
                .or_else(|| self.definition(inspector, &frame.name)),
            Kind::Eval | Kind::Assignment | Kind::Environment => None,
        }
    }

    /// The line of the innermost frame that has one.
    pub(crate) fn innermost_place(&self, inspector: &Inspector<'_>) -> Option<Place> {
        let mut indexes = (0..self.frames.len()).rev();
        indexes.find_map(|index| self.place(inspector, index)).or_else(|| current_line(inspector))
    }

    pub(crate) fn definition(&self, inspector: &Inspector<'_>, name: &[u8]) -> Option<Place> {
        inspector.definition(name).or_else(|| self.definitions.latest(name))
    }

    /// The innermost expression that is open in the frame at `index`.
    fn expression(&self, index: usize) -> Option<Step<'_>> {
        let end = self.frames.get(index + 1).map_or(self.expressions.len(), |it| it.expressions);
        let (text, offset) = self.expressions[self.frames[index].expressions..end].last()?;
        Some(Step { text: &self.texts[text.clone()], offset: *offset })
    }

    fn push(&mut self, kind: Kind, name: &[u8], line: Option<Place>) {
        let expressions = self.expressions.len();
        self.frames.push(OpenFrame {
            kind,
            name: name.to_vec(),
            line,
            text: Vec::new(),
            expressions,
        });
    }
}

/// The line of a file that is being read, or of a recipe that is being expanded.
pub(crate) fn current_line(inspector: &Inspector<'_>) -> Option<Place> {
    inspector.line().map(|(file, line)| Place { file: file.to_vec(), line })
}
