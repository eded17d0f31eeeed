import { join, resolve } from 'node:path';
import ts from 'typescript';

export const root = `${resolve(import.meta.dirname, '../../../..')}/`;

/**
 * What the compiler says of a project's own files; nothing if they are sound. The source that they import is left to
 * `npm run typecheck`.
 */
export async function typeErrors(project) {
  const config = join(root, project, project.endsWith('.json') ? '' : 'tsconfig.json');
  const { fileNames, options, errors } = ts.getParsedCommandLineOfConfigFile(config, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: ({ messageText }) => {
      throw new Error(String(messageText));
    },
  });
  const program = ts.createProgram(fileNames, options);
  const diagnostics = fileNames
    .map((name) => program.getSourceFile(name))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  return ts.formatDiagnostics([...errors, ...program.getOptionsDiagnostics(), ...diagnostics], {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => root,
    getNewLine: () => '\n',
  });
}
