import { SourceList, autoRefresh } from 'deltaset';
import * as m from 'deltaset/mvvm';
import { type Observable, Subject, map, of } from 'rxjs';
import { expectTypeOf } from 'vitest';

interface User {
  name: string;
  address?: { zip: number };
}

class Form extends m.ReactiveObject {
  @m.reactive accessor name = '';
  @m.reactive accessor age = 0;
  @m.reactive accessor user: User | null = null;
  @m.observableAsProperty accessor shout = '';
  readonly home = { city: '' };
  readonly saved = new Subject<Date>();
  readonly upper = m.whenAnyValue(this, 'name').pipe(map((name) => name.toUpperCase()));
  readonly length = m.whenAnyValue(this, 'user.name').pipe(map((name) => name?.length));
  readonly both = m.whenAnyValue(this, 'name', 'age').pipe(map(([name, age]) => name.repeat(age)));
  readonly zip = m.whenAnyValue(this, 'user').pipe(map((user) => user && user.address?.zip));
  readonly fit = m.whenAnyValue(this, 'name', 'age', (name, age) => name.length > age);
  readonly load = m.ReactiveCommand.create(async (id: number, signal) => id > 0 && signal.aborted, {
    canExecute: this.fit,
  });
  declare readonly saveCommand: m.ReactiveCommand<string, number>;
  declare readonly resetCommand: m.ReactiveCommand;

  constructor() {
    super();
    m.toProperty(this, 'shout', this.upper);
    m.toProperty(this, 'shout', of('x'));
    m.validationRule(this, 'name', (name) => name.length > 0, 'Name');
    m.validationRule(
      this,
      ['name', 'age'],
      ([name, age]) => name.length > age,
      ([name]) => name,
    );
    m.validationOf(this).messages('name');
    // @ts-expect-error No such property.
    m.whenAnyValue(this, 'nmae');
    // @ts-expect-error No such property.
    m.whenAnyValue(this, 'user.nmae');
    // @ts-expect-error The property holds strings.
    m.toProperty(this, 'shout', of(1));
  }

  @m.reactiveCommand({ canExecute: (vm: Form) => vm.fit })
  async save(text: string) {
    return text.length;
  }

  @m.reactiveCommand
  reset() {}

  // @ts-expect-error There is no otherCommand.
  @m.reactiveCommand
  other() {}
}

const form = new Form();
expectTypeOf(m.whenAnyValue(form, 'age')).toEqualTypeOf<Observable<number>>();
expectTypeOf(m.whenAnyValue(form, 'home.city')).toEqualTypeOf<Observable<string>>();
expectTypeOf(m.whenAnyValue(form, 'user.address.zip')).toEqualTypeOf<Observable<number | undefined>>();
expectTypeOf(m.whenAnyValue(form, 'age', 'user.name')).toEqualTypeOf<
  Observable<[number, string | undefined]>
>();
expectTypeOf(m.whenAnyValue(form, 'age', (age) => [age])).toEqualTypeOf<Observable<number[]>>();
expectTypeOf(m.whenAnyObservable(form, 'saved')).toEqualTypeOf<Observable<Date>>();
expectTypeOf(form.load.executeAsync(1)).toEqualTypeOf<Promise<boolean>>();
expectTypeOf(m.ReactiveCommand.create(() => of(1)).execute()).toEqualTypeOf<Observable<number>>();
expectTypeOf(m.locator.get(new m.ServiceToken<number>('n'))).toEqualTypeOf<number>();
of('click').pipe(m.invokeCommand(form.resetCommand));
new SourceList([m.reactiveObject({ done: false })]).connect().pipe(autoRefresh('done'));

// @ts-expect-error No such property.
m.whenAnyValue(form, 'age', 'nmae');
// @ts-expect-error No such property.
m.whenAnyValue(form, 'user.address.zap', 'age', () => 1);
// @ts-expect-error The command takes a number.
of('1').pipe(m.invokeCommand(form.load));
// @ts-expect-error The token is for numbers.
m.locator.registerConstant(new m.ServiceToken<number>('n'), 'one');
// @ts-expect-error No such property.
m.validationOf(form).messages('nmae');
