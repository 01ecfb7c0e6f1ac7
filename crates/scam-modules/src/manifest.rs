//! Finds and reads the manifest, `scam.toml`.

use std::{
    fmt,
    ops::Range,
    path::{Path, PathBuf},
};

use scam_db::{Code, Contents, Db, Diagnostic, File, Module, Span, locate};
use scam_ir::Name;
use scam_syntax::{Edition, ReaderOptions, TextRange, TextSize};
use semver::{Version, VersionReq};
use serde::{
    Deserialize, Deserializer,
    de::{DeserializeOwned, Error},
};
use toml::Spanned;

use crate::{bundled, packages::Declarations};

pub const MANIFEST: &str = "scam.toml";

#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    /// The compilers that may build the project, of which this is one.
    scam: Option<String>,
    #[serde(deserialize_with = "edition")]
    pub edition: Option<Edition>,
    /// Each module's private globals get Make names of their own.
    #[serde(rename = "private-globals")]
    pub private_globals: bool,
    pub run: Option<Evaluator>,
    /// The file that holds the runtime for the project's libraries, from the manifest's folder.
    pub runtime: Option<PathBuf>,
    pub reader: ReaderOptions,
    #[serde(rename = "program")]
    pub programs: Vec<Target>,
    #[serde(rename = "library")]
    pub libraries: Vec<Target>,
    pub check: Check,
    pub(crate) dependencies: Declarations,
}

/// The one key that is read before the others, since a later compiler may have more of those.
#[derive(Deserialize)]
struct Requirement {
    scam: Option<Spanned<String>>,
}

/// What runs programs and tests.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evaluator {
    Engine,
    Make,
}

/// Something that `scam build` makes. Both paths start from the manifest's folder.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    pub source: PathBuf,
    pub output: PathBuf,
}

/// The settings of `scam check`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Check {
    pub allow: Vec<Warning>,
    /// The oldest GNU Make that the project's makefiles must work with.
    #[serde(rename = "oldest-make")]
    pub oldest_make: Option<MakeVersion>,
}

/// The first two numbers of a release of GNU Make.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct MakeVersion(pub u8, pub u8);

impl TryFrom<String> for MakeVersion {
    type Error = String;

    fn try_from(text: String) -> Result<MakeVersion, String> {
        let numbers: Result<Vec<u8>, _> = text.split('.').map(str::parse).collect();
        match numbers.as_deref() {
            Ok(&[3, minor @ (81 | 82)]) => Ok(MakeVersion(3, minor)),
            Ok(&[4, minor @ 0..=4] | &[4, minor @ 0..=4, _]) => Ok(MakeVersion(4, minor)),
            _ => Err(format!("`oldest-make` is \"{text}\", but must be 3.81, 3.82, or 4.0 to 4.4")),
        }
    }
}

impl fmt::Display for MakeVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

/// The code of a warning, read from its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Warning(pub Code);

impl TryFrom<String> for Warning {
    type Error = String;

    fn try_from(name: String) -> Result<Warning, String> {
        let warnings = Code::ALL.iter().filter(|code| !code.is_error()).map(|code| code.name());
        match (Code::ALL.iter().find(|code| code.name() == name), crate::closest(&name, warnings)) {
            (Some(code), _) if code.is_error() => {
                Err(format!("`{name}` is an error, and only a warning can be allowed"))
            }
            (Some(&code), _) => Ok(Warning(code)),
            (None, Some(other)) => {
                Err(format!("there is no warning `{name}`; did you mean `{other}`?"))
            }
            (None, None) => Err(format!("there is no warning `{name}`")),
        }
    }
}

/// Reads the edition from a number or a string. Cargo's editions are strings, so people write this
/// one as a string too.
fn edition<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Edition>, D::Error> {
    let number = match toml::Value::deserialize(deserializer)? {
        toml::Value::Integer(number) => u8::try_from(number).ok(),
        toml::Value::String(text) => text.parse().ok(),
        _ => None,
    };
    Edition::try_from(number.unwrap_or(0)).map(Some).map_err(D::Error::custom)
}

/// The nearest manifest at or above `folder`.
pub fn find_manifest(db: &dyn Db, folder: &Path) -> Option<File> {
    folder.ancestors().find_map(|folder| locate(db, &folder.join(MANIFEST)))
}

#[salsa::tracked]
pub fn read_manifest(db: &dyn Db, file: File) -> Result<Manifest, Diagnostic> {
    if let Requirement { scam: Some(wanted) } = parse_toml(db, file)? {
        check_compiler(wanted.get_ref())
            .map_err(|it| Diagnostic::new(Code::BadManifest, span(file, wanted.span()), it))?;
    }
    parse_toml(db, file)
}

fn check_compiler(wanted: &str) -> Result<(), String> {
    let requirement = VersionReq::parse(wanted)
        .map_err(|error| format!("`scam` must give versions, as \">=0.2\" does: {error}"))?;
    let this = env!("CARGO_PKG_VERSION");
    match Version::parse(this).is_ok_and(|version| requirement.matches(&version)) {
        true => Ok(()),
        false => Err(format!("this needs scam {wanted}, and cannot be built by scam {this}")),
    }
}

pub(crate) fn parse_toml<T: DeserializeOwned>(db: &dyn Db, file: File) -> Result<T, Diagnostic> {
    let error =
        |range, message: &str| Diagnostic::new(Code::BadManifest, span(file, range), message);
    if let Contents::Unreadable(reason) = file.contents(db) {
        return Err(error(0..0, reason));
    }
    toml::from_str(file.text(db)).map_err(|it| error(it.span().unwrap_or(0..0), it.message()))
}

pub(crate) fn span(file: File, range: Range<usize>) -> Span {
    let range = TextRange::at(TextSize::new(range.start as u32), (range.len() as u32).into());
    Span { file, range }
}

/// The name that tells the private globals of `module` from those of other modules, if its nearest
/// manifest has `private-globals`. It is the module's path from that manifest, so it is the same
/// wherever the project lies.
#[salsa::tracked]
pub fn private_owner(db: &dyn Db, module: Module) -> Option<Name> {
    if bundled::is_bundled(db, module) || module.context(db).is_some() {
        return None;
    }
    let mut folders = module.path(db).ancestors().skip(1);
    let (folder, manifest) = folders.find_map(|it| Some((it, locate(db, &it.join(MANIFEST))?)))?;
    read_manifest(db, manifest).as_ref().ok().filter(|it| it.private_globals)?;
    let path = module.path(db).strip_prefix(folder).ok()?.as_os_str().as_encoded_bytes();
    let spelled = path.strip_suffix(b".scm").unwrap_or(path).iter().map(|&byte| {
        let is_plain = byte.is_ascii_alphanumeric() || b"-_./".contains(&byte);
        if is_plain { char::from(byte).to_string() } else { format!("~{byte:02x}") }
    });
    Some(spelled.collect())
}
