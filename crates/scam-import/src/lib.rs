//! Translates the functions of GNU makefiles into a SCAM library that does exactly what they did.
//!
//! It knows no files: it is given texts, and gives texts.
//!
//! ```
//! use scam_import::{Makefile, Role, translate};
//!
//! let text = "# $1 - sources\nobjects = $(1:.c=.o)\n";
//! let makefiles = [Makefile::new("Makefile", text, Role::Source)];
//! let translation = translate(&makefiles, &[]).unwrap();
//! assert!(translation.source.contains(r#"(patsubst "%.c" "%.o" sources)"#));
//! ```
//!
//! | module | its job |
//! | --- | --- |
//! | `expr` | what a text of Make's computes |
//! | `variables`, `constants`, `reach` | what the makefiles say of each variable, and what expanding it may do |
//! | `select` | which functions to translate, and why not the others |
//! | `simplify` | drops the blanks that make no difference |
//! | `comments`, `names`, `signature` | doc comments, and parameters |
//! | `tail_calls` | the recursion that must not become a loop |
//! | `emit`, `library`, `layout` | a body, the whole file, and its line breaks |
//! | `record` | tests, from the calls that an engine makes |
//! | `rewrite` | a makefile without the definitions that have moved |

mod comments;
mod constants;
mod emit;
mod expr;
mod layout;
mod library;
mod names;
mod reach;
mod record;
mod rewrite;
mod select;
mod signature;
mod simplify;
mod tail_calls;
mod variables;

use std::ops::RangeInclusive;

use scam_make_syntax::{
    LineIndex, Parse, TextRange, TextSize,
    ast::{self, AstNode, Part},
};

pub use crate::{record::Recorder, rewrite::Rewritten};

/// A makefile that Make would read.
pub struct Makefile {
    pub name: String,
    /// As [`scam_make_syntax::Source`] decodes it.
    pub text: String,
    pub role: Role,
    pub parse: Parse,
    lines: LineIndex,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its functions are to be translated.
    Source,
    /// It is not always included, so its functions are listed, and stay.
    Conditional,
    /// It only tells what the functions of the others may meet.
    Context,
}

impl Makefile {
    pub fn new(name: impl Into<String>, text: impl Into<String>, role: Role) -> Makefile {
        let text = text.into();
        let (parse, lines) = (scam_make_syntax::parse(&text), LineIndex::new(&text));
        Makefile { name: name.into(), text, role, parse, lines }
    }

    /// The number, from 1, of the line that holds `offset`.
    pub fn line(&self, offset: TextSize) -> u32 {
        self.lines.line(offset)
    }

    pub fn has_functions(&self) -> bool {
        let mut definitions = ast::descendants::<ast::Definition>(&self.parse.syntax());
        definitions.any(|definition| variables::uses_arguments(&definition.value()))
    }

    pub fn includes(&self) -> Vec<Include> {
        let include = |include: ast::Include| {
            let words = include.files().words();
            let is_certain =
                !variables::is_conditional(include.syntax()) && words.iter().all(names_one_file);
            let names = words.iter().filter_map(ast::Word::literal).map(str::to_owned).collect();
            let lines = self.line(include.range().start())..=self.line(include.range().end());
            Include { lines, names, is_certain }
        };
        ast::descendants(&self.parse.syntax()).map(include).collect()
    }

    /// The first error at which Make would surely stop, with its line.
    pub fn fatal_error(&self) -> Option<(u32, String)> {
        use scam_make_syntax::SyntaxErrorKind as Kind;
        let root = self.parse.syntax();
        let error = self.parse.errors().iter().find(|error| match error.kind {
            Kind::MissingEndif | Kind::MissingEndef | Kind::TooDeep => true,
            Kind::ExtraText | Kind::Unclosed(_) | Kind::RecipeWithoutRule => false,
            _ => !root
                .covering_element(error.range)
                .parent()
                .is_some_and(|it| variables::is_conditional(&it)),
        })?;
        Some((self.line(error.range.start()), error.kind.to_string()))
    }
}

/// An `include` directive.
pub struct Include {
    pub lines: RangeInclusive<u32>,
    /// The files whose names have no references.
    pub names: Vec<String>,
    /// Whether Make always comes to it, and always for the same files.
    pub is_certain: bool,
}

/// Whether only the folder is computed, as in `$(TOP)/rules.mk` and not in `boards/$(BOARD).mk`.
fn names_one_file(word: &ast::Word) -> bool {
    match &word.parts[..] {
        [Part::Literal(name)] => !name.value.contains(['*', '?', '[']),
        [_, Part::Literal(name)] => !name.value.starts_with('.') && !name.value.contains('*'),
        _ => false,
    }
}

pub struct Translation {
    /// The library, formatted.
    pub source: String,
    /// In the order of the makefiles.
    pub translated: Vec<Translated>,
    pub left: Vec<Left>,
    /// The makefile and line of some text that asks whether an argument was passed. It stays in Make,
    /// where the library may define `1` to `9`.
    pub count_left: Option<(usize, u32)>,
    /// The variables, such as `comma`, whose values are written into the library.
    constants: Vec<String>,
}

pub struct Translated {
    pub name: String,
    /// The index of its makefile.
    pub file: usize,
    pub line: u32,
    /// The definition, with the comments that have gone into the library.
    range: TextRange,
    parameters: usize,
    /// Whether its own text has no effects and reads no files.
    is_pure: bool,
    /// Whether it has its name in Make in a test too.
    is_native: bool,
}

/// A function that stays in Make.
pub struct Left {
    pub name: String,
    /// The index of its makefile.
    pub file: usize,
    pub line: u32,
    pub reason: String,
    /// Whether the reason is that it is a template of rules.
    pub is_template: bool,
}

/// A name that was asked for, and that none of the makefiles defines.
#[derive(Debug, PartialEq, Eq)]
pub struct UnknownName(pub String);

/// Translates the functions of `makefiles`, or only `names` and the functions that they use.
pub fn translate(makefiles: &[Makefile], names: &[String]) -> Result<Translation, UnknownName> {
    let variables = variables::Variables::new(makefiles);
    let constants = constants::find(&variables);
    let reach = reach::Reach::new(&variables, &constants);
    let (chosen, left) = select::select(&variables, &reach, names)?;
    let (source, translated) = library::write(&variables, &constants, &reach, &chosen);

    // A library that counts arguments itself takes care not to define them.
    let has_moved = |&(file, offset): &(usize, TextSize)| {
        translated.iter().any(|it| it.file == file && it.range.contains(offset))
    };
    let count = variables.counts.first().filter(|_| !variables.counts.iter().any(has_moved));
    let count_left = count.map(|&(file, offset)| (file, makefiles[file].line(offset)));
    let constants = constants.keys().map(|&name| name.to_owned()).collect();
    Ok(Translation { source, translated, left, count_left, constants })
}
