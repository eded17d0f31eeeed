import { ReactiveObject, reactiveCommand } from 'deltaset/mvvm';
import { expect, it } from 'vitest';

it('gives a private method a public command', async () => {
  class Editor extends ReactiveObject {
    #text = 'a';

    @reactiveCommand
    // eslint-disable-next-line no-unused-private-class-members
    #save(suffix) {
      return this.#text + suffix;
    }
  }
  expect(await new Editor().saveCommand.executeAsync('!')).toBe('a!');
});
