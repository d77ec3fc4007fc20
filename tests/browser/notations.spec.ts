// Scribble and Mermaid, checked where they stand.

import { readFileSync } from "node:fs";
import { expect, test } from "./workbench";

test("a pasted diagram is coloured, checked, drawn with its finding, and converted", async ({ app, page }) => {
  await app.source("A -> B: m");
  await app.paste(readFileSync("static/examples/cancelled-order.mmd", "utf8"));
  await expect(page.locator(".finding")).toContainText("which branch of the alt on line 11");
  await expect(page.locator(".gia-keyword", { hasText: /^alt$/ })).toBeVisible();
  await expect(page.locator(".interaction.faulty")).toHaveText(["ship items", "order cancelled"]);
  await expect(app.button(/^Format/)).toBeHidden();
  await page.locator(".sheet").getByText("charge card").hover();
  await expect(page.locator(".cm-line:has(.source-pointed)")).toHaveText("Shop->>Bank: charge card");
  await app.click("Convert to .gc");
  await expect.poll(() => app.text()).toContain('Shop -> Bank: "charge card";');
  await app.click(/^Fix/);
  await expect(app.verdict).toContainText("Can be implemented");
});

test("a menu picks among a module's protocols, and a link keeps the pick", async ({ app, page, elsewhere }) => {
  const protocol = (name: string, other: string) =>
    `global protocol ${name}(role A, role B) { choice at A { m() from A to B; } or { ${other} } }\n`;
  await app.source(protocol("Good", "n() from A to B;") + protocol("Bad", ""));
  await expect(app.verdict).toHaveAttribute("data-realisability", "realisable");
  await page.getByLabel("Protocol").selectOption("Bad");
  await expect(page.locator(".finding")).toContainText("line 2");
  const other = await elsewhere();
  await other.open(new URL(await app.shareLink()).hash);
  await expect(other.verdict).toHaveAttribute("data-realisability", "left-waiting");
});
