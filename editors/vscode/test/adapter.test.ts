// `coldstart dap`, through a client that we did not write.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import type { DebugProtocol } from "@vscode/debugprotocol";

import { COLDSTART, Client, THREAD } from "./client";

const SUMS = `10 DIM M(20):T=0
20 FOR I=1 TO 3

30 GOSUB 100:N$="GO"
40 NEXT I
50 PRINT "SUM";T:END
100 T=T+I:M(I)=T
110 RETURN
`;

const SQUARES = `0 VARIABLE SUM
: SQUARE ( n -- n*n )
  DUP * ;
: RUN  4 1 DO
    I SQUARE SUM +!
  LOOP ;
RUN SUM ?
`;

for (const system of ["hx20", "qx10", "ptbasic"]) {
  test(`${system}: the library's own sequence reaches a breakpoint`, async (t) => {
    const client = await Client.open(t, "sums.bas", SUMS);
    await client.hitBreakpoint({ program: client.program, system }, { path: client.program, line: 7 });
  });

  test(`${system}: steps, the stack and variables`, async (t) => {
    const client = await Client.open(t, "sums.bas", SUMS);
    await client.load({ system });
    const [set] = await client.setBreakpoints({ line: 3, condition: "I=2" });
    assert.deepEqual([set?.verified, set?.line], [true, 4]);
    const stop = await client.stopAfter(client.configurationDoneRequest());
    assert.deepEqual([stop.reason, stop.hitBreakpointIds], ["breakpoint", [set?.id]]);
    assert.match(stop.description ?? "", /after [\d.]+ m?s of machine time/);

    assert.equal((await client.stopAfter(client.stepInRequest(THREAD))).reason, "step");
    await client.stopAfter(client.nextRequest(THREAD));
    assert.deepEqual(await client.stack(), ["GOSUB 100 7:11", "main program 4:4", "FOR I=2 TO 3 2:4"]);
    await client.stopAfter(client.stepOutRequest(THREAD));
    assert.equal((await client.stack())[0], "main program 4:14");

    const variablesReference = await client.scope("Variables");
    assert.deepEqual(await client.variables(variablesReference), ["I=2", "M()=DIM M(20)", 'N$="GO"', "T=3"]);
    const array = (await client.evaluateRequest({ expression: "M()" })).body.variablesReference;
    const elements = await client.variables(array);
    assert.deepEqual(await client.variables(array, { filter: "indexed", start: 1, count: 2 }), elements.slice(1, 3));
    assert.ok(elements.includes("M(2)=3"));
    await client.setVariableRequest({ variablesReference: array, name: "M(5)", value: "T*10" });
    await client.setVariableRequest({ variablesReference, name: "T", value: "M(5)" });
    assert.equal(await client.value("T=T+9", "repl"), "39");
    assert.equal(await client.value("?T/2", "repl"), "19.5");
    await assert.rejects(client.setVariableRequest({ variablesReference, name: "T", value: '"X"' }));
    assert.match((await client.variables(await client.scope("Machine time")))[0] ?? "", /^since the last stop=\d/);

    assert.equal(await client.exitAfter(client.continueRequest(THREAD)), 0);
    assert.match(client.output.stdout ?? "", /^SUM *42 *\n$/);
  });

  test(`${system}: an untrapped error stops, and then ends the program`, async (t) => {
    const client = await Client.open(t, "bad.bas", "10 A=1:RETURN\n");
    await client.load({ system });
    assert.equal((await client.stopAfter(client.configurationDoneRequest())).reason, "exception");
    assert.deepEqual(await client.stack(), ["main program 1:8"]);
    assert.match((await client.exceptionInfoRequest(THREAD)).body.description ?? "", /GOSUB|subroutine/);
    assert.equal(await client.exitAfter(client.continueRequest(THREAD)), 1);
    assert.match(client.output.stderr ?? "", /bad\.bas, line 10/);
  });

  test(`${system}: the debug console is the keyboard, and an endless loop can be paused`, async (t) => {
    const client = await Client.open(t, "ask.bas", '10 INPUT N$:PRINT "HI ";N$:STOP\n20 GOTO 20\n');
    await client.load({ system });
    await client.configurationDoneRequest();
    await client.stopAfter(client.value("ADA", "repl"));
    assert.match(client.output.stdout ?? "", /ADA\nHI ADA/);
    assert.ok((await client.variables(await client.scope("Screen"))).some((row) => row.includes("HI ADA")));
    await client.continueRequest(THREAD);
    await assert.rejects(client.nextRequest(THREAD), /running/);
    assert.equal((await client.stopAfter(client.pauseRequest(THREAD))).reason, "pause");
    assert.deepEqual(await client.stack(), ["main program 2:4"]);
    assert.equal(await client.exitAfter(client.terminateRequest({})), 0);
  });
}

test("forth: words, both stacks and a watched variable", async (t) => {
  const client = await Client.open(t, "squares.fth", SQUARES);
  await client.load();
  await client.setBreakpoints({ line: 2, hitCondition: "2" });
  await client.stopAfter(client.configurationDoneRequest());
  assert.deepEqual(await client.stack(), ["SQUARE 3:3", "RUN 5:7", "INTERPRET 7:1"]);
  const stack = await client.scope("Data stack");
  await client.stopAfter(client.nextRequest(THREAD));
  assert.deepEqual(await client.variables(stack), ["1=2", "2=2"]);
  assert.deepEqual((await client.variables(await client.scope("Return stack"))).slice(1, 3), ["2=2", "3=4"]);
  await client.setVariableRequest({ variablesReference: stack, name: "1", value: "50" });
  assert.equal(await client.value("7 SQUARE"), "49");

  const variablesReference = await client.scope("Variables");
  const { dataId } = (await client.dataBreakpointInfoRequest({ variablesReference, name: "SUM" })).body;
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId: dataId ?? "" }] });
  assert.equal((await client.stopAfter(client.continueRequest(THREAD))).reason, "data breakpoint");
  assert.equal(client.output.console, "SUM @ has changed from 1 to 101\n");
  await client.setDataBreakpointsRequest({ breakpoints: [] });
  await client.value("1000 SUM !", "repl");
  assert.equal(await client.exitAfter(client.continueRequest(THREAD)), 0);
  assert.equal(client.output.stdout, "1009 \n");
});

test("forth: a word that is typed at the prompt meets its breakpoint", async (t) => {
  const client = await Client.open(t, "word.fth", ": TWICE\n  DUP + ;\n");
  await client.load({ stayAtPrompt: true });
  await client.setBreakpoints({ line: 2 });
  await client.configurationDoneRequest();
  await client.stopAfter(client.value("21 TWICE .", "repl"));
  assert.deepEqual(await client.variables(await client.scope("Data stack")), ["1=21"]);
});

test("logpoints print without stopping, and breakpoints that cannot work say why", async (t) => {
  const client = await Client.open(t, "sums.bas", SUMS);
  await client.load();
  const set = await client.setBreakpoints(
    { line: 4, hitCondition: "often" },
    { line: 8, logMessage: "T is {T}" },
    { line: 99 },
  );
  assert.deepEqual(
    set.map(({ verified, message }) => [verified, message !== undefined]),
    [
      [false, true],
      [true, false],
      [false, true],
    ],
  );
  const other = await client.setBreakpointsRequest({ source: { path: "other.bas" }, breakpoints: [{ line: 1 }] });
  assert.equal(other.body.breakpoints[0]?.verified, false);
  assert.equal(await client.exitAfter(client.configurationDoneRequest()), 0);
  assert.equal(client.output.console, "T is 1\nT is 3\nT is 6\n");
});

test("lines and columns follow the client's counting, whatever the file's line ends", async (t) => {
  const client = await Client.open(t, "crlf.bas", '\uFEFF10 A=1\r\n  20 A$="♠":B=2\r\n');
  await client.load({ system: "hx20", stopOnEntry: true }, { linesStartAt1: false, columnsStartAt1: false });
  const request = client.customRequest("breakpointLocations", { source: { path: client.program }, line: 1 });
  const { breakpoints } = ((await request) as DebugProtocol.BreakpointLocationsResponse).body;
  assert.deepEqual(
    breakpoints.map(({ column, endColumn }) => [column, endColumn]),
    [
      [5, 11],
      [12, 15],
    ],
  );
  await client.setBreakpoints({ line: 1, column: 12 });
  assert.equal((await client.stopAfter(client.configurationDoneRequest())).reason, "entry");
  assert.deepEqual(await client.stack(), ["main program 0:3"]);
  await client.stopAfter(client.continueRequest(THREAD));
  assert.deepEqual([await client.stack(), await client.value("A$")], [["main program 1:12"], '"♠"']);
});

test("a program on a tape is debugged in its listing", async (t) => {
  const client = await Client.open(t, "sums.bas", SUMS);
  execFileSync(COLDSTART, ["convert", "sums.bas", "sums.wav"], { cwd: client.folder, stdio: "ignore" });
  await client.load({ program: "sums.wav", stopOnEntry: true });
  await client.stopAfter(client.configurationDoneRequest());
  const source = (await client.stackTraceRequest(THREAD)).body.stackFrames[0]?.source ?? {};
  const { content } = (await client.sourceRequest({ sourceReference: source.sourceReference ?? 0 })).body;
  const line = content.split("\n").indexOf("110 RETURN") + 1;
  await client.setBreakpointsRequest({ source, breakpoints: [{ line }] });
  await client.stopAfter(client.continueRequest(THREAD));
  assert.equal(await client.value("T"), "1");
});

test("launch takes the machine's options, and files are written before the adapter is left", async (t) => {
  const client = await Client.open(t, "print.bas", "10 LPRINT DATE$;FRE(0)>20000;\n20 GOTO 20\n");
  await client.load({ system: "hx20", ram: 32, clock: "1983-04-05T06:07:08", printer: "paper.txt" });
  await client.setBreakpoints({ line: 2 });
  await client.stopAfter(client.configurationDoneRequest());
  await client.exitAfter(client.terminateRequest({}));
  assert.match(readFileSync(path.join(client.folder, "paper.txt"), "utf8"), /^04\/05\/83-1/);
});

test("without debugging, and without exception filters, nothing stops", async (t) => {
  for (const noDebug of [true, false]) {
    const client = await Client.open(t, "bad.bas", "10 A=1\n20 RETURN\n");
    await client.load({ noDebug });
    if (noDebug) {
      assert.equal((await client.setBreakpoints({ line: 1 }))[0]?.verified, false);
    } else {
      await client.setExceptionBreakpointsRequest({ filters: [] });
    }
    assert.equal(await client.exitAfter(client.configurationDoneRequest()), 1);
  }
});

test("a launch that cannot work names the cause, and another can follow", async (t) => {
  const client = await Client.open(t, "sums.bas", SUMS);
  await client.initializeRequest();
  const { program } = client;
  const refusals: [object, RegExp][] = [
    [{}, /"program"/],
    [{ program: "-" }, /"program"/],
    [{ program: "{missing}.bas" }, /\{missing\}\.bas/],
    [{ program, system: "zx81" }, /zx81.*hx20/],
    [{ program, ram: {} }, /ram/],
    [{ program, printer: "-" }, /printer/],
    [{ program, printer: program }, /sums\.bas/],
  ];
  for (const [configuration, cause] of refusals) {
    await assert.rejects(client.launchRequest(configuration), cause);
  }
  await client.launchRequest({ program } as object);
  await assert.rejects(client.variablesRequest({ variablesReference: 77 }), /no such/);
  await assert.rejects(client.customRequest("stepBack", THREAD), /not supported/);
  await assert.rejects(client.customRequest("setBreakpoints", { source: 5 }), /arguments/);
  assert.equal(await client.exitAfter(client.configurationDoneRequest()), 0);
});

const noDisplay = !process.env.DISPLAY && process.env.CI !== "true" && "needs an X server, such as xvfb-run gives";

test("a machine in its window stops, stands still and goes on", { skip: noDisplay }, async (t) => {
  const client = await Client.open(t, "wait.bas", '10 PRINT "BEFORE"\n20 PRINT "AFTER"\n30 A$=INPUT$(1)\n');
  await client.load({ system: "hx20", window: true, mute: true, noState: true });
  await client.setBreakpoints({ line: 2 }, { line: 3 });
  await client.stopAfter(client.configurationDoneRequest());
  const screen = async (): Promise<string[]> => (await client.variables(await client.scope("Screen"))).slice(0, 2);
  assert.deepEqual(await screen(), [" 0=BEFORE", " 1="]);
  await sleep(1500);
  assert.match((await client.stopAfter(client.continueRequest(THREAD))).description ?? "", /after [\d.]+ ms/);
  assert.deepEqual(await screen(), [" 0=BEFORE", " 1=AFTER"]);
  await client.continueRequest(THREAD);
  assert.equal((await client.stopAfter(client.pauseRequest(THREAD))).reason, "pause");
  assert.equal(await client.exitAfter(client.terminateRequest({})), 0);
});
