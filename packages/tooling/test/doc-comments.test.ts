import ts from 'typescript';
import { expect, it } from 'vitest';
import { entries } from '../entries.mjs';
import { root } from './support/type-errors.js';

it.each(entries)('every export of %s has an example, and a cost if it runs', (name) => {
  const entry = `${root}packages/${name}/src/index.ts`;
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const lacking = exported.filter((alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    const text = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    const runs =
      symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class) && symbol.name !== 'ChangeSetError';
    return (
      !text ||
      !symbol.getJsDocTags(checker).some((tag) => tag.name === 'example') ||
      (runs && !text.includes('Cost:'))
    );
  });
  expect([exported.length > 0, lacking.map((symbol) => symbol.name)]).toEqual([true, []]);
});
