import { describe } from '../../changes/arguments.js';
import { fold } from './fold.js';

/**
 * The condition that `matchWords` gives.
 * @example
 * const where: WordsCondition<'title'> = matchWords('login page', ['title']);
 */
export interface WordsCondition<Name extends string> {
  readonly AND: readonly { readonly OR: readonly { readonly [Field in Name]?: { contains: string } }[] }[];
}

/**
 * A condition for a search box: each word of the text is contained in at least one of the fields, without regard to case
 * or accents. Spaces separate the words, and a text with no word matches every row.
 *
 * Cost: O(words × fields). The condition is plain data.
 * @example
 * index.window({ where: { AND: [matchWords(text, ['title', 'owner']), { status: 'todo' }] }, size: 40 });
 */
export function matchWords<const Name extends string>(
  text: string,
  fields: readonly Name[],
): WordsCondition<Name> {
  const call = 'matchWords(text, fields)';
  const words = wordsOf(call, text);
  if (!Array.isArray(fields) || fields.length === 0 || fields.some((field) => typeof field !== 'string'))
    throw new TypeError(`${call}: fields must be an array of one or more names, got ${describe(fields)}`);
  // An empty search matches every row, and has the index prepare the fields for the first keystroke.
  return {
    AND: (words.length > 0 ? words : ['']).map((word) => ({
      OR: fields.map((field) => ({ [field]: { contains: word } }) as Record<Name, { contains: string }>),
    })),
  };
}

/**
 * Where the words of a search stand in a text, as `matchWords` finds them, to highlight. Each range is `[start, end]`
 * for `text.slice`. The ranges ascend and do not touch, and never part a letter from its accents.
 *
 * Cost: O(length of the text × words).
 * @example
 * findMatches('Große Straße', 'strasse'); // [[6, 12]]
 */
export function findMatches(text: string | null | undefined, search: string): [start: number, end: number][] {
  const call = 'findMatches(text, search)';
  const words = wordsOf(call, search).map(fold);
  if (text === null || text === undefined) return [];
  if (typeof text !== 'string') throw new TypeError(`${call}: text must be a string, got ${describe(text)}`);
  if (words.length === 0) return [];
  const { folded, starts, ends } = foldWithPositions(text);
  const ranges: [number, number][] = [];
  for (const word of words) {
    for (let at = folded.indexOf(word); at >= 0; at = folded.indexOf(word, at + 1))
      ranges.push([starts[at], ends[at + word.length - 1]]);
  }
  const merged: [number, number][] = [];
  for (const range of ranges.sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && range[0] <= last[1]) last[1] = Math.max(last[1], range[1]);
    else merged.push(range);
  }
  return merged;
}

/** The distinct words, as they were typed. One that folds to nothing, such as a stray accent, is none. */
function wordsOf(call: string, search: string): string[] {
  if (typeof search !== 'string')
    throw new TypeError(`${call}: what is searched for must be a string, got ${describe(search)}`);
  const byFolded = new Map(search.split(/\s+/).map((word) => [fold(word), word]));
  byFolded.delete('');
  return [...byFolded.values()];
}

/** A character with the marks that follow it. */
const CLUSTER = /[^]\p{M}*/gu;

/** The folded text, and for each of its positions, where the characters that it came from start and end. */
function foldWithPositions(text: string): { folded: string; starts: number[]; ends: number[] } {
  const pieces: { start: number; end: number; folded: string }[] = [];
  for (const { 0: cluster, index: start } of text.matchAll(CLUSTER)) {
    const [last, end, folded] = [pieces.at(-1), start + cluster.length, fold(cluster)];
    if (folded === '') continue;
    // Some neighbours fold to one character together, as the parts of a Hangul syllable do.
    const joined = last && cluster > '\x7f' ? (last.folded + folded).normalize() : undefined;
    if (last && joined !== undefined && joined !== last.folded + folded)
      Object.assign(last, { end, folded: joined });
    else pieces.push({ start, end, folded });
  }
  const positions = (side: 'start' | 'end'): number[] =>
    pieces.flatMap((piece) => new Array<number>(piece.folded.length).fill(piece[side]));
  return {
    folded: pieces.map(({ folded }) => folded).join(''),
    starts: positions('start'),
    ends: positions('end'),
  };
}
