//! Reads the `.cases` files.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use bstr::ByteSlice;

const DIRECTIVES: [&str; 9] =
    ["needs-make", "args", "stdin", "env", "sh", "stdout", "status", "stderr-has", "rejected"];

pub(crate) struct Case {
    /// The path of the `.cases` file from `test-data`, without its suffix.
    pub(crate) file: PathBuf,
    pub(crate) name: String,
    pub(crate) sections: BTreeMap<String, Vec<u8>>,
}

impl Case {
    /// The sections that are files to create.
    pub(crate) fn files(&self) -> impl Iterator<Item = (&String, &Vec<u8>)> {
        self.sections.iter().filter(|(name, _)| !DIRECTIVES.contains(&name.as_str()))
    }
}

pub(crate) fn all() -> Vec<Case> {
    let root = super::repository().join("test-data");
    let entries = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter();
    let files = entries.map(|entry| entry.unwrap().into_path());
    let files = files.filter(|path| path.extension().is_some_and(|it| it == "cases"));
    files.flat_map(|it| read(&it, &it.strip_prefix(&root).unwrap().with_extension(""))).collect()
}

fn read(path: &Path, file: &Path) -> Vec<Case> {
    let (mut cases, mut section) = (Vec::<Case>::new(), None);
    for line in fs::read(path).unwrap().lines_with_terminator() {
        let between = |start, end| {
            line.to_str().ok()?.strip_prefix(start)?.strip_suffix(end).map(String::from)
        };
        if let Some(name) = between("==== ", "\n").filter(|name| !name.contains(' ')) {
            cases.push(Case { file: file.to_owned(), name, sections: BTreeMap::new() });
            section = None;
        } else if let Some(case) = cases.last_mut() {
            let heading = between("-- ", " --\n");
            let text = if heading.is_some() { &[] } else { line };
            section = heading.or(section);
            section.iter().for_each(|it| case.sections.entry(it.clone()).or_default().extend(text));
        }
    }
    cases
}
