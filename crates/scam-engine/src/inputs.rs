//! What an evaluation has learned from outside, as data that can be stored and checked later.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::text::paths;
use crate::world::{Directory, Listings, path};

/// The questions that an evaluation put to the environment and the file system, with their answers.
/// While [they hold](Inputs::still_hold), a [repeatable](Inputs::is_repeatable) evaluation would go the
/// same way again.
///
/// Answers are kept as digests, so a record gives away no secret of the environment. Relative paths
/// stay relative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Inputs {
    answers: BTreeMap<Question, Answer>,
    /// The folders in which patterns were matched.
    searched: BTreeSet<Vec<u8>>,
    unrepeatable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Question {
    Variable(Vec<u8>),
    /// Which variables the environment has.
    VariableNames,
    CurrentDirectory,
    Contents(Vec<u8>),
    IsFile(Vec<u8>),
    Matches(Vec<u8>),
    RealPath(Vec<u8>),
}

/// The digest of what was found, if anything was.
pub(crate) type Answer = Option<[u8; 32]>;

type Environment = [(OsString, OsString)];

impl Inputs {
    /// Whether every question has the same answer now, for an engine that is given `environment`.
    pub fn still_hold(&self, environment: &Environment) -> bool {
        let mut listings = Listings::default();
        self.answers.iter().all(|(question, it)| question.ask(environment, &mut listings) == *it)
    }

    /// Drops the questions that have another answer now, such as those about the scratch files of an
    /// evaluation that has just ended.
    pub fn forget_changed(&mut self, environment: &Environment) {
        let mut listings = Listings::default();
        self.answers.retain(|question, it| question.ask(environment, &mut listings) == *it);
    }

    /// Whether the record tells the whole story. It does not if a command ran, a file was written, a
    /// stream was read, or an answer changed on the way.
    pub fn is_repeatable(&self) -> bool {
        !self.unrepeatable
    }

    pub fn set_unrepeatable(&mut self) {
        self.unrepeatable = true;
    }

    pub fn is_empty(&self) -> bool {
        *self == Inputs::default()
    }

    /// The files that were read, tested or resolved, and existed.
    pub fn files(&self) -> BTreeSet<&Path> {
        self.named_files(true).map(path).collect()
    }

    /// The folders in which a new or a removed file may change an answer. Some may not exist.
    pub fn folders(&self) -> BTreeSet<&Path> {
        let searched = self.searched.iter().map(Vec::as_slice);
        searched.chain(self.named_files(false).map(paths::dir)).map(path).collect()
    }

    pub fn merge(&mut self, other: Inputs) {
        other.answers.into_iter().for_each(|(question, answer)| self.insert(question, answer));
        self.searched.extend(other.searched);
        self.unrepeatable |= other.unrepeatable;
    }

    pub(crate) fn insert(&mut self, question: Question, answer: Answer) {
        self.unrepeatable |= *self.answers.entry(question).or_insert(answer) != answer;
    }

    pub(crate) fn add_searched(&mut self, folder: &[u8]) {
        self.searched.insert(folder.to_vec());
    }

    fn named_files(&self, existing: bool) -> impl Iterator<Item = &[u8]> {
        let wanted = self.answers.iter().filter(move |(_, answer)| answer.is_some() == existing);
        wanted.filter_map(|(question, _)| match question {
            Question::Contents(name) | Question::IsFile(name) | Question::RealPath(name) => {
                Some(&name[..])
            }
            _ => None,
        })
    }
}

impl Question {
    pub(crate) fn ask(&self, environment: &Environment, listings: &mut Listings) -> Answer {
        match self {
            Question::Variable(name) => {
                let (_, value) = environment.iter().rfind(|(it, _)| it.as_bytes() == name)?;
                answer(value.as_bytes())
            }
            Question::VariableNames => {
                list_answer(BTreeSet::from_iter(environment.iter().map(|(it, _)| it.as_bytes())))
            }
            Question::CurrentDirectory => answer(&Directory::default().name()),
            // A file that is not regular is not opened, since a pipe could wait for ever.
            Question::Contents(name) if !fs::metadata(path(name)).ok()?.is_file() => {
                Some(Default::default())
            }
            Question::Contents(name) => {
                let mut hasher = blake3::Hasher::new();
                hasher.update_reader(File::open(path(name)).ok()?).ok()?;
                Some(hasher.finalize().into())
            }
            Question::IsFile(name) => path(name).is_file().then(Default::default),
            Question::Matches(pattern) => {
                let mut searched = Vec::new();
                let names = listings.glob(&Directory::default(), pattern, |folder, _| {
                    searched.push(folder.to_vec());
                    Ok(())
                });
                matches_answer(&names.ok()?, &searched)
            }
            Question::RealPath(name) => answer(&Directory::default().real_path(name)?),
        }
    }
}

pub(crate) fn answer(found: &[u8]) -> Answer {
    Some(blake3::hash(found).into())
}

/// The answer to [`Question::Matches`]. A new folder changes it even while that is empty, so that
/// [`Inputs::folders`] is complete for as long as the record holds.
pub(crate) fn matches_answer(names: &[Vec<u8>], searched: &[Vec<u8>]) -> Answer {
    let mut searched = Vec::from_iter(searched);
    searched.sort_unstable();
    list_answer(names.iter().chain([&Vec::new()]).chain(searched))
}

fn list_answer(names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Answer {
    let mut hasher = blake3::Hasher::new();
    for name in names {
        hasher.update(name.as_ref()).update(b"\0");
    }
    Some(hasher.finalize().into())
}
