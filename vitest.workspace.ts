import { alias, decorators, packages } from './packages/tooling/vite-settings.mjs';

const project = (name: string, root = name, include = 'test/**/*.test.{ts,tsx}') => ({
  plugins: [decorators],
  resolve: { alias },
  test: {
    name,
    root: packages + root,
    include: [include],
    execArgv: ['--expose-gc'],
    // Limits against hangs only: no test asserts a duration.
    testTimeout: 180_000 * Number(process.env.DELTASET_RUNS ?? 1),
    hookTimeout: 180_000,
  },
});

export default [
  ...['core', 'testing', 'mvvm', 'dom', 'react', 'demo', 'examples', 'tooling'].map((name) => project(name)),
  project('browser', '', '*/test/browser/*.spec.ts'),
];
