//! The packages that a project's `scam.toml` declares.

use std::path::Path;

use crate::{Error, PackageSource, PinChange, Project};

impl Project {
    /// Fetches the git packages that the nearest `scam.toml` at or above `folder` needs, into
    /// [`Options::package_dir`](crate::Options::package_dir), and pins the new ones in `scam.lock`.
    ///
    /// Building, running and testing do this by themselves. Analysis and [`Project::emit`] never do.
    /// If there is anything to do, this also [refreshes](Project::refresh) the project.
    pub fn fetch_packages(&mut self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.driver.fetch_packages(folder.as_ref())
    }

    /// Pins the git packages called `name`, or all of them, to the commits that their branches, tags
    /// or revs name now. Gives the pins that have changed.
    pub fn update_packages(
        &mut self,
        folder: impl AsRef<Path>,
        name: Option<&str>,
    ) -> Result<Vec<PinChange>, Error> {
        self.driver.update_packages(folder.as_ref(), name)
    }

    /// Declares a package in the nearest `scam.toml` at or above `folder`, in the place of any of that
    /// name, and fetches it. If it cannot be had, no file of the project changes.
    ///
    /// ```
    /// # use scam::{Options, PackageSource, Project, RunOptions};
    /// let mut project = Project::in_memory(Options::default())?;
    /// project.set_file("util/scam.toml", "edition = 3");
    /// project.set_file("util/lib.scm", "(define size &public 7)");
    /// project.set_file("app/scam.toml", "edition = 3");
    /// project.set_file("app/main.scm", r#"(require "util") (print size)"#);
    ///
    /// project.add_package("app", "util", &PackageSource::Path("../util".into()))?;
    /// assert_eq!(project.run("app/main.scm", &[], &RunOptions::captured())?.output, b"7\n");
    /// # Ok::<(), scam::Error>(())
    /// ```
    pub fn add_package(
        &mut self,
        folder: impl AsRef<Path>,
        name: &str,
        source: &PackageSource,
    ) -> Result<(), Error> {
        self.driver.add_package(folder.as_ref(), name, source)
    }
}
