// Writes a built site as one HTML file that needs no host. Usage: node scripts/lib/one-file.mjs SITE FILE

import { readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { policy } from "./policy.mjs";

const [site = "dist", file = "gia-workbench.html"] = process.argv.slice(2);

/** @type {Record<string, string>} */
const TYPES = { ".svg": "image/svg+xml", ".woff2": "font/woff2" };

/** @type {(name: string, encoding?: BufferEncoding) => string} */
const read = (name, encoding = "utf8") => readFileSync(join(site, name), encoding);

/** @type {(name: string) => string} */
const dataUrl = (name) => `data:${TYPES[extname(name)]};base64,${read(name, "base64")}`;

const page = read("index.html");

/** @type {(pattern: RegExp) => [whole: string, part: string]} */
function find(pattern) {
  const [whole, part] = pattern.exec(page) ?? [];
  if (!whole || !part) throw new Error(`index.html has nothing like ${pattern}; is it a release build?`);
  return [whole, part];
}

const [oldPolicy] = find(/<meta http-equiv="Content-Security-Policy" (.*?)>/);
const [sheetTag, sheet] = find(/<link rel="stylesheet" href="(.*?)">/);
const [preloadTag, wasm] = find(/<link rel="preload" href="(.*?)".*?>/);
const [guardTag, guard] = find(/<script>(.*?)<\/script>/s);
const [bootTag, bootName] = find(/<script src="(.*?)"><\/script>/);
// Either of these would change how the HTML parser reads the rest of the script.
const boot = read(bootName).replace(/<(?=\/script|!--)/gi, "\\x3C");
const css = read(sheet).replace(/url\("?(.*?)"?\)/g, (_, name) => `url(${dataUrl(name)})`);
const licence = `<!-- The font in this file:\n${read("FONT-LICENSE.txt").replace(/-{2,}/g, "-")} -->`;

/** @type {[string, string][]} */
const changes = [
  [oldPolicy, policy("data:", [guard, boot])],
  ['href="icon.svg"', `href="${dataUrl("icon.svg")}"`],
  [sheetTag, `<style>${css}</style>`],
  [preloadTag, ""],
  [guardTag, `<script type="text/plain" id="gia-wasm">${read(wasm, "base64")}</script>${guardTag}`],
  [bootTag, `<script>${boot}</script>${licence}`],
];
writeFileSync(
  file,
  changes.reduce((html, [old, part]) => html.replace(old, () => part), page),
);
