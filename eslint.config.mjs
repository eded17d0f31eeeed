import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import imports from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The core's folders. Each imports only from those before it. */
const layers = [
  'structures',
  'changes',
  'values',
  'propagation',
  'rows/passed',
  'rows/kept',
  'rows/window',
  'rows/boundary',
  'sources',
  'tracing',
  'operators',
  'indexes/queries',
  'indexes/columns',
  'indexes/search',
  'indexes/groups',
  'indexes/edits',
  'indexes/views',
  'writes',
  'screens',
  'lists',
];
/** An import names a folder of `rows/` or `indexes/` by its last part alone when it comes from another. */
const namesOf = (folders) => folders.flatMap((folder) => [folder, folder.split('/').at(-1)]);

const byName = {
  regex: '(^|/)(core|store|testing|mvvm|dom|react|angular|remote|postgres|grids|inspect)/src/',
  message: 'Use the public API of another package: import it by name.',
};

const forbid = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['**/dist', '**/.cache', 'packages/remote/test/released'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreUsingDeclarations: true },
      ],
    },
  },
  {
    files: ['packages/*/src/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['packages/*/src/**/*.{ts,tsx}'],
    plugins: { imports },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [
        createTypeScriptImportResolver({ project: 'packages/tooling/tsconfig.source.json' }),
      ],
    },
    rules: { 'imports/no-cycle': ['error', { ignoreExternal: true }] },
  },
  forbid(['packages/*/src/**'], byName),
  forbid(
    [
      'packages/{store,testing,mvvm,remote,postgres,grids,inspect}/src/**',
      'packages/dom/src/*',
      'packages/dom/src/scroller/**',
    ],
    byName,
    {
      regex: '^deltaset/|^react',
      message: 'This code stands on the core alone.',
    },
  ),
  forbid(['packages/dom/src/bindings/**', 'packages/{react,angular}/src/**'], byName, {
    regex: '^deltaset/(?!mvvm)',
    message: 'This code stands on the core and on mvvm alone.',
  }),
  forbid(['packages/react/src/virtual-list/*'], byName, {
    regex: '^deltaset/(?!dom)',
    message: 'This code stands on the core and on dom alone.',
  }),
  {
    files: ['packages/dom/src/scroller/model/*'],
    rules: { 'no-restricted-globals': ['error', 'document', 'window', 'HTMLElement', 'Element', 'Node'] },
  },
  ...layers.map((layer, i) =>
    forbid(
      [`packages/core/src/${layer}/**`],
      {
        regex: `^deltaset|/index\\.js$|\\.\\./(${[...namesOf(layers.slice(i + 1)), 'src'].join('|')})/`,
        message: `Imports run one way: ${layers.join(' < ')}.`,
      },
      ...(i < 2 ? [{ regex: '^rxjs', message: 'Structures and changesets know nothing of RxJS.' }] : []),
    ),
  ),
);
