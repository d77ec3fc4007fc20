// No work is lost.

import { expect, FIGURE_5, test, Workbench } from "./workbench";

const DRAFT = "Me -> You: draft";

async function names(app: Workbench) {
  await app.click("Documents");
  const all = await app.page
    .getByLabel("Name")
    .evaluateAll((inputs: HTMLInputElement[]) => inputs.map((input) => input.value));
  await app.click("Close");
  return all.sort();
}

test("a link, an example or a lesson never overwrites a draft", async ({ app, page }) => {
  await app.open();
  await app.type(DRAFT);
  await app.source(FIGURE_5);
  await page.getByLabel("Examples").selectOption("race");
  await app.click("Lessons");
  await app.open();
  expect(await app.text()).toBe(DRAFT);
  await app.source("// From a link\n");
  await app.append("0");
  expect(await names(app)).toEqual(["From a link", "Untitled"]);
  await app.open();
  expect(await app.text()).toBe("// From a link\n0");
});

test("documents can be renamed, duplicated, deleted and brought back", async ({ app, page }) => {
  await app.source("");
  await app.type(DRAFT);
  await app.click("Documents");
  await page.getByLabel("Name").fill("Week 3");
  await app.click("Duplicate");
  await app.click("Delete");
  await app.click("Delete");
  await expect(page.getByLabel("Name")).toHaveCount(0);
  await app.click("Undo");
  await app.click("Undo");
  await app.open();
  expect(await names(app)).toEqual(["Week 3", "Week 3 (2)"]);
  expect(await app.text()).toBe(DRAFT);
});

test("two tabs on one document both keep their work", async ({ app, context, page }) => {
  await app.source("");
  await app.type(DRAFT);
  const other = new Workbench(await context.newPage(), app.url);
  await other.open();
  await other.append("; You -> Me: second");
  await app.append("; You -> Me: first");
  await expect(page.getByRole("alert")).toContainText("went into a copy");
  await Promise.all([page.reload(), other.page.reload()]);
  await expect.poll(() => app.text()).toBe(`${DRAFT}; You -> Me: first`);
  await expect.poll(() => other.text()).toBe(`${DRAFT}; You -> Me: second`);
});

test("a reload stays on the tab's own document, whatever another tab used last", async ({ app, context, page }) => {
  await app.source("");
  await app.type(DRAFT);
  await app.open();
  const other = new Workbench(await context.newPage(), app.url);
  await other.source("");
  await other.type("A -> B: m");
  await page.reload();
  await app.idle();
  expect(await app.text()).toBe(DRAFT);
});

test.describe("on a slow network", () => {
  test.use({ serviceWorkers: "block" });

  test("a reload straight after typing shows all that was typed", async ({ app, page }) => {
    await app.source("");
    // Long enough for the address to catch up with the text while the reload is under way.
    await page.route(app.url, (route) => setTimeout(() => route.continue(), 1500));
    await app.selectAll();
    await page.keyboard.type(DRAFT);
    await page.reload();
    await app.idle();
    expect(await app.text()).toBe(DRAFT);

    await page.getByLabel("Examples").selectOption("race");
    await page.reload();
    await app.idle();
    expect(await app.text()).toContain("race");
  });
});

test("full storage is said plainly, and editing goes on", async ({ app, page }) => {
  await app.source("");
  await app.type("A -> B: m");
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1; key++) {
      try {
        localStorage.setItem(String(key), "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await app.append("; B -> A: a_long_enough_reply");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  await expect(page.locator(".state")).toHaveCount(3);
  await page.getByLabel("Examples").selectOption("race");
  await app.click("Documents");
  await app.click("Open");
  expect(await app.text()).toBe("A -> B: m; B -> A: a_long_enough_reply");
});

test("denied storage is said plainly, and editing goes on", async ({ app, page }) => {
  await page.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    }),
  );
  await app.open();
  await app.type(FIGURE_5);
  await expect(page.getByRole("alert")).toContainText("denies storage");
  await expect(page.locator(".error-state")).toHaveCount(3);
});

test("storage that may be erased is said to be, and a backup restores every document", async ({
  app,
  page,
  elsewhere,
}) => {
  await page.addInitScript(() => Object.assign(navigator.storage, { persist: async () => false }));
  for (const name of ["One", "Two"]) {
    await app.source("");
    await app.type(`// ${name}\n${DRAFT}`);
  }
  await app.click("Saved for now");
  await expect(page.getByRole("dialog")).toContainText("has not promised to keep them");
  const { name, bytes } = await app.download("Back up all");
  const other = await elsewhere();
  await other.open();
  await other.click("Documents");
  await other.page.getByLabel("Restore a backup").setInputFiles({ name, mimeType: "application/json", buffer: bytes });
  await expect(other.page.getByText("The backup has 2 documents")).toBeVisible();
  await other.click("Close");
  expect(await names(other)).toEqual(["One", "Two"]);
});
