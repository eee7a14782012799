import { createHash } from 'node:crypto';
import { defineConfig, type Plugin } from 'vite';

const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  // CodeMirror's underlines are data: images.
  "img-src 'self' data:",
  "connect-src 'self'",
  "worker-src 'self'",
  'media-src blob:',
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** Only the built page gets the policy, as the development server injects scripts and styles. */
function contentSecurityPolicy(): Plugin {
  const attrs = { 'http-equiv': 'Content-Security-Policy', content: POLICY };
  return { name: 'content-security-policy', apply: 'build', transformIndexHtml: () => [{ tag: 'meta', attrs }] };
}

/** Tells the service worker which files to keep. Their names hold their hashes, so a new version changes its text. */
function offlineFiles(): Plugin {
  return {
    name: 'offline-files',
    enforce: 'post',
    generateBundle(_, bundle) {
      const { 'sw.js': worker, 'index.html': page } = bundle;
      if (worker?.type !== 'chunk' || page?.type !== 'asset') throw new Error('the service worker or the page is missing');
      const files = Object.keys(bundle).filter((name) => name.startsWith('assets/'));
      const version = createHash('sha256').update(files.join()).update(page.source).digest('hex').slice(0, 12);
      worker.code = `const BUILD = ${JSON.stringify({ version, files })};\n${worker.code}`;
    },
  };
}

export default defineConfig({
  base: './',
  plugins: [contentSecurityPolicy(), offlineFiles()],
  worker: { format: 'es' },
  server: { fs: { allow: ['.', '../docs', '../examples', '../LICENSE', '../crates/hardware/src'] } },
  build: {
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      input: { index: 'index.html', sw: 'src/service-worker/sw.ts' },
      output: { entryFileNames: (chunk) => (chunk.name === 'sw' ? 'sw.js' : 'assets/[name]-[hash].js') },
    },
  },
});
