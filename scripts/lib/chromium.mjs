/**
 * How the tests and benchmarks start the Chromium that scripts/lib/tools.sh has found.
 * @type {import("@playwright/test").LaunchOptions}
 */
export const chromiumOptions = {
  executablePath: process.env.CHROMIUM,
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"],
};
