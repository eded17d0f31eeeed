import { ServiceToken, locator } from './service-locator.js';

/**
 * How weighty a message is, least first.
 * @example
 * const level: LogLevel = 'warn';
 */
export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

/**
 * Takes a message, and perhaps a value or an error that goes with it.
 * @example
 * logger.warn('The load failed', error);
 */
export type Logger = Record<LogLevel, (message: string, detail?: unknown) => void>;

/**
 * What stands behind a logger, such as `console` or pino. It gets the message alone, or the fields first.
 * @example
 * const sink: LogSink = pino();
 */
export type LogSink = Record<LogLevel, (fieldsOrMessage: object | string, message?: string) => void>;

const LEVELS: readonly LogLevel[] = ['debug', 'info', 'warn', 'error'];

/**
 * A logger that passes on the messages of `level` and above. A detail becomes the field `err` if it is an
 * Error, and otherwise `value`.
 *
 * Cost: O(1) a message.
 * @example
 * locator.registerConstant(LOGGER, createLogger(pino(), 'warn'));
 */
export function createLogger(sink: LogSink = console, level: LogLevel = 'info'): Logger {
  if (!LEVELS.includes(level))
    throw new TypeError(`createLogger(sink, level): level must be one of ${LEVELS.join(', ')}, got ${level}`);
  const at =
    (own: LogLevel): Logger[LogLevel] =>
    (message, ...detail) => {
      if (LEVELS.indexOf(own) < LEVELS.indexOf(level)) return;
      if (detail.length === 0) sink[own](message);
      else sink[own]({ [detail[0] instanceof Error ? 'err' : 'value']: detail[0] }, message);
    };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

/**
 * The logger that `log` and the default exception handler use; if none is registered, the console.
 * @example
 * locator.registerConstant(LOGGER, createLogger(console, 'debug'));
 */
export const LOGGER: ServiceToken<Logger> = /* @__PURE__ */ new ServiceToken('logger');

export function currentLogger(): Logger {
  return locator.has(LOGGER) ? locator.get(LOGGER) : createLogger();
}
