/** Calls an application's function from a socket's event or a timer, where no one would catch what it throws or rejects with. */
export function callHook<R>(name: string, hook: () => R): R | undefined {
  const report = (error: unknown): undefined => void console.error(`deltaset: ${name} has thrown:`, error);
  try {
    const result = hook();
    if (result instanceof Promise) result.catch(report);
    return result;
  } catch (error) {
    return report(error);
  }
}
