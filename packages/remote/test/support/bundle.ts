import { build } from 'esbuild';

/** A program as one script, with the package's source in it. */
export async function bundle(contents, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname, loader: 'ts' },
    tsconfig: `${import.meta.dirname}/../../tsconfig.json`,
    define: { 'process.env.NODE_ENV': '"development"' },
    bundle: true,
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}
