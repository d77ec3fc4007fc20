// A static file server on loopback, for scripts/serve and the browser tests.

import { realpathSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

/**
 * @param {string} folder
 * @param {number} port 0 takes any free one
 * @param {string} base the path that the folder is served under
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export function serve(folder, port, base = "/") {
  // `dev` looks at the folder on each request, so a rebuild shows without a restart.
  const files = sirv(folder, { dev: true, etag: true });
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(base)) return void response.writeHead(404).end();
    request.url = request.url.slice(base.length - 1);
    // An iframe that is sandboxed has no origin of its own, and loads modules only with this.
    response.setHeader("Access-Control-Allow-Origin", "*");
    files(request, response);
  });
  const close = () => server.close().closeAllConnections();
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      const address = /** @type {import("node:net").AddressInfo} */ (server.address());
      resolve({ url: `http://127.0.0.1:${address.port}${base}`, close });
    });
  });
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const [folder = "dist", port, base] = process.argv.slice(2);
  const taken = (/** @type {Error} */ error) => (port ? Promise.reject(error) : serve(folder, 0, base));
  const { url } = await serve(folder, Number(port || 8080), base).catch(taken);
  console.log(`GIA Workbench is at ${url}`);
}
