//! Shows what a build is doing: a line for each module, or on a terminal a bar for many.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Mutex, PoisonError},
};

use indicatif::{ProgressBar, ProgressStyle};
use scam::Event;

use crate::{report, signals};

/// A build of this many modules is long enough for a progress bar.
const LONG_BUILD: usize = 50;

pub(crate) fn observer(quiet: bool) -> impl Fn(Event<'_>) + Send + Sync {
    let progress = Mutex::new(Progress::default());
    move |event| match event {
        Event::StartingMake => signals::catch_termination(),
        Event::Warning(warning) => report::diagnostics(std::slice::from_ref(warning)),
        _ if quiet => {}
        event => progress.lock().unwrap_or_else(PoisonError::into_inner).show(event),
    }
}

#[derive(Default)]
struct Progress {
    total: usize,
    done: usize,
    /// The bar is made when the first module has to be compiled, so that a build with nothing to do
    /// shows none.
    bar: Option<ProgressBar>,
}

impl Progress {
    fn show(&mut self, event: Event<'_>) {
        match event {
            Event::Found(total) => *self = Progress { total, ..Progress::default() },
            Event::UpToDate => self.advance(),
            Event::Compiling(path) if self.total >= LONG_BUILD && io::stderr().is_terminal() => {
                let total = self.total;
                self.bar
                    .get_or_insert_with(|| new_bar(total))
                    .set_message(path.display().to_string());
                self.advance();
            }
            Event::Compiling(path) => line(&format!("compiling {}\n", path.display())),
            Event::Fetching(name) => line(&format!("fetching {name}\n")),
            Event::Testing(path) => line(&format!("testing {}\n", path.display())),
            _ => {}
        }
    }

    fn advance(&mut self) {
        self.done += 1;
        match &self.bar {
            Some(bar) if self.done >= self.total => bar.finish_and_clear(),
            Some(bar) => bar.set_position(self.done as u64),
            None => {}
        }
    }
}

fn new_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("compiling [{bar:30}] {pos}/{len} {wide_msg}");
    ProgressBar::new(total as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}

fn line(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}
