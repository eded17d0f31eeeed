import type { Schema } from './view-definition.js';

/**
 * The last argument of an action.
 * @example
 * const save = (changes: Change[], user: User, { id }: CallInfo) => saveOnce(user, id, changes);
 */
export interface CallInfo {
  /**
   * The call's id, which stays the same when the call is sent again. The client chooses it, so look it up together with
   * the user.
   */
  readonly id: string;
  /** Aborted when the call has run for `callTimeoutMs`. Nobody waits for it from then on, so it should write no more. */
  readonly signal: AbortSignal;
}

type Runner = (args: never, context: never, call: CallInfo) => unknown;

/**
 * Something that a client may have a server do: a function of its arguments and of the connection's context. Give a
 * schema to have the arguments checked. An `idempotent` one is sent again if a cut leaves its outcome unknown.
 * @example
 * const close: ActionDefinition = { args: z.int(), run: (id: number) => issues.remove(id), idempotent: true };
 */
export type ActionDefinition =
  Runner | { readonly args?: Schema; readonly run: Runner; readonly idempotent?: boolean };

type RunnerOf<Action> = Action extends { run: infer Run } ? Run : Action;

export type CallArgsOf<Action> = Action extends { args: Schema<infer Input> }
  ? Input
  : RunnerOf<Action> extends (args: infer Args, ...rest: never) => unknown
    ? Args
    : never;

export type ResultOf<Action> = RunnerOf<Action> extends (...args: never) => infer R ? Awaited<R> : never;

/** The context type that satisfies all of the actions. */
export type CallContextOf<Actions> = {
  [Name in keyof Actions]: (
    context: RunnerOf<Actions[Name]> extends (args: never, context: infer C, call: never) => unknown
      ? C
      : unknown,
  ) => void;
}[keyof Actions] extends (context: infer Context) => void
  ? Context
  : never;
