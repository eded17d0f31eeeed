// deltaset/mvvm holds view models, commands, validation and routing, modelled on ReactiveUI. It touches no DOM, so a
// view model can be tested without one.
/**
 * View models: notifying objects, commands, interactions, validation and routing. No DOM, no framework.
 * @module deltaset/mvvm
 */
export { activate, deactivate, disposeWith, whenActivated } from './activation.js';
export { reactiveCommand } from './command-decorator.js';
export { observableAsProperty, reactive } from './property-decorators.js';
export { setDefaultExceptionHandler } from './default-exception-handler.js';
export { Interaction, type InteractionContext } from './interaction.js';
export { invokeCommand } from './invoke-command.js';
export { log } from './log.js';
export { LOGGER, type LogLevel, type LogSink, type Logger, createLogger } from './logger.js';
export { makeReactive, reactiveObject } from './make-reactive.js';
export type { Outcome } from './outcome.js';
export type { Path, Paths, ValueAt, ValuesAt } from './path.js';
export { ReactiveCommand } from './reactive-command.js';
export { type PropertyChange, ReactiveObject } from './reactive-object.js';
export { type RetryOptions, retryWithDelay } from './retry-with-delay.js';
export { type RoutableViewModel, RoutingState, type Screen } from './routing-state.js';
export { ServiceLocator, ServiceToken, locator } from './service-locator.js';
export { toProperty } from './to-property.js';
export { type Validation, validationOf, validationRule } from './validation.js';
export { ViewRegistry } from './view-registry.js';
export { whenAnyObservable, whenAnyValue } from './when-any-value.js';
