//! What hooks are told, and what they can do.

use std::cell::RefCell;
use std::rc::Rc;

use bstr::ByteSlice;
use scam_engine::{Control, Error, ErrorKind, Hooks, Inspector, Step};

use crate::engine;

struct Recorder(Rc<RefCell<Vec<String>>>);

impl Recorder {
    fn note(&self, event: String) -> Control {
        let control = if event.contains("abort") { Control::Abort } else { Control::Continue };
        self.0.borrow_mut().push(event);
        control
    }
}

fn stack(inspector: &Inspector<'_>) -> String {
    let calls = inspector.frames();
    let calls = calls.map(|call| {
        format!("{}({})", call.name().as_bstr(), bstr::join(",", call.arguments()).as_bstr())
    });
    calls.collect::<Vec<_>>().join(" < ")
}

impl Hooks for Recorder {
    fn call(&mut self, inspector: &mut Inspector<'_>) -> Control {
        self.note(format!("call {}", stack(inspector)))
    }

    fn returned(&mut self, inspector: &mut Inspector<'_>, result: &[u8]) -> Control {
        self.note(format!("return {} at depth {}", result.as_bstr(), inspector.depth()))
    }

    fn step(&mut self, _: &mut Inspector<'_>, step: &Step<'_>) -> Control {
        self.note(format!("step {} at {}", step.text.as_bstr(), step.offset))
    }

    fn error(&mut self, inspector: &mut Inspector<'_>, error: &Error) {
        self.note(format!("error {error} in {}", stack(inspector)));
        for index in [1, 0, 2] {
            assert!(
                inspector.expand(index, b"$(foreach v,lost,$(call show,$(error nested)))").is_err()
            );
            let seen = inspector.expand(index, b"$(call show,$1,$v)").unwrap();
            self.note(format!("frame {index} sees {}", seen.as_bstr()));
        }
    }

    fn exit(&mut self, inspector: &mut Inspector<'_>) {
        self.note(format!("exit at depth {}", inspector.depth()));
    }
}

fn events(makefile: &str, text: &str) -> (Vec<String>, Result<Vec<u8>, Error>) {
    let mut engine = engine(makefile);
    // Code that was parsed before there were hooks must report to them too.
    let _ = engine.expand(text.as_bytes());
    let events = Rc::default();
    engine.set_hooks(Some(Box::new(Recorder(Rc::clone(&events)))));
    let result = engine.expand(text.as_bytes());
    (events.take(), result)
}

#[test]
fn every_call_has_a_frame() {
    let (events, result) = events("f = $(if $1,$(call g,$1,b))\ng = <$1$2>", "$(call f,a)");
    assert_eq!(result.unwrap(), b"<ab>");
    let expected = [
        "step $(call f,a) at 0",
        "call f(a)",
        "step $(if $1,$(call g,$1,b)) at 0",
        "step $(call g,$1,b) at 8",
        "call g(a,b) < f(a)",
        "return <ab> at depth 2",
        "return <ab> at depth 1",
        "exit at depth 0",
    ];
    assert_eq!(events, expected);
}

#[test]
fn an_error_can_be_examined_in_each_frame() {
    let makefile = "v := global\nshow = $1/$2\nf = $(foreach v,in-f,$(call g,b))\ng = $(foreach v,in-g,$(error bad))";
    let (mut events, result) = events(makefile, "$(call f,a)");
    assert_eq!(result.unwrap_err().kind, ErrorKind::Raised);
    events.retain(|event| !event.starts_with("step") && !event.starts_with("call"));
    let expected = [
        "error bad in g(b) < f(a)",
        "frame 1 sees a/in-f",
        "frame 0 sees b/in-g",
        "frame 2 sees /global",
        "exit at depth 0",
    ];
    assert_eq!(events, expected);
}

#[test]
fn a_hook_can_abort() {
    let (events, result) = events("word := abort\nf = $(words never)", "$(call f,$(word))");
    assert_eq!(result.unwrap_err().kind, ErrorKind::Interrupted);
    assert!(!events.iter().any(|event| event.contains("never")));
}
