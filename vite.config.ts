import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const at = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const server = { target: process.env.TABLEREAD_DEV_SERVER ?? 'http://127.0.0.1:8000', ws: true };

export default defineConfig({
  root: at('web'),
  base: '/',
  publicDir: false,
  plugins: [react()],
  worker: { format: 'es' },
  build: {
    outDir: at('dist/web'),
    emptyOutDir: true,
    reportCompressedSize: false,
    // Monaco is one large chunk, and it loads lazily.
    chunkSizeWarningLimit: 4000,
    rolldownOptions: { input: { index: at('web/index.html'), demo: at('web/demo.html') } },
  },
  server: {
    proxy: {
      // The page's own sources in web/api/ share the prefix.
      '^/api/(?![\\w-]+\\.tsx?(\\?|$))': server,
      '^/(token|healthz|ws|interact|v1|tts|stt)([/?]|$)': server,
    },
  },
});
