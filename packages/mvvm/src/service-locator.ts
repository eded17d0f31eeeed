import type { Handle } from 'deltaset';
import { handleOf } from './handle.js';

/**
 * Names a service and carries its type. Tokens differ by identity; the name is for error messages.
 *
 * Cost: O(1).
 * @example
 * const CLOCK = new ServiceToken<() => Date>('clock');
 */
export class ServiceToken<T> {
  /** Never set: it only ties the token to its type. */
  declare protected readonly service?: (service: T) => T;

  /** Makes a new token. */
  constructor(readonly name: string) {}
}

/**
 * Finds services by token. The latest registration counts, and disposing its handle brings back the one
 * before, which is how a test replaces a service.
 *
 * Cost: O(1) a lookup.
 * @example
 * using fake = locator.registerConstant(CLOCK, () => new Date(0));
 */
export class ServiceLocator {
  private readonly providers = new Map<object, (() => unknown)[]>();
  private readonly resolving = new Set<{ name: string }>();

  /** Always this value. */
  registerConstant<T>(token: ServiceToken<T>, service: NoInfer<T>): Handle {
    return this.registerFactory(token, () => service);
  }

  /** A new value for each lookup. */
  registerFactory<T>(token: ServiceToken<T>, create: () => NoInfer<T>): Handle {
    checkRegistration(token, create);
    const provide = (): T => create();
    const providers = this.providers.get(token) ?? [];
    providers.push(provide);
    this.providers.set(token, providers);
    return handleOf(() => providers.splice(providers.indexOf(provide), 1));
  }

  /** One value, made at the first lookup. */
  registerLazy<T>(token: ServiceToken<T>, create: () => NoInfer<T>): Handle {
    checkRegistration(token, create);
    let made: [T] | undefined;
    return this.registerFactory(token, () => (made ??= [create()])[0]);
  }

  /** Whether a service is registered. */
  has<T>(token: ServiceToken<T>): boolean {
    return Boolean(this.providers.get(token)?.length);
  }

  /** The service. If there is none, or it needs itself, that is an error. */
  get<T>(token: ServiceToken<T>): T {
    const provide = this.providers.get(token)?.at(-1);
    if (!provide) throw new Error(`No service is registered for the token ${token?.name}`);
    if (this.resolving.has(token)) {
      throw new Error(
        `Services need each other: ${[...this.resolving, token].map(({ name }) => name).join(' -> ')}`,
      );
    }
    this.resolving.add(token);
    try {
      return provide() as T;
    } finally {
      this.resolving.delete(token);
    }
  }
}

function checkRegistration(token: unknown, create: unknown): void {
  if (typeof token !== 'object' || token === null)
    throw new TypeError('A service is registered under a ServiceToken');
  if (typeof create !== 'function') throw new TypeError('A service factory must be a function');
}

/**
 * The program's own locator.
 * @example
 * locator.registerLazy(API, () => new Api());
 */
export const locator: ServiceLocator = /* @__PURE__ */ new ServiceLocator();
