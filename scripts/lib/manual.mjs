// Turns docs/ into the site's manual. Every link is relative, so it works on any host and under any path.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";

/** How the docs link to the page. */
const SERVED = "http://127.0.0.1:8080/";

/**
 * GitHub's anchor for a heading. Marks stay with their letters. A link has it percent-encoded, which browsers undo.
 * @param {string} heading
 * @returns {string}
 */
const anchor = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");

/** Renders one page. */
export const markdown = new Marked({
  walkTokens(token) {
    if (token.type !== "link" && token.type !== "image") return;
    if (token.href.startsWith(SERVED)) token.href = `../${token.href.slice(SERVED.length)}`;
    else if (!token.href.includes("://")) {
      token.href = token.href
        .replace("../README.md", "index.md")
        .replace(/^docs\//, "")
        .replace(/\.md\b/, ".html");
    }
  },
  renderer: {
    heading({ depth, text, tokens }) {
      return `<h${depth} id="${anchor(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
  },
});

/**
 * @param {string} folder where the pages go, beside their style sheet
 * @returns {void}
 */
export function writeManual(folder) {
  const docs = readdirSync("docs");
  for (const picture of docs.filter((name) => name.endsWith(".png")))
    copyFileSync(join("docs", picture), join(folder, picture));
  const pages = docs
    .filter((name) => name.endsWith(".md"))
    .map((name) => [name.replace(/md$/, "html"), join("docs", name)]);
  for (const [name = "", source = ""] of [["index.html", "README.md"], ...pages]) {
    const text = readFileSync(source, "utf8");
    const head = [
      '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
      `<title>${/^# (.*)/.exec(text)?.[1]}</title>`,
      '<link rel="icon" href="../icon.svg"><link rel="stylesheet" href="manual.css">',
    ];
    const nav = '<nav><a href="../">Open the workbench</a><a href="index.html#manual">Contents</a></nav>';
    const body = `${nav}<main>${markdown.parse(text)}</main>`;
    writeFileSync(
      join(folder, name),
      `<!doctype html><html lang="en"><head>${head.join("")}</head><body>${body}</body></html>\n`,
    );
  }
}
