// An answer that is too large to mark: what the student is told, and what the lecturer sees.

import { expect, FIGURE_5, test } from "./workbench";

const SHEET = `---\ngia: worksheet\ntitle: Large\n---\n# One\n\`\`\`gc task=repair id=r\n${FIGURE_5}\n\`\`\`\n`;
const TOO_LARGE = "This answer is larger than the limit of 100 KB.";

test("a student is told of an answer that is too large, and it is kept", async ({ app, page }) => {
  await page.addInitScript(() => localStorage.setItem("gia-workbench.student", "Zoë"));
  await app.open();
  await app.click("Open");
  await page
    .locator("input[type=file]")
    .first()
    .setInputFiles({ name: "large.md", mimeType: "text/markdown", buffer: Buffer.from(SHEET) });
  await expect(page.locator(".task")).toBeVisible();
  const answer = `${FIGURE_5} // ${"long ".repeat(21_000)}`;
  await app.paste(answer);
  await expect(page.locator(".task")).toContainText(TOO_LARGE);
  await page.reload();
  await expect(page.locator(".task")).toContainText(TOO_LARGE);
  await app.click("Hand in");
  await expect(page.getByRole("dialog")).toContainText(`Page 1: ${TOO_LARGE} It will not be marked`);
  const file = await app.download("Download my answers");
  expect(JSON.parse(file.bytes.toString()).answers.r.text).toBe(answer);

  await app.click("Close");
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "zoe.json"));
    document.querySelector("main")?.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, file.bytes.toString());
  await expect(page.locator(".marks tbody tr")).toContainText(["Zoë"]);
  await expect(page.locator(".marks")).toContainText(`r is not marked. ${TOO_LARGE}`);
});
