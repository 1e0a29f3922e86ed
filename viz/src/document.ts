// The parts of relfind's JSON output that the viewer reads.

export type Tuple = string[];

export interface Sig {
  name: string;
  kind: "top" | "extends" | "subset";
  parents: string[];
  multiplicity: "set" | "one" | "lone" | "some";
  abstract: boolean;
  enum: boolean;
  meta: boolean;
  library: boolean;
  private: boolean;
}

export interface Field {
  name: string;
  label: string;
  sig: string;
  types: string[][];
  meta: boolean;
  library: boolean;
}

export interface Ordering {
  sig: string;
  first: string;
  next: string;
}

export interface Model {
  sigs: Sig[];
  fields: Field[];
  orderings: Ordering[];
}

export interface State {
  sigs: Record<string, string[]>;
  fields: Record<string, Tuple[]>;
}

export interface Instance {
  loop?: number | null;
  witnesses: Record<string, Tuple[]>;
  states: State[];
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  file?: string | null;
  line?: number | null;
  column?: number | null;
  end_line?: number | null;
  end_column?: number | null;
  source_line?: string | null;
  hints?: string[];
  related?: { message: string; file: string; line: number }[];
  overflow?: object | null;
}

export interface CoreMember {
  kind: string;
  file: string;
  line: number;
  text: string;
}

export interface CommandName {
  kind: "run" | "check";
  label: string;
}

export interface Command extends CommandName {
  outcome: "sat" | "unsat" | "unknown" | "error";
  as_expected: boolean | null;
  overflow: string;
  scope: { int_bits: number; sigs: Record<string, { max: number; exact: boolean }> } | null;
  diagnostics: Diagnostic[];
  instances: Instance[];
  exhausted?: boolean;
  hidden_instance?: Instance | null;
  core?: CoreMember[] | null;
}

export interface Document {
  file: string;
  model: Model | null;
  diagnostics: Diagnostic[];
  commands: Command[];
}

/** Numbers and strings, which are written where they are used and never drawn as nodes. */
export function isLiteral(value: string): boolean {
  return /^["\d-]/.test(value);
}

/** The state at a time, which may lie past the last state and so inside the loop. */
export function stateAt(instance: Instance, time: number): number {
  const count = instance.states.length;
  const start = instance.loop ?? count - 1;
  return time < count ? time : start + ((time - start) % (count - start));
}
