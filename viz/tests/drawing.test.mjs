// What the offline page draws with no settings, and how it is moved about and saved.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { button, links, nodes, offline, places, project, saved, settles, visit } from "./harness.mjs";
import { HOSTILE, HOSTILE_MODEL, TOWN } from "./models.mjs";

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

test("values are attributes, sets are badges and wider relations are labelled edges", async (t) => {
  const page = await offline(t, TOWN);
  assert.deepEqual(await nodes(page), [
    'Ash; Port; people: 5; motto: "Onward"; size: Large; walled: False',
    "Elm; people: 2; size: Small; walled: False",
    "Oak; Port; last; people: 7; size: Small; walled: True",
    "Wreck",
  ]);
  assert.deepEqual(await links(page), ["Ash → Elm: road", "Ash → Oak: ferry [Boat]", "Elm → Oak: road"]);
  const fills = await page.locator(".outline").evaluateAll((all) => all.map((box) => box.getAttribute("fill")));
  assert.equal(new Set(fills).size, 4);

  await button(page, "Table").click();
  const rows = await page.getByRole("table", { name: "Town.ferry" }).locator("td").allTextContents();
  assert.deepEqual(rows, ["Ash$0", "Boat$0", "Oak$0"]);
});

test("no line passes behind a node, in either direction", async (t) => {
  const model = `open util/ordering[A] open util/ordering[B]
    sig A { to: set B, skip: lone A } sig B { back: lone A }
    fact { to = A -> B and skip = next.next and back = last -> first } run {} for 4`;
  const page = await offline(t, model);
  for (const direction of ["Top down", "Left to right"]) {
    await page.getByLabel("Direction").selectOption(direction);
    const points = await page.locator(".link > path:first-of-type").evaluateAll((paths) =>
      paths.flatMap((path) =>
        Array.from({ length: 49 }, (_, at) => {
          const point = path.getPointAtLength((path.getTotalLength() * (at + 1)) / 50);
          const { x, y } = new DOMPoint(point.x, point.y).matrixTransform(path.getScreenCTM());
          return { left: x, right: x, top: y, bottom: y };
        }),
      ),
    );
    const boxes = Object.values(await places(page));
    assert.ok(points.length >= 49 * 19);
    assert.ok(points.every((point) => boxes.every((box) => !overlap(point, box))));
  }
});

test("a root is on top although edges lead back to it", async (t) => {
  const model = `sig Entry { holds: Dir } sig Dir { entry: lone Entry, parent: lone Dir } one sig Root extends Dir {}
    fact { parent = ~(entry.holds) and Dir in Root.*~parent and no Root.parent } run {} for exactly 3 Dir, 2 Entry`;
  const page = await offline(t, model);
  await page.getByLabel("Direction").selectOption("Top down");
  const { Root, ...others } = await places(page);
  assert.deepEqual(
    Object.values(others).map(({ top }) => top > Root.bottom),
    [true, true, true, true],
  );
});

test("an empty instance says so", async (t) => {
  const page = await offline(t, "sig A {} run { no A }");
  await page.getByText("This instance is empty").waitFor();
  assert.equal(await page.getByRole("status").textContent(), "Instance");
});

test("numbers that belong to no atom are shown", async (t) => {
  const page = await offline(t, "pred p[x: Int] { x = 3 } run p");
  assert.deepEqual(await nodes(page), ["Values; x: 3"]);
});

test("200 atoms are all in view and none covers another", async (t) => {
  const model = `open util/ordering[Hub]
    sig Hub { peer: lone Hub } sig Leaf { hub: Hub }
    fact { peer = next }
    run {} for exactly 10 Hub, exactly 190 Leaf`;
  const page = await offline(t, model);
  const boxes = Object.values(await places(page));
  assert.equal(boxes.length, 200);
  assert.equal((await links(page)).length, 199);
  assert.ok(boxes.every((a) => boxes.every((b) => a === b || !overlap(a, b))));
  const frame = await page.getByRole("application").boundingBox();
  assert.ok(boxes.every((box) => box.left >= frame.x && box.right <= frame.x + frame.width));
  assert.ok(boxes.every((box) => box.top >= frame.y && box.bottom <= frame.y + frame.height));
});

test("a transitive relation is thinned, says so, and can be drawn in full", async (t) => {
  const page = await offline(t, "open util/ordering[E] sig E { po: set E } fact { po = ^next } run {} for 30");
  const chain = Array.from({ length: 29 }, (_, at) => `E$${at} → E$${at + 1}: po⁺`);
  await settles(() => links(page), chain.sort());
  assert.ok(
    Object.values(await places(page)).every(({ height }) => height > 24),
    "a chain is folded to stay legible",
  );
  await page.getByText("406 implied edges not drawn").waitFor();
  await page.getByLabel("Show E.po as").selectOption("all edges");
  await settles(async () => (await links(page)).length, (30 * 29) / 2);
});

test("a dense relation is written inside its nodes, and a graph too large to draw says so", async (t) => {
  const page = await offline(t, "sig A { knows: set A } fact { knows = A -> A - iden } run {} for exactly 100 A");
  await page.getByText("dense: written inside the nodes").waitFor();
  assert.deepEqual(await links(page), []);
  assert.deepEqual(
    (await nodes(page)).map((node) => node.split(", ").length),
    Array(100).fill(99),
  );
  await page.getByLabel("Show A.knows as").selectOption("all edges");
  await page.getByText("This graph is too large to draw").waitFor();
});

test("nodes move by pointer and by keyboard, and the graph pans and zooms", async (t) => {
  const page = await offline(t, TOWN);
  const start = await places(page);
  const drag = async (x, y) => {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 60, y + 30, { steps: 3 });
    await page.mouse.up();
  };
  const shift = async (name) => Math.round((await places(page))[name].x - start[name].x);
  await drag(start.Elm.x + 10, start.Elm.y + 10);
  await settles(async () => [await shift("Elm"), await shift("Ash")], [60, 0]);
  const frame = await page.getByRole("application").boundingBox();
  await drag(frame.x + 4, frame.y + 4);
  await settles(async () => [await shift("Elm"), await shift("Ash")], [120, 60]);

  await page.getByRole("button", { name: /^Ash/ }).press("Shift+ArrowRight");
  await settles(async () => (await shift("Ash")) > 60, true);
  await page.keyboard.press("Enter");
  await settles(() => page.locator(".node[opacity] > title").allTextContents(), ["Wreck"]);
  await page.keyboard.press("+");
  assert.ok((await places(page)).Oak.width > start.Oak.width);
});

test("the theme follows the system until one is chosen", async (t) => {
  const page = await offline(t, TOWN);
  const colours = () =>
    page.evaluate(() => [
      getComputedStyle(document.body).color,
      getComputedStyle(document.querySelector(".node text")).fill,
    ]);
  const light = await colours();
  await page.emulateMedia({ colorScheme: "dark" });
  await settles(async () => (await colours()).some((colour) => light.includes(colour)), false);
  await button(page, "Light").click();
  await settles(colours, light);
});

async function reopenedSvg(t, page) {
  const folder = project(t, "", { "graph.svg": await saved(page, "Save as SVG") });
  return visit(t, pathToFileURL(join(folder, "graph.svg")).href);
}

test("a saved SVG has the same shapes and colours as the page, whatever the zoom", async (t) => {
  const page = await offline(t, TOWN);
  await button(page, "Zoom in").click();
  const file = await reopenedSvg(t, page);
  const shapes = (source) =>
    source.locator("g :is(rect, path, text)").evaluateAll((all) =>
      all.map((shape) => {
        const { fill, stroke, fontSize, fontFamily } = getComputedStyle(shape);
        return [shape.textContent, shape.getAttribute("d"), fill, stroke, shape.textContent && fontSize + fontFamily];
      }),
    );
  assert.deepEqual(await shapes(file), await shapes(page));
  const frame = await file.locator("svg").boundingBox();
  const boxes = Object.values(await places(file));
  assert.equal(boxes.length, 4);
  assert.ok(boxes.every((box) => box.left > 0 && box.top > 0 && box.right < frame.width && box.bottom < frame.height));
});

test("markup in a string stays text in the graph, the saved SVG and the table", async (t) => {
  const page = await offline(t, HOSTILE_MODEL);
  const file = await reopenedSvg(t, page);
  for (const source of [page, file]) {
    assert.deepEqual(await nodes(source), [`Note; text: "${HOSTILE}"`]);
    assert.equal(await source.locator("b, img").count(), 0);
  }
  await button(page, "Table").click();
  await page.getByRole("cell", { name: HOSTILE }).waitFor();
  assert.equal(await page.locator("b, img").count(), 0);
});

test("a page holds every command and instance that was found", async (t) => {
  const page = await offline(t, "sig A {} run few { some A } for 2 check fine { A in A }", "-n", "all");
  await page.getByText("1 of 2, no others").waitFor();
  const first = (await nodes(page)).length;
  await page.keyboard.press("n");
  await settles(async () => (await nodes(page)).length, 3 - first);
  assert.ok(await button(page, "Next instance").isDisabled());
  await page.getByLabel("Command").selectOption("check fine");
  await page.getByText("No counterexample in this scope").waitFor();
});
