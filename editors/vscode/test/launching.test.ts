// The extension's manifest and command lines agree with the program.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";

import { LANGUAGES, flagOf, runArguments, systemOf } from "../src/launching";
import { COLDSTART, EXTENSION } from "./client";

interface Manifest {
  contributes: {
    languages: { id: string }[];
    debuggers: { configurationAttributes: { launch: { properties: Record<string, unknown> } } }[];
  };
}

const { contributes } = JSON.parse(readFileSync(path.join(EXTENSION, "package.json"), "utf8")) as Manifest;

test("the language comes before the setting, and that before detection", () => {
  assert.deepEqual(
    contributes.languages.map(({ id }) => id),
    [...LANGUAGES.keys()],
  );
  assert.equal(systemOf("ptbasic", "qx10"), "ptbasic");
  assert.equal(systemOf("coldstart-basic", "qx10"), "qx10");
  assert.equal(systemOf(undefined, "auto"), undefined);
});

test("coldstart takes the command line of Profile, with the user's own system", () => {
  const words = runArguments("-", "profile", { system: "hx20", ram: "32", diskBasic: true }, ["--system", "ptbasic"]);
  const { stdout, stderr, status } = spawnSync(COLDSTART, words, { input: "10 PRINT 1/3\n", encoding: "utf8" });
  assert.deepEqual([status, stdout.trim()], [0, "0.3333333333333"]);
  assert.match(stderr, /10 PRINT 1\/3/);
});

test("each option of a launch configuration is the adapter's own, or a flag of run", () => {
  const usage = execFileSync(COLDSTART, ["run", "--help"], { encoding: "utf8" });
  const options = Object.keys(contributes.debuggers[0]?.configurationAttributes.launch.properties ?? {});
  // Here `program` is the file to debug, and not the flag that chooses among an archive's programs.
  const isFlag = (option: string): boolean => option !== "program" && usage.includes(flagOf(option));
  assert.deepEqual(
    options.filter((option) => !isFlag(option)),
    ["program", "cwd", "stopOnEntry", "stayAtPrompt"],
  );
});
