// Protocols of real size, on a laptop, a projector and a phone.

import { readdirSync, readFileSync } from "node:fs";
import { flaws } from "./flaws";
import { expect, sample, test } from "./workbench";

const SCREENS = {
  laptop: { viewport: { width: 1440, height: 900 }, mode: "edit" },
  projector: { viewport: { width: 1366, height: 768 }, mode: "present" },
  phone: { viewport: { width: 360, height: 740 }, mode: "edit" },
};
/** Each step, with what it starts at. */
const STEPS = {
  choreography: ".start",
  "choreography&draw=sequence": ".lifeline text",
  pomsets: ".event",
  projections: ".state",
  tau: ".state",
  product: ".state",
  run: ".state",
};

for (const [turn, protocol] of ["checkout", "claims"].entries()) {
  const text = readFileSync(`tests/fixtures/${protocol}.gc`, "utf8");

  // A sampled run still has every screen, with one of the two protocols.
  for (const [screen, { viewport, mode }] of sample(Object.entries(SCREENS), 2, turn)) {
    test(`every step of ${protocol} opens readable, at its start, on a ${screen}`, async ({ app, page }) => {
      await page.setViewportSize(viewport);
      for (const [view, start] of Object.entries(STEPS)) {
        await app.source(text, `&mode=${mode}&view=${view}`);
        await expect(page.locator(`.sheet ${start}`).first(), view).toBeInViewport({ ratio: 0.99 });
        await expect.poll(() => flaws(page), view).toEqual([]);
        for (const part of [".footer-bar", ".commentary", ".verdict"]) {
          await expect(page.locator(part), view).toBeInViewport({ ratio: 0.99 });
        }
      }
    });
  }

  test(`the product of ${protocol} fits 2,000 by 2,000, and no label touches another or a state`, async ({
    app,
    page,
  }) => {
    await app.source(text);
    const { side, touching } = await page.locator(".sheet svg").evaluate((svg: SVGSVGElement) => {
      const parts = [...svg.querySelectorAll<SVGGraphicsElement>(".transition text, .state .area")];
      const meet = (a: DOMRect, b: DOMRect) =>
        a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
      const touches = (part: SVGGraphicsElement) =>
        parts.some((other) => other.parentNode !== part.parentNode && meet(part.getBBox(), other.getBBox()));
      const { width, height } = svg.viewBox.baseVal;
      return { side: Math.max(width, height), touching: parts.filter(touches).map((part) => part.textContent) };
    });
    expect(side).toBeLessThanOrEqual(2000);
    expect(touching).toEqual([]);
    await expect(page.locator(".sheet .transition text").first()).toHaveAttribute("font-size", "16");
  });
}

test("a choice's roles are all in view on a projector", async ({ app, page }) => {
  await app.source(readFileSync("tests/fixtures/claims.gc", "utf8"), "&view=choreography&mode=present");
  await app.click("choice");
  await expect(page.getByRole("cell", { name: "passive" }).last()).toBeInViewport({ ratio: 0.99 });
  await expect(page.locator(".gate.selected").first()).toBeAttached();
  expect((await page.locator(".viewport").boundingBox())?.width).toBeGreaterThan(280);
});

test("the view follows a walk-through and a run, and the overview moves it", async ({ app, page }) => {
  const text = readFileSync("tests/fixtures/checkout.gc", "utf8");
  await app.source(text, "&step=37");
  await expect(page.locator(".sheet .state.lit")).toBeInViewport({ ratio: 0.99 });
  await app.source(text, "&view=run");
  for (let move = 0; move < 12; move++) {
    await app.press("1");
    await expect(page.locator(".sheet .state.lit")).toBeInViewport({ ratio: 0.99 });
  }
  await app.source(text);
  await expect(page.locator(".sheet .transition title").first()).toHaveText("Customer·Storefront!?submitOrder");
  await page.locator(".overview").click();
  await expect(page.locator(".state").first()).not.toBeInViewport();
});

test("neither typing nor the focus flashes the overview of a diagram that fits", async ({ app, page }) => {
  await app.open("#example=told-later&view=product");
  const flashes = await page.locator(".overview").evaluateHandle((overview) => {
    const changes: MutationRecord[] = [];
    new MutationObserver((records) => changes.push(...records)).observe(overview, { attributeFilter: ["hidden"] });
    return changes;
  });
  await page.locator(".cm-line", { hasText: "Ann: job" }).click();
  await page.keyboard.press("End");
  await page.keyboard.press("s");
  await expect(page.locator(".sheet")).toContainText("jobs");
  expect(await flashes.evaluate((changes) => changes.length)).toBe(0);
  await page.locator(".sheet .state").first().focus();
  await page.keyboard.press("ArrowDown");
  await expect(page.locator(".sheet .error-state:focus")).toBeVisible();
  expect(await flashes.evaluate((changes) => changes.length)).toBe(0);
});

test("every example has one verdict, of at most two lines", async ({ app, page }) => {
  for (const file of sample(readdirSync("static/examples"), 4)) {
    await app.open(`#example=${file.split(".")[0]}`);
    await expect(page.locator(".answer"), file).toHaveCount(1);
    expect((await page.locator(".answer").boundingBox())?.height, file).toBeLessThan(60);
  }
});

test("the findings leave the line under discussion in view", async ({ app, page }) => {
  for (const fragment of ["lesson=error-states", "lesson=race", "example=two-buyers-broken&mode=repair"]) {
    await app.open(`#${fragment}`);
    await expect(page.locator(".cm-line").first(), fragment).toBeInViewport();
    await expect(page.locator(".cm-lintRange").last(), fragment).toBeInViewport({ ratio: 0.99 });
    await expect(app.verdict, fragment).toBeInViewport({ ratio: 0.99 });
  }
});

test("a run's chart shows all six lifelines of the checkout", async ({ app, page }) => {
  await app.source(readFileSync("tests/fixtures/checkout.gc", "utf8"), "&view=run");
  await app.click(/Customer sends/);
  const names = page.locator(".chart .lifeline text");
  await expect(names).toHaveCount(6);
  for (const name of await names.all()) await expect(name).toBeInViewport({ ratio: 0.99 });
});
