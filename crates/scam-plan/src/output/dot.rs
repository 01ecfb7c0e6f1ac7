//! A plan as a graph for Graphviz.

use std::fmt::Write;

use bstr::ByteSlice;

use crate::plan::Plan;

impl Plan {
    /// The graph in the DOT language, with an arrow from each target to each prerequisite. A target
    /// is a box, dashed if it is phony, and an order-only arrow is dashed.
    pub fn to_dot(&self) -> String {
        let mut text = String::from("digraph plan {\n  rankdir=LR;\n");
        for target in self.sorted_targets() {
            let style = if target.is_phony { ", style=dashed" } else { "" };
            let commands = quoted(&bstr::join("\n", target.commands.iter().map(|it| &it.text)));
            for name in target.names().into_iter().map(quoted) {
                _ = writeln!(text, "  {name} [shape=box{style}, tooltip={commands}];");
                for (prerequisites, style) in
                    [(&target.prerequisites, ""), (&target.order_only, " [style=dashed]")]
                {
                    for prerequisite in prerequisites {
                        _ = writeln!(text, "  {name} -> {}{style};", quoted(prerequisite));
                    }
                }
            }
        }
        text + "}\n"
    }
}

/// Graphviz reads entities such as `&lt;` even inside quotes.
fn quoted(text: &[u8]) -> String {
    let mut result = String::from('"');
    for (_, end, character) in text.char_indices() {
        let is_entity = || {
            text[end..].iter().find(|it| !it.is_ascii_alphanumeric() && **it != b'#') == Some(&b';')
        };
        match character {
            '"' | '\\' => result.extend(['\\', character]),
            '&' if is_entity() => result += "&amp;",
            '\n' => result += "\\n",
            _ if character.is_control() => result.push(' '),
            _ => result.push(character),
        }
    }
    result + "\""
}
