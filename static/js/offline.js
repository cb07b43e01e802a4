// A service worker that lets the technician's page open with no signal. The network always goes first.

const CACHE = "route";

async function freshOrKept(request) {
  const cache = await caches.open(CACHE);
  try {
    const response = await fetch(request);
    if (response.ok && !response.redirected) await cache.put(request, response.clone());
    return response;
  } catch (error) {
    // The page's own check for news must not be answered with old news. A script's fetch has no destination.
    const isCheck = !request.destination && request.mode !== "navigate";
    const kept = !isCheck && (await cache.match(request, { ignoreVary: true }));
    if (kept) return kept;
    throw error;
  }
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("message", (event) => event.waitUntil(Promise.allSettled(event.data.map((url) => freshOrKept(new Request(url))))));
addEventListener("fetch", (event) => event.request.method === "GET" && event.respondWith(freshOrKept(event.request)));
