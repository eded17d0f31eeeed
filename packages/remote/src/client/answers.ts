import { BehaviorSubject } from 'rxjs';

/** The core's framework bindings read this of a `window`. */
const IS_OUTDATED = /* @__PURE__ */ Symbol.for('deltaset.isOutdated');

/** Which arguments the rows of a view answer. Only a server with the feature `serials` says. */
export class Answers {
  private readonly isOutdated = new BehaviorSubject(false);
  private isTold = false;
  /** The latest arguments that were sent, and their serial. Those that open a view have none. */
  private sent: { args: string; serial: number | undefined } | undefined = undefined;
  private serials = 0;
  private heardSerial: number | undefined = undefined;
  private shownArgs: string | undefined = undefined;

  /** @param isTold Whether the server has the feature. */
  open(args: string, isTold: boolean): void {
    this.isTold = isTold;
    this.sent = { args, serial: (this.heardSerial = undefined) };
  }

  /** Gives the serial to send with new arguments, if any. */
  steer(args: string, isWanted: boolean): number | undefined {
    const serial = this.isTold && isWanted ? ++this.serials : undefined;
    this.sent = { args, serial: serial ?? this.heardSerial };
    return serial;
  }

  hear(serial: number | undefined): void {
    this.heardSerial = serial ?? this.heardSerial;
  }

  /** What has been heard shows now. */
  show(window: object | undefined): void {
    this.shownArgs = this.heardSerial === this.sent?.serial ? this.sent?.args : undefined;
    if (window && this.isTold && !(IS_OUTDATED in window))
      Object.defineProperty(window, IS_OUTDATED, { value: this.isOutdated.asObservable() });
  }

  /** @param args The latest, sent or not. */
  tell(args: string | undefined): void {
    const isOutdated = this.isTold && args !== this.shownArgs;
    if (isOutdated !== this.isOutdated.value) this.isOutdated.next(isOutdated);
  }
}
