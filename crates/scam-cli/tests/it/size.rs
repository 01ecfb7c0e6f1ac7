//! What every executable must carry stays small.

use crate::support::Sandbox;

#[test]
fn hello_world_is_under_4_kib_with_its_tracer() {
    for edition in ["1", "3"] {
        let sandbox = Sandbox::new();
        sandbox.write("hello.scm", "(define (main argv) (print \"Hello, world!\"))");
        sandbox.scam(&["--edition", edition, "-o", "hello", "hello.scm"]).success();
        let size = sandbox.read("hello").len();
        assert!(size < 4096, "edition {edition}: {size} bytes");
        assert_eq!(
            sandbox.sh("SCAM_TRACE=main ./hello x").success(),
            "--> (main \"x\")\nHello, world!\n<-- main: \"\"\n"
        );
    }
}
