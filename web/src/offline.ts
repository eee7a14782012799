import { button, tell } from './dom';

/** Installs the service worker, which keeps the site for use without a network. */
export async function keepOffline(): Promise<void> {
  if (import.meta.env.DEV || !('serviceWorker' in navigator)) return;
  const { serviceWorker } = navigator;
  // The page works without one, as in a private window.
  const registration = await serviceWorker.register('./sw.js').catch(() => null);
  // A page that has just loaded is the newest already. One that stays open looks again when it is returned to.
  document.addEventListener('visibilitychange', () => {
    if (document.hidden || !registration?.active) return;
    registration.onupdatefound = () => tell('A new version is ready.', button('Reload', () => location.reload()));
    registration.update().catch(() => undefined);
  });
}
