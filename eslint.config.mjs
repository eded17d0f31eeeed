import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The core's folders. Each imports only from those before it. */
const layers = ['structures', 'changes', 'propagation', 'sources', 'operators', 'lists'];

const forbid = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['**/dist', '**/.cache'] },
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
  forbid(['packages/*/src/**'], {
    regex: '(^|/)(core|testing|mvvm|dom|react)/src/',
    message: 'Use the public API of another package: import it by name.',
  }),
  ...layers.map((layer, i) =>
    forbid(
      [`packages/core/src/${layer}/**`],
      {
        regex: `^deltaset|/index\\.js$|\\.\\./(${[...layers.slice(i + 1), 'src'].join('|')})/`,
        message: `Imports run one way: ${layers.join(' < ')}.`,
      },
      ...(i < 2 ? [{ regex: '^rxjs', message: 'Structures and changesets know nothing of RxJS.' }] : []),
    ),
  ),
);
