/** The size, in cells, of the table that spares the shallowest states their search for a child. */
const TABLE_CELLS = 16_384;

/**
 * The Aho–Corasick automaton: finds which of many patterns a text holds, in one pass over the text.
 *
 * Its states are the nodes of a trie of the patterns, numbered breadth first, so the children of a state are
 * consecutive and sorted by character. It takes 18 bytes for each character of the patterns, and the table.
 */
export class AhoCorasick {
  /** By state: the character that leads to it, its first child, and the state of its longest proper suffix. */
  private readonly characters: Uint16Array;
  private readonly firstChild: Int32Array;
  private readonly suffix: Int32Array;
  /** By state: the pattern that ends there, plus one; and the longest of itself and its suffixes at which one ends. */
  private readonly pattern: Int32Array;
  private readonly nearestEnd: Int32Array;
  /** By pattern, the last search that has reported it. */
  private readonly reportedIn: Float64Array;
  private searches = 0;
  /** By ASCII character, its column in the table; 0 for all that no pattern has. */
  private readonly columns = new Uint8Array(128);
  private readonly width: number;
  /** The next state, for each of the first states and each column. */
  private readonly table: Int32Array;

  /** @param patterns Distinct, not empty, and without capital letters, which match in either case. */
  constructor(patterns: readonly string[]) {
    const most = patterns.reduce((sum, { length }) => sum + length, 2);
    this.characters = new Uint16Array(most);
    [this.firstChild, this.suffix, this.pattern, this.nearestEnd] = Array.from(
      { length: 4 },
      () => new Int32Array(most),
    );
    this.reportedIn = new Float64Array(patterns.length);
    const count = this.buildTrie(patterns);

    const ascii = [...new Set(this.characters.subarray(1, count))].filter((code) => code < 128);
    ascii.forEach((code, i) => (this.columns[code] = i + 1));
    for (let capital = 65; capital <= 90; capital++) this.columns[capital] = this.columns[capital + 32];
    this.width = ascii.length + 1;
    this.table = new Int32Array(Math.min(count, Math.floor(TABLE_CELLS / this.width)) * this.width);
    for (let state = 0; state * this.width < this.table.length; state++)
      ascii.forEach((code, i) => (this.table[state * this.width + i + 1] = this.next(state, code)));
  }

  /** Reports, once each, the patterns in a text that stands between two given characters. */
  search(before: number, text: string, after: number, onFound: (pattern: number) => void): void {
    const { table, columns, width, nearestEnd } = this;
    this.searches++;
    let state = this.next(0, before);
    if (nearestEnd[state] !== 0) this.report(state, onFound);
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 128 && state * width < table.length) state = table[state * width + columns[code]];
      else state = this.next(state, code >= 65 && code <= 90 ? code + 32 : code);
      if (nearestEnd[state] !== 0) this.report(state, onFound);
    }
    this.report(this.next(state, after), onFound);
  }

  private report(state: number, onFound: (pattern: number) => void): void {
    for (let end = this.nearestEnd[state]; end !== 0; end = this.nearestEnd[this.suffix[end]]) {
      const pattern = this.pattern[end] - 1;
      // Its suffixes were reported along with it.
      if (this.reportedIn[pattern] === this.searches) return;
      this.reportedIn[pattern] = this.searches;
      onFound(pattern);
    }
  }

  private next(state: number, code: number): number {
    const { characters, firstChild } = this;
    for (; ; state = this.suffix[state]) {
      for (let low = firstChild[state], high = firstChild[state + 1]; low < high;) {
        const middle = (low + high) >>> 1;
        if (characters[middle] === code) return middle;
        if (characters[middle] < code) low = middle + 1;
        else high = middle;
      }
      if (state === 0) return 0;
    }
  }

  /** Returns the number of states. A state stands for the run of sorted patterns that start with its prefix. */
  private buildTrie(patterns: readonly string[]): number {
    const sorted = [...patterns.keys()].sort((a, b) => (patterns[a] < patterns[b] ? -1 : 1));
    let level = [{ from: 0, to: sorted.length }];
    let [state, count] = [0, 1];
    for (let depth = 0; level.length > 0; depth++) {
      const nextLevel: typeof level = [];
      for (const { from, to } of level) {
        let at = from;
        if (at < to && patterns[sorted[at]].length === depth) this.pattern[state] = sorted[at++] + 1;
        this.nearestEnd[state] = this.pattern[state] !== 0 ? state : this.nearestEnd[this.suffix[state]];
        this.firstChild[state] = count;
        while (at < to) {
          const [start, code] = [at, patterns[sorted[at]].charCodeAt(depth)];
          while (at < to && patterns[sorted[at]].charCodeAt(depth) === code) at++;
          this.characters[count] = code;
          this.suffix[count++] = state === 0 ? 0 : this.next(this.suffix[state], code);
          nextLevel.push({ from: start, to: at });
        }
        this.firstChild[++state] = count;
      }
      level = nextLevel;
    }
    return count;
  }
}
