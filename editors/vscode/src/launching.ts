// What to start coldstart with. Nothing here needs VS Code, so it can be tested without it.

export type System = "hx20" | "forth" | "qx10" | "ptbasic";

/** The values of the setting `coldstart.system`. */
export type SystemSetting = System | "auto";

/** What has been said about the machine, under the names that a launch configuration has. */
export type MachineOptions = Record<string, string | true>;

export type RunMode = "terminal" | "window" | "profile";

/** The extension's languages, with the system that each names. */
export const LANGUAGES: ReadonlyMap<string, System | undefined> = new Map([
  ["coldstart-basic", undefined],
  ["hx20-basic", "hx20"],
  ["qx10-basic", "qx10"],
  ["ptbasic", "ptbasic"],
  ["hx20-forth", "forth"],
]);

const MODE_FLAGS: Readonly<Record<RunMode, readonly string[]>> = {
  terminal: [],
  window: ["--window"],
  profile: ["--profile"],
};

/** The system to name for a file, or `undefined` to have it detected. */
export function systemOf(languageId: string | undefined, setting: SystemSetting): System | undefined {
  return LANGUAGES.get(languageId ?? "") ?? (setting === "auto" ? undefined : setting);
}

/** The flag that an option of a launch configuration stands for. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** The arguments of `coldstart` that run a file. The user's own flags win, as none may be given twice. */
export function runArguments(file: string, mode: RunMode, machine: MachineOptions, own: readonly string[]): string[] {
  const machineFlags = Object.entries(machine).map(([option, value]) =>
    value === true ? flagOf(option) : `${flagOf(option)}=${value}`,
  );
  const nameOf = (flag: string): string | undefined => flag.split("=")[0];
  const added = [...MODE_FLAGS[mode], ...machineFlags].filter((flag) => !own.map(nameOf).includes(nameOf(flag)));
  return ["run", ...added, ...own, "--", file];
}
