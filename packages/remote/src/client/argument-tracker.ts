import { IS_OUTDATED } from 'deltaset';
import { BehaviorSubject } from 'rxjs';

/** Tracks whether a view's rows answer its latest arguments. Only a server with the feature `serials` reports that. */
export class ArgumentTracker {
  private readonly isOutdated = new BehaviorSubject(false);
  private readonly isOutdatedStream = this.isOutdated.asObservable();
  private isTold = false;
  /** The latest arguments that were sent, and their serial. The arguments that open a view have no serial. */
  private sent: { args: string; serial: number | undefined } | undefined = undefined;
  private serials = 0;
  private heardSerial: number | undefined = undefined;
  private shownArgs: string | undefined = undefined;

  /**
   * Notes the arguments that open the view.
   * @param isTold Whether the server has the feature `serials`.
   */
  open(args: string, isTold: boolean): void {
    this.isTold = isTold;
    this.sent = { args, serial: (this.heardSerial = undefined) };
  }

  /** Notes new arguments, and returns the serial to send with them, if any. */
  setArguments(args: string, isWanted: boolean): number | undefined {
    const serial = this.isTold && isWanted ? ++this.serials : undefined;
    this.sent = { args, serial: serial ?? this.heardSerial };
    return serial;
  }

  hear(serial: number | undefined): void {
    this.heardSerial = serial ?? this.heardSerial;
  }

  /** Call it when the updates received so far are shown to subscribers. */
  show(window: object | undefined): void {
    this.shownArgs = this.heardSerial === this.sent?.serial ? this.sent?.args : undefined;
    if (window && this.isTold && !(IS_OUTDATED in window))
      Object.defineProperty(window, IS_OUTDATED, { value: this.isOutdatedStream });
  }

  /**
   * Emits whether the rows are outdated.
   * @param args The latest arguments, whether they have been sent or not.
   */
  tell(args: string | undefined): void {
    const isOutdated = this.isTold && args !== this.shownArgs;
    if (isOutdated !== this.isOutdated.value) this.isOutdated.next(isOutdated);
  }
}
