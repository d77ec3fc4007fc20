import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/lib/chromium.mjs";

export default defineConfig({
  testDir: "tests/browser",
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  reporter: "list",
  use: { launchOptions: chromiumOptions, viewport: { width: 1366, height: 768 }, actionTimeout: 15_000 },
});
