// A stack overflow halfway through a delivery would leave views behind their source, and RxJS may swallow it.
// So the engine makes sure of room first. A call with many arguments is the cheapest way to ask.

/** About 96 kB. Compiling a function at its first call alone takes 40 kB in V8. */
const AMPLE = 12_000;
const LITTLE = 32;
/** Asking for ample room takes longer than an edit, so a run of edits asks only this often. */
const PERIOD = 256;

let ample: undefined[] | undefined;
let little: undefined[] | undefined;
let credit = 0;

export function hasStackRoom(): boolean {
  try {
    Reflect.apply(ignore, undefined, (ample ??= new Array(AMPLE).fill(0)));
    return true;
  } catch {
    return false;
  }
}

/** Refuses an edit near the end of the stack. After a refusal or an overflow, each edit asks until one passes. */
export function checkStackRoom(): void {
  const left = credit;
  credit = 0;
  if (left > 0) Reflect.apply(ignore, undefined, (little ??= new Array(LITTLE).fill(0)));
  else if (!hasStackRoom())
    throw new RangeError(
      'The call stack is nearly full, so the edit was refused; look for a runaway recursion',
    );
  credit = left > 0 ? left - 1 : PERIOD;
}

/** Has the next edit ask, as it is the first that a new subscriber could miss. */
export function doubtStackRoom(): void {
  credit = 0;
}

function ignore(): void {}
