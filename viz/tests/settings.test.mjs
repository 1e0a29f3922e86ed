// Changing, saving and loading the settings.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { button, links, nodes, offline, places, saved, settles } from "./harness.mjs";
import { TOWN } from "./models.mjs";

/** Files that users saved must keep loading, so this one never changes. */
const VERSION_1 = readFileSync(new URL("fixtures/settings-v1.json", import.meta.url), "utf8");

function load(page, text) {
  const file = { name: "town.view.json", mimeType: "application/json", buffer: Buffer.from(text) };
  return page.locator("input[type=file]").setInputFiles(file);
}

test("settings change the graph, outlive a reload, and come back from a file", async (t) => {
  const page = await offline(t, TOWN);
  const plain = await nodes(page);
  await page.getByLabel("Show Elm as").selectOption("hidden");
  await settles(() => links(page), ["Ash → Oak: ferry [Boat]"]);
  await page.getByLabel("Show Town.ferry as").selectOption("attribute");
  await page.getByLabel("Show Town.motto as").selectOption("hidden");
  const changed = [
    "Ash; Port; people: 5; size: Large; walled: False; ferry: Boat→Oak",
    "Oak; Port; last; people: 7; size: Small; walled: True",
    "Wreck",
  ];
  await settles(() => nodes(page), changed);
  await page.reload();
  await settles(() => nodes(page), changed);

  const text = await saved(page, "Save settings");
  await button(page, "Reset settings").click();
  await settles(() => nodes(page), plain);
  await load(page, text);
  await settles(() => nodes(page), changed);
});

test("a file of version 1 loads, and is saved again as it was", async (t) => {
  const page = await offline(t, TOWN);
  await load(page, VERSION_1);
  await settles(() => nodes(page), ["Ash; road: Elm", "Elm; road: Oak", "Oak; last"]);
  const { Ash, Oak } = await places(page);
  assert.ok(Ash.right < Oak.left);
  assert.equal(await saved(page, "Save settings"), VERSION_1);
});

test("a file that is not settings is refused with the reason, and changes nothing", async (t) => {
  const page = await offline(t, TOWN);
  const plain = await nodes(page);
  const refusals = [
    ["not json", "town.view.json was not loaded"],
    ["null", 'its "format" is not'],
    [VERSION_1.replace('"version": 1', '"version": 2'), "it has version 2"],
    [VERSION_1.replace('"attribute"', '"sparkly"'), '"Town.road" must be one of'],
  ];
  for (const [text, reason] of refusals) {
    await load(page, text);
    await page.getByRole("alert").getByText(reason).waitFor();
    assert.deepEqual(await nodes(page), plain);
  }
});
