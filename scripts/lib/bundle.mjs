// Trunk's last step: bundles the bridge and the styles, names them in the page, and writes the service worker.

import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

// The editor needs inline styles. Blobs, which only this page can make, carry PNG export and a sandboxed page's worker.
const POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
  "img-src 'self' blob:; worker-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'none'";
const OFFLINE = "service-worker.js";

if (!existsSync("node_modules/esbuild")) execSync("npm ci", { stdio: "inherit" });
const { buildSync, transformSync } = await import("esbuild");

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
const release = process.env.TRUNK_PROFILE === "release";

/**
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} options
 * @returns {string} the name of the file that was written
 */
function bundle(entry, options) {
  const common = { entryPoints: [entry], outdir: site, entryNames: "[name]-[hash]", assetNames: "[name]-[hash]" };
  const built = buildSync({ ...common, bundle: true, minify: release, metafile: true, ...options });
  const outputs = Object.entries(built.metafile?.outputs ?? {});
  return basename(outputs.find(([, output]) => output.entryPoint)?.[0] ?? "");
}

/**
 * A wasm module without its custom sections, of which the function names alone are a tenth of the download.
 * Cargo's `strip` would also take the section that wasm-bindgen reads first.
 * @param {Buffer} module
 * @returns {Buffer}
 */
function stripped(module) {
  const kept = [module.subarray(0, 8)];
  for (let start = 8; start < module.length; ) {
    let [end, size, shift] = [start + 1, 0, 0];
    for (let more = true; more; shift += 7) {
      size += (module.readUInt8(end) & 0x7f) * 2 ** shift;
      more = module.readUInt8(end++) >= 0x80;
    }
    if (module[start] !== 0) kept.push(module.subarray(start, end + size));
    start = end + size;
  }
  return Buffer.concat(kept);
}

const page = join(site, "index.html");
const html = readFileSync(page, "utf8");
const marker = /<meta name="gia-module" content="(\S+) (\S+)"\s*\/?>/.exec(html);
if (!marker?.[1] || !marker[2]) throw new Error("Trunk did not name the wasm module in index.html");
const [glue, wasm] = [basename(marker[1]), basename(marker[2])];

const worker = bundle("src/web/bridge/worker.ts", { format: "iife" });
const files = { glue, wasm, worker, offline: release ? OFFLINE : null };
const boot = bundle("src/web/bridge/boot.ts", { format: "esm", define: { FILES: JSON.stringify(files) } });
const styles = bundle("styles/main.css", { loader: { ".woff2": "file" } });

// `trunk serve` injects an inline script that reloads the page, so only a release gets the policy.
const policy = release ? `<meta http-equiv="Content-Security-Policy" content="${POLICY}">` : "";
const tags = [
  `<link rel="stylesheet" href="${styles}">`,
  `<link rel="preload" href="${wasm}" as="fetch" crossorigin>`,
  `<link rel="modulepreload" href="${glue}">`,
  `<script type="module" src="${boot}"></script>`,
];
const finished = html.replace(marker[0], tags.join("")).replace("<title>", `${policy}<title>`);
writeFileSync(page, finished);

if (release) {
  writeFileSync(join(site, wasm), stripped(readFileSync(join(site, wasm))));
  writeFileSync(join(site, glue), transformSync(readFileSync(join(site, glue), "utf8"), { minify: true }).code);
  const id = createHash("sha256").update(finished).digest("hex").slice(0, 16);
  const stored = readdirSync(site).filter((name) => !/\.(html|txt)$/.test(name));
  const define = { RELEASE: JSON.stringify({ id, boot, files: stored.sort() }) };
  bundle("src/web/bridge/offline/service-worker.ts", { format: "iife", entryNames: "[name]", define });
}
