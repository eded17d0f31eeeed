import { type Change, type Fields, type Step, endedSoFar } from './write.js';

/** A key's pending changes at one moment, and what they come to. */
export interface NetChange {
  readonly key: unknown;
  /** The latest add or remove, if there is one. */
  readonly base: { readonly change: Change; readonly step: Step; readonly isRekeyed: boolean } | undefined;
  /** The latest value of each field that was updated after that. */
  readonly fields: Fields | undefined;
  readonly startsWithAdd: boolean;
  /** What `writes.pending` shows. */
  readonly pending: { readonly key: unknown; readonly changes: readonly Change[] };
}

/**
 * The pending steps of one key, oldest first. Whatever its length, each operation is O(fields), amortised: it keeps a
 * stack of steps for each field, and steps whose write has ended are dropped when they are met.
 */
export class WriteQueue<Table> {
  /** Steps are only appended to this array, or it is replaced. So a snapshot can keep it. */
  private steps: Step<Table>[] = [];
  private head = 0;
  private endedSteps = 0;
  private positions = new Map<Step<Table>, number>();
  private byField = new Map<string, Step<Table>[]>();
  /** The adds and removes; the adds alone; and the steps whose write may not be stored. */
  private bases: Step<Table>[] = [];
  private adds: Step<Table>[] = [];
  private unstored: Step<Table>[] = [];

  constructor(readonly key: unknown) {}

  get first(): Step<Table> | undefined {
    while (this.steps[this.head]?.write.isOver) this.head++;
    return this.steps[this.head];
  }

  get latestAdd(): Step<Table> | undefined {
    return topOf(this.adds);
  }

  /** O(n). */
  get pendingSteps(): Step<Table>[] {
    return this.steps.filter(({ write }) => !write.isOver);
  }

  /** The step whose value of a field shows, unless that is the confirmed row's. */
  sourceOf(field: string): Step<Table> | undefined {
    const [base, update] = [topOf(this.bases), topOf(this.byField.get(field) ?? [])];
    return base && !(update && this.positions.get(update)! > this.positions.get(base)!) ? base : update;
  }

  /** Returns a function that takes the step out again. */
  append(step: Step<Table>): () => void {
    // Only a write of another tab can belong before writes that are here already.
    const last = this.steps.at(-1);
    if (last && last.write.order > step.write.order) this.replaceSteps([...this.pendingSteps, step]);
    else this.push(step);
    return () => this.replaceSteps(this.steps.filter((each) => each !== step));
  }

  /** Call it when the write of one of its steps has ended. Returns a function to call if that is taken back. */
  noteEnd(): () => void {
    const { steps } = this;
    if (2 * ++this.endedSteps > steps.length) this.replaceSteps(this.pendingSteps);
    return () => this.replaceSteps(steps);
  }

  /** O(n log n). */
  replaceSteps(steps: readonly Step<Table>[]): void {
    const sorted = [...steps].sort((a, b) => a.write.order - b.write.order);
    [this.steps, this.bases, this.adds, this.unstored] = [[], [], [], []];
    [this.positions, this.byField] = [new Map(), new Map()];
    this.head = this.endedSteps = 0;
    for (const step of sorted) this.push(step);
  }

  /** Undefined if nothing is pending. */
  snapshot(): NetChange | undefined {
    const { key, first } = this;
    if (!first) return undefined;
    const base = topOf(this.bases);
    const entries = [...this.byField.keys()].flatMap((name) => {
      const change = this.sourceOf(name)?.change;
      return change?.type === 'update' ? [[name, change.fields[name]]] : [];
    });
    return {
      key,
      base: base && { change: base.change, step: base, isRekeyed: base.isRekeyed === true },
      fields: entries.length > 0 ? Object.fromEntries(entries) : undefined,
      startsWithAdd: first.change.type === 'add',
      pending: this.describe(first),
    };
  }

  /** The changes are listed when they are first read, since most snapshots of a long queue never are. */
  private describe({ write: { failures, error, isStored } }: Step<Table>): NetChange['pending'] {
    const { key, steps, head, unstored } = this;
    const [end, time] = [steps.length, endedSoFar()];
    while (unstored.at(-1)?.write.isOver || unstored.at(-1)?.write.isStored) unstored.pop();
    let changes: Change[] | undefined;
    return {
      key,
      get changes() {
        return (changes ??= steps
          .slice(head, end)
          .flatMap(({ write, change }) => (write.endedAt > time ? change : [])));
      },
      ...(failures > 0 && { error }),
      ...(isStored !== undefined && { isStored: unstored.length === 0 }),
    };
  }

  private push(step: Step<Table>): void {
    const { change } = step;
    this.positions.set(step, this.steps.push(step));
    if (step.write.isStored === false) this.unstored.push(step);
    if (change.type === 'add') this.adds.push(step);
    if (change.type !== 'update') return void this.bases.push(step);
    for (const name of Object.keys(change.fields)) {
      if (!this.byField.has(name)) this.byField.set(name, []);
      this.byField.get(name)!.push(step);
    }
  }
}

function topOf<Table>(stack: Step<Table>[]): Step<Table> | undefined {
  while (stack.at(-1)?.write.isOver) stack.pop();
  return stack.at(-1);
}
