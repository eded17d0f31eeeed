// Compares the built types with the committed API reports; with --update, rewrites the reports.
import { mkdirSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const update = process.argv.includes('--update');
const reports = resolve('packages/tooling/api');
mkdirSync(reports, { recursive: true });

for (const file of readdirSync('dist/types').filter((name) => name.endsWith('.d.ts'))) {
  const types = resolve('dist/types', file);
  const silent = { logLevel: 'none', addToApiReportFile: false };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: { target: 'es2022', module: 'nodenext', types: [] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: file.replace('.d.ts', ''),
        reportFolder: reports,
        reportTempFolder: resolve('.cache/api'),
        // The core's base classes are not exported, but their members are public.
        includeForgottenExports: file === 'core.d.ts',
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: {
          default: { logLevel: 'warning' },
          'ae-missing-release-tag': silent,
          'ae-forgotten-export': silent,
          'ae-undocumented': silent,
        },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel === 'info');
  if (!Extractor.invoke(config, { localBuild: update, messageCallback }).succeeded) {
    console.error(
      `The API of ${file} differs from its report. If no program can break, run: npm run check:api -- --update`,
    );
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log('The API matches its reports.');
