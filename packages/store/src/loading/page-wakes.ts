/** Calls a function when the page comes online or back to the front, if this runs in one. Returns a function that stops that. */
export function watchWakes(wake: () => void): () => void {
  const { document } = globalThis as { document?: Document };
  const onVisibility = (): void => void (document!.hidden || wake());
  globalThis.addEventListener?.('online', wake);
  document?.addEventListener('visibilitychange', onVisibility);
  return () => {
    globalThis.removeEventListener?.('online', wake);
    document?.removeEventListener('visibilitychange', onVisibility);
  };
}
