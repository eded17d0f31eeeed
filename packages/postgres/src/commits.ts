import { transaction } from 'deltaset';
import type { Client } from 'pg';
import type { Pgoutput } from 'pg-logical-replication';
import { Drift } from './failures.js';
import type { Mirror } from './mirror.js';
import type { RowReader, Texts } from './row-reader.js';

type Tuple = Record<string, Texts[number]>;

/** Turns the messages of the stream into transactions on the caches, one for each commit. */
export class Commits {
  /** By the relation's oid. A partition may be followed both alone and in its table. */
  private readonly targets = new Map<number, [Mirror, RowReader][]>();
  private hasNewRelation = false;

  constructor(
    private readonly mirrors: Mirror[],
    /** Rejects if the catalog has changed. */
    private readonly verify: () => Promise<void>,
    private readonly ask: (query: (client: Client) => Promise<void>) => Promise<void>,
  ) {
    for (const mirror of mirrors) {
      for (const reader of mirror.readers) {
        const { oid } = reader.part.relation;
        this.targets.set(oid, [...(this.targets.get(oid) ?? []), [mirror, reader]]);
      }
    }
  }

  /** If it gives a promise, the next message must wait for that. */
  take(message: Pgoutput.Message): Promise<void> | void {
    switch (message.tag) {
      case 'relation':
        this.hasNewRelation = true;
        return this.targetsOf(message).forEach(([, reader]) => checkShape(message, reader));
      case 'insert':
        return this.change(message.relation, undefined, message.new);
      case 'update':
        return this.change(message.relation, message.old ?? message.key ?? message.new, message.new);
      case 'delete':
        return this.change(message.relation, (message.old ?? message.key)!, undefined);
      case 'truncate':
        return this.truncate(message.relations.flatMap((relation) => this.targetsOf(relation)));
      case 'commit':
        return this.hasNewRelation || this.mirrors.some((mirror) => mirror.needsGenerating)
          ? this.askAndCommit()
          : this.commit();
    }
  }

  private targetsOf({ relationOid }: Pgoutput.MessageRelation): [Mirror, RowReader][] {
    return this.targets.get(relationOid >>> 0) ?? [];
  }

  private change(relation: Pgoutput.MessageRelation, before?: Tuple, after?: Tuple): void {
    for (const [mirror, reader] of this.targetsOf(relation)) {
      const { names } = reader;
      mirror.change(
        reader,
        before && names.map((name) => before[name]),
        after && names.map((name) => after[name]),
      );
    }
  }

  private truncate(targets: [Mirror, RowReader][]): void {
    for (const mirror of new Set(targets.map(([mirror]) => mirror))) {
      if (targets.filter(([other]) => other === mirror).length < mirror.readers.length)
        throw new Drift(`a part of ${mirror.table.name} was truncated`);
      mirror.truncate();
    }
  }

  /** A relation is described anew after any change to it, and one that is not known may be a new partition. */
  private async askAndCommit(): Promise<void> {
    if (this.hasNewRelation) await this.verify();
    this.hasNewRelation = false;
    for (const mirror of this.mirrors) await this.ask((client) => mirror.generate(client));
    this.commit();
  }

  private commit(): void {
    transaction(() => this.mirrors.forEach((mirror) => mirror.commit()));
  }
}

/** The stream may tell of a commit before other connections see it, so the catalog alone would not do. */
function checkShape({ columns }: Pgoutput.MessageRelation, { part: { relation } }: RowReader): void {
  const isComputed = (name: string): boolean =>
    relation.columns.some((column) => column.name === name && column.generatedAs !== null);
  const expected = relation.columns.filter(({ name }) => relation.published!.includes(name));
  const shapeOf = (all: { name: string; typeOid: number }[]): string =>
    JSON.stringify(
      all.filter(({ name }) => !isComputed(name)).map(({ name, typeOid }) => [name, typeOid >>> 0]),
    );
  if (shapeOf(columns) !== shapeOf(expected)) throw new Drift(`the columns of ${relation.name} have changed`);
}
