//! The entries of `[dependencies]` in a manifest.

use std::{collections::BTreeMap, fmt, path::PathBuf};

use serde::Deserialize;
use toml::Spanned;

pub(crate) type Declarations = BTreeMap<Spanned<PackageName>, CheckedSource>;

/// Where a package comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum PackageSource {
    /// A folder. A relative path starts from the folder of the manifest.
    Path(PathBuf),
    /// The top folder of a git repository.
    Git {
        /// Anything that `git clone` takes.
        url: String,
        /// Which of its commits is meant.
        reference: GitReference,
    },
}

/// What names a commit of a git package, until the lock file pins it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum GitReference {
    /// The newest commit of the repository's default branch.
    DefaultBranch,
    /// The newest commit of this branch.
    Branch(String),
    /// The commit that has this tag.
    Tag(String),
    /// The hash of a commit, or any ref.
    Rev(String),
}

/// Says why `name` cannot be that of a package. It becomes a part of Make names, so it is plain.
pub fn check_package_name(name: &str) -> Result<(), String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    if name.is_empty() || name.starts_with('-') || !name.chars().all(is_plain) {
        return Err(format!("`{name}` cannot name a package: use letters, digits, `-` and `_`"));
    }
    Ok(())
}

impl PackageSource {
    /// Says why this cannot be given to git, which must take no part of it for an option or a pattern.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), String> {
        let PackageSource::Git { url, reference } = self else { return Ok(()) };
        if url.is_empty() || url.starts_with('-') || url.contains(char::is_control) {
            return Err(format!("{url:?} is not the URL of a repository"));
        }
        let Some((key, name)) = reference.entry() else { return Ok(()) };
        let is_special = |c: char| c.is_control() || " :~^?*[\\".contains(c);
        if name.is_empty()
            || name.starts_with(['-', '+'])
            || name.contains(is_special)
            || name.contains("@{")
        {
            return Err(format!("{name:?} is not the name of a {key}"));
        }
        Ok(())
    }
}

impl GitReference {
    /// The reference that these keys give, of which there may be one at most.
    #[doc(hidden)]
    pub fn from_keys(
        branch: Option<String>,
        tag: Option<String>,
        rev: Option<String>,
    ) -> Result<GitReference, &'static str> {
        match (branch, tag, rev) {
            (None, None, None) => Ok(GitReference::DefaultBranch),
            (Some(branch), None, None) => Ok(GitReference::Branch(branch)),
            (None, Some(tag), None) => Ok(GitReference::Tag(tag)),
            (None, None, Some(rev)) => Ok(GitReference::Rev(rev)),
            _ => Err("a package has only one of `tag`, `rev` and `branch`"),
        }
    }

    /// Its key and value in a manifest.
    #[doc(hidden)]
    pub fn entry(&self) -> Option<(&'static str, &str)> {
        match self {
            GitReference::DefaultBranch => None,
            GitReference::Branch(name) => Some(("branch", name)),
            GitReference::Tag(name) => Some(("tag", name)),
            GitReference::Rev(name) => Some(("rev", name)),
        }
    }
}

impl fmt::Display for GitReference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.entry() {
            Some((key, name)) => write!(f, "{key} `{name}`"),
            None => f.write_str("default branch"),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct PackageName(pub(crate) String);

impl TryFrom<String> for PackageName {
    type Error = String;

    fn try_from(name: String) -> Result<PackageName, String> {
        check_package_name(&name).map(|()| PackageName(name))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Keys")]
pub(crate) struct CheckedSource(pub(crate) PackageSource);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `path` or `git`")]
struct Keys {
    path: Option<PathBuf>,
    git: Option<String>,
    branch: Option<String>,
    tag: Option<String>,
    rev: Option<String>,
}

impl TryFrom<Keys> for CheckedSource {
    type Error = String;

    fn try_from(Keys { path, git, branch, tag, rev }: Keys) -> Result<CheckedSource, String> {
        let source = match (path, git, GitReference::from_keys(branch, tag, rev)?) {
            (Some(path), None, GitReference::DefaultBranch) => PackageSource::Path(path),
            (None, Some(url), reference) => PackageSource::Git { url, reference },
            (Some(_), None, _) => return Err("`tag`, `rev` and `branch` need `git`".into()),
            _ => return Err("a package needs either `path` or `git`".into()),
        };
        source.check().map(|()| CheckedSource(source))
    }
}
