//! The profile of a makefile as text: its commands, its variables and functions, and its files.

use std::{
    cmp::Reverse, collections::HashMap, env, ffi::OsStr, fmt::Write, os::unix::ffi::OsStrExt,
    path::Path, time::Duration,
};

use bstr::ByteSlice;
use scam::plan::{CommandProfile, MakefileProfile, Place, Route};

use super::milliseconds;
use crate::commands::subject::{printable, shortened};

/// How much of each list is shown.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// Of the commands that come from one line.
    commands: usize,
    routes: usize,
    /// Of the characters of one command.
    width: usize,
    variables: usize,
    files: usize,
    sub_makes: usize,
}

impl Limits {
    pub(super) const USUAL: Limits =
        Limits { commands: 10, routes: 3, width: 200, variables: 20, files: 10, sub_makes: 3 };
    pub(super) const NONE: Limits = Limits {
        commands: usize::MAX,
        routes: usize::MAX,
        width: usize::MAX,
        variables: usize::MAX,
        files: usize::MAX,
        sub_makes: usize::MAX,
    };
}

pub(super) fn text(profile: &MakefileProfile, limits: Limits) -> String {
    let mut out = String::new();
    if profile.is_interrupted {
        out += "Interrupted. These are the figures so far.\n\n";
    }
    commands(&mut out, &profile.commands, limits);
    let whole = profile.files.iter().map(|file| file.work).sum::<u64>().max(1);
    let share = |work: u64| 100.0 * work as f64 / whole as f64;

    out += "\n   count    own work   own %  total work  variable or function\n";
    for variable in profile.variables.iter().take(limits.variables) {
        let (count, work, total) = (variable.count, variable.work, variable.total_work);
        let (share, name, place) = (share(work), printable(&variable.name), at(&variable.place));
        _ = writeln!(out, "{count:>8} {work:>11} {share:>7.1} {total:>11}  {name}{place}");
    }
    left_out(&mut out, profile.variables.len(), limits.variables);

    out += "\n   reads        work       %  file\n";
    for file in profile.files.iter().take(limits.files) {
        let (count, work, line) = (file.count, file.work, file.heaviest_line);
        let (share, name) = (share(work), file_name(&file.name));
        _ = writeln!(out, "{count:>8} {work:>11} {share:>7.1}  {name}, most from line {line}");
    }
    left_out(&mut out, profile.files.len(), limits.files);

    if !profile.sub_makes.is_empty() {
        out += "\nThese sub-makes are not measured; profile each with its own options:\n";
    }
    for command in profile.sub_makes.iter().take(limits.sub_makes) {
        let lines = command.split_str("\\\n").map(<[u8]>::trim_ascii);
        let text = shortened(printable(&bstr::join(" ", lines)), limits.width);
        _ = writeln!(out, "{:10}{text}", "");
    }
    left_out(&mut out, profile.sub_makes.len(), limits.sub_makes);
    out
}

/// Lists the commands by the line that they come from, since one `$(shell)` may run a different
/// command for each target, and cost much only in all.
fn commands(out: &mut String, commands: &[CommandProfile], limits: Limits) {
    let mut groups: Vec<Vec<&CommandProfile>> = Vec::new();
    let mut indexes = HashMap::new();
    for command in commands {
        let index = *indexes.entry(&command.place).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(command);
    }
    groups.sort_by_key(|group| Reverse(sums(group).1));

    let (count, time) = sums(&groups.concat());
    if count == 0 {
        return out.push_str("No command ran.\n");
    }
    let noun = if count == 1 { "command" } else { "commands" };
    _ = writeln!(out, "{count} {noun} ran, in {:.1} ms.\n", milliseconds(time));
    *out += "   count          ms  command\n";
    for group in groups {
        let (shown, others) = group.split_at(group.len().min(limits.commands));
        for command in shown {
            let text = shortened(printable(&command.command), limits.width);
            let (count, time) = (command.count, milliseconds(command.time));
            _ = writeln!(out, "{count:>8} {time:>11.1}  {text}");
            routes(out, command, limits);
        }
        if let (count @ 1.., time) = sums(others) {
            let (time, more, place) = (milliseconds(time), others.len(), at(&group[0].place));
            _ = writeln!(out, "{count:>8} {time:>11.1}  and {more} more{place} (see --all)");
        }
    }
}

fn routes(out: &mut String, command: &CommandProfile, limits: Limits) {
    let mut line = |text: &str| _ = writeln!(out, "{:23}{text}", "");
    let place = at(&command.place);
    if let [only] = &command.routes[..] {
        return line(&format!("{place}{}", route(only, &command.place)));
    }
    line(&place);
    // The line that sums up the others may as well show one.
    let count = command.routes.len();
    let limit = if count - 1 <= limits.routes { count } else { limits.routes };
    let (shown, others) = command.routes.split_at(limit);
    for one in shown {
        line(&format!(" {}×{}", one.count, route(one, &None)));
    }
    if !others.is_empty() {
        line(&format!(" {}× in other ways", others.iter().map(|it| it.count).sum::<u64>()));
    }
}

/// Such as ` through FLAGS > REV from Makefile:4`. It leaves out a line that is `known`.
fn route(route: &Route, known: &Option<Place>) -> String {
    let mut text = String::new();
    if !route.through.is_empty() {
        text += &format!(" through {}", printable(&bstr::join(" > ", &route.through)));
    }
    if let Some(from) = route.from.as_ref().filter(|_| route.from != *known) {
        text += &format!(" from {}:{}", file_name(&from.file), from.line);
    }
    if let Some(name) = &route.exported {
        text += &format!(", since {} is exported", printable(name));
    }
    text
}

fn sums(commands: &[&CommandProfile]) -> (u64, Duration) {
    (commands.iter().map(|it| it.count).sum(), commands.iter().map(|it| it.time).sum())
}

fn at(place: &Option<Place>) -> String {
    let shown =
        place.as_ref().map(|place| format!(" at {}:{}", file_name(&place.file), place.line));
    shown.unwrap_or_default()
}

/// Make's name for a file. An absolute one loses its `..`, and starts from here if it can.
fn file_name(name: &[u8]) -> String {
    let path = Path::new(OsStr::from_bytes(name));
    let from_here = || {
        let (here, real) = (env::current_dir().ok()?, path.canonicalize().ok()?);
        Some(real.strip_prefix(here).unwrap_or(&real).to_owned())
    };
    match path.is_absolute().then(from_here).flatten() {
        Some(shorter) => printable(shorter.as_os_str().as_bytes()),
        None => printable(name),
    }
}

fn left_out(out: &mut String, count: usize, limit: usize) {
    if count > limit {
        _ = writeln!(out, "{:10}and {} more (see --all)", "", count - limit);
    }
}
