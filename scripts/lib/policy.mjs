// The page's content security policy.

import { createHash } from "node:crypto";

/**
 * The editor needs inline styles. Blobs, which only this page can make, carry the worker and exported pictures.
 * @param {string} files where its files may come from
 * @param {string[]} scripts the text of each inline script
 * @returns {string} a `meta` element
 */
export function policy(files, scripts) {
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  const origin = files === "'self'" ? [files] : [];
  const rules = [
    `default-src ${files}`,
    `script-src ${[...origin, "'wasm-unsafe-eval'", ...hashes].join(" ")}`,
    `style-src ${files} 'unsafe-inline'`,
    `img-src ${files} blob:`,
    `worker-src ${[...origin, "blob:"].join(" ")}`,
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<meta http-equiv="Content-Security-Policy" content="${rules.join("; ")}">`;
}
