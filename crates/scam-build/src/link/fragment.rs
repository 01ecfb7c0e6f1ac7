//! Code to be added to a program that is running: an interactive entry, or a module of macros.

use rustc_hash::FxHashSet;
use scam_engine::{Engine, Error};
use scam_gen::{Condition, quote};
use scam_ir::runtime;
use scam_modules::bundled;
use scam_syntax::Edition;

use super::{Executable, Linker, Owners, host, launcher};

pub struct Fragment {
    /// Makefile texts, in order. Each is to be read unless its variable, if it has one, is defined.
    pub pieces: Vec<(Option<String>, Vec<u8>)>,
    pub owners: Owners,
}

impl Fragment {
    pub fn load(&self, engine: &mut Engine) -> Result<(), Error> {
        for (variable, text) in &self.pieces {
            if variable.as_ref().is_none_or(|name| engine.value(name.as_bytes()).is_none()) {
                engine.read(text)?;
            }
        }
        Ok(())
    }

    /// Prints the value of an interactive entry: unless it is nil, through the function `format`, and
    /// without one as it is.
    pub fn print_value(&mut self, format: Option<&str>) {
        let value = format!("$({})", runtime::VALUE);
        let line = match format {
            Some(format) => format!("$(if {value},$(info $(call {format},{value})))\n"),
            None => format!("$(info {value})\n"),
        };
        self.pieces.push((None, line.into_bytes()));
    }
}

impl Executable {
    /// The program that loads each of `fragments` in turn.
    pub fn of_fragments(edition: Edition, fragments: Vec<Fragment>) -> Executable {
        let mut text = launcher::start(edition).into_bytes();
        let (start, mut owners, mut defined) =
            (text.len(), Owners::default(), FxHashSet::default());
        for fragment in fragments {
            let pieces = fragment.pieces.into_iter();
            let new =
                pieces.filter(|(variable, _)| variable.clone().is_none_or(|it| defined.insert(it)));
            new.for_each(|(_, piece)| text.extend(piece));
            owners.extend(fragment.owners);
        }
        let body = start..text.len();
        text.extend_from_slice(launcher::end(edition).as_bytes());
        Executable { text, edition, owners, body }
    }
}

impl<'a> Linker<'a> {
    /// Runs the entry module. `roots` are further functions of the library to bring along.
    pub fn fragment(mut self, roots: &[&'a str]) -> Fragment {
        let mut settings = launcher::SHELL.as_bytes().to_vec();
        self.write_settings(&mut settings);
        let characters = quote::CHARACTERS.iter().map(|&(name, definition)| {
            (Some(char::from(name).to_string()), definition.as_bytes().to_vec())
        });
        let mut pieces: Vec<_> = characters.collect();
        pieces.push((Some(host::NAMESPACE.to_owned()), settings));

        // Later entries can read any function's text, and format any record.
        self.read = None;
        let roots = [roots, &[runtime::TAGS, launcher::finish_function(self.edition)]].concat();
        let mut has_tags = false;
        for (module, item) in self.library_items(&roots) {
            let mut text = Vec::new();
            self.write_bundled(module, item, &mut text);
            let variable = match &item.condition {
                // The first defines the variable, and the others add to it what it lacks.
                Condition::Used(name)
                    if name == runtime::TAGS && std::mem::replace(&mut has_tags, true) =>
                {
                    None
                }
                Condition::Used(name) => Some(name.to_string()),
                _ => {
                    let marker = format!("{}.loaded", self.names[&module]);
                    text.extend_from_slice(format!("{marker} :=\n").as_bytes());
                    Some(marker)
                }
            };
            pieces.push((variable, text));
        }

        let entry = self.program.entry();
        let mut last = Vec::new();
        for &module in &self.modules {
            if module.context(self.db).is_some() {
                // An entry can run again while it is running, and Make 3.81 must not have a function
                // redefined under it.
                let (name, mut hidden) = (&self.names[&module], Vec::new());
                self.write_hidden(module, &mut hidden);
                if !hidden.is_empty() {
                    hidden.extend_from_slice(format!("{name} :=\n").as_bytes());
                    pieces.push((Some(name.clone()), hidden));
                }
                self.write_lines(module, &mut last);
            } else if module != entry || !bundled::is_bundled(self.db, module) {
                let mut text = Vec::new();
                self.write_module(module, &mut text);
                pieces.push((Some(self.names[&module].clone()), text));
            }
        }
        if entry.context(self.db).is_none() {
            last = format!("$(eval $(value {}))\n", self.names[&entry]).into_bytes();
        }
        pieces.push((None, last));
        Fragment { pieces, owners: self.owners() }
    }
}
