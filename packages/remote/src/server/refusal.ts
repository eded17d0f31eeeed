/** A view fails through no fault of its pipeline. The client may read the message. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}

/** A schema, or a type's `decode`, has refused a client's arguments. The message is the application's, and hidden. */
export class InvalidArguments extends Error {
  override readonly name = 'InvalidArguments';
}
