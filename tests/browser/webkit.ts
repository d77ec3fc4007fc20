// WebKitGTK by way of its WebDriver, on a virtual screen. Playwright can drive only its own build of WebKit.

import { spawn } from "node:child_process";
import { expect } from "@playwright/test";
import { serve } from "../../scripts/lib/server.mjs";

const CONTROL = "\uE009";

export async function startWebKit() {
  const borrowed = await serve("static", 0);
  borrowed.close();
  // Its own sandbox needs namespaces, which containers do not give.
  const env = { ...process.env, WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS: "1", WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const command = ["--auto-servernum", "WebKitWebDriver", `--port=${new URL(borrowed.url).port}`];
  const driver = spawn("xvfb-run", command, { env, detached: true, stdio: "ignore" });
  const ask = async (path: string, body: object) => {
    const response = await fetch(borrowed.url + path, { method: "POST", body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${path}: ${JSON.stringify(value)}`);
    return value;
  };
  await expect.poll(() => fetch(`${borrowed.url}status`).then(Boolean, () => false)).toBe(true);
  const session = `session/${(await ask("session", { capabilities: {} })).sessionId}`;
  await ask(`${session}/window/rect`, { width: 1200, height: 800 });
  const element = async (using: string, value: string) =>
    `${session}/element/${Object.values(await ask(`${session}/element`, { using, value }))[0]}`;
  const run = (script: string, ...args: string[]): Promise<unknown> => ask(`${session}/execute/sync`, { script, args });
  return {
    run,
    open: (url: string) => ask(`${session}/url`, { url }),
    texts: (selector: string) =>
      run("return [...document.querySelectorAll(arguments[0])].map((one) => one.textContent)", selector),
    click: async (label: string) => ask(`${await element("xpath", `//button[.='${label}']`)}/click`, {}),
    async replaceText(selector: string, text: string) {
      const field = await element("css selector", selector);
      await ask(`${field}/click`, {});
      const press = (value: string) => ["keyDown", "keyUp"].map((type) => ({ type, value }));
      const [down, up] = press(CONTROL);
      const actions = [down, ...press("a"), up, ...[...text].flatMap(press)];
      await ask(`${session}/actions`, { actions: [{ type: "key", id: "keyboard", actions }] });
    },
    async close() {
      await fetch(borrowed.url + session, { method: "DELETE" });
      if (driver.pid) process.kill(-driver.pid);
    },
  };
}
