/** Fills in the defaults, and refuses an unknown option, or one of another type or not above 0. */
export function settingsOf<S extends object>(call: string, defaults: S, options: object = {}): S {
  const settings = { ...defaults } as Record<string, unknown>;
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(defaults, name))
      throw new TypeError(
        `${call}: there is no option ${name}; there are ${Object.keys(defaults).join(', ')}`,
      );
    if (value === undefined) continue;
    const type = typeof settings[name];
    if (typeof value !== type || value === null || (type === 'number' && !(value > 0 && value < 2 ** 31)))
      throw new TypeError(
        `${call}: ${name} must be a ${type === 'number' ? 'number above 0 and below 2^31' : type}, got ${String(value)}`,
      );
    settings[name] = value;
  }
  return settings as S;
}
