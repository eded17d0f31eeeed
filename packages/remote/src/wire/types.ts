/**
 * How instances of a class of your own cross the connection. Give it to both sides, under one name.
 * @example
 * const types = {
 *   Decimal: { is: (value) => value instanceof Decimal, encode: String, decode: (text) => new Decimal(text) },
 * };
 */
export interface RemoteType {
  /** Is asked of each object that is neither plain nor an array. */
  is(value: object): boolean;
  /** Gives data that can be sent. */
  encode(value: never): unknown;
  /** On a server, its data comes from a client. */
  decode(data: never): unknown;
}

export type Types = Readonly<Record<string, RemoteType>>;

export function checkTypes(call: string, types: Types): void {
  for (const [name, type] of Object.entries(types)) {
    if (![type?.is, type?.encode, type?.decode].every((method) => typeof method === 'function'))
      throw new TypeError(`${call}: types.${name} must have the functions is, encode and decode`);
  }
}
