// Measures the browser's targets of docs/performance.md on the site in dist/. `scripts/bench` runs it.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { chromiumOptions } from "../scripts/lib/chromium.mjs";
import { serve } from "../scripts/lib/server.mjs";

const site = await serve("dist", 0);
const browser = await chromium.launch(chromiumOptions);

/** @type {(work: string, figures: string, met: boolean) => void} */
const row = (work, figures, met) => console.log(`| ${work} | ${figures} | ${met ? "met" : "MISSED"} |`);

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;

/** @type {(job: string, family: string, n: number) => string} */
const native = (job, family, n) => {
  const command = ["bench", "--quiet", "--bench", "targets", "--", job, family, String(n)];
  return execFileSync("cargo", command, { encoding: "utf8", maxBuffer: 1 << 26 });
};

/** The median, and the range of the middle half.
 * @type {(values: number[]) => string} */
const spread = (values) => {
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(values, share).toFixed(1));
  return `${median} [${low}–${high}]`;
};

/** @type {(fragment: string) => Promise<import("@playwright/test").Page>} */
async function open(fragment) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.goto(`${site.url}#${fragment}`);
  await page.waitForSelector("[data-busy=false]");
  return page;
}

/** From handing a text to the page's own worker until its last verdict comes back. */
async function core() {
  const page = await open("src=0");
  const workloads = { fanout: [11, 200], chain: [100_000], choices: [10_000], needle: [1000] };
  for (const [family, n] of Object.entries(workloads).flatMap(([name, sizes]) => sizes.map((n) => [name, n]))) {
    const timer = await page.evaluateHandle(
      (text) => {
        /** @type {Worker} */
        const worker = Reflect.get(globalThis, "giaBridge").spawnWorker();
        const request = { generation: 0, state: { view: "pomsets" }, max_states: 1e6, wants_verdict: true };
        /** @type {(run: number) => Promise<number>} */
        const once = (run) =>
          new Promise((resolve) => {
            const start = performance.now();
            let verdict = NaN;
            worker.onmessage = ({ data }) => {
              if (/^\[\d+,\{"Verdict"/.test(data)) verdict = performance.now();
              if (/^\[\d+,"Done"/.test(data)) resolve(verdict - start);
            };
            // The spaces keep the worker from answering out of its cache.
            worker.postMessage([JSON.stringify(request), text + " ".repeat(run), undefined, []]);
          });
        return { once, worker };
      },
      native("source", String(family), Number(n)),
    );
    // The two sides take turns, so that a slow moment of the machine hits both.
    const pairs = [];
    for (let run = 0; run < 15; run++) {
      const here = Number(native("core", String(family), Number(n)));
      pairs.push({ here, there: await timer.evaluate(({ once }, run) => once(run), run) });
    }
    await timer.evaluate(({ worker }) => worker.terminate());
    const ratios = pairs.map(({ here, there }) => there / here);
    const [there, here] = [pairs.map((pair) => pair.there), pairs.map((pair) => pair.here)].map((times) =>
      quantile(times, 0.5).toFixed(0),
    );
    row(
      `Chromium beside native, \`${family} ${n}\``,
      `${there} ms against ${here} ms, ×${spread(ratios)}`,
      quantile(ratios, 0.5) <= 2,
    );
  }
  await page.close();
}

/** Lengthens and shortens a message, and times each key until the frame after the diagram has changed. */
async function keystrokes() {
  const all = [];
  let worst = { name: "", time: 0 };
  const examples = readdirSync("static/examples").map((file) => `static/examples/${file}`);
  for (const file of [...examples, "tests/fixtures/ride.gc"]) {
    const [name, text] = [basename(file), readFileSync(file, "utf8")];
    const lines = text.split("\n");
    // To rename a message that a claim or an `if` names is an error, and changes no diagram.
    const named = lines.filter((own) => /^claim | heard /.test(own)).flatMap((own) => own.split(/\W+/));
    const isFree = (/** @type {string} */ own) => !named.includes(/(\w+)\W*$/.exec(own)?.[1] ?? "");
    const line = lines.findIndex((own) => !own.startsWith("//") && /->.*:(?! tau)|\) from/.test(own) && isFree(own));
    if (line < 0) continue;
    const page = await open(
      `src=${encodeURIComponent(text)}&view=${file.endsWith(".gia") ? "projections" : "product"}`,
    );
    await page.locator(".cm-line").nth(line).click();
    await page.keyboard.press("End");
    for (const _ of /((?<=\w)\(.*|[;)!?]*)$/.exec(lines[line] ?? "")?.[0] ?? "") await page.keyboard.press("ArrowLeft");
    const times = [];
    for (let key = 0; key < 40; key++) {
      const pending = await page.evaluateHandle(() => {
        let pressed = 0;
        addEventListener("keydown", (event) => (pressed = event.timeStamp), { once: true, capture: true });
        const done = new Promise((resolve) => {
          const painted = () => setTimeout(() => resolve(performance.now() - pressed));
          const observer = new MutationObserver(() => [observer.disconnect(), requestAnimationFrame(painted)]);
          observer.observe(document.querySelector(".sheet") ?? document, { childList: true });
        });
        return { done };
      });
      await page.keyboard.press(key % 2 === 0 ? "q" : "Backspace");
      times.push(Number(await pending.evaluate(({ done }) => done)));
      await page.waitForTimeout(30);
    }
    all.push(...times);
    if (quantile(times, 0.95) > worst.time) worst = { name, time: quantile(times, 0.95) };
    await page.close();
  }
  const overall = `95% within ${quantile(all, 0.95).toFixed(0)} ms over all examples`;
  row(
    "Keystroke to diagram",
    `${overall}, ${worst.time.toFixed(0)} ms on the slowest (\`${worst.name}\`)`,
    worst.time <= 50,
  );
}

/** The longest task of the main thread, from a trace, as the browser reports long tasks only above 50 ms. */
async function typing() {
  const page = await open(`src=${encodeURIComponent(native("source", "fanout", 12))}`);
  await page.locator(".cm-content").click();
  await page.keyboard.press("Control+End");
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline", "__metadata"] });
  for (let round = 0; round < 5; round++) {
    // The page's usual budget would refuse this at once, so each round raises it and types into the analysis.
    await page.getByRole("button", { name: /^Continue/ }).dispatchEvent("click");
    await page.getByRole("progressbar").waitFor({ timeout: 60_000 });
    await page.keyboard.type(" // typing", { delay: 60 });
  }
  /** @type {{ name: string, pid: number, tid: number, dur?: number, args?: { name?: string } }[]} */
  const events = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const mains = events.filter(({ args }) => args?.name === "CrRendererMain").map(({ pid, tid }) => `${pid} ${tid}`);
  const tasks = events.filter(({ name, pid, tid }) => name === "RunTask" && mains.includes(`${pid} ${tid}`));
  const longest = quantile(
    tasks.map(({ dur = 0 }) => dur / 1000),
    1,
  );
  row(
    "Typing while `fanout 12` is analysed",
    `longest of ${tasks.length} main-thread tasks ${longest.toFixed(0)} ms`,
    longest <= 50,
  );
  await page.close();
}

function download() {
  const files = readdirSync("dist").filter((name) => !name.endsWith(".txt") && name !== "manual");
  const kilobytes = files.reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`)).length, 0) / 1000;
  row("First visit", `${kilobytes.toFixed(0)} KB gzipped, in ${files.length} files`, kilobytes <= 2500);
}

const wanted = process.argv.slice(2);
for (const measure of [core, keystrokes, typing, download]) {
  if (wanted.length === 0 || wanted.includes(measure.name)) await measure();
}
await browser.close();
site.close();
