import { defineConfig } from 'vite';
import { alias, decorators, packages } from '../tooling/vite-settings.mjs';

export default defineConfig({
  plugins: [decorators],
  resolve: {
    alias: [...alias, { find: 'vega-data', replacement: `${packages}../node_modules/vega-datasets/data` }],
  },
  server: { host: '127.0.0.1' },
  // Named up front, so that opening a second page does not make Vite reload the first.
  optimizeDeps: {
    include: ['rxjs', 'immer', 'd3-dsv', 'react', 'react/jsx-dev-runtime', 'react-dom/client'],
  },
});
