//! The commands of a plan that compile C, C++ or assembly, for `compile_commands.json`.

use std::path::PathBuf;

use bstr::ByteSlice;

use super::shell::simple_commands;
use crate::plan::{Plan, Target};
use crate::resolve::path;

/// One source file, with the command that compiles it. It serializes as an entry of a JSON
/// compilation database.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compilation {
    pub directory: PathBuf,
    pub file: Vec<u8>,
    /// The compiler and its arguments, without the shell's quoting.
    pub arguments: Vec<Vec<u8>>,
    pub output: Option<Vec<u8>>,
}

const SOURCE_TYPES: &str = "c C cc cp cpp CPP cxx c++ cu m mm s S sx asm";
const COMPILERS: &str = "cc c++ gcc g++ clang clang++ c89 c99 tcc icc icpc icx icpx nvcc emcc em++ \
    mpicc mpicxx sdcc as nasm yasm";
/// Words that may stand before a command's program.
const PREAMBLES: &str =
    "{ ! if then else elif do while exec command env time nice ccache sccache distcc icecc";
/// Options whose next word is no input, whatever it looks like.
const OPTIONS_WITH_VALUES: &str = "-o -MF -MT -MQ -include -imacros -D -U -I -x -T";

impl Plan {
    /// An entry for each source file in each command that compiles.
    pub fn compilations(&self) -> Vec<Compilation> {
        let mut compilations = Vec::new();
        for target in self.sorted_targets() {
            for command in &target.commands {
                let mut directory = self.directory.clone();
                for words in simple_commands(&command.text) {
                    let is_preamble = |word: &Vec<u8>| {
                        is_among(file_name(word), PREAMBLES) || is_assignment(word)
                    };
                    let words = match words.iter().position(|word| word == b"--mode=compile") {
                        Some(at) => &words[at + 1..],
                        None => &words[words.iter().take_while(|word| is_preamble(word)).count()..],
                    };
                    match words {
                        [program, folder] if program == b"cd" => directory.push(path(folder)),
                        _ => compilations.extend(sources(words, target).map(|file| Compilation {
                            directory: directory.clone(),
                            file: file.clone(),
                            arguments: words.to_vec(),
                            output: words.iter().skip_while(|word| *word != b"-o").nth(1).cloned(),
                        })),
                    }
                }
            }
        }
        compilations
    }
}

/// The source files that a simple command compiles.
fn sources<'a>(words: &'a [Vec<u8>], target: &Target) -> impl Iterator<Item = &'a Vec<u8>> {
    let has = |options| words.iter().any(|word| is_among(word, options));
    let makes_object = is_among(extension(&target.name), "o obj lo");
    let compiles =
        words.first().is_some_and(|program| is_compiler(program) || makes_object && has("-c"));
    let only_preprocesses = has("-E -M -MM");
    words.windows(2).filter_map(move |pair| {
        let is_input = !pair[1].starts_with(b"-") && !is_among(&pair[0], OPTIONS_WITH_VALUES);
        let is_source = is_input && is_among(extension(&pair[1]), SOURCE_TYPES);
        (compiles && !only_preprocesses && is_source).then_some(&pair[1])
    })
}

/// Also with a target before the name and a version after it, as in `arm-none-eabi-gcc-13`.
fn is_compiler(program: &[u8]) -> bool {
    let is_version = |part: &&[u8]| part.first().is_some_and(u8::is_ascii_digit);
    let mut parts = file_name(program).rsplit_str("-").skip_while(is_version);
    parts.next().is_some_and(|name| is_among(name, COMPILERS))
}

fn is_assignment(word: &[u8]) -> bool {
    let name = word.split_once_str("=").map(|(name, _)| name);
    name.is_some_and(|name| name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_'))
}

fn file_name(name: &[u8]) -> &[u8] {
    name.rsplit_once_str("/").map_or(name, |(_, rest)| rest)
}

fn extension(name: &[u8]) -> &[u8] {
    name.rsplit_once_str(".").map_or(b"", |(_, extension)| extension)
}

fn is_among(word: &[u8], list: &str) -> bool {
    list.split(' ').any(|it| it.as_bytes() == word)
}
