// What differs between one step and the step before it.

export type Change = "same" | "added" | "removed";

export interface Compared<T> {
  key: string;
  value: T;
  change: Change;
}

/** The entries of now, then those that are gone. With nothing to compare with, nothing has changed. */
export function compare<T>(now: Map<string, T>, before: Map<string, T> | undefined): Compared<T>[] {
  const entries: Compared<T>[] = [];
  for (const [key, value] of now) entries.push({ key, value, change: !before || before.has(key) ? "same" : "added" });
  for (const [key, value] of before ?? []) if (!now.has(key)) entries.push({ key, value, change: "removed" });
  return entries;
}
