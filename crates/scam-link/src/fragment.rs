//! Code to be added to a program that is running: a snippet, or a module of macros.

use rustc_hash::FxHashSet;
use scam_gen::{Condition, Version, quote};
use scam_ir::{Name, runtime};
use scam_syntax::Edition;

use crate::{Executable, Linker, Owners, host, launcher, reach::Reached, write::Writer};

pub struct Fragment {
    /// Makefile texts, in order. Each is to be read unless its variable, if it has one, is defined.
    pub pieces: Vec<(Option<String>, Vec<u8>)>,
    pub owners: Owners,
}

impl Fragment {
    /// Adds a line that prints the value of a snippet. With `format`, it prints what that function
    /// makes of the value, unless the value is nil. Without, it prints the value as it is.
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
    /// Has a fragment call globals by the names that they have in what `owners` came with.
    pub fn joining(self, owners: &Owners) -> Linker<'a> {
        Linker { joined_library: owners.library.clone(), ..self }
    }

    /// Links a fragment that runs the entry module. `roots` are further functions of the library to
    /// bring along.
    pub fn fragment(mut self, roots: &[&'a str]) -> Fragment {
        // The makefile that includes a library keeps its own shell.
        let shell = if self.joined_library.is_some() { "" } else { launcher::SHELL };
        let mut settings = shell.as_bytes().to_vec();
        self.write_settings(None, &mut settings);
        let characters = quote::CHARACTERS.iter().map(|&(name, definition)| {
            (Some(char::from(name).to_string()), definition.as_bytes().to_vec())
        });
        let mut pieces: Vec<_> = characters.collect();
        pieces.push((Some(host::NAMESPACE.to_owned()), settings));

        // Later snippets can read any function's text, and format any record.
        self.read = None;
        self.parts.iter_mut().for_each(|part| part.version = Version::General);
        let roots = [roots, &[runtime::TAGS], &launcher::always_needed(self.edition)].concat();
        let reached = self.reach(&roots);
        self.fragment_after(pieces, &reached)
    }

    /// The library's names that the entry module mentions, unless it requires another module.
    pub fn sole_uses(&self) -> Option<impl Iterator<Item = &'a Name> + use<'a>> {
        let [entry] = &self.parts[..] else { return None };
        Some(entry.code.items.iter().flat_map(|item| &item.uses))
    }

    /// Like [`Linker::fragment`], for a program that has loaded fragments with all of
    /// [`Linker::sole_uses`] already. It spares the search of the library.
    pub fn bare_fragment(mut self) -> Fragment {
        self.read = None;
        let reached = Reached { items: Vec::new(), names: FxHashSet::from_iter([runtime::TAGS]) };
        self.fragment_after(Vec::new(), &reached)
    }

    fn fragment_after(
        &self,
        mut pieces: Vec<(Option<String>, Vec<u8>)>,
        reached: &Reached<'a>,
    ) -> Fragment {
        let mut writer = Writer::new(self, reached, self.hashed_variables());
        let mut has_tags = false;
        for &(part, item) in &reached.items {
            writer.whole(part, item);
            let variable = match &item.condition {
                // The first item for the record tags defines their variable. The others add to it
                // what it lacks, so they are always read.
                Condition::Used(name)
                    if name == runtime::TAGS && std::mem::replace(&mut has_tags, true) =>
                {
                    None
                }
                Condition::Used(name) => Some(name.to_string()),
                _ => {
                    let position = self.parts[part].code.items.iter().position(|it| it == item);
                    let has_run =
                        format!("{}.ran{}", writer.variables[part], position.unwrap_or(0));
                    writer.text(format!("{has_run} :=\n"));
                    Some(has_run)
                }
            };
            pieces.push((variable, writer.take()));
        }

        let mut last = format!("$(eval $(value {}))\n", writer.variables[self.entry]).into_bytes();
        for (index, part) in self.parts[..=self.entry].iter().enumerate() {
            let variable = writer.variables[index].clone();
            writer.all_hidden(index);
            if part.module.context(self.db).is_some() {
                // A snippet can run again while it is running, and Make 3.81 must not have a
                // function redefined while that runs.
                if !writer.out.is_empty() {
                    writer.text(format!("{variable} :=\n"));
                    pieces.push((Some(variable), writer.take()));
                }
                writer.body(index);
                last = writer.take();
            } else if index != self.entry || !part.is_bundled {
                writer.deferred(index);
                pieces.push((Some(variable), writer.take()));
            }
        }
        pieces.push((None, last));
        Fragment { pieces, owners: self.owners(&writer.variables) }
    }
}
