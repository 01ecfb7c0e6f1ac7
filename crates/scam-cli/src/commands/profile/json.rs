//! The profile of a makefile as JSON. In a string, a byte that is not UTF-8 is U+FFFD.

use std::borrow::Cow;

use bstr::ByteSlice;
use scam::plan::{CommandProfile, FileProfile, MakefileProfile, Place, Route, VariableProfile};
use serde_json::{Value, json};

use super::milliseconds;

pub(super) fn object(profile: &MakefileProfile) -> Value {
    json!({
        "commands": profile.commands.iter().map(command).collect::<Value>(),
        "variables": profile.variables.iter().map(variable).collect::<Value>(),
        "files": profile.files.iter().map(file).collect::<Value>(),
        "sub_makes": texts(&profile.sub_makes),
        "interrupted": profile.is_interrupted,
    })
}

fn command(command: &CommandProfile) -> Value {
    json!({
        "command": command.command.to_str_lossy(),
        "count": command.count,
        "milliseconds": milliseconds(command.time),
        "location": location(&command.place),
        "through": texts(&command.through()),
        "routes": command.routes.iter().map(route).collect::<Value>(),
    })
}

fn route(route: &Route) -> Value {
    json!({
        "runs": route.count,
        "from": location(&route.from),
        "variables": texts(&route.through),
        "exported": route.exported.as_ref().map(|name| name.to_str_lossy()),
    })
}

fn variable(variable: &VariableProfile) -> Value {
    json!({
        "name": variable.name.to_str_lossy(),
        "expansions": variable.count,
        "work": variable.work,
        "total_work": variable.total_work,
        "location": location(&variable.place),
    })
}

fn file(file: &FileProfile) -> Value {
    json!({
        "name": file.name.to_str_lossy(),
        "reads": file.count,
        "work": file.work,
        "heaviest_line": file.heaviest_line,
    })
}

fn texts(names: &[impl AsRef<[u8]>]) -> Vec<Cow<'_, str>> {
    names.iter().map(|name| name.as_ref().to_str_lossy()).collect()
}

fn location(place: &Option<Place>) -> Option<String> {
    place.as_ref().map(Place::to_string)
}
