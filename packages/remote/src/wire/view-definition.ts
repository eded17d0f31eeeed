import type { Observable } from 'rxjs';
import type { ServedIndex } from './served-index.js';

/** The part of a Standard Schema that is used. Zod, Valibot and ArkType make them. */
export interface Schema<Input = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Verdict | PromiseLike<Verdict>;
    readonly types?: { readonly input: Input } | undefined;
  };
}

export interface Verdict {
  readonly value?: unknown;
  readonly issues?: readonly { readonly message: string }[] | undefined;
}

type Opener = (args: Observable<never>, context: never) => Observable<unknown>;

/**
 * A view that a server offers: a function of its arguments and of the connection's context, to a stream of changesets
 * or of plain values. The arguments have a value at once. Give a schema to have them checked.
 * @example
 * const count: ViewDefinition = () => flights.connect().pipe(count());
 */
export type ViewDefinition = Opener | { readonly args: Schema; readonly open: Opener };

type OpenerOf<View> = View extends { open: infer Open } ? Open : View;

export type ValueOf<View> = OpenerOf<View> extends (...args: never) => Observable<infer V> ? V : never;

export type ArgsOf<View> = View extends { args: Schema<infer Input> }
  ? Input
  : View extends (args: infer Stream, context: never) => unknown
    ? Stream extends Observable<infer Args>
      ? [Args] extends [never]
        ? undefined
        : Args
      : undefined
    : never;

/** The context type that satisfies all of the views. */
export type ContextOf<Views> = {
  [Name in keyof Views]: (
    context: Views[Name] extends ServedIndex<unknown, infer C>
      ? C
      : OpenerOf<Views[Name]> extends (args: never, context: infer C) => unknown
        ? C
        : unknown,
  ) => void;
}[keyof Views] extends (context: infer Context) => void
  ? Context
  : never;
