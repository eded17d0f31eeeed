import { defineConfig } from 'vite';
import { alias, decorators, packages } from '../tooling/vite-settings.mjs';

const PAGES = {
  '/index.html': 'Flights',
  '/dashboard.html': 'Dashboard',
  '/tracker.html': 'Issues',
  '/log.html': 'Log',
  '/worker.html': 'Worker',
  '/cars.html': 'MVVM',
  '/hooks.html': 'React',
};

const masthead = (pages) => ({
  name: 'masthead',
  transformIndexHtml(html, { path }) {
    const links = Object.entries(pages).map(
      ([href, title]) => `<a href="${href}"${href === path ? ' aria-current="page"' : ''}>${title}</a>`,
    );
    const brand = '<span class="brand"><b aria-hidden="true">Δ</b> <span>deltaset</span></span>';
    const nav = `<nav aria-label="Demos">${links.join('')}</nav>`;
    return html.replace('<!-- masthead -->', `<header class="masthead">${brand}${nav}</header>`);
  },
});

export default defineConfig(({ mode }) => ({
  // Only `npm run demo:postgres` starts what that page needs.
  plugins: [decorators, masthead(mode === 'postgres' ? { ...PAGES, '/postgres.html': 'PostgreSQL' } : PAGES)],
  resolve: {
    alias: [...alias, { find: 'vega-data', replacement: `${packages}../node_modules/vega-datasets/data` }],
  },
  server: { host: '127.0.0.1' },
  // Named up front, so that opening a second page does not make Vite reload the first.
  optimizeDeps: {
    include: [
      'rxjs',
      'immer',
      'd3-dsv',
      'devalue',
      'uplot',
      'zod',
      'react',
      'react/jsx-dev-runtime',
      'react-dom/client',
    ],
  },
}));
