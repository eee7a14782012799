// The grammars, read by the libraries that VS Code reads them with.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";

import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

import { EXTENSION } from "./client";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: (scope) => {
    const file = path.join(EXTENSION, "syntaxes", `${scope.replace("source.coldstart.", "")}.tmLanguage.json`);
    return Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** The pieces of a line that get a scope, each with the first word of that. */
async function pieces(language: "basic" | "forth", line: string): Promise<string> {
  const grammar = await registry.loadGrammar(`source.coldstart.${language}`);
  const tokens = grammar?.tokenizeLine(line, INITIAL).tokens.filter(({ scopes }) => scopes.length > 1) ?? [];
  return tokens
    .map(
      ({ startIndex, endIndex, scopes }) => `${line.slice(startIndex, endIndex)}/${scopes.at(-1)?.split(".")[0] ?? ""}`,
    )
    .join(" ");
}

test("BASIC needs no blanks, and its strings, data and comments hide keywords", async () => {
  assert.equal(
    await pieces("basic", '10 forI=ATO&H1F:PRINT"IF":DATA OR,":":REM TO'),
    '10/constant for/keyword I/variable =/keyword A/variable TO/keyword &H1F/constant PRINT/support "IF"/string ' +
      'DATA/keyword  OR,":"/string REM TO/comment',
  );
});

test("every keyword of the BASICs is one piece", async () => {
  const table = readFileSync(path.join(EXTENSION, "../../crates/basic/src/engine/keyword.rs"), "utf8");
  const keywords = [...table.matchAll(/ = "([A-Z][A-Z0-9$]*)"/g)].map((match) => match[1] ?? "");
  assert.ok(keywords.length > 150);
  for (const keyword of keywords) {
    assert.match(await pieces("basic", keyword), /^[^ ]+\/(keyword|support|comment)$/, keyword);
  }
});

test("Forth's words end only at blanks", async () => {
  assert.equal(
    await pieces("forth", ': 2IF ( n -- ) 1+ (DO) IF ." ; " -5 THEN ;'),
    ':/storage 2IF/entity ( n -- )/comment IF/keyword ." ; "/string -5/constant THEN/keyword ;/storage',
  );
});
