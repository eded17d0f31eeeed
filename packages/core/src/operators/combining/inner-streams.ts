import type { Observable } from 'rxjs';
import type { ChangeSet, Kind } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import type { ChangeInput } from '../../propagation/operation.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import { SteadyMap } from '../../structures/steady-map.js';

/** The inner streams of an operator that has many, and which of them have spoken. */
export class InnerStreams<M> {
  /** The kind of the streams, as far as it is known. */
  kind: Kind = 'list';
  private certain = false;
  private readonly inputs = new SteadyMap<M, ChangeInput<ChangeSet>>();
  private spoken = new Set<M>();

  constructor(private readonly vertex: OperatorVertex<ChangeSet>) {}

  open(member: M, stream: Observable<ChangeSet>): void {
    const previous = this.inputs.get(member);
    this.inputs.set(
      member,
      this.vertex.changes(stream, () => this.spoken.add(member)),
    );
    previous?.unsubscribe();
  }

  close(member: M): void {
    this.inputs.get(member)?.unsubscribe();
    this.inputs.delete(member);
    this.spoken.delete(member);
  }

  /** What each member has said since the last call. */
  take(): [M, ChangeSet][] {
    const said: [M, ChangeSet][] = [];
    const { spoken } = this;
    this.spoken = new Set();
    for (const member of spoken) {
      const changeSet = this.inputs.get(member)?.take();
      if (!changeSet) continue;
      if (this.certain) checkKind(this.vertex.name, changeSet, this.kind);
      else this.kind = changeSet.kind;
      this.certain ||= changeSet.changes.length > 0;
      said.push([member, changeSet]);
    }
    return said;
  }
}
