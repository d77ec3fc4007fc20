// A lecturer's day and a student's, and the links between them.

import { readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { serve } from "../../scripts/lib/server.mjs";
import { expect, FIGURE_5, test } from "./workbench";

test("a lecturer writes, walks through, shares, and it opens the same elsewhere", async ({
  app,
  page,
  context,
  elsewhere,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open();
  await app.type(FIGURE_5);
  await app.click("3 Projections");
  await app.click("Walk through");
  await expect(app.explanation).toContainText("Project D -> E: m");
  await app.press("ArrowRight", 3);
  await expect(app.explanation).toContainText("E: the τ from u₀ must stay");
  await app.press("ArrowRight", 5);
  await app.press("ArrowLeft");
  await expect(page.locator(".state")).toHaveCount(2);
  await app.click("Share");
  await expect(page.getByText("Link copied.")).toBeVisible();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(link).toMatch(/#v1=[\w-]+$/);

  const other = await elsewhere();
  await other.open(new URL(link).hash);
  expect(await other.text()).toBe(FIGURE_5);
  await expect(other.explanation).toContainText("D moves from v₀ to v₁ by DE!m as E moves from u₀ to u₁ by DE?m");
  expect(await other.page.locator(".sheet").innerHTML()).toBe(await page.locator(".sheet").innerHTML());
});

test("a student predicts, picks, learns, repairs and reloads", async ({ app, page, elsewhere }) => {
  const lecturer = await elsewhere();
  await lecturer.source(FIGURE_5);
  await app.open(new URL(await lecturer.shareLink("Exercise")).hash);
  await expect(page.locator(".state")).toHaveCount(7);
  await expect(page.locator("[data-verdict], .error-state, .finding, .cm-lintRange")).toHaveCount(0);
  await app.click("Not well-formed");
  for (const state of ["v₀u₁w₀", "v₀u₀w₁", "v₁u₁w₁"]) await app.click(state);
  await app.click("Check my answer");
  await expect(page.getByText("Right: it is not well-formed.")).toBeVisible();
  await expect(page.getByText("You found 2 of 3 marked states, and you picked 1 unmarked state")).toBeVisible();
  await expect(page.getByText(/Missed v₀u₁w₁: D can send/)).toBeVisible();

  await app.click("Now repair it");
  await expect(app.button(/^Fix/)).toBeHidden();
  await app.type("0");
  await expect(page.getByText(/^Not repaired/)).toBeVisible();
  const repair = "D -> E: m; D -> F: no + D -> F: n; D -> E: no";
  await app.type(repair);
  await page.reload();
  await expect(page.getByText("Repaired: it is now well-formed and safe.")).toBeVisible();
  expect(await app.text()).toBe(repair);
});

test("the lessons lead from one interaction to loops", async ({ app, page }) => {
  await app.open();
  await app.click("Lessons");
  await expect(page.locator(".event")).toHaveText(["AB!m", "AB?m"]);
  for (let lesson = 1; lesson < 14; lesson++) {
    await app.click("Next lesson");
    await expect(page.locator(".sheet svg")).toBeVisible();
  }
  await expect(page.getByRole("heading", { name: "Beyond the paper: loops" })).toBeVisible();
  await app.open("#lesson=race");
  await expect(app.verdict).toContainText("with a race");
});

test("a presentation has one diagram in large type", async ({ app, page }) => {
  await app.open("#example=figure-10");
  await app.click("Present");
  await expect(page.locator(".diagram:visible")).toHaveCount(1);
  await expect(page.locator(".cm-editor")).toBeHidden();
  expect((await page.locator(".sheet .transition text").first().boundingBox())?.height).toBeGreaterThan(24);
  await app.press("Escape");
  await expect(page.locator(".cm-editor")).toBeVisible();
});

test("back and forward work, and typing adds no history", async ({ app, page }) => {
  await app.source("A -> B: m");
  const entries = () => page.evaluate(() => history.length);
  const before = await entries();
  await app.append("; B -> A: reply");
  expect(await entries()).toBe(before);
  await page.getByLabel("Examples").selectOption("figure-8");
  await app.click("2 Pomsets");
  await page.goBack();
  await expect(page.locator(".parallel-error-state")).toHaveCount(1);
  await page.goBack();
  await expect.poll(() => app.text()).toBe("A -> B: m; B -> A: reply");
  await page.goForward();
  await expect.poll(() => app.text()).toContain("Figure 8");
});

test("released links and documents open whole", async ({ app, page }) => {
  const { links, documents } = JSON.parse(readFileSync("tests/fixtures/released.json", "utf8"));
  for (const { link, text, shows } of links) {
    await app.open(link);
    await expect(page.locator(".stage")).toContainText(shows.replaceAll("`", ""));
    expect((await page.locator(".cm-line").allTextContents()).join("\n")).toBe(text);
  }
  for (const { key, record, name, text } of documents) {
    await page.evaluate((item) => localStorage.setItem(item.key, item.record), { key, record });
    await app.open();
    await expect(page.locator(".source-bar h2")).toHaveText(name);
    expect(await app.text()).toBe(text);
  }
});

test("a bad link gives an alert and a usable page", async ({ app, page }) => {
  const v1 = (json: string) => `#v1=${deflateRawSync(json).toString("base64url")}`;
  for (const [fragment, problem] of [
    [v1(JSON.stringify({ text: FIGURE_5 })).slice(0, -6), "cut short"],
    ["#v1=not*base64", "damaged"],
    [v1(JSON.stringify({ text: " ".repeat(50e6) })), "too large"],
    ["#v7=AAAA", "newer version"],
  ] as const) {
    await app.open(fragment);
    await expect(page.getByRole("alert")).toContainText(problem);
    await expect(app.verdict).toHaveAttribute("data-verdict", "well-formed");
  }
});

for (const sandbox of ["", 'sandbox="allow-scripts"']) {
  test(`the embed code works in another site's page ${sandbox}`, async ({ app, page }, info) => {
    await app.source(FIGURE_5);
    await app.click("Share");
    const snippet = await page.getByLabel("Embed code").inputValue();
    const html = `<link rel="icon" href="data:,">${snippet.replace("<iframe", `<iframe ${sandbox}`)}`;
    writeFileSync(info.outputPath("index.html"), html);
    const course = await serve(info.outputPath(), 0);
    await page.goto(course.url);
    const frame = page.frameLocator("iframe");
    await expect(frame.locator(".error-state")).toHaveCount(3);
    for (const width of [400, 700, 1366]) {
      await page.setViewportSize({ width, height: 768 });
      await expect(frame.locator(".viewport")).toBeInViewport({ ratio: 0.6 });
      await expect(frame.locator(".steps nav button").last()).toBeInViewport({ ratio: 0.99 });
    }
    await frame.locator(".cm-content").fill("A -> B: m");
    await expect(frame.locator("[data-verdict=well-formed]")).toBeVisible();
    await expect(frame.getByRole("button", { name: "Documents" })).toBeHidden();
    course.close();
  });
}
