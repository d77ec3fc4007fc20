// The anchors of the manual.

import { expect, test } from "@playwright/test";
import { markdown } from "../../scripts/lib/manual.mjs";

test("a link leads to a heading that is not ASCII", async ({ page }) => {
  for (const [heading, anchor] of [
    ["Why a τ goes, or stays", "why-a-τ-goes-or-stays"],
    ["Zoe\u0308’s work", "zoe\u0308s-work"],
    ["संदेश", "संदेश"],
    ["`over_budget`", "over_budget"],
  ]) {
    await page.setContent(await markdown.parse(`[there](#${anchor})\n\n## ${heading}`));
    await page.getByRole("link").click();
    await expect(page.locator("h2:target")).toHaveId(anchor ?? "");
  }
});
