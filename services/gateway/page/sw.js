// The service worker. It keeps the page, which is one file, for when the gateway does not answer.
"use strict";

const KEPT = "reslot-handheld";
const SLOW_MS = 3000;

async function fetchAndKeep() {
  const response = await fetch(self.registration.scope, { cache: "no-cache" });
  if (!response.ok) throw new Error(`the gateway answered ${response.status}`);
  await (await caches.open(KEPT)).put(self.registration.scope, response.clone());
  return response;
}

async function freshOrKept() {
  const kept = await caches.match(self.registration.scope);
  if (!kept) return fetchAndKeep();
  const late = new Promise((resolve) => setTimeout(resolve, SLOW_MS, kept));
  return Promise.race([fetchAndKeep().catch(() => kept), late]);
}

self.addEventListener("install", (event) => event.waitUntil(fetchAndKeep().then(() => self.skipWaiting())));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const isPage = event.request.url.split(/[?#]/)[0] === self.registration.scope;
  if (isPage && event.request.mode === "navigate") event.respondWith(freshOrKept());
});
