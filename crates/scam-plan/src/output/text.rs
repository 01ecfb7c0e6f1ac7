//! A plan as text that is made for diffs. It holds nothing that moving a rule would change.

use bstr::ByteSlice;

use super::shell::normalized;
use crate::plan::{Export, Plan, Target};

impl Plan {
    /// The exports, and then a paragraph for each target.
    pub fn to_text(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for export in &self.exports {
            write_export(export, &mut text);
        }
        for target in self.sorted_targets() {
            if !text.is_empty() {
                text.push(b'\n');
            }
            write_target(target, &mut text);
        }
        text
    }
}

fn write_target(target: &Target, text: &mut Vec<u8>) {
    let names = bstr::join(" ", target.names().into_iter().map(escaped));
    if target.is_phony {
        write_line(&[b".PHONY: ", &escaped(&target.name)], text);
    }
    for export in &target.exports {
        text.extend([&names, &b": "[..]].concat());
        write_export(export, text);
    }
    text.extend(names);
    text.extend_from_slice(if target.also_makes.is_empty() { b":" } else { b" &:" });
    text.extend(target.is_double_colon.then_some(b':'));
    let bar = (!target.order_only.is_empty()).then(|| b"|".to_vec());
    let prerequisites = target.prerequisites.iter().map(|name| escaped(name));
    for word in prerequisites.chain(bar).chain(target.order_only.iter().map(|name| escaped(name))) {
        text.push(b' ');
        text.extend(word);
    }
    text.push(b'\n');
    for command in &target.commands {
        if command.ignores_errors {
            write_line(&[b"# may fail"], text);
        }
        write_line(&[b"\t", &normalized(&command.text)], text);
    }
}

fn write_export(export: &Export, text: &mut Vec<u8>) {
    write_line(&[b"export ", &export.name, b"=", &export.value], text);
}

/// Writes a line. If it holds newlines, the lines after the first start with a tab.
fn write_line(parts: &[&[u8]], text: &mut Vec<u8>) {
    for part in parts {
        part.replace_into("\n", "\n\t", text);
    }
    text.push(b'\n');
}

fn escaped(name: &[u8]) -> Vec<u8> {
    let is_special = |byte: &u8| b" \t:|#".contains(byte);
    name.iter()
        .flat_map(|byte| is_special(byte).then_some(b'\\').into_iter().chain([*byte]))
        .collect()
}
