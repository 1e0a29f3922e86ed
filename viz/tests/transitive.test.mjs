// Thinning a relation must never change what it says.

import assert from "node:assert/strict";
import { test } from "node:test";
import { build } from "esbuild";

const built = await build({ entryPoints: ["src/graph/transitive.ts"], bundle: true, format: "esm", write: false });
const { reduce } = await import(`data:text/javascript,${encodeURIComponent(built.outputFiles[0].text)}`);

const ATOMS = [..."abcd"];
const PAIRS = ATOMS.flatMap((from) => ATOMS.map((to) => from + to));

function closure(pairs) {
  const all = new Set(pairs);
  for (const middle of ATOMS) {
    for (const [from, to] of PAIRS) if (all.has(from + middle) && all.has(middle + to)) all.add(from + to);
  }
  return [...all].sort();
}

test("on four atoms, the closure of every thinned relation is the relation", () => {
  let thinned = 0;
  for (let mask = 0; mask < 2 ** PAIRS.length; mask++) {
    const pairs = PAIRS.filter((_, bit) => mask & (1 << bit));
    const kept = reduce(pairs.map((pair) => [...pair]));
    if (!kept) continue;
    thinned++;
    assert.deepEqual(closure(kept.map((pair) => pair.join(""))), pairs);
  }
  assert.ok(thinned > 0);
});
