// Microsoft's test client, talking to the built coldstart.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import type { TestContext } from "node:test";

import { DebugClient } from "@vscode/debugadapter-testsupport";
import type { DebugProtocol } from "@vscode/debugprotocol";

export const EXTENSION = path.resolve(__dirname, "../..");
export const COLDSTART = process.env.COLDSTART ?? path.resolve(EXTENSION, "../../target/debug/coldstart");
export const THREAD = { threadId: 1 };

export class Client extends DebugClient {
  readonly folder = mkdtempSync(path.join(tmpdir(), "coldstart-"));
  /** What has been written to the debug console, by category. */
  readonly output: Record<string, string> = {};
  program = "";

  private constructor() {
    super(COLDSTART, "dap", "coldstart");
    this.defaultTimeout = 60_000;
    this.on("output", ({ body }: DebugProtocol.OutputEvent) => {
      const category = body.category ?? "console";
      this.output[category] = (this.output[category] ?? "") + body.output;
    });
  }

  /** Starts an adapter that ends with the test, and writes a program for it. */
  static async open(test: TestContext, name: string, text: string): Promise<Client> {
    const client = new Client();
    client.program = path.join(client.folder, name);
    writeFileSync(client.program, text);
    await client.start();
    test.after(async () => {
      await client.stop();
      rmSync(client.folder, { recursive: true });
    });
    return client;
  }

  /** The library's own leaves its timer running, which would hold the tests up for a minute. */
  override waitForEvent(name: string): Promise<DebugProtocol.Event> {
    return new Promise((resolve, reject) => {
      setTimeout(reject, this.defaultTimeout, new Error(`no ${name} event`)).unref();
      this.once(name, resolve);
    });
  }

  /** Launches the program, and leaves it waiting for `configurationDone`. */
  async load(options: object = {}, traits: object = {}): Promise<void> {
    await this.initializeRequest({ adapterID: "coldstart", ...traits });
    const configuration: object = { program: this.program, cwd: this.folder, ...options };
    await Promise.all([this.waitForEvent("initialized"), this.launchRequest(configuration)]);
  }

  async setBreakpoints(...breakpoints: DebugProtocol.SourceBreakpoint[]): Promise<DebugProtocol.Breakpoint[]> {
    return (await this.setBreakpointsRequest({ source: { path: this.program }, breakpoints })).body.breakpoints;
  }

  /** Waits for the stop that follows a request that has just been sent. */
  async stopAfter(request: Promise<unknown>): Promise<DebugProtocol.StoppedEvent["body"]> {
    const [event] = await Promise.all([this.waitForEvent("stopped"), request]);
    return (event as DebugProtocol.StoppedEvent).body;
  }

  /** The same for the end of the program, which gives its exit code. */
  async exitAfter(request: Promise<unknown>): Promise<number> {
    const [event] = await Promise.all([this.waitForEvent("exited"), this.waitForEvent("terminated"), request]);
    return (event as DebugProtocol.ExitedEvent).body.exitCode;
  }

  /** Each frame as its name, line and column. */
  async stack(): Promise<string[]> {
    const { stackFrames } = (await this.stackTraceRequest(THREAD)).body;
    return stackFrames.map(({ name, line, column }) => `${name} ${String(line)}:${String(column)}`);
  }

  async scope(name: string): Promise<number> {
    const { scopes } = (await this.scopesRequest({ frameId: 1 })).body;
    return scopes.find((scope) => scope.name === name)?.variablesReference ?? 0;
  }

  /** Each variable as `name=value`. */
  async variables(variablesReference: number, page: object = {}): Promise<string[]> {
    const { variables } = (await this.variablesRequest({ variablesReference, ...page })).body;
    return variables.map(({ name, value }) => `${name}=${value}`);
  }

  async value(expression: string, context = "watch"): Promise<string> {
    return (await this.evaluateRequest({ expression, context })).body.result;
  }
}
