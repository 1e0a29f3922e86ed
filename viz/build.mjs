// Bundles the viewer into dist/. With --check it writes nothing, and fails if dist/ is not current.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** @param {string} entry */
async function bundle(entry) {
  const result = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: "es2022",
    legalComments: "none",
    lineLimit: 400,
  });
  return { text: result.outputFiles.map((file) => file.text).join(""), inputs: Object.keys(result.metafile.inputs) };
}

/**
 * The licence of each package that has code among the inputs.
 * @param {string[]} inputs
 */
function licences(inputs) {
  const names = new Set(inputs.flatMap((path) => path.match(/^node_modules\/((?:@[^/]+\/)?[^/]+)/)?.[1] ?? []));
  // dagre's own bundle holds a copy of graphlib.
  names.add("@dagrejs/graphlib");
  const notices = [...names].sort().map((name) => {
    const folder = `node_modules/${name}`;
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} has no licence file`);
    const { version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
  });
  return `The viewer contains these libraries.\n\n${notices.join(`\n${"=".repeat(80)}\n\n`)}`;
}

/** @param {string} text */
function hashSource(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

const script = await bundle("src/main.tsx");
const style = await bundle("src/style.css");
if (/<!--|<\/?script/i.test(script.text)) throw new Error("the script holds text that would end its element");

const policy = [
  "default-src 'none'",
  `script-src ${hashSource(script.text)}`,
  `style-src ${hashSource(style.text)}`,
  "connect-src 'self'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const notices = licences(script.inputs);
const page = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>relfind</title>
<link rel="icon" href="data:,">
<style>${style.text}</style>
</head>
<body>
<noscript>The viewer needs JavaScript.</noscript>
<div id="app"></div>
<script id="document" type="application/json">null</script>
<script>${script.text}</script>
<!--
${notices}-->
</body>
</html>
`;

for (const [name, text] of Object.entries({ "viewer.html": page, "policy.txt": policy, "LICENSES.txt": notices })) {
  const path = `dist/${name}`;
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (readFileSync(path, "utf8") !== text) {
    console.error(`${path} is not current: run \`npm run build\` and commit the result`);
    process.exitCode = 1;
  }
}
