import { setWarningHandler } from 'deltaset';
import { afterEach, beforeEach } from 'vitest';

/** The warnings of the running test. */
export function warningsOfEachTest() {
  const warnings = [];
  beforeEach(() => {
    warnings.length = 0;
    setWarningHandler((message) => warnings.push(message));
  });
  afterEach(() => void setWarningHandler());
  return warnings;
}
