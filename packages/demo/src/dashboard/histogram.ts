import { whenAnyValue } from 'deltaset/mvvm';
import { combineLatest } from 'rxjs';
import UPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { element } from '../page/element.js';
import { brushAlong, createRangeInputs } from './brush.js';
import { AXES, type Axis, type AxisName } from './dashboard-index.js';
import type { DashboardModel, Range } from './dashboard-model.js';
import { eachFrame } from './each-frame.js';

const HEIGHT = 130;
const PICKED_COLOR = '#1fb5a6';
const OTHER_COLOR = '#8793a655';
const LABEL_COLOR = '#7c889b';
const compact = new Intl.NumberFormat('en-US', { notation: 'compact' });

/** Adds a card with a histogram to brush. */
export function showHistogram(container: HTMLElement, model: DashboardModel, name: AxisName): void {
  const axis = AXES[name];
  const range = whenAnyValue(model, 'picks', (picks) => picks[name]);
  const pick = (picked: Range | undefined): void => model.pick(name, picked);

  const plot = element('div', { className: 'plot', role: 'img', ariaLabel: `Flights by ${axis.title}` });
  const heading = element('h2', {}, `${axis.title} `, element('small', {}, axis.unit));
  const header = element('header', {}, heading, createRangeInputs(axis, range, pick));
  container.append(element('section', { id: name, className: 'card' }, header, plot));

  const chart = createChart(plot, axis);
  new ResizeObserver(() => chart.setSize({ width: plot.clientWidth, height: HEIGHT })).observe(plot);
  brushAlong(chart.over, axis, pick);

  const starts = Array.from(
    { length: (axis.max - axis.min) / axis.step },
    (_, i) => axis.min + i * axis.step,
  );
  combineLatest([model.histogram(name), range])
    .pipe(eachFrame())
    .subscribe(([bins, { gte, lt } = { gte: axis.min, lt: axis.max }]) => {
      const counts = new Map(bins.map(({ key, count }) => [key, count]));
      const bars = (isPicked: boolean): (number | null)[] =>
        starts.map((start) =>
          (start >= gte && start < lt) === isPicked ? (counts.get(start) ?? null) : null,
        );
      chart.setData([starts, bars(true), bars(false)]);
    });
}

function createChart(target: HTMLElement, { min, max }: Axis): UPlot {
  const paths = UPlot.paths.bars!({ align: 1, size: [0.85] });
  const bars = (fill: string): UPlot.Series => ({ paths, fill, width: 0, points: { show: false } });
  const labels = { stroke: LABEL_COLOR, ticks: { show: false } };
  const options: UPlot.Options = {
    width: target.clientWidth,
    height: HEIGHT,
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: [min, max] },
      y: { range: (_chart, _least, most) => [0, most ?? 1] },
    },
    axes: [
      { ...labels, size: 24, grid: { show: false } },
      {
        ...labels,
        size: 42,
        grid: { stroke: '#8793a622', width: 1 },
        values: (_chart, counts) => counts.map((count) => compact.format(count)),
      },
    ],
    series: [{}, bars(PICKED_COLOR), bars(OTHER_COLOR)],
  };
  return new UPlot(options, [[], [], []], target);
}
