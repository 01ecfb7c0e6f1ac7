//! `export`, `unexport`, `include`, `vpath` and `load`.

use std::io;

use bstr::ByteSlice;

use super::{Declaration, Included};
use crate::error::{Flow, fatal};
use crate::machine::Machine;
use crate::text::{paths, words};
use crate::value::Value;
use crate::variables::{Export, Flavor, Origin};
use crate::world;

impl Machine {
    /// Handles a line, or returns false if it is not a directive.
    pub(super) fn directive(&mut self, keyword: &[u8], rest: &Value) -> Flow<bool> {
        match keyword {
            b"export" => self.export(rest, Export::Yes)?,
            b"unexport" => self.export(rest, Export::No)?,
            b"include" => self.include(rest, true)?,
            b"-include" | b"sinclude" => self.include(rest, false)?,
            b"vpath" => {
                let arguments = self.expand(rest)?;
                self.rules.record(Declaration::Vpath(arguments));
            }
            b"load" if !rest.starts_with(b":") => {
                return fatal("the 'load' directive needs a real GNU Make");
            }
            b"-load" if !rest.starts_with(b":") => drop(self.expand(rest)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn export(&mut self, names: &Value, export: Export) -> Flow {
        if names.is_empty() {
            self.export_all = export == Export::Yes;
        }
        for name in words::split(&self.expand(names)?) {
            let id = self.assignable(name)?;
            if self.scope.variables[id].local.is_some() {
                continue;
            }
            if self.lookup(id).flavor == Flavor::Undefined {
                self.scope.variables.define(id, Value::EMPTY, Flavor::Simple, Origin::File);
            }
            self.set_export(id, export);
        }
        Ok(())
    }

    fn include(&mut self, names: &Value, required: bool) -> Flow {
        for pattern in paths::split_names(&self.expand(names)?) {
            let pattern = self.expand_tilde(paths::without_dot_slash(&pattern))?;
            let mut names = self.glob(&pattern)?;
            if names.is_empty() {
                names.push(pattern);
            }
            names.iter().try_for_each(|name| self.include_file(name, required))?;
        }
        Ok(())
    }

    pub(crate) fn include_file(&mut self, name: &[u8], required: bool) -> Flow {
        self.spend(world::FILE_STEPS)?;
        let directories = if name.starts_with(b"/") {
            Value::EMPTY
        } else {
            self.lookup_name(b".INCLUDE_DIRS").value
        };
        let elsewhere =
            words::split(&directories).map(|directory| [directory, b"/", name].concat());
        for path in std::iter::once(name.to_vec()).chain(elsewhere) {
            match self.contents(&path)? {
                Ok(contents) => return self.read_file(Value::from_vec(path), contents, required),
                Err(error) if error.kind() == io::ErrorKind::IsADirectory => {
                    return fatal(format!("{}: {}", path.as_bstr(), world::describe(&error)));
                }
                Err(_) => {}
            }
        }
        let (name, place) = (Value::new(name), self.location.clone());
        self.rules.record_makefile(Included { name, required, found: false, place });
        Ok(())
    }
}
