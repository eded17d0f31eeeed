import { type Observable, Subscription } from 'rxjs';
import { reportUnhandled } from './default-exception-handler.js';
import type { WatchedPaths } from './path.js';
import { State, sameElements } from './state.js';

export class Rule {
  verdict: 'pending' | 'valid' | 'invalid' = 'pending';
  message = '';
  check = Subscription.EMPTY;
  private values: unknown[] | undefined;

  constructor(
    readonly paths: readonly string[],
    private readonly watched: WatchedPaths,
    private readonly judge: (values: unknown[]) => [verdicts: Observable<boolean>, message: () => string],
    private readonly onVerdict: () => void,
  ) {}

  /** Checks again if the values have changed. A check that is still out is dropped. */
  catchUp(): void {
    const values = this.watched.read();
    if (this.values && sameElements(values, this.values)) return;
    this.values = values;
    this.check.unsubscribe();
    this.verdict = 'pending';
    const [verdicts, message] = this.judge(values);
    const decide = (valid: boolean): void => {
      this.verdict = valid ? 'valid' : 'invalid';
      this.message = valid ? '' : message();
      this.onVerdict();
    };
    this.check = verdicts.subscribe({
      next: decide,
      error: (error) => (decide(false), reportUnhandled(error)),
    });
  }
}

/** The rules of one object. */
export class RuleSet {
  readonly rules = new Set<Rule>();
  private readonly state = new State();
  readonly isValid = this.state.select(() => [...this.rules].every(({ verdict }) => verdict === 'valid'));
  readonly isPending = this.state.select(() => [...this.rules].some(({ verdict }) => verdict === 'pending'));
  private updating = false;

  messages(path?: string): Observable<readonly string[]> {
    const applies = (rule: Rule): boolean =>
      rule.verdict === 'invalid' && (path === undefined || rule.paths.includes(path));
    return this.state.select(
      () => [...this.rules].filter(applies).map(({ message }) => message),
      sameElements,
    );
  }

  /** All rules catch up before anyone is told, so `isValid` never shows a mix of old and new verdicts. */
  readonly update = (): void => {
    if (this.updating) return;
    this.updating = true;
    try {
      for (const rule of this.rules) rule.catchUp();
    } finally {
      this.updating = false;
    }
    this.state.update();
  };
}
