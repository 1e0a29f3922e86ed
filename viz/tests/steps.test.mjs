// Stepping through a trace, and through the atoms of a projected sig.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, links, nodes, offline, places, settles } from "./harness.mjs";
import { RELAY, TIMED } from "./models.mjs";

test("a trace keeps its nodes in place, marks changes and shows its loop", async (t) => {
  const page = await offline(t, RELAY);
  const marked = async (change) =>
    (await page.locator(`.${change}:is(.badge, .attribute, .label)`).allTextContents()).sort();
  const start = await places(page);
  assert.deepEqual(await nodes(page), ["A; Holder; laps: 0", "B; laps: 0", "C; laps: 0"]);
  assert.deepEqual([await marked("added"), await marked("removed")], [[], []]);
  await page.getByText("back to 1").waitFor();

  await button(page, "Next state").click();
  await settles(() => nodes(page), ["A; laps: 1", "B; Holder; laps: 0", "C; laps: 0"]);
  assert.deepEqual([await marked("added"), await marked("removed")], [["Holder", "hands", "laps: 1"], ["Holder"]]);
  assert.deepEqual(await places(page), start);

  await page.keyboard.press("ArrowRight");
  await settles(() => links(page), ["A → B: gone", "B → C: hands"]);
  assert.deepEqual(await places(page), start);

  // Around the loop, state 1 is compared with state 2 and not with state 0.
  await page.keyboard.press("ArrowRight");
  await settles(() => links(page), ["A → B: hands", "B → C: gone"]);
  assert.equal(await button(page, "State 1").getAttribute("aria-current"), "step");
  assert.deepEqual(await places(page), start);

  await button(page, "Table").click();
  await settles(
    () => page.getByRole("table", { name: "Runner.hands" }).locator("del").allTextContents(),
    ["B$0", "C$0"],
  );
});

test("an ordered time is projected over by default, and need not be", async (t) => {
  const page = await offline(t, TIMED);
  assert.deepEqual([await nodes(page), await links(page)], [["Back", "Front"], ["Front → Back: leads"]]);
  const start = await places(page);
  await button(page, "Next Time").click();
  await settles(() => nodes(page), ["Back; lit", "Front"]);
  assert.deepEqual(await links(page), ["Back → Front: leads", "Front → Back: gone"]);
  assert.deepEqual(await places(page), start);

  await page.getByLabel("Show Time as").selectOption("nodes");
  await settles(() => nodes(page), ["Back", "Front", "Time$0", "Time$1"]);
  assert.deepEqual(await links(page), ["Back → Time$1: leads [Front], lit", "Front → Time$0: leads [Back]"]);
});

test("any top-level sig can be projected over", async (t) => {
  const page = await offline(t, TIMED);
  await page.getByLabel("Show Time as").selectOption("nodes");
  await page.getByLabel("Show Door as").selectOption("projected");
  await button(page, "Back$0").click();
  await settles(() => nodes(page), ["Time$0", "Time$1; lit"]);
  await button(page, "Front$0").click();
  await settles(() => nodes(page), ["Time$0", "Time$1"]);
});
