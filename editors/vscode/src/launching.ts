// What to start coldstart with. Nothing here needs VS Code, so it can be tested without it.

export type System = "hx20" | "forth" | "qx10" | "ptbasic";

/** The values of the setting `coldstart.system`. */
export type SystemSetting = System | "auto";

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

/** The arguments of `coldstart` that run a file. The user's own flags win, as none may be given twice. */
export function runArguments(
  file: string,
  mode: RunMode,
  system: System | undefined,
  own: readonly string[],
): string[] {
  const flags = [...MODE_FLAGS[mode], ...(system === undefined ? [] : [`--system=${system}`])];
  const nameOf = (flag: string): string | undefined => flag.split("=")[0];
  const added = flags.filter((flag) => !own.map(nameOf).includes(nameOf(flag)));
  return ["run", ...added, ...own, "--", file];
}
