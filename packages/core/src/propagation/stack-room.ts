// A stack overflow halfway through a delivery would leave views behind their source, and RxJS may swallow it.
// So a runaway recursion that edits is refused in time, while nothing has changed. An edit that falls between
// two checks can still break off: its source then recovers, as `Outbox` has it.

/** About 96 kB, in arguments. Compiling a function at its first call alone takes 40 kB in V8. */
const AMPLE = 12_000;
/** Asking for that much takes longer than an edit, so a run of edits asks only this often. */
const PERIOD = 256;

/**
 * Each edit asks for this much, so that one that is tried at each level of an unwinding stack is refused. It has to
 * exceed what its caller needs merely to start: about 60 once that is optimised, with the edit inlined.
 */
const LITTLE = 96;

let ample: number[] | undefined;
const little = /* @__PURE__ */ new Array(LITTLE).fill(0);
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
  const left = credit;
  credit = 0;
  if (left > 0) Reflect.apply(ignore, undefined, little);
  else if (!hasAmpleStack())
    throw new RangeError(
      'The call stack is nearly full, so the edit was refused; look for a runaway recursion',
    );
  credit = left > 0 ? left - 1 : PERIOD;
}

/** Has the next edit ask for ample room, as it is the first that a new subscriber could miss. */
export function doubtStackRoom(): void {
  credit = 0;
}

function ignore(): void {}
