//! Watches the disk for a change to anything that a project has read or looked for.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::mpsc::{self, Sender},
    thread::{self, JoinHandle},
};

use anyhow::Context;
use notify::{Config, ErrorKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use scam::Project;

/// A thread that reports changes until this is dropped.
pub(crate) struct Lookout {
    messages: Sender<Message>,
    thread: Option<JoinHandle<()>>,
}

#[derive(PartialEq)]
enum Message {
    /// Something has happened to one of the project's paths, or to a folder that leads to one.
    Touched,
    Stop,
}

impl Lookout {
    /// Calls `notice` whenever something that `project` has read or looked for is no longer the same.
    pub(crate) fn start(
        project: &Project,
        notice: impl Fn() + Send + 'static,
    ) -> anyhow::Result<Lookout> {
        let (messages, inbox) = mpsc::channel();
        let mut folders = Folders::new(project, messages.clone())?;
        folders.watch()?;
        let stamp = project.stamp();
        let thread = thread::spawn(move || {
            while inbox.recv() == Ok(Message::Touched)
                && inbox.try_iter().all(|it| it == Message::Touched)
            {
                // A folder may have appeared that is still empty, and so has changed nothing yet.
                // If it cannot be watched, the next lookout reports why.
                if folders.watch().is_err() || stamp.has_changed() {
                    notice();
                }
            }
        });
        Ok(Lookout { messages, thread: Some(thread) })
    }
}

impl Drop for Lookout {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
        self.thread.take().map(JoinHandle::join);
    }
}

/// The watches on the folders that lead to a project's paths. The files themselves are not watched:
/// a file may not exist yet, and an editor may save by renaming another over it.
struct Folders {
    watcher: RecommendedWatcher,
    root: PathBuf,
    paths: Vec<PathBuf>,
}

impl Folders {
    fn new(project: &Project, messages: Sender<Message>) -> anyhow::Result<Folders> {
        let paths = project.consulted_paths();
        let on_the_way: HashSet<PathBuf> =
            paths.iter().flat_map(|it| it.ancestors()).map(PathBuf::from).collect();
        let consulted: HashSet<PathBuf> = paths.iter().cloned().collect();
        let handler = move |event: notify::Result<notify::Event>| {
            let matters = |path: &PathBuf| {
                on_the_way.contains(path) || path.parent().is_some_and(|it| consulted.contains(it))
            };
            if event.map_or(true, |it| it.need_rescan() || it.paths.iter().any(matters)) {
                _ = messages.send(Message::Touched);
            }
        };
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let watcher = RecommendedWatcher::new(handler, config).context("cannot watch files")?;
        Ok(Folders { watcher, root: project.root().to_owned(), paths })
    }

    /// Watches the folders that exist now, including any that appear while it does so.
    fn watch(&mut self) -> anyhow::Result<()> {
        let mut watched = HashSet::new();
        loop {
            let wanted = folders_to_watch(&self.root, &self.paths);
            if wanted.is_subset(&watched) {
                return Ok(());
            }
            for folder in wanted.into_iter().filter(|it| watched.insert(it.clone())) {
                match self.watcher.watch(&folder, RecursiveMode::NonRecursive) {
                    Ok(()) => {}
                    // The folder has just gone, or cannot be read. Watching the folder above shows
                    // when that changes.
                    Err(notify::Error {
                        kind: ErrorKind::PathNotFound | ErrorKind::Io(_), ..
                    }) => {}
                    Err(error) => {
                        return Err(error).context(format!("cannot watch {}", folder.display()));
                    }
                }
            }
        }
    }
}

/// The folders to watch for changes to `paths`. Under `root` these are all the folders that lead to
/// a path, since any of them may be renamed. Elsewhere it is only the nearest that exists.
fn folders_to_watch(root: &Path, paths: &[PathBuf]) -> HashSet<PathBuf> {
    let mut folders = HashSet::new();
    // The search for a manifest goes all the way up, through folders that belong to no project.
    // Any other manifest that is missing is that of a package.
    let is_above = |folder: &Path| {
        root.starts_with(folder) || paths.iter().any(|it| it.starts_with(folder) && it.is_file())
    };
    let is_far_fetched = |path: &Path| {
        path.ends_with("scam.toml")
            && !path.starts_with(root)
            && !path.exists()
            && path.parent().is_some_and(is_above)
    };
    for path in paths.iter().filter(|it| !is_far_fetched(it)) {
        let Some(nearest) = path.ancestors().find(|it| it.is_dir()) else { continue };
        let inside = nearest.ancestors().take_while(|it| it.starts_with(root));
        folders.extend(inside.chain([nearest]).map(PathBuf::from));
    }
    folders
}
