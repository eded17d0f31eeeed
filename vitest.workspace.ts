import { fileURLToPath } from 'node:url';

const packages = fileURLToPath(new URL('packages', import.meta.url));

// Tests import the package by its name, as users do, and get the source.
const alias = [
  { find: /^deltaset$/, replacement: `${packages}/core/src/index.ts` },
  { find: /^deltaset\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
];

const project = (name: string) => ({
  resolve: { alias },
  test: {
    name,
    root: `${packages}/${name}`,
    include: ['test/**/*.test.{ts,tsx}'],
    execArgv: ['--expose-gc'],
    // A limit against hangs only: no test asserts a duration.
    testTimeout: 120_000 * Number(process.env.DELTASET_RUNS ?? 1),
  },
});

export default ['core', 'testing', 'demo', 'tooling'].map(project);
