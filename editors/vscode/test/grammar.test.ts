// The grammar, run by the tokenizer that VS Code itself uses.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";

import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

import manifest from "../package.json";

const [{ scopeName, path }] = manifest.contributes.grammars;

const registry = new Registry({
  onigLib: loadOniguruma(),
  loadGrammar: async () => parseRawGrammar(await readFile(path, "utf8"), path),
});

test("a definition has its keyword, its name and its flags", async () => {
  assert.deepEqual(await scopes("(define `(twice s) &public (.. s nil))"), [
    "define keyword.control",
    "` keyword.operator.quote",
    "twice entity.name.function",
    "&public storage.modifier",
    ".. keyword.control",
    "nil constant.language",
  ]);
});

test("a special form is a whole symbol at the head of a list", async () => {
  assert.deepEqual(await scopes("(require x) (let& (let-me use a&b nil? (defined (f))))"), [
    "require keyword.control",
    "let& keyword.control",
  ]);
});

test("a number is a whole symbol", async () => {
  assert.deepEqual(await scopes("[-0.5 1. 6e+23 1+ x1 .5]"), [
    "-0.5 constant.numeric",
    "1. constant.numeric",
    "6e+23 constant.numeric",
  ]);
});

test("a key stands for itself unless it starts with =", async () => {
  assert.deepEqual(await scopes("{name: a, =other: b}"), ["name support.type.property-name"]);
});

test("a string spans lines, and holds escapes but no comment", async () => {
  assert.deepEqual(await scopes('"a;\\"\n\\x41\\\\" ; "b'), [
    '"a; string.quoted.double',
    '\\" constant.character.escape',
    "\\x41\\\\ constant.character.escape",
    '" string.quoted.double',
    '; "b comment.line.semicolon',
  ]);
});

test("only the first line can be a shebang", async () => {
  assert.deepEqual(await scopes("#!/usr/bin/env scam\n#x"), [
    "#!/usr/bin/env scam comment.line.shebang",
  ]);
});

test("quotation marks are operators", async () => {
  assert.deepEqual(await scopes("`(f ,a ,@b 'c)"), [
    "` keyword.operator.quote",
    ", keyword.operator.quote",
    ",@ keyword.operator.quote",
    "' keyword.operator.quote",
  ]);
});

/** Each piece of `text` that has a scope, followed by the innermost one. Like neighbours are joined. */
async function scopes(text: string): Promise<string[]> {
  const grammar = await registry.loadGrammar(scopeName);
  assert.ok(grammar);
  const pieces: { text: string; scope?: string }[] = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    pieces.push({ text: "\n" });
    for (const token of tokens) {
      const text = line.slice(token.startIndex, token.endIndex);
      const scope = token.scopes.slice(1).at(-1)?.replace(/\.scam$/, "");
      const last = pieces[pieces.length - 1];
      if (last.scope === scope) {
        last.text += text;
      } else {
        pieces.push({ text, scope });
      }
    }
  }
  return pieces.flatMap(({ text, scope }) => (scope ? [`${text} ${scope}`] : []));
}

async function loadOniguruma() {
  await loadWASM(await readFile(require.resolve("vscode-oniguruma/release/onig.wasm")));
  return {
    createOnigScanner: (patterns: string[]) => new OnigScanner(patterns),
    createOnigString: (text: string) => new OnigString(text),
  };
}
