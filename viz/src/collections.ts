// Small helpers for maps and lists.

/** The map's value for a key, made and stored first if there is none. */
export function entry<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) entry(groups, keyOf(item), () => []).push(item);
  return groups;
}

export function maximum(numbers: number[]): number {
  return numbers.reduce((a, b) => Math.max(a, b), 0);
}

/** A key for a list of strings that no other list shares. */
export function keyOf(...parts: string[]): string {
  return JSON.stringify(parts);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
