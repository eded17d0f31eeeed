import { type Observable, fromEvent, map, switchMap, takeUntil, tap } from 'rxjs';
import { element } from '../page/element.js';
import type { Axis } from './dashboard-index.js';
import type { Range } from './dashboard-model.js';

type Pick = (range: Range | undefined) => void;

/** A drag across `area` picks the bins that it touches, while it goes on. A click clears them. */
export function brushAlong(area: HTMLElement, { min, max, step }: Axis, pick: Pick): void {
  const binAt = ({ clientX }: PointerEvent): number => {
    const { left, width } = area.getBoundingClientRect();
    const start = min + Math.floor((((clientX - left) / width) * (max - min)) / step) * step;
    return Math.max(min, Math.min(start, max - step));
  };
  fromEvent<PointerEvent>(area, 'pointerdown')
    .pipe(
      tap(({ pointerId }) => {
        area.setPointerCapture(pointerId);
        pick(undefined);
      }),
      switchMap((down) =>
        fromEvent<PointerEvent>(area, 'pointermove').pipe(
          takeUntil(fromEvent(area, 'lostpointercapture')),
          map((move) => [binAt(down), binAt(move)]),
        ),
      ),
    )
    .subscribe((ends) => pick({ gte: Math.min(...ends), lt: Math.max(...ends) + step }));
}

/** The same range as two numbers, for the keyboard. */
export function createRangeInputs(axis: Axis, range: Observable<Range | undefined>, pick: Pick): HTMLElement {
  const [from, below] = ['from', 'below'].map((end) =>
    element('input', {
      type: 'number',
      ariaLabel: `${axis.title} ${end}`,
      min: `${axis.min}`,
      max: `${axis.max}`,
      step: `${axis.step}`,
    }),
  );
  const numberIn = (input: HTMLInputElement, ifEmpty: number): number =>
    input.value === '' ? ifEmpty : input.valueAsNumber;
  from.onchange = below.onchange = () =>
    pick({ gte: numberIn(from, axis.min), lt: numberIn(below, axis.max) });
  range.subscribe(({ gte, lt } = { gte: axis.min, lt: axis.max }) => {
    from.valueAsNumber = gte;
    below.valueAsNumber = lt;
  });
  return element('span', { className: 'range' }, from, '–', below);
}
