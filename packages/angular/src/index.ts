// deltaset/angular carries streams into signals and data sources. Each subscription ends with the injection context in
// which it was made.
/**
 * Signals and a CDK data source over live collections and view models.
 * @module deltaset/angular
 */
export { type SignalOptions, valueSignal } from './value-signal.js';
export { itemSignal, itemsSignal } from './items-signal.js';
export { aggregateSignal, groupsSignal } from './totals-signals.js';
export { toControl } from './to-control.js';
export { type ViewportDataSource, viewportDataSource } from './viewport-data-source.js';
export { type CommandSignals, commandSignals, viewModelSignal } from './view-model-signals.js';
export { type ItemWindow, type WindowOptions, windowSignal } from './window-signal.js';
