import * as m from 'deltaset/mvvm';
import * as rx from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { collect } from '../../core/test/support/collect.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const slow = (onSignal = () => {}) =>
  m.ReactiveCommand.create((n, signal) => (onSignal(signal), rx.timer(100).pipe(rx.map(() => n))));

describe('ReactiveCommand', () => {
  it.each([
    ['a value', (n) => [n]],
    ['a Promise', async (n) => [n]],
    ['an Observable', (n) => rx.of([n])],
  ])('gives the result of %s to the caller and to its subscribers, without aborting', async (_, work) => {
    const signals = [];
    const command = m.ReactiveCommand.create((n, signal) => (signals.push(signal), work(n)));
    const [results, executing] = [collect(command), collect(command.isExecuting)];
    const cold = command.execute(1);
    expect(signals).toEqual([]);
    expect([await rx.lastValueFrom(cold), await command.executeAsync(2)]).toEqual([[1], [2]]);
    expect([results.values, executing.values]).toEqual([
      [[1], [2]],
      [false, true, false, true, false],
    ]);
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false]);
  });

  it('aborts when unsubscribed midway, and can run again', () => {
    const signals = [];
    const command = slow((signal) => signals.push(signal));
    const [executing, results] = [collect(command.isExecuting), collect(command)];
    const run = command.execute(1).subscribe();
    vi.advanceTimersByTime(50);
    run.unsubscribe();
    command.execute(2).subscribe();
    vi.advanceTimersByTime(100);
    expect([executing.values, results.values, signals[0].aborted]).toEqual([
      [false, true, false, true, false],
      [2],
      true,
    ]);
  });

  it('runs again after a failure, which reaches the caller and thrownExceptions', () => {
    let attempts = 0;
    const command = m.ReactiveCommand.create(() => (++attempts === 1 ? JSON.parse('') : attempts));
    const [executing, failures, results] = [command.isExecuting, command.thrownExceptions, command].map(
      collect,
    );
    expect(collect(command.execute().pipe(rx.retry(1))).values).toEqual([2]);
    expect([executing.values, failures.values, results.error]).toEqual([
      [false, true, false, true, false],
      [expect.any(SyntaxError)],
      undefined,
    ]);
  });

  it('refuses to run twice at once, while invokeCommand drops the input', async () => {
    const command = slow();
    const can = collect(command.canExecute);
    const results = collect(rx.of(1, 2).pipe(m.invokeCommand(command)));
    await expect(command.executeAsync(3)).rejects.toThrow(/already running/);
    vi.advanceTimersByTime(100);
    expect([results.values, can.values]).toEqual([[1], [true, false, true]]);
  });

  it('follows its gate, which is shut until it emits and after it fails', async () => {
    const gate = new rx.Subject();
    const command = m.ReactiveCommand.create(() => 1, { canExecute: gate });
    const [can, failures] = [collect(command.canExecute), collect(command.thrownExceptions)];
    await expect(command.executeAsync()).rejects.toThrow(/canExecute is false/);
    [true, true].forEach((open) => gate.next(open));
    gate.error('broken');
    expect([can.values, failures.values]).toEqual([[false, true, false], ['broken']]);
    expect(() => m.ReactiveCommand.create(() => 1, gate)).toThrow(/options object/);
  });

  it('never loses a failure: the handler takes it, and failing that the log', () => {
    const command = m.ReactiveCommand.create((text) => rx.throwError(() => text));
    const [error, handler] = [vi.fn(), vi.fn()];
    using _registration = m.locator.registerConstant(m.LOGGER, { error });
    const handle = m.setDefaultExceptionHandler(handler);
    rx.of('a', 'b').pipe(m.invokeCommand(command)).subscribe();
    handle.dispose();
    rx.of('c').pipe(m.invokeCommand(command)).subscribe();
    expect([handler.mock.calls, error.mock.calls]).toEqual([[['a'], ['b']], [[expect.any(String), 'c']]]);
  });

  it('aborts, completes and lets go of its gate when disposed', () => {
    const gate = new rx.BehaviorSubject(true);
    const command = m.ReactiveCommand.create(() => rx.timer(100), { canExecute: gate });
    const streams = [command.execute(), command, command.isExecuting].map(collect);
    command.dispose();
    expect([streams.every(({ completed }) => completed), gate.observed, vi.getTimerCount()]).toEqual([
      true,
      false,
      0,
    ]);
  });

  it('is made from a method by a decorator', async () => {
    class Editor extends m.ReactiveObject {
      @m.reactive accessor text = '';

      @m.reactiveCommand({ canExecute: (vm) => m.whenAnyValue(vm, 'text', Boolean) })
      save(suffix) {
        return this.text + suffix;
      }

      @m.reactiveCommand
      clear() {
        this.text = '';
      }
    }
    const editor = new Editor();
    const can = collect(editor.saveCommand.canExecute);
    editor.text = 'a';
    expect(await editor.saveCommand.executeAsync('!')).toBe('a!');
    await editor.clearCommand.executeAsync();
    expect(can.values).toEqual([false, true, false, true, false]);
  });
});

describe('Interaction', () => {
  it('asks the latest handler first, sync or async, until one answers', async () => {
    const ask = new m.Interaction();
    await expect(ask.handle(0)).rejects.toThrow(/not handled/);
    ask.registerHandler(({ setOutput }) => setOutput('first'));
    const second = ask.registerHandler(
      async ({ input, setOutput }) => (await input) > 0 && setOutput('second'),
    );
    expect([await ask.handle(1), await ask.handle(0)]).toEqual(['second', 'first']);
    second.dispose();
    expect(await ask.handle(1)).toBe('first');
    ask.registerHandler(({ setOutput }) => [1, 2].forEach(setOutput));
    await expect(ask.handle(1)).rejects.toThrow(/already/);
  });
});

describe('retryWithDelay', () => {
  it('waits 1, 4 and 9 seconds, for each subscription anew', () => {
    const scheduler = new rx.VirtualTimeScheduler();
    const times = [];
    const failing = rx
      .defer(() => (times.push(scheduler.now() / 1000), rx.throwError(() => 'down')))
      .pipe(m.retryWithDelay(3, { scheduler }));
    for (let round = 0; round < 2; round++) {
      const result = collect(failing);
      scheduler.flush();
      expect(result.error).toBe('down');
    }
    expect(times).toEqual([0, 1, 5, 14, 14, 15, 19, 28]);
  });

  it('passes on an error that is not worth a retry, and refuses a bad count', () => {
    expect(
      collect(rx.throwError(() => 404).pipe(m.retryWithDelay(3, { when: (code) => code >= 500 }))).error,
    ).toBe(404);
    expect(() => m.retryWithDelay(-1)).toThrow(RangeError);
  });
});
