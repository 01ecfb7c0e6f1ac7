//! Makes a call again on an empty engine, to find the variables that it reads.
//!
//! That also shows that it has no effects, and that those variables are all that its result rests on.

use std::{collections::BTreeMap, fmt::Write};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_engine::{Config, Engine, Flavor, Inspector, Limits, Origin};
use scam_make_syntax::{
    Builtin, SyntaxNode,
    ast::{self, AstNode},
    logical_text, parse_text,
};

use super::Value;
use crate::expr::touches_world;

/// A call that reads more variables than this is given up.
const MAX_VARIABLES: usize = 200;

#[derive(Default)]
pub(super) struct Replay {
    /// All that it reads, functions too.
    pub(super) variables: BTreeMap<String, Value>,
    /// The names that it looks up, other than in a plain call from one function of the library to another.
    pub(super) by_name: FxHashSet<String>,
}

/// Repeats the call that is returning, if that gives `result` again. Each round copies in the variables
/// that the last one asked for.
pub(super) fn replay(
    inspector: &Inspector<'_>,
    library: &FxHashMap<String, usize>,
    arguments: &[Vec<u8>],
    result: &[u8],
) -> Option<Replay> {
    let limits = Limits { depth: 500, memory: 16 << 20, steps: Some(100_000) };
    let config = Config { capture_output: true, sandboxed: true, limits, ..Config::default() };
    let mut engine = Engine::new(config);
    let function = String::from_utf8(inspector.frame(0)?.name().to_vec()).ok()?;
    let arguments: Vec<&[u8]> = arguments.iter().map(Vec::as_slice).collect();
    let mut replay = Replay::default();
    let mut wanted = FxHashSet::from_iter([function.clone()]);
    loop {
        for name in wanted.drain() {
            let value = copy(inspector, &mut engine, &name, library.contains_key(&name))?;
            replay.variables.insert(name, value);
        }
        let outcome = engine.call(function.as_bytes(), &arguments);
        let output = String::from_utf8(engine.take_output()).ok()?;
        for line in output.lines() {
            let (how, rest) = line.split_once(' ')?;
            let (origin, name) = rest.split_once(' ')?;
            // A builtin that is called by a computed name gets past the reports.
            let looks_around = touches_world(name) || matches!(name, "value" | "origin" | "flavor");
            if how == "called" && looks_around {
                return None;
            }
            if how != "plain" {
                replay.by_name.insert(name.to_owned());
            }
            let is_global = origin != "automatic" && name.parse::<usize>().is_err();
            let is_builtin = how == "called" && Builtin::named(name).is_some();
            if is_global && !is_builtin && !name.is_empty() && !replay.variables.contains_key(name)
            {
                wanted.insert(name.to_owned());
            }
        }
        if wanted.is_empty() || replay.variables.len() > MAX_VARIABLES {
            return (wanted.is_empty() && outcome.ok()? == result).then_some(replay);
        }
    }
}

/// Gives `engine` the variable `name`, unless no test may set it.
fn copy(inspector: &Inspector<'_>, engine: &mut Engine, name: &str, moves: bool) -> Option<Value> {
    // Make itself goes by these.
    if scam_link::is_special_to_make(name) || name.starts_with('.') {
        return None;
    }
    let name = name.as_bytes();
    let Some(text) = inspector.function(name).filter(|text| text.contains(&b'$')) else {
        let value = inspector.value(name).unwrap_or_default().to_vec();
        engine.set(name, &value);
        return Some(Value::Simple(value));
    };
    let text = String::from_utf8(text.to_vec()).ok()?;
    let changed = reporting(parse_text(&text).0.syntax(), moves);
    engine.define(name, changed.as_bytes(), Flavor::Recursive, Origin::File);
    Some(Value::Recursive(text))
}

/// The text of `node`, changed so that it prints a line `HOW ORIGIN NAME` for each variable that it
/// reads, and fails where it would have an effect or read a file. `moves` says that it is a function of
/// the library.
fn reporting(node: &SyntaxNode, moves: bool) -> String {
    let mut name = ast::Reference::cast(node.clone()).map(|it| it.name().logical());
    let mut how = "named";
    if let Some(call) = ast::Call::cast(node.clone()) {
        let first = call.arguments().next().map(|it| logical_text(it.syntax())).unwrap_or_default();
        let builtin = if call.name() == "call" { first.trim() } else { call.name() };
        if touches_world(builtin) {
            return "$(error )".to_owned();
        }
        if call.name() == "call" {
            how = if moves && !first.contains('$') { "plain" } else { "called" };
        }
        let takes_a_name = matches!(call.name(), "call" | "value" | "origin" | "flavor");
        name = takes_a_name.then(|| format!("$(strip {first})"));
    }
    let name = name.filter(|it| !it.trim().is_empty() && !matches!(it.as_str(), "(" | ")" | ","));
    let report = |name| format!("$(info {how} $(origin {name}) {name})");
    let mut text = name.map(report).unwrap_or_default();
    for child in node.children_with_tokens() {
        match child.as_node() {
            Some(node) => text += &reporting(node, moves),
            None => _ = write!(text, "{child}"),
        }
    }
    text
}
