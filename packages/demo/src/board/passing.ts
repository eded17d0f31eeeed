import { type ListChangeSet, SourceList, limitSourceSizeTo } from 'deltaset';
import { renderList } from 'deltaset/dom';
import { element, formatCount } from '../page/element.js';

const SAMPLE_MS = 250;

/** The panel of changesets: what an edit changed, what of it reached the table, and how long all of it took. */
export class Passing {
  private readonly lines = new SourceList<string[]>();
  private reached: ListChangeSet<unknown>['changes'] = [];
  private sampledAt = -Infinity;

  constructor(container: HTMLElement) {
    limitSourceSizeTo(this.lines, 9).subscribe();
    renderList(container, this.lines, {
      create: (cells) =>
        element(
          'li',
          { className: 'passing' },
          ...cells.map((text) => element('span', { title: text }, text)),
        ),
    });
  }

  noteRendered({ changes }: ListChangeSet<unknown>): void {
    this.reached = changes;
  }

  time(count: number, edit: () => void): void {
    this.reached = [];
    const start = performance.now();
    edit();
    const elapsed = performance.now() - start;
    if (start - this.sampledAt < SAMPLE_MS * (this.reached.length > 0 ? 1 : 2)) return;
    this.sampledAt = start;
    const tally = new Map<string, number>();
    for (const change of this.reached) {
      const reason = change.reason.replace('Range', '');
      tally.set(reason, (tally.get(reason) ?? 0) + ('items' in change ? change.items.length : 1));
    }
    const summary = Array.from(tally, ([reason, times]) => `${times} ${reason}`).join(', ') || 'nothing';
    this.lines.insert(0, [`${formatCount(count)} replace`, summary, `${elapsed.toFixed(1)} ms`]);
  }
}
