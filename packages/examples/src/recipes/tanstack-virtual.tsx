import { useVirtualizer } from '@tanstack/react-virtual';
import type { ChangeSet, Comparer, Connectable } from 'deltaset';
import { useWindow } from 'deltaset/react';
import { type Key, type ReactNode, useRef, useState } from 'react';

interface Props<T> {
  source: Connectable<ChangeSet<T>>;
  comparer?: Comparer<T>;
  keyOf: (item: T) => Key;
  children: (item: T) => ReactNode;
}

export function VirtualRows<T>({ source, comparer, keyOf, children }: Props<T>): ReactNode {
  const viewport = useRef<HTMLDivElement>(null);
  const [range, setRange] = useState({ offset: 0, size: 0 });
  const { items, offset, total } = useWindow(source, { ...range, comparer });
  const virtualizer = useVirtualizer({
    count: total,
    getScrollElement: () => viewport.current,
    estimateSize: () => 30,
  });

  // The window needs the range, and the range needs the window's total: so the range goes through state.
  const places = virtualizer.getVirtualItems();
  const wanted = { offset: places[0]?.index ?? 0, size: places.length };
  if (wanted.offset !== range.offset || wanted.size !== range.size) setRange(wanted);

  return (
    <div ref={viewport} style={{ height: 300, overflowY: 'auto' }}>
      <div style={{ height: virtualizer.getTotalSize(), position: 'relative' }}>
        {items.map((item, i) => (
          <div key={keyOf(item)} style={{ position: 'absolute', top: 30 * (offset + i), height: 30 }}>
            {children(item)}
          </div>
        ))}
      </div>
    </div>
  );
}
