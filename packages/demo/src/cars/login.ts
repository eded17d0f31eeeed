import {
  ReactiveCommand,
  ReactiveObject,
  type RoutableViewModel,
  type Screen,
  observableAsProperty,
  reactive,
  toProperty,
  validationOf,
  validationRule,
} from 'deltaset/mvvm';

export class Login extends ReactiveObject implements RoutableViewModel {
  readonly urlPathSegment = 'login';
  @reactive accessor name = '';
  @reactive accessor password = '';
  @observableAsProperty accessor isLoading = false;
  readonly submit: ReactiveCommand;

  constructor(
    readonly hostScreen: Screen,
    signIn: (name: string, password: string, signal: AbortSignal) => Promise<void>,
    next: () => RoutableViewModel,
  ) {
    super();
    validationRule(this, 'name', (name) => name.trim() !== '', 'Enter a name.');
    validationRule(this, 'password', (password) => password.length > 6, 'Use more than six characters.');
    this.submit = ReactiveCommand.create((_, signal) => signIn(this.name, this.password, signal), {
      canExecute: validationOf(this).isValid,
    });
    toProperty(this, 'isLoading', this.submit.isExecuting);
    this.submit.subscribe(() => hostScreen.router.navigate(next()));
  }
}
