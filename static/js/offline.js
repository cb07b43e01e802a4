// A service worker that lets the technician's page open with no signal. The network always goes first.

const CACHE = "route";
const keptTurns = new Map(); // by address, so that an answer which comes late never replaces a newer one
let turns = 0;

async function freshOrKept(request) {
  const turn = ++turns;
  const cache = await caches.open(CACHE);
  try {
    const response = await fetch(request);
    if (response.ok && !response.redirected) {
      await response.clone().blob(); // a body can be late too
      if (turn > (keptTurns.get(request.url) ?? 0)) {
        keptTurns.set(request.url, turn);
        await cache.put(request, response.clone());
      }
    }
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
