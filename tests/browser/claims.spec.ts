import type { Page } from "@playwright/test";
import { expect, test } from "./workbench";

const marks = (page: Page) => page.locator(".claim-mark");
const headline = (page: Page) => page.locator(".headline");
const DELIVERY = "Bank -> Shop: paid;\nDepot -> Buyer: ship\nclaim ship only after paid";

test("a claim is completed, marked, and follows typing", async ({ app, page }) => {
  await app.source("A -> B: paid; B -> C: ship");
  await expect(page.locator(".claim-mark, .sizes, .ways")).toHaveCount(0);
  await app.append("\nclaim ship on");
  await expect(page.getByRole("option", { name: /only after/ })).toBeVisible();
  // The editor ignores keys for its offers in their first 75 ms, and Tab would then leave it.
  await page.waitForTimeout(300);
  await page.keyboard.press("Tab");
  expect(await app.text()).toContain("only after");
  await page.keyboard.type("paid\nclaim paid only after ship");
  await expect(marks(page)).toHaveText(["✓", "✗"]);
});

test("a false claim shows its way, and its run replays", async ({ app, page }) => {
  await app.open("#example=commit-broken");
  await expect(marks(page)).toHaveText(["✗", "✗", "✗", "✓"]);
  await page.locator(".finding .claim").first().click();
  await expect(page.locator(".sheet .interaction.faulty")).toHaveText(["no", "commit"]);
  await app.click("Replay the run");
  await expect(page.locator(".chart")).toContainText(/no.*commit/s);
  await marks(page).last().click();
  await expect(app.button(/^Show a way/)).toHaveAttribute("aria-pressed", "true");
  await expect(page.locator(".sheet .interaction.lit")).toHaveText(["commit"]);
});

test("every size is checked, and a stepper or a link picks the one shown", async ({ app, page, elsewhere }) => {
  await app.open("#example=commit&view=projections");
  await expect(headline(page)).toContainText(/4 claims hold.*Worker = 2 to 5/);
  await expect(app.button("One fewer Worker")).toHaveAttribute("aria-disabled", "true");
  await app.click("One more Worker");
  await expect(page.locator(".sheet")).toContainText("Worker3");
  await app.append(" ");
  const link = await app.shareLink();
  expect(link).toContain("#v1=");
  const other = await elsewhere();
  await other.page.goto(link);
  await expect(other.page.locator(".sizes")).toContainText("Worker = 3");

  const text = "family W = 1 to 4\nBoss -> W: go\nclaim go at most once";
  await app.source(text);
  await expect(page.locator(".sizes")).toContainText("W = 2");
  await expect(marks(page)).toHaveText(["✗"]);
  await app.source(text, "&size=W=1");
  await expect(marks(page)).toHaveText(["✓"]);
  await expect(headline(page).locator(".bad")).toContainText("W = 2");
});

test("a repair must meet its claim, and cannot delete it", async ({ app, page }) => {
  await app.source(DELIVERY, "&mode=repair");
  await app.paste(DELIVERY.replace(/claim.*/, ""));
  await expect(page.locator(".result")).toContainText("must stay");
  await app.paste(DELIVERY.replace("paid;", "paid; Shop -> Depot: release;"));
  await expect(page.locator(".result.good")).toContainText("Repaired");
});

test("a claim that a guard has run over is not green, and one press frees it", async ({ app }) => {
  await app.source("A -> B: m unless A % x\nclaim never m");
  await expect(app.verdict).toContainText("a claim is not checked");
  await app.click(/End the guard with brackets/);
  await expect(app.verdict).toContainText("its claim is false");
});
