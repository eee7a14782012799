// Keeps the site for use without a network. The page itself is always asked for first, so a new version arrives.

declare const BUILD: { version: string; files: string[] };

const worker = self as unknown as ServiceWorkerGlobalScope;
/** Several copies of the site may share an origin. */
const PREFIX = `coldstart ${worker.registration.scope} `;
const CACHE = PREFIX + BUILD.version;
/** How long a poor connection may hold the page up, in milliseconds. */
const PATIENCE = 3000;

async function keepFiles(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll([new Request('./', { cache: 'no-cache' }), ...BUILD.files]);
  await worker.skipWaiting();
}

/** The version before this one stays, for a tab that still runs it. */
async function dropOldFiles(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function answer(request: Request): Promise<Response> {
  if (request.mode !== 'navigate') return (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
  try {
    return await fetch(request, { cache: 'no-cache', signal: AbortSignal.timeout(PATIENCE) });
  } catch {
    return (await caches.match('./', { cacheName: CACHE, ignoreVary: true })) ?? Response.error();
  }
}

worker.addEventListener('install', (event) => event.waitUntil(keepFiles()));
worker.addEventListener('activate', (event) => event.waitUntil(dropOldFiles()));
worker.addEventListener('fetch', (event) => event.respondWith(answer(event.request)));
