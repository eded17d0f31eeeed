import { entries } from './packages/tooling/entries.mjs';
import { alias, decorators, packages } from './packages/tooling/vite-settings.mjs';

const project = (name: string, root = name, include = 'test/**/*.test.{ts,tsx}') => ({
  plugins: [decorators],
  resolve: { alias },
  test: {
    name,
    root: packages + root,
    include: [include],
    // V8 would drop the bytecode of earlier tests while a later one weighs the heap.
    execArgv: ['--expose-gc', '--no-flush-bytecode'],
    // Limits against hangs only: no test asserts a duration.
    testTimeout: 180_000 * Math.max(1, Number(process.env.DELTASET_RUNS ?? 1)),
    hookTimeout: 180_000,
  },
});

/** The hooks' tests again, with React 18 in place of 19, for the testing library too. */
function onReact18() {
  const { test, ...rest } = project('react-18', 'react');
  const replacements = [
    { find: /^(react(-dom)?(\/.*)?)$/, replacement: `${packages}react-18/node_modules/$1` },
    {
      find: '@testing-library/react',
      replacement: '@testing-library/react/dist/@testing-library/react.esm.js',
    },
  ];
  return {
    ...rest,
    resolve: { alias: [...alias, ...replacements] },
    test: { ...test, provide: { react: '18' }, server: { deps: { inline: ['@testing-library/react'] } } },
  };
}

function withDatabase() {
  const { test, ...rest } = project('with-database', '', '*/test/database/*.spec.ts');
  return { ...rest, test: { ...test, globalSetup: 'postgres/test/support/global-setup.ts' } };
}

/** The suites of the scroller and of remote views again, in another browser. */
function withEngine(engine: string) {
  const suites = '{virtual-list,live-scroller,awkward-lists,focus-and-keys,remote}';
  const { test, ...rest } = project(`with-${engine}`, '', `{dom,remote}/test/browser/${suites}.spec.ts`);
  return { ...rest, test: { ...test, provide: { engine } } };
}

export default [
  ...[...entries, 'demo', 'examples', 'tooling'].map((name) => project(name)),
  onReact18(),
  project('with-browser', '', '*/test/browser/*.spec.ts'),
  ...['firefox', 'webkit'].map(withEngine),
  withDatabase(),
];
