//! `MAKEFLAGS`: the options that come from the command line, the environment and the makefile.

use std::collections::BTreeSet;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use bstr::ByteSlice;
use scam_engine::{Engine, Flavor, Origin};

use super::Invocation;
use crate::resolve::path;

#[derive(Clone, Default)]
pub(super) struct Flags {
    /// The options that are one letter with no argument.
    letters: BTreeSet<u8>,
    include_directories: Vec<Vec<u8>>,
    /// The folders in which Make always looks for included files.
    pub(super) standard_directories: Vec<u8>,
    /// The other options, which change no plan and are only passed on.
    others: Vec<Vec<u8>>,
    /// The words that are not options.
    pub(super) assignments: Vec<Vec<u8>>,
    has_overrides: bool,
}

const LONG_NAMES: [(&str, u8); 10] = [
    ("--always-make", b'B'),
    ("--environment-overrides", b'e'),
    ("--ignore-errors", b'i'),
    ("--keep-going", b'k'),
    ("--no-builtin-rules", b'r'),
    ("--no-builtin-variables", b'R'),
    ("--print-directory", b'w'),
    ("--quiet", b's'),
    ("--silent", b's'),
    ("--check-symlink-times", b'L'),
];

impl Flags {
    pub(super) fn new(invocation: &Invocation) -> Flags {
        let mut flags = Flags::default();
        for wanted in ["GNUMAKEFLAGS", "MAKEFLAGS"] {
            if let Some((_, value)) =
                invocation.environment.iter().rfind(|(name, _)| name == wanted)
            {
                flags.add(&value.as_bytes().replace("$$", "$"));
            }
        }
        let given = [
            (invocation.environment_overrides, b'e'),
            (invocation.keep_going, b'k'),
            (invocation.no_built_in_rules, b'r'),
            (invocation.no_built_in_variables, b'R'),
        ];
        flags
            .letters
            .extend(given.iter().filter(|(is_given, _)| *is_given).map(|(_, letter)| letter));
        let folders = invocation.include_directories.iter();
        flags
            .include_directories
            .extend(folders.map(|folder| folder.as_os_str().as_bytes().to_vec()));
        flags
    }

    pub(super) fn has(&self, letter: u8) -> bool {
        self.letters.contains(&letter) || letter == b'r' && self.has(b'R')
    }

    /// Adds the options in a value of `MAKEFLAGS`, whose first word needs no dash.
    pub(super) fn add(&mut self, text: &[u8]) {
        let mut words = split(text).into_iter().enumerate().peekable();
        while let Some((index, word)) = words.next() {
            let letters = match &*word {
                b"--" => continue,
                [b'-', b'-', ..] => {
                    self.add_long(word);
                    continue;
                }
                [b'-', letters @ ..] => letters,
                letters if index == 0 && !letters.contains(&b'=') => letters,
                _ => {
                    self.assignments.push(word);
                    continue;
                }
            };
            let end = letters.iter().position(|letter| b"CEIOWfjlo".contains(letter));
            let (plain, with_argument) = letters.split_at(end.unwrap_or(letters.len()));
            self.letters.extend(plain);
            match with_argument {
                [] => {}
                b"I" => words.next().into_iter().for_each(|(_, folder)| self.add_folder(folder)),
                [b'I', folder @ ..] => self.add_folder(folder.to_vec()),
                option => {
                    let is_number =
                        |(_, word): &(usize, Vec<u8>)| word.iter().all(u8::is_ascii_digit);
                    let number = words.next_if(is_number).unwrap_or_default().1;
                    add_once(&mut self.others, [b"-", option, &number].concat());
                }
            }
        }
    }

    /// Defines `MAKEOVERRIDES`, which passes the variables of the command line on to a sub-make.
    pub(super) fn set_overrides(&mut self, engine: &mut Engine, names: &[Vec<u8>]) {
        const HOLDER: &str = "-*-command-variables-*-";
        self.has_overrides = !names.is_empty();
        if !self.has_overrides {
            return;
        }
        let assignments = names.iter().rev().filter_map(|name| {
            let variable = engine.variable(name)?;
            let operator: &[u8] = if variable.flavor == Flavor::Simple { b":=" } else { b"=" };
            Some([&quote(name), operator, &quote(&variable.text)].concat())
        });
        let text = bstr::join(" ", assignments);
        engine.define(HOLDER.as_bytes(), &text, Flavor::Simple, Origin::Automatic);
        let reference = format!("${{{HOLDER}}}");
        engine.define(b"MAKEOVERRIDES", reference.as_bytes(), Flavor::Recursive, Origin::Default);
    }

    /// Defines the variables that show the options, and keeps them so when the makefile adds any.
    pub(super) fn define(&self, engine: &mut Engine, directory: &Path) {
        for (name, text) in self.variables(directory) {
            let origin = engine.variable(name.as_bytes()).map_or(Origin::Default, |it| it.origin);
            engine.define(name.as_bytes(), &text, Flavor::Recursive, origin);
        }
        let (mut flags, directory) = (self.clone(), directory.to_owned());
        engine.set_flags_reader(Box::new(move |text| {
            flags.add(text);
            flags.variables(&directory)
        }));
    }

    fn variables(&self, directory: &Path) -> Vec<(&'static str, Vec<u8>)> {
        let mut text: Vec<u8> = (b'A'..=b'z').filter(|&letter| self.has(letter)).collect();
        text.sort_by_key(|letter| (letter.to_ascii_lowercase(), letter.is_ascii_uppercase()));
        let dash: &[u8] = if text.is_empty() { b"" } else { b"-" };
        for folder in &self.include_directories {
            text.extend([b" -I", &*quote(folder)].concat());
        }
        for option in &self.others {
            text.extend([b" ", &*quote(option)].concat());
        }
        let with_dash = [dash, text.trim_ascii_start()].concat();
        if self.has_overrides {
            text.extend(b" -- $(MAKEOVERRIDES)");
        }
        let existing =
            self.include_directories.iter().filter(|it| directory.join(path(it)).is_dir());
        let folders = bstr::join(" ", existing.chain([&self.standard_directories]));
        vec![("MAKEFLAGS", text), ("MFLAGS", with_dash), (".INCLUDE_DIRS", folders)]
    }

    fn add_long(&mut self, word: Vec<u8>) {
        if let Some((_, letter)) = LONG_NAMES.iter().find(|(name, _)| name.as_bytes() == word) {
            self.letters.insert(*letter);
        } else if let Some(folder) = word.strip_prefix(b"--include-dir=") {
            self.add_folder(folder.to_vec());
        } else {
            add_once(&mut self.others, word);
        }
    }

    fn add_folder(&mut self, folder: Vec<u8>) {
        add_once(&mut self.include_directories, folder);
    }
}

fn add_once(list: &mut Vec<Vec<u8>>, item: Vec<u8>) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// Splits at blanks. A backslash protects any byte.
fn split(text: &[u8]) -> Vec<Vec<u8>> {
    let (mut words, mut bytes) = (vec![Vec::new()], text.iter().copied());
    while let Some(byte) = bytes.next() {
        match (byte, words.last_mut()) {
            (b' ' | b'\t', _) | (_, None) => words.push(Vec::new()),
            (b'\\', Some(word)) => word.extend(bytes.next()),
            (_, Some(word)) => word.push(byte),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

fn quote(text: &[u8]) -> Vec<u8> {
    let escape = |byte: u8| match byte {
        b'$' => Some(b'$'),
        b' ' | b'\t' | b'\\' => Some(b'\\'),
        _ => None,
    };
    text.iter().flat_map(|&byte| escape(byte).into_iter().chain([byte])).collect()
}
