// The service worker. Every file but the page has its hash in its name, so a page only ever loads its own release.

declare const self: ServiceWorkerGlobalScope;
/** Set by the bundler. `boot` is the script that this release's page names. */
declare const RELEASE: { id: string; boot: string; files: string[] };

const PREFIX = `gia-workbench ${self.registration.scope} `;
const CACHE = PREFIX + RELEASE.id;
const PAGE = "index.html";
const NETWORK_PATIENCE_MS = 2500;

async function install(): Promise<void> {
  const page = await fetch("./", { cache: "no-cache" }).then((found) => (found.ok ? found : fetch(PAGE)));
  const html = await page.text();
  if (!html.includes(RELEASE.boot)) throw new Error("the host is between two releases");
  const cache = await caches.open(CACHE);
  await cache.addAll(RELEASE.files);
  await cache.put(PAGE, new Response(html, { headers: { "content-type": "text/html; charset=utf-8" } }));
  await self.skipWaiting();
}

/** The release before this one stays, as a tab that is still open may need its worker. */
async function activate(): Promise<void> {
  const earlier = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(earlier.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** The host's page, so that a new release shows at once; or the stored one if the host is slow or away. */
async function page(request: Request): Promise<Response> {
  const stored = await caches.match(PAGE, { cacheName: CACHE });
  if (!stored) return fetch(request);
  const fresh = await fetch(request.url, {
    cache: "no-cache",
    redirect: "manual",
    // Safari has this from version 16.
    signal: AbortSignal.timeout?.(NETWORK_PATIENCE_MS),
  }).catch(() => stored);
  return fresh.status >= 500 ? stored : fresh;
}

async function file(request: Request): Promise<Response> {
  const options = { ignoreVary: true };
  const own = await caches.match(request, { ...options, cacheName: CACHE });
  return own ?? (await caches.match(request, options)) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const path = event.request.url.split(/[?#]/)[0]?.slice(self.registration.scope.length);
  if (event.request.mode !== "navigate") event.respondWith(file(event.request));
  else if (path === "" || path === PAGE) event.respondWith(page(event.request));
});

export {};
