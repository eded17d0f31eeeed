import { bindText, bindValue } from 'deltaset/dom';
import { animationFrames, pairwise } from 'rxjs';
import { CREDIT } from '../data/flight.js';
import { byId, formatCount } from '../page/element.js';
import type { FeedModel } from './feed-model.js';

/** After a stall, such as a hidden tab, the feed does not try to catch up. */
const LONGEST_FRAME_MS = 100;

/** Binds the page's feed controls, and calls `update` in each frame with the number of updates that are due. */
export function runFeed(model: FeedModel, update: (count: number) => void): void {
  for (const name of ['size', 'rate', 'paused'] as const)
    bindValue(byId<HTMLInputElement>(name), model, name);
  bindText(byId('rate-text'), model, 'rate', (rate) => `${formatCount(rate)} updates/s`);
  bindText(byId('repeats'), model, 'size', (size) => {
    const real = model.records.length;
    return size > real
      ? `The ${formatCount(real)} real flights are repeated ${size / real} times.`
      : 'These are real flights.';
  });
  byId('credit').textContent = CREDIT;

  let owed = 0;
  animationFrames()
    .pipe(pairwise())
    .subscribe(([before, now]) => {
      if (model.paused) return;
      owed += (model.rate * Math.min(now.elapsed - before.elapsed, LONGEST_FRAME_MS)) / 1000;
      const due = Math.floor(owed);
      owed -= due;
      if (due > 0) update(due);
    });
}
