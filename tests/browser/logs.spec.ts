// Logs of several files, their settings, and their place in the history.

import type { Page } from "@playwright/test";
import { expect, test } from "./workbench";

/** From words such as `session from to message`. */
const json = (...lines: string[]): string =>
  lines
    .map((line) => line.split(" "))
    .map(([session, from, to, message]) => `${JSON.stringify({ session, from, to, message })}\n`)
    .join("");

const CLIENT = json("1 Client Server request", "2 Client Server request");
const SERVER = json("1 Server Client result", "1 Server Audit served", "2 Server Client busy");

const card = (page: Page) => page.getByRole("group", { name: "The log" });
const file = (name: string, text: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

test("logs are picked together, and Back and Forward bring each session and setting", async ({ app, page }) => {
  await app.open("#example=retry&view=run");
  await app.click("Check a log");
  await page.getByLabel("Open logs").setInputFiles([file("client.txt", CLIENT), file("server.log.1", SERVER)]);
  await expect(card(page)).toContainText("client.txt, server.log.1");
  const session = page.getByLabel("Session");
  const shows = async (name: string, messages: number) => {
    await expect(session).toHaveValue(new RegExp(name));
    await expect(card(page).locator(".result")).toContainText(name);
    await expect(page.locator(".chart .message")).toHaveCount(messages);
  };
  await shows("Session 1", 3);
  await expect(card(page)).toContainText("2 sessions: 2 unfinished.");
  await session.selectOption({ index: 1 });
  await shows("Session 2", 2);
  await page.goBack();
  await shows("Session 1", 3);
  await page.goForward();
  await shows("Session 2", 2);

  await card(page).getByText("Settings").click();
  await page.getByLabel("Fields").fill("sesion=id");
  await app.press("Enter");
  await expect(card(page)).toContainText("sesion=id cannot be used");
  await page.getByLabel("Log of").selectOption("Client");
  await expect(card(page)).toContainText("It is not replayed");
  await expect(page.locator(".chart .message")).toHaveCount(0);
  await page.goBack();
  await expect(page.getByLabel("Log of")).toHaveValue("everyone");
  await shows("Session 2", 2);
});

test("arrows that are pasted over the protocol are checked, and can be opened instead", async ({ app, page }) => {
  await app.open("#example=retry");
  const protocol = await app.text();
  const arrows = "Client -> Server: request\nServer -> Client: busy";
  await app.paste(arrows);
  await expect(card(page)).toContainText("unfinished");
  expect(await app.text()).toBe(protocol);
  await app.click("Open it as a protocol instead");
  expect(await app.text()).toBe(arrows);
});

test("a dropped log of 20 MB is checked, and again after an edit, while the page goes on", async ({ app, page }) => {
  test.slow();
  await app.source("A -> B: m");
  const dataTransfer = await page.evaluateHandle(() => {
    const line = (session: number): string =>
      `${JSON.stringify({ session, from: "A", to: "B", message: "m", note: "é".repeat(25) })}\n`;
    const transfer = new DataTransfer();
    transfer.items.add(new File([Array.from({ length: 200_000 }, (_, index) => line(index)).join("")], "out.txt"));
    return transfer;
  });
  expect(await dataTransfer.evaluate((transfer) => transfer.files[0]?.size)).toBeGreaterThan(20 << 20);
  const pauses = await page.evaluateHandle(() => {
    const all: number[] = [0];
    new PerformanceObserver((tasks) => all.push(...tasks.getEntries().map((task) => task.duration))).observe({
      type: "longtask",
    });
    return all;
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await expect(card(page)).toContainText("Session 0 is complete", { timeout: 60_000 });
  await app.append("n");
  await expect(card(page)).toContainText("Session 0 departs", { timeout: 60_000 });
  expect(Math.max(...(await pauses.jsonValue()))).toBeLessThan(1_500);
});

test("a file in doubt that opens as a protocol can be checked instead", async ({ app, page }) => {
  await app.source("A -> B: m");
  await app.documents();
  await page.getByLabel("Open a file").setInputFiles(file("events.txt", "A -> B: m;\nA -> B: m;\n"));
  await app.click("Check it as a log instead");
  await expect(card(page)).toContainText("departs at line 2");
  expect(await app.text()).toBe("A -> B: m");
});

test("the fields that were set for one log are kept for the next", async ({ app, page }) => {
  await app.open("#example=retry&view=run");
  const check = async (name: string, log: string) => {
    await app.click("Check a log");
    await page.getByLabel("Open logs").setInputFiles([file(name, log.replaceAll('"from"', '"src"'))]);
    await expect(card(page)).toContainText(name);
  };
  await check("monday.log", CLIENT);
  await expect(card(page)).toContainText("it has no field from");
  await card(page).getByText("Settings").click();
  await page.getByLabel("Fields").fill("from=src");
  await app.press("Enter");
  await expect(card(page)).toContainText("2 sessions: 2 unfinished.");
  await check("tuesday.log", SERVER);
  await expect(card(page)).toContainText("2 sessions: 2 departs.");
});
