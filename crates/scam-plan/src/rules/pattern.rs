//! A name with a `%` in it.

/// Text that is cut at its first unescaped `%`, if it has one.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Pattern {
    /// All of the text, without its escapes, if there is no `%`.
    pub(crate) prefix: Vec<u8>,
    pub(crate) suffix: Option<Vec<u8>>,
}

impl Pattern {
    pub(crate) fn new(text: &[u8]) -> Pattern {
        let (prefix, suffix) = super::names::cut(text, b'%');
        Pattern { prefix, suffix: suffix.map(<[u8]>::to_vec) }
    }

    pub(crate) fn has_stem(&self) -> bool {
        self.suffix.is_some()
    }

    pub(crate) fn matches_anything(&self) -> bool {
        self.prefix.is_empty() && self.suffix.as_ref().is_some_and(Vec::is_empty)
    }

    pub(crate) fn has_slash(&self) -> bool {
        self.prefix.contains(&b'/') || self.suffix.as_ref().is_some_and(|it| it.contains(&b'/'))
    }

    /// What the `%` stands for in `name`. It may be empty.
    pub(crate) fn stem<'a>(&self, name: &'a [u8]) -> Option<&'a [u8]> {
        match &self.suffix {
            Some(suffix) => name.strip_suffix(&**suffix)?.strip_prefix(&*self.prefix),
            None => (name == self.prefix).then_some(b""),
        }
    }

    /// The name that has `stem` in place of the `%`.
    pub(crate) fn with(&self, stem: &[u8]) -> Vec<u8> {
        match &self.suffix {
            Some(suffix) => [&self.prefix, stem, suffix].concat(),
            None => self.prefix.clone(),
        }
    }

    pub(crate) fn text(&self) -> Vec<u8> {
        self.with(b"%")
    }
}
