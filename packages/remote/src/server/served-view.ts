import type { ChangeSet } from 'deltaset';
import {
  BehaviorSubject,
  EMPTY,
  type Observable,
  ReplaySubject,
  type Unsubscribable,
  catchError,
  defer,
  endWith,
  from,
  isObservable,
  map,
  mergeMap,
  of,
  switchMap,
  takeWhile,
  tap,
} from 'rxjs';
import { type News, jsonWith } from '../wire/protocol.js';
import { encode } from '../wire/values.js';
import type { Schema, Verdict, ViewDefinition } from '../wire/view-definition.js';
import { Backlog } from './backlog.js';

/** A schema has refused a client's arguments. */
export class InvalidArguments extends Error {
  override readonly name = 'InvalidArguments';
}

/** One view of one client: its arguments, its pipeline, and what it has yet to be sent. */
export class ServedView {
  /** Set by whoever subscribes to `run`. */
  subscription: Unsubscribable | undefined = undefined;
  private readonly args: BehaviorSubject<unknown>;
  private backlog: Backlog | undefined = undefined;
  private isOfValues = false;
  private value: unknown = undefined;
  private hasNews = false;
  private end: News['end'] = undefined;

  /** @param explain Reports an error, and says what the client may know of it. */
  constructor(
    readonly id: number,
    private readonly definition: ViewDefinition | undefined,
    args: unknown,
    private readonly context: unknown,
    private readonly explain: (error: unknown) => string,
  ) {
    this.args = new BehaviorSubject(args);
  }

  get hasEnded(): boolean {
    return this.end !== undefined;
  }

  steer(args: unknown): void {
    this.args.next(args);
  }

  /** Runs the pipeline, and emits whenever there is news. It never errors. */
  run(): Observable<unknown> {
    return defer(() => this.open()).pipe(
      map((value) => this.add(value)),
      endWith(COMPLETE),
      catchError((error) => of(this.fail(error))),
      tap((sign) => sign === COMPLETE && (this.end ??= true)),
    );
  }

  /** The news since the last call, as JSON. */
  take(): string {
    const { id, hasNews, backlog, value } = this;
    this.hasNews = false;
    this.value = undefined;
    try {
      if (hasNews) {
        const { data, ...news } = backlog?.take() ?? { kind: 'value', data: value };
        return jsonWith({ id, ...news, end: this.end }, 'data', encode(data));
      }
    } catch (error) {
      this.fail(error);
    }
    return JSON.stringify({ id, end: this.end });
  }

  private open(): Observable<unknown> {
    const { definition, context } = this;
    if (!definition) return ((this.end = 'the server has no such view'), EMPTY);
    const start = (args: Observable<unknown>): Observable<unknown> => {
      const stream = (typeof definition === 'function' ? definition : definition.open)(
        args as Observable<never>,
        context as never,
      );
      if (isObservable(stream)) return stream;
      throw new TypeError(`A view must give an Observable, such as source.connect(); got ${String(stream)}`);
    };
    if (typeof definition === 'function') return start(this.args.asObservable());
    // The pipeline opens with the first arguments that are valid. Any that are not end it, whether it reads them or not.
    const valid = new ReplaySubject<unknown>(1);
    return this.args.pipe(
      switchMap((args) => validated(definition.args, args)),
      mergeMap(
        (args, turn) => (
          valid.next(args),
          turn > 0 ? EMPTY : start(valid.asObservable()).pipe(endWith(COMPLETE))
        ),
      ),
      takeWhile((value) => value !== COMPLETE),
    );
  }

  private add(value: unknown): void {
    if (!this.backlog && !this.isOfValues && isChangeSet(value)) this.backlog = new Backlog();
    this.isOfValues = !this.backlog;
    if (this.backlog) this.backlog.add(value as ChangeSet);
    else this.value = value;
    this.hasNews = true;
  }

  private fail(error: unknown): void {
    this.end = this.explain(error);
  }
}

const COMPLETE = /* @__PURE__ */ Symbol('complete');

function isChangeSet(value: unknown): value is ChangeSet {
  const { kind, initial, changes } = (value ?? {}) as Partial<ChangeSet>;
  return (kind === 'list' || kind === 'cache') && typeof initial === 'boolean' && Array.isArray(changes);
}

function validated(schema: Schema, args: unknown): Observable<unknown> {
  const verdict = schema['~standard'].validate(args);
  return ('then' in verdict ? from(verdict) : of<Verdict>(verdict)).pipe(
    map(({ value, issues }) => {
      if (!issues) return value;
      throw new InvalidArguments(issues.map(({ message }) => message).join('; '), { cause: issues });
    }),
  );
}
