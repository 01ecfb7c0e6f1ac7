//! `scam deps`: the modules that a file requires.

use std::{
    collections::{HashMap, HashSet},
    fmt::Write,
    path::{Path, PathBuf},
};

use clap::{Args, ValueEnum};
use scam::{Dependency, DependencyGraph, DependencyKind};

use super::{
    inspect::{Inspect, print_json},
    print,
};

#[derive(Args)]
#[command(after_help = "The status is 1 if a module is missing or modules require each other.")]
pub(crate) struct Deps {
    file: PathBuf,
    #[arg(long, default_value = "tree")]
    format: Format,
    #[command(flatten)]
    inspect: Inspect,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Tree,
    Json,
    Dot,
}

pub(super) fn run(args: Deps) -> anyhow::Result<u8> {
    let graph = args.inspect.open(&args.file)?.dependency_graph(&args.file)?;
    match args.format {
        Format::Tree => print(tree(&graph))?,
        Format::Json => print_json(serde_json::to_value(&graph)?)?,
        Format::Dot => print(dot(&graph))?,
    }
    let mut all = graph.modules.iter().flat_map(|module| &module.dependencies);
    match all.find(|it| it.path.is_none() || it.is_cyclic) {
        Some(Dependency { location, name, path: None, .. }) => {
            anyhow::bail!("{location}: there is no module \"{name}\"")
        }
        Some(Dependency { location, name, .. }) => {
            anyhow::bail!("{location}: \"{name}\" leads back to this module")
        }
        None => Ok(0),
    }
}

/// Draws the graph as a tree. What a module requires is shown only the first time that it appears.
fn tree(graph: &DependencyGraph) -> String {
    let below: HashMap<&Path, &[Dependency]> =
        graph.modules.iter().map(|it| (&*it.path, &*it.dependencies)).collect();
    let mut text = format!("{}\n", graph.root.display());
    let mut shown = HashSet::from([&*graph.root]);
    // For each module on the way down, the dependencies that are still to be shown.
    let mut stack = vec![below[&*graph.root].iter()];
    while let Some((siblings, outer)) = stack.split_last_mut() {
        let Some(dependency) = siblings.next() else {
            stack.pop();
            continue;
        };
        text.extend(outer.iter().map(|rest| if rest.len() > 0 { "│   " } else { "    " }));
        text += if siblings.len() > 0 { "├── " } else { "└── " };
        text += &name(dependency);
        text.extend(label(dependency).map(|label| format!(" ({label})")));
        match dependency.path.as_deref() {
            Some(path) if shown.insert(path) => stack.push(below[path].iter()),
            Some(_) if dependency.is_cyclic => text += " (cycle)",
            Some(path) if below[path].is_empty() => {}
            Some(_) => text += " (see above)",
            None => text += " (missing)",
        }
        text.push('\n');
    }
    text
}

fn dot(graph: &DependencyGraph) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let mut text = String::from("digraph modules {\n");
    for module in graph.modules.iter().rev() {
        let from = quoted(&module.path.to_string_lossy());
        let shape = if module.is_bundled { "ellipse" } else { "box" };
        _ = writeln!(text, "  {from} [shape={shape}];");
        for dependency in &module.dependencies {
            let is_broken = dependency.path.is_none() || dependency.is_cyclic;
            let label = label(dependency).map(|label| format!(" [label={}]", quoted(label)));
            let colour = if is_broken { " [color=red]" } else { "" };
            let to = quoted(&name(dependency));
            _ = writeln!(text, "  {from} -> {to}{}{colour};", label.unwrap_or_default());
        }
    }
    text + "}\n"
}

fn name(dependency: &Dependency) -> String {
    dependency.path.as_ref().map_or(dependency.name.clone(), |path| path.display().to_string())
}

fn label(dependency: &Dependency) -> Option<&'static str> {
    match dependency.kind {
        DependencyKind::RequirePrivate => Some("&private"),
        DependencyKind::Use => Some("use"),
        _ => None,
    }
}
