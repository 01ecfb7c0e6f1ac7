//! The formatter: conventional Lisp indentation.
//!
//! It keeps every token and comment, the author's line breaks, and the spacing that lines things up
//! within a line. It decides how far each line is indented, pulls a closing bracket up to the line
//! before, and removes blanks that show nothing.
//! It knows nothing of files, or of what a name is bound to.
//!
//! ```
//! use scam_fmt::{Edition, format};
//!
//! let text = format("(define (f x)\n(if x\n1 ))", Edition::Three).unwrap();
//! assert_eq!(text, "(define (f x)\n  (if x\n      1))\n");
//! ```

mod indent;
mod printer;

pub use scam_syntax::{Edition, Syntax, SyntaxError};

/// The formatted `text`, or its syntax errors.
pub fn format(text: &str, syntax: impl Into<Syntax>) -> Result<String, Vec<SyntaxError>> {
    let syntax = syntax.into();
    let parse = scam_syntax::parse(text, syntax);
    match parse.errors() {
        [] => Ok(printer::print(text, &parse.tree(), syntax.reader)),
        errors => Err(errors.to_vec()),
    }
}
