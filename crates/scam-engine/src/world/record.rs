//! Keeps the record of [`Inputs`] while an evaluation runs.

use rustc_hash::FxHashSet;

use super::Listings;
use crate::inputs::{Answer, Inputs, Question};
use crate::machine::Machine;
use crate::variables::Role;

/// Collects what the evaluation reads from outside. It does nothing unless
/// [`Config::records_inputs`](crate::Config::records_inputs) is set.
///
/// A variable that has a slot is not recorded here: reading it only sets the slot's `consulted`.
pub(crate) struct Recorder(Option<Box<Record>>);

#[derive(Default)]
struct Record {
    inputs: Inputs,
    unset: FxHashSet<Box<[u8]>>,
}

/// The most unset variables that are recorded by name. A program may use variables as a table, and
/// look up any number of keys. Past this many, one question stands for them all: they stay unset as
/// long as the environment gains no name.
const MAX_UNSET: usize = 256;

impl Recorder {
    pub(crate) fn new(is_on: bool) -> Recorder {
        Recorder(is_on.then(Box::default))
    }

    pub(crate) fn note(&mut self, fact: impl FnOnce() -> (Question, Answer)) {
        if let Some(record) = &mut self.0 {
            let (question, answer) = fact();
            record.inputs.insert(question, answer);
        }
    }

    pub(crate) fn note_searched(&mut self, folder: &[u8]) {
        if let Some(record) = &mut self.0 {
            record.inputs.add_searched(folder);
        }
    }

    #[inline]
    pub(crate) fn note_unset(&mut self, name: &[u8]) {
        if let Some(record) = &mut self.0
            && record.unset.len() <= MAX_UNSET
            && !record.unset.contains(name)
        {
            record.unset.insert(name.into());
        }
    }

    pub(crate) fn note_unrepeatable(&mut self) {
        if let Some(record) = &mut self.0 {
            record.inputs.set_unrepeatable();
        }
    }
}

impl Machine {
    pub(crate) fn inputs(&self) -> Option<Inputs> {
        let record = self.recorder.0.as_ref()?;
        let mut questions: Vec<_> = match record.unset.len() {
            ..=MAX_UNSET => record.unset.iter().map(|it| Question::Variable(it.to_vec())).collect(),
            _ => vec![Question::VariableNames],
        };
        let consulted = self.scope.variables.iter().filter(|slot| slot.consulted);
        questions.extend(consulted.map(|slot| match slot.role {
            Role::Names => Question::VariableNames,
            Role::Worldly => Question::CurrentDirectory,
            _ => Question::Variable(slot.name.to_vec()),
        }));
        let mut inputs = record.inputs.clone();
        for question in questions {
            let answer = question.ask(&self.config.environment, &mut Listings::default());
            inputs.insert(question, answer);
        }
        Some(inputs)
    }
}
