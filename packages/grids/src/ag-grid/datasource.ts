// The ag-grid folder serves AG Grid's infinite row model. Each block that the grid holds is a live window, so the
// grid's rows follow the source.
import { type ListChangeSet, warn } from 'deltaset';
import { type Observable, defer, throwError } from 'rxjs';
import type { GridQuery } from '../grid-query.js';
import { type Answer, Block } from './block.js';
import { deselectRemoved } from './deselect-removed.js';
import { type Api, isEditing, warnIfItMutates } from './grid-api.js';
import { type AgGridModels, type AgGridOptions, agGridQuery } from './query.js';

interface Request<T> extends AgGridModels, Answer<T> {
  readonly startRow: number;
  readonly endRow: number;
  /** AG Grid passes it from version 35. */
  readonly api?: Api<T>;
}

/**
 * A `datasource` of AG Grid's infinite row model, for one grid.
 * @example
 * const datasource: AgGridDatasource<Flight> = agGridDatasource(index.window);
 */
export interface AgGridDatasource<T> {
  /** For the grid to call. */
  getRows(request: Request<T>): void;
  /** Ends its windows. The grid calls it when it is destroyed, or gets another datasource. */
  destroy(): void;
}

/**
 * The options of `agGridDatasource`.
 * @example
 * const options: AgGridDatasourceOptions = { onError: (error) => showBanner(error) };
 */
export interface AgGridDatasourceOptions extends AgGridOptions {
  /** Takes the error of a filter that cannot be translated, or of a window. By default RxJS reports it. */
  onError?(error: unknown): void;
  /** For AG Grid 33 and 34, which do not tell a datasource their API. */
  api?(): object | null | undefined;
}

/** Changes reach the grid together, this long after the first of them. */
const PAUSE_MS = 30;
/** A grid keeps every block by default. When it has this many, and twice what it shows, it is told to drop them. */
const MOST_BLOCKS = 20;
const datasources = /* @__PURE__ */ new WeakSet<object>();

/**
 * Feeds AG Grid's infinite row model from windows of an index, and keeps its rows and their count up to date.
 * The grid needs `InfiniteRowModelModule`, `RowApiModule` and `ColumnApiModule`.
 *
 * Cost: one window for each block that the grid holds, and O(its rows) for each batch of changes that reaches them.
 * @param open Gives the window that a query asks for.
 * @example
 * createGrid(element, { rowModelType: 'infinite', datasource: agGridDatasource((query) => remote.view('rows', query)) });
 */
export function agGridDatasource<T>(
  open: (query: GridQuery & { offset: number; size: number }) => Observable<ListChangeSet<T>>,
  options: AgGridDatasourceOptions = {},
): AgGridDatasource<T> {
  if (typeof open !== 'function')
    throw new TypeError(
      "agGridDatasource(open): expected a function from a query to a window, such as an index's window",
    );
  /** By their first row. */
  const blocks = new Map<number, Block<T>>();
  let shape = '';
  let blockSize = 1;
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** The grid calls `getRows` from a timer, even after `destroy`. This timer runs until all those have fired. */
  let lateTimer: ReturnType<typeof setTimeout> | undefined;

  const close = (keeps: (start: number) => boolean = () => false): void => {
    for (const [start, block] of blocks) if (!keeps(start) && blocks.delete(start)) block.close();
  };
  const isOverfull = (api: Api<T>): boolean =>
    blocks.size > MOST_BLOCKS && blocks.size > (2 * api.getRenderedNodes().length) / blockSize;
  /** A grid that drops its blocks forgets its count too. `open` may give other rows by then, so no window may stay. */
  const followPurge = (api: Api<T>, offset: number): void => {
    if (api.isLastRowIndexKnown()) return;
    if (![...blocks].some(([start, { isLoading }]) => start === offset || !isLoading)) return;
    close((start) => blocks.get(start)!.isLoading);
    for (const block of blocks.values()) block.reopen();
  };
  /** Unlike a refresh, this draws no row anew. */
  const recount = (api: Api<T>): void => {
    if (!api.isLastRowIndexKnown()) return;
    const total = [...blocks.values()].find(({ isLoading }) => !isLoading)?.total;
    if (total !== undefined && total !== api.getDisplayedRowCount()) api.setRowCount(total, true);
  };
  const catchUpSoon = (api: Api<T> | undefined): void =>
    void (timer ??= setTimeout(api ? () => catchUp(api) : answerAgain, PAUSE_MS));
  const catchUp = (api: Api<T>): void => {
    timer = undefined;
    if (api.isDestroyed()) return;
    const edited = new Map<number, T>();
    let isShifted = false;
    for (const [start, { stale, items }] of blocks) {
      if (stale === 'all') isShifted = true;
      else for (const index of stale) edited.set(start + index, items[index]);
      if (stale !== 'all') stale.clear();
    }
    if (edited.size > 0)
      api.forEachNode((node) => edited.has(node.rowIndex!) && node.updateData(edited.get(node.rowIndex!)!));
    if (isShifted) deselectRemoved(api, blocks, blockSize);
    // The grid's rows are positions, so an open editor would end up over another item.
    if ((isShifted || isOverfull(api)) && isEditing(api)) catchUpSoon(api);
    else if (isOverfull(api)) api.purgeInfiniteCache();
    else if (isShifted) api.refreshInfiniteCache();
    else recount(api);
  };

  /** Without the API, a block's last request is answered again. The grids that give no API accept that. */
  const answerAgain = (): void => {
    timer = undefined;
    const isShifted = [...blocks.values()].some(({ stale }) => stale === 'all');
    if (isShifted && isEditing(undefined)) return catchUpSoon(undefined);
    for (const block of blocks.values()) block.answerAgain();
  };
  /** Closes the windows of the blocks that the grid has dropped. */
  const followCache = (api: Api<T>, offset: number): void => {
    const cached = new Set(Object.values(api.getCacheBlockState()).map(({ startRow }) => startRow));
    close((start) => start === offset || cached.has(start));
    followPurge(api, offset);
  };

  const datasource: AgGridDatasource<T> = {
    getRows(request) {
      const {
        api = options.api?.() as Api<T> | undefined,
        startRow: offset,
        endRow,
        sortModel,
        filterModel,
      } = request;
      if (api?.isDestroyed()) return;
      const current = api?.getGridOption('datasource' as never);
      const isReplaced = current !== datasource && datasources.has(current as object);
      if (lateTimer !== undefined || isReplaced) return request.failCallback();
      const size = (blockSize = endRow - offset);
      if (shape !== (shape = JSON.stringify([size, sortModel, filterModel]))) close();
      if (api) {
        warnIfItMutates(api);
        followCache(api, offset);
      } else {
        if (Object.keys(filterModel ?? {}).length > 0)
          warn(
            "agGridDatasource: before AG Grid 35, a column's filterParams can be read only with the option api",
          );
        // It is asked for again only if the grid has dropped it, and `open` may give other rows by now.
        close((start) => start !== offset);
      }
      const known = blocks.get(offset);
      const block = known ?? new Block<T>();
      blocks.set(offset, block);
      block.answer(request);
      if (known) return;
      if (api && isOverfull(api)) catchUpSoon(api);
      const fail = (error: unknown): void => {
        close((start) => start !== offset);
        throwError(() => error).subscribe({ error: options.onError });
      };
      block.open(
        defer(() => open({ ...agGridQuery({ api, sortModel, filterModel }, options), offset, size })),
        () => catchUpSoon(api),
        fail,
      );
    },
    destroy() {
      clearTimeout(timer);
      clearTimeout(lateTimer);
      timer = undefined;
      lateTimer = setTimeout(() => (lateTimer = undefined));
      close();
    },
  };
  datasources.add(datasource);
  return datasource;
}
