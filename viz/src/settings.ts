// What the user has chosen in place of the defaults, and the file format that stores it.

export const SIG_MODES = ["shown", "text", "hidden"] as const;
export const FIELD_MODES = ["edges", "reduced", "attribute", "hidden"] as const;
export const DIRECTIONS = ["auto", "down", "right"] as const;

export type SigMode = (typeof SIG_MODES)[number];
export type FieldMode = (typeof FIELD_MODES)[number];
export type Direction = (typeof DIRECTIONS)[number];

export interface Settings {
  sigs: Map<string, SigMode>;
  fields: Map<string, FieldMode>;
  /** Whether to project over a sig. */
  project: Map<string, boolean>;
  direction: Direction;
  changes: boolean;
}

export const NO_SETTINGS: Settings = {
  sigs: new Map(),
  fields: new Map(),
  project: new Map(),
  direction: "auto",
  changes: true,
};

const FORMAT = "relfind-view-settings";
const VERSION = 1;

export function writeSettings(settings: Settings): string {
  const stored = {
    format: FORMAT,
    version: VERSION,
    sigs: Object.fromEntries(settings.sigs),
    fields: Object.fromEntries(settings.fields),
    project: Object.fromEntries(settings.project),
    direction: settings.direction,
    changes: settings.changes,
  };
  return `${JSON.stringify(stored, null, 2)}\n`;
}

/** Throws an error that says what is wrong with the text. Missing keys take their defaults. */
export function readSettings(text: string): Settings {
  const stored = JSON.parse(text);
  if (stored?.format !== FORMAT) throw new Error(`its "format" is not "${FORMAT}"`);
  if (stored.version !== VERSION) {
    throw new Error(`it has version ${stored.version}, and this viewer reads version ${VERSION}`);
  }
  return {
    sigs: readChoices("sigs", stored.sigs ?? {}, SIG_MODES),
    fields: readChoices("fields", stored.fields ?? {}, FIELD_MODES),
    project: readChoices("project", stored.project ?? {}, [true, false]),
    direction: readChoice("direction", stored.direction ?? NO_SETTINGS.direction, DIRECTIONS),
    changes: readChoice("changes", stored.changes ?? NO_SETTINGS.changes, [true, false]),
  };
}

function readChoices<T>(key: string, stored: unknown, allowed: readonly T[]): Map<string, T> {
  if (typeof stored !== "object" || !stored || Array.isArray(stored)) throw new Error(`"${key}" must be an object`);
  return new Map(Object.entries(stored).map(([name, value]) => [name, readChoice(name, value, allowed)]));
}

function readChoice<T>(key: string, stored: unknown, allowed: readonly T[]): T {
  const choice = allowed.find((value) => value === stored);
  if (choice === undefined) throw new Error(`"${key}" must be one of ${allowed.join(", ")}`);
  return choice;
}
