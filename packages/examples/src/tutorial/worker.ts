import { type VirtualRequest, filter, scrollWindow } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import { type Observable, distinctUntilChanged, map } from 'rxjs';
import { byPrice, loadTrades, matching } from './data.js';

const trades = loadTrades(1_000_000);
const views = {
  trades: (args$: Observable<VirtualRequest & { text: string }>) => {
    // Scrolling sends new arguments too, and must not search again.
    const text$ = args$.pipe(
      map((args) => args.text),
      distinctUntilChanged(),
    );
    return trades.connect().pipe(filter(text$.pipe(map(matching))), scrollWindow(args$, byPrice));
  },
};
export type Views = typeof views;
serveViews(views).accept(self);
