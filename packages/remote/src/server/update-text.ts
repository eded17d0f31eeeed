import { flatten } from '../wire/flatten.js';
import type { Answer } from '../wire/protocol.js';
import type { FeedNews } from './feed.js';

/** The text of an update, a fragment at a time. */
export function* updateOf(
  allNews: FeedNews[],
  answers: Answer[],
  isChecking = false,
): Generator<string, void> {
  yield `{"deltaset":"update",${isChecking ? '"checking":true,' : ''}"views":`;
  yield* listOf(allNews, ({ kind }) => kind !== undefined);
  if (answers.length > 0) {
    yield ',"answers":';
    yield* listOf(answers, ({ error }) => error === undefined);
  }
  yield '}';
}

function* listOf<E extends { data?: unknown; written?: string }>(
  entries: E[],
  hasData: (entry: E) => boolean,
): Generator<string, void> {
  yield '[';
  for (const [i, entry] of entries.entries()) {
    const text = `${i > 0 ? ',' : ''}${JSON.stringify({ ...entry, data: undefined, written: undefined })}`;
    if (entry.written) yield `${text.slice(0, -1)},${entry.written}}`;
    else if (!hasData(entry)) yield text;
    else {
      yield `${text.slice(0, -1)},"data":`;
      yield* flatten(entry.data);
      yield '}';
    }
  }
  yield ']';
}
