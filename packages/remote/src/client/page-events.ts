export interface PageEvents {
  /** The page is visible or online again. The connection may have died meanwhile, or may be possible again. */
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

/** Listens to the events of the page or worker that this runs in, if any. Returns a function that stops listening. */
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
