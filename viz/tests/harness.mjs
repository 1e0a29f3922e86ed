// Starts relfind and headless Chromium for a test, and stops them after it.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, before } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";

const RELFIND = resolve(process.env.RELFIND ?? "../target/debug/relfind");
/** How long to wait for something that should happen at once. It only bounds a failing test. */
const PATIENCE_MS = 30_000;

let browser;
before(async () => {
  assert.ok(existsSync(RELFIND), `${RELFIND} does not exist: run \`cargo build\`, or set RELFIND`);
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath: findChromium(), args });
});
after(() => browser?.close());

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  assert.ok(found, "there is no chromium on PATH: install it, or set CHROMIUM");
  return found;
}

/** A temporary folder with the model as spec.als, and any other files. */
export function project(t, model, others = {}) {
  const folder = mkdtempSync(join(tmpdir(), "relfind-viewer-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries({ "spec.als": model, ...others })) writeFileSync(join(folder, name), text);
  return folder;
}

export function relfind(folder, ...args) {
  return spawnSync(RELFIND, args, { cwd: folder, encoding: "utf8" });
}

/** Opens a page. The test fails if the page throws, breaks its security policy or asks for anything elsewhere. */
export async function visit(t, url) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, colorScheme: "light" });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && problems.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(url);
  await page.getByRole("heading", { level: 1 }).or(page.locator(":root:not(html)")).waitFor();
  return page;
}

/** The page that `find --format html` writes for a model, opened from its file. */
export function offline(t, model, ...flags) {
  const folder = project(t, model);
  const { stderr } = relfind(folder, "find", "spec.als", "--format", "html", "-o", "page.html", ...flags);
  assert.ok(existsSync(join(folder, "page.html")), stderr);
  return visit(t, pathToFileURL(join(folder, "page.html")).href);
}

/** Starts `relfind view` in a folder, and opens its page. */
export async function served(t, folder, file = "spec.als", ...flags) {
  const stdio = ["ignore", "pipe", "inherit"];
  const server = spawn(RELFIND, ["view", file, "--no-open", ...flags], { cwd: folder, stdio });
  const exit = once(server, "exit");
  t.after(async () => {
    server.kill("SIGKILL");
    await exit;
  });
  for await (const url of createInterface({ input: server.stdout })) return { page: await visit(t, url), server, exit };
  assert.fail("relfind view printed no address");
}

/** Asserts that something read from the page comes to equal a value. */
export async function settles(read, expected) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!isDeepStrictEqual(await read(), expected) && Date.now() < deadline) await pause(25);
  assert.deepEqual(await read(), expected);
}

async function titles(page, selector) {
  return (await page.locator(`${selector} > title`).allTextContents()).sort();
}

/** Each node in words, sorted. */
export const nodes = (page) => titles(page, ".node");
/** Each link in words, sorted. */
export const links = (page) => titles(page, ".link");

export const button = (page, name) => page.getByRole("button", { name, exact: true });

/** Where each node is on screen, by its title. */
export async function places(page) {
  const read = (all) =>
    all.map((node) => [
      node.querySelector("text").textContent,
      node.querySelector(".outline").getBoundingClientRect().toJSON(),
    ]);
  return Object.fromEntries(await page.locator(".node").evaluateAll(read));
}

/** Presses a button, and returns the text of the file that it saves. */
export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await download.path(), "utf8");
}

export async function evaluate(page, expression) {
  const answers = page.getByRole("log").locator("pre");
  const count = await answers.count();
  await page.getByLabel("Expression").fill(expression);
  await page.keyboard.press("Enter");
  return answers.nth(count).textContent();
}
