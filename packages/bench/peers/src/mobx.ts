import { autorun, computed, observable, runInAction } from 'mobx';
import { type Contender, byCode } from '../../src/contenders/contender.js';
import { recompute } from '../../src/contenders/recompute.js';

/** A shallow observable, as the rows are immutable, under a computed that a reaction keeps alive. */
export const start: Contender = (workload, initial, airports) => {
  const [rows, index] = [observable.array([...initial], { deep: false }), byCode(airports)];
  const view = computed(() => recompute(workload, rows.slice(), index));
  const dispose = autorun(() => view.get());
  return { edit: (row) => runInAction(() => void (rows[row.id] = row)), read: () => view.get(), dispose };
};
