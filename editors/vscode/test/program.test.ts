// What the setting `scam.path` means.

import assert from "node:assert/strict";
import { homedir } from "node:os";
import { test } from "node:test";

import { serverCommand } from "../src/program";

test("a name is left for PATH", () => {
  assert.equal(serverCommand("scam-next", "/project"), "scam-next");
  assert.equal(serverCommand(" ", undefined), "scam");
});

test("a path starts from the workspace, the root or home", () => {
  assert.equal(serverCommand(".venv/bin/scam", "/project"), "/project/.venv/bin/scam");
  assert.equal(serverCommand("/opt/scam", "/project"), "/opt/scam");
  assert.equal(serverCommand("~/bin/scam", "/project"), `${homedir()}/bin/scam`);
});
