import { whenAnyValue } from 'deltaset/mvvm';
import { combineLatest } from 'rxjs';
import { element, formatCount, setText } from '../page/element.js';
import type { DashboardModel } from './dashboard-model.js';
import { eachFrame } from './each-frame.js';

/** Fills a list with the ten airports that have the most departures. A click picks one. */
export function showTopTen(list: HTMLElement, model: DashboardModel, cityOf: (iata: string) => string): void {
  const lines = Array.from({ length: 10 }, () => {
    const [name, departures, delay] = [element('span'), element('span'), element('span')];
    const bar = element('span', { className: 'bar' });
    const button = element('button', {}, name, bar, departures, delay);
    button.onclick = () =>
      model.pick('airport', model.picks.airport === button.value ? undefined : button.value);
    return { item: list.appendChild(element('li', {}, button)), button, name, bar, departures, delay };
  });

  combineLatest([model.topTen, whenAnyValue(model, 'picks')])
    .pipe(eachFrame())
    .subscribe(([airports, picks]) =>
      lines.forEach((line, rank) => {
        line.item.hidden = rank >= airports.length;
        if (line.item.hidden) return;
        const { path, count, totals } = airports[rank];
        const iata = path[0]!;
        line.button.value = iata;
        line.button.ariaPressed = String(iata === picks.airport);
        line.bar.style.transform = `scaleX(${count / airports[0].count})`;
        setText(line.name, `${iata} ${cityOf(iata)}`);
        setText(line.departures, formatCount(count));
        setText(line.delay, `${totals.meanDelay!.toFixed(1)} min`);
      }),
    );
}
