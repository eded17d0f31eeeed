// A stack overflow halfway through a delivery would leave views behind their source, and RxJS may swallow it.
// So a runaway recursion that edits is refused in time, while nothing has changed. An edit that falls between
// two checks can still break off: its source then recovers, as `SourceEmitter` has it.

/** About 96 kB, in arguments. Compiling a function at its first call alone takes 40 kB in V8. */
const AMPLE = 12_000;
/** Asking for that much takes longer than an edit, so a run of edits asks only this often. */
const PERIOD = 256;

let ample: number[] | undefined;
let credit = 0;

export function hasAmpleStack(): boolean {
  try {
    Reflect.apply(ignore, undefined, (ample ??= new Array(AMPLE).fill(0)));
    return true;
  } catch {
    return false;
  }
}

/** Throws a RangeError near the end of the stack. After a refusal, each edit asks for ample room until one gets it. */
export function checkStackRoom(): void {
  if (--credit >= 0) return;
  credit = 0;
  if (!hasAmpleStack())
    throw new RangeError(
      'The call stack is nearly full, so the edit was refused; look for a runaway recursion',
    );
  credit = PERIOD;
}

/** Has the next edit ask for ample room, as it is the first that a new subscriber could miss. */
export function doubtStackRoom(): void {
  credit = 0;
}

function ignore(): void {}
