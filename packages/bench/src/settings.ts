export interface Settings {
  /** The number of flights; growth is measured at half of this and at five times this. */
  size: number;
  /** How many processes measure each figure, and how many rounds each makes where it takes turns with plain code. */
  runs: number;
  rounds: number;
  /** Only the contenders or growth cases whose name matches. */
  match: RegExp;
}

/** Named blocks of Markdown for the manual, the `chart`, and what is only `printed`. */
export type Output = Record<string, string>;
