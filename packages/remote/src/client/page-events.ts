export interface PageEvents {
  /** The page has come back into sight or onto a network, so a connection may be dead, or possible again. */
  woke(): void;
  /** The page is going for good. */
  left(): void;
}

interface Page {
  addEventListener?(type: string, listener: (event: { persisted?: boolean }) => void): void;
  removeEventListener?(type: string, listener: (event: { persisted?: boolean }) => void): void;
  readonly document?: Page;
  readonly hidden?: boolean;
}

/** Listens to the page or the worker that this runs in, if there is one, and gives what stops that. */
export function watchPage(events: PageEvents): () => void {
  const page = globalThis as Page;
  const { document } = page;
  const listeners: [Page | undefined, string, (event: { persisted?: boolean }) => unknown][] = [
    [page, 'online', () => events.woke()],
    [page, 'pageshow', ({ persisted }) => persisted && events.woke()],
    [page, 'pagehide', ({ persisted }) => persisted || events.left()],
    [document, 'resume', () => events.woke()],
    [document, 'visibilitychange', () => document!.hidden || events.woke()],
  ];
  for (const [target, type, listener] of listeners) target?.addEventListener?.(type, listener);
  return () => listeners.forEach(([target, type, listener]) => target?.removeEventListener?.(type, listener));
}
