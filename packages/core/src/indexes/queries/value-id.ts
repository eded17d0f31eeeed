import { textOfKey } from '../../operators/tables/grouped-row-key.js';
import { type Scalar, hashOf } from '../../values/equality.js';

/** A text that equal keys share. It names a row or a group across views, and across servers. */
export function idOfValue(value: unknown): string {
  return textOfKey(hashOf(value as Scalar));
}
