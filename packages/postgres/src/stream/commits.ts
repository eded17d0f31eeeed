import type { Pgoutput } from 'pg-logical-replication';
import { Drift } from '../failures.js';
import type { ChangeApplier } from '../rows/change-applier.js';
import type { Change, RowReader, Texts } from '../rows/row-reader.js';

type Tuple = Record<string, Texts[number]>;

interface Target {
  readonly applier: ChangeApplier;
  readonly reader: RowReader;
}

/** A transaction's changes to the followed tables. */
export interface Commit {
  readonly xid: number;
  readonly changes: (Change & Target)[];
  /** The log position at which the commit ends. */
  readonly position: bigint;
}

/** Gathers the messages of the stream into commits. Those that change no followed table are dropped. */
export class Commits {
  /** The number of changes in the complete commits that have not been taken yet. */
  weight = 0;
  private whole: Commit[] = [];
  private xid = 0;
  private changes: Commit['changes'] = [];
  /** By the relation's oid. A partition may be followed both alone and in its table. */
  private readonly targets = new Map<number, Target[]>();

  constructor(appliers: ChangeApplier[]) {
    for (const applier of appliers) {
      for (const reader of applier.readers) {
        const { oid } = reader.part.relation;
        this.targets.set(oid, [...(this.targets.get(oid) ?? []), { applier, reader }]);
      }
    }
  }

  add(message: Pgoutput.Message): void {
    switch (message.tag) {
      case 'begin':
        return void (this.xid = message.xid >>> 0);
      case 'relation':
        return this.targetsOf(message).forEach(({ reader }) => checkShape(message, reader));
      case 'insert':
        return this.change(message.relation, undefined, message.new);
      case 'update':
        return this.change(message.relation, message.old ?? message.key ?? message.new, message.new);
      case 'delete':
        return this.change(message.relation, (message.old ?? message.key)!, undefined);
      case 'truncate':
        return this.truncate(message.relations.flatMap((relation) => this.targetsOf(relation)));
    }
  }

  end(position: bigint): void {
    const { xid, changes } = this;
    if (changes.length === 0) return;
    this.whole.push({ xid, changes, position });
    this.weight += changes.length;
    this.changes = [];
  }

  take(): Commit[] {
    this.weight = 0;
    return this.whole.splice(0);
  }

  private targetsOf({ relationOid }: Pgoutput.MessageRelation): Target[] {
    return this.targets.get(relationOid >>> 0) ?? [];
  }

  private change(relation: Pgoutput.MessageRelation, old?: Tuple, now?: Tuple): void {
    for (const { applier, reader } of this.targetsOf(relation)) {
      const before = old && reader.names.map((name) => old[name]);
      const after = now && reader.names.map((name, i) => (now[name] === undefined ? before?.[i] : now[name]));
      this.changes.push({ applier, reader, before, after });
    }
  }

  private truncate(targets: Target[]): void {
    for (const applier of new Set(targets.map(({ applier }) => applier))) {
      if (targets.filter((it) => it.applier === applier).length < applier.readers.length)
        throw new Drift(`a part of ${applier.table.name} was truncated`);
    }
    for (const target of targets) this.changes.push({ ...target, before: undefined, after: undefined });
  }
}

/**
 * Checks the stream's description of a relation. The catalog alone would miss a table that was altered, written to, and
 * altered back.
 */
function checkShape(message: Pgoutput.MessageRelation, { part: { relation, identity } }: RowReader): void {
  const isComputed = (name: string): boolean =>
    relation.columns.some((it) => it.name === name && it.generated);
  const expected = relation.columns.filter(
    ({ number }) => relation.listing?.columns?.includes(number) ?? true,
  );
  const shapeOf = (all: { name: string; typeOid: number }[], key: 'full' | string[]): string =>
    JSON.stringify([
      all.filter(({ name }) => !isComputed(name)).map(({ name, typeOid }) => [name, typeOid >>> 0]),
      key === 'full' || [...key].sort(),
    ]);
  const key = message.replicaIdentity === 'full' ? 'full' : message.keyColumns;
  if (shapeOf(message.columns, key) !== shapeOf(expected, identity))
    throw new Drift(`the columns of ${relation.name} have changed`);
}
