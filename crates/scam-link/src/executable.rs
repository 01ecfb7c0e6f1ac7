//! One file that is both a bash script and a makefile.

use std::{ops::Range, os::unix::ffi::OsStrExt, path::Path};

use scam_gen::quote;
use scam_syntax::Edition;

use crate::{
    Linker, Owners, launcher,
    write::{Comments, Writer},
};

/// How an executable starts.
#[derive(Debug, Clone, Copy)]
pub struct Start<'a> {
    /// The Make name of `main`, unless only the top level is to run.
    pub main: Option<&'a str>,
    /// Whether the program obeys `SCAM_TRACE`.
    pub traceable: bool,
    /// Whether GNU Make will run the program. If so, its comments and errors must say which
    /// function is which.
    pub is_for_make: bool,
    /// A debugger or a profiler will watch it, so it takes the library's notes for them.
    pub is_watched: bool,
    /// The value of `SCAM_TMP`, for a program that the compiler runs itself.
    pub scratch: Option<&'a Path>,
}

pub struct Executable {
    pub text: Vec<u8>,
    pub edition: Edition,
    pub owners: Owners,
    pub(crate) body: Range<usize>,
}

impl Executable {
    /// The part that the engine reads: all that happens before rules are built.
    pub fn body(&self) -> &[u8] {
        &self.text[self.body.clone()]
    }
}

impl Linker<'_> {
    pub fn executable(mut self, start: Start<'_>) -> Executable {
        (self.is_traceable, self.is_watched) = (start.traceable, start.is_watched);
        let (main, roots) = launcher::main(self.edition, start);
        let reached = self.reach(&roots);
        let mut writer = Writer::new(&self, &reached, self.hashed_variables());
        writer.comments = if start.is_for_make { Comments::Signatures } else { Comments::None };
        writer.out.reserve(self.size());

        writer.text(launcher::start(self.edition));
        let body_start = writer.out.len();
        writer.text(launcher::SHELL);
        quote::CHARACTERS.iter().for_each(|(_, definition)| writer.text(definition));
        if let Some(folder) = start.scratch {
            launcher::assign("SCAM_TMP", folder.join("").as_os_str().as_bytes(), &mut writer.out);
        }
        self.write_settings(None, &mut writer.out);
        reached.items.iter().for_each(|&(part, item)| writer.whole(part, item));

        let order = self.order(writer.needs_tags);
        self.own_parts().for_each(|(part, _)| writer.all_hidden(part));
        order.deferred.iter().for_each(|&part| writer.deferred(part));
        order.steps.iter().for_each(|&step| writer.step(step));
        if start.is_for_make {
            writer.text("\n# The start and the end of the program\n");
        }
        writer.text(main);
        let body = body_start..writer.out.len();
        writer.text(launcher::end(self.edition));
        let owners = self.owners(&writer.variables);
        Executable { text: writer.out, edition: self.edition, owners, body }
    }

    /// The Make text of the entry module alone.
    pub fn listing(mut self) -> Vec<u8> {
        let reached = self.reach(&[]);
        let mut writer = Writer::new(&self, &reached, self.hashed_variables());
        let entry = &self.parts[self.entry];
        if entry.is_bundled {
            entry.code.items.iter().for_each(|item| writer.whole(self.entry, item));
        } else {
            writer.all_hidden(self.entry);
            self.items(self.entry, writer.needs_tags).for_each(|it| writer.lines(self.entry, it));
        }
        writer.out
    }

    /// About how many bytes the linked file will have.
    pub(crate) fn size(&self) -> usize {
        let own: usize = self.own_parts().map(|(_, part)| part.code.size()).sum();
        own * 2 + (16 << 10)
    }
}
