import type { Handle } from 'deltaset';
import { lastValueFrom } from 'rxjs';
import { handleOf } from './handle.js';
import { type Outcome, abortable } from './outcome.js';

/**
 * One question, as a handler gets it.
 * @example
 * confirm.registerHandler((context) => context.setOutput(window.confirm(context.input)));
 */
export interface InteractionContext<In, Out> {
  /** What is asked. */
  readonly input: In;
  /** Answers, once. A handler that finishes without answering leaves the question to the next. */
  setOutput(output: Out): void;
}

/**
 * A question that a view model asks and a view answers, such as a confirmation.
 *
 * Cost: O(handlers) a question.
 * @example
 * const confirm = new Interaction<string, boolean>();
 * if (await confirm.handle('Delete this mail?')) remove();
 */
export class Interaction<In = void, Out = void> {
  private readonly handlers = new Set<{ answer(context: InteractionContext<In, Out>): Outcome<unknown> }>();

  /** Adds a handler, which is asked before the earlier ones. It may return a Promise or an Observable. */
  registerHandler(handler: (context: InteractionContext<In, Out>) => Outcome<unknown>): Handle {
    if (typeof handler !== 'function')
      throw new TypeError('registerHandler(handler): handler must be a function');
    const entry = { answer: handler };
    this.handlers.add(entry);
    return handleOf(() => this.handlers.delete(entry));
  }

  /** Asks the handlers, the latest first, until one answers. If none does, it rejects. */
  async handle(input: In): Promise<Out> {
    let output: [Out] | undefined;
    const setOutput = (value: Out): void => {
      if (output) throw new Error('setOutput: the interaction has been answered already');
      output = [value];
    };
    for (const handler of [...this.handlers].reverse()) {
      if (!this.handlers.has(handler)) continue;
      await lastValueFrom(
        abortable(() => handler.answer({ input, setOutput })),
        { defaultValue: undefined },
      );
      if (output) return output[0];
    }
    throw new Error(
      'The interaction was not handled: register a handler that calls setOutput before it finishes',
    );
  }
}
