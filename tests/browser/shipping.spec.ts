// The archive on a static host: offline, across a release, under its policy, and in Firefox.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { serve } from "../../scripts/lib/server.mjs";
import { expect, FIGURE_5, test, Workbench } from "./workbench";

function unpack(folder: string): string {
  execFileSync("scripts/archive", ["--no-build", join(folder, "site.tar.gz")]);
  execFileSync("tar", ["-xzf", "site.tar.gz"], { cwd: folder });
  return join(folder, "gia-workbench");
}

/** Turns an unpacked site into its next release: every hashed file gets another name, and the old ones go. */
function release(site: string) {
  const hashed = readdirSync(site).filter((name) => /-\w{8,}\.\w+$/.test(name));
  for (const name of readdirSync(site).filter((own) => /\.(html|js|css)$/.test(own))) {
    let text = readFileSync(join(site, name), "utf8").replace("<title>", "<title>Next ");
    for (const old of hashed) text = text.replaceAll(old, `next-${old}`);
    writeFileSync(join(site, name), name === "service-worker.js" ? text.replace(/id:"/, "$&next") : text);
  }
  for (const name of hashed) renameSync(join(site, name), join(site, `next-${name}`));
}

async function stored(page: Page, releases: number) {
  const ready = async () => {
    const registration = await navigator.serviceWorker.ready;
    const settled = registration.active?.state === "activated" && !registration.installing && !registration.waiting;
    return settled && (await caches.keys()).length;
  };
  await expect.poll(() => page.evaluate(ready)).toBe(releases);
}

test("the archive works offline after one visit, and takes up a new release whole", async ({ page }, info) => {
  const site = unpack(info.outputPath());
  let host = await serve(site, 0, "/gia/");
  const app = new Workbench(page, host.url);
  const works = async (title: string) => {
    await page.goto("about:blank");
    await app.source(FIGURE_5);
    await expect(page.locator(".error-state")).toHaveCount(3);
    await expect(page).toHaveTitle(title);
    const files = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
    const code = files.filter((name) => /\.(js|wasm|css)$/.test(name));
    expect(new Set(code.map((name) => name.includes("/next-")))).toEqual(new Set([title.startsWith("Next")]));
  };
  await works("GIA Workbench");
  await stored(page, 1);
  host.close();
  await works("GIA Workbench");

  release(site);
  host = await serve(site, Number(new URL(host.url).port), "/gia/");
  await works("Next GIA Workbench");
  await stored(page, 2);
  host.close();
  await works("Next GIA Workbench");
});

test("the security policy allows the page's own origin only", async ({ page, site }) => {
  const other = await serve("static", 0);
  await new Workbench(page, site).open();
  const reached = (url: string) => page.evaluate((address) => fetch(address).then(Boolean, () => false), url);
  expect([await reached(`${site}icon.svg`), await reached(`${other.url}icon.svg`)]).toEqual([true, false]);
  await expect(page.addScriptTag({ content: "document.title = 'inline'" })).rejects.toThrow(/Content Security Policy/);
  other.close();
});

test("the main journey works in Firefox", async ({ site }) => {
  const firefox = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX });
  try {
    const [page, problems] = [await firefox.newPage(), [] as string[]];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(String(error)));
    const texts = (selector: string, on = page) => on.$$eval(selector, (all) => all.map((one) => one.textContent));
    await page.setViewport({ width: 1366, height: 768 });
    await page.goto(site);
    await expect.poll(() => texts(".state")).toHaveLength(7);
    await page.click(".cm-content");
    await page.keyboard.down("Control");
    await page.keyboard.press("a");
    await page.keyboard.up("Control");
    await page.keyboard.type(FIGURE_5);
    await expect.poll(() => texts(".error-state")).toEqual(["v₀u₁w₀", "v₀u₀w₁", "v₀u₁w₁"]);
    await page.click("button::-p-text(Walk through)");
    await expect.poll(() => texts(".state")).toHaveLength(1);
    await page.keyboard.press("ArrowRight");
    await expect.poll(() => texts(".explanation h2")).toEqual(["Reach v₁u₁w₀"]);
    await page.click("button::-p-text(Share)");
    const link = await (await page.waitForSelector("dialog input"))?.evaluate((input) => input.value);

    const elsewhere = await (await firefox.createBrowserContext()).newPage();
    await elsewhere.goto(link ?? "");
    await expect.poll(() => texts(".explanation h2", elsewhere)).toEqual(["Reach v₁u₁w₀"]);
    await page.goto(site);
    await expect.poll(() => texts(".cm-line")).toEqual([FIGURE_5]);
    expect(problems).toEqual([]);
  } finally {
    await firefox.close();
  }
});
