import type { Field } from '../columns/field.js';
import type { TextClause } from '../queries/clause.js';
import { fold } from '../queries/fold.js';
import { isArray } from '../queries/values.js';
import { AhoCorasick } from './aho-corasick.js';
import type { Matcher } from './shared-scan.js';

/** These mark where a text starts and ends. Folding removes both characters, so no folded text has them. */
const [START, END] = [0x2060, 0xfeff];

/** Decides many text tests on one field in one pass over each text. */
export function textsMatcher(field: Field, tests: readonly TextClause[]): Matcher {
  const testsByPattern = new Map<string, number[]>();
  tests.forEach((test, i) => {
    const pattern = patternOf(test);
    testsByPattern.set(pattern, [...(testsByPattern.get(pattern) ?? []), i]);
  });
  const automaton = new AhoCorasick([...testsByPattern.keys()]);
  const testsOf = [...testsByPattern.values()];
  return (row, onPass) => {
    const onFound = (pattern: number): void => testsOf[pattern].forEach((test) => onPass(test));
    const value = field.cells.get(row);
    if (typeof value === 'string') {
      // Signatures keep the folded form of each text that is not ASCII.
      const { signatures } = field;
      automaton.search(START, signatures ? (signatures.folded.get(row) ?? value) : fold(value), END, onFound);
    } else if (isArray(value)) {
      for (const element of value)
        if (typeof element === 'string') automaton.search(START, fold(element), END, onFound);
    }
  };
}

function patternOf({ test, folded }: TextClause): string {
  const isAtStart = test === 'startsWith' || test === 'equalsIgnoreCase' || folded === '';
  const isAtEnd = test === 'equalsIgnoreCase' || (test === 'endsWith' && folded !== '');
  return `${isAtStart ? String.fromCharCode(START) : ''}${folded}${isAtEnd ? String.fromCharCode(END) : ''}`;
}
