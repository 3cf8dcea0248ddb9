import { IntlMessageFormat } from 'intl-messageformat';
import { APP } from './app';
import { DESK } from './desk';
import { CHANGES } from './changes';
import { CHART } from './charts';
import { CLI } from './cli';
import { CHECK_ERRORS, OUTPUT_ERRORS } from './output-errors';
import { HOLDINGS } from './holdings';
import { INPUT_ERRORS } from './input-errors';
import { NOTICES } from './notices';
import { OWN_DATA } from './own-data';
import { OWN_DATA_ERRORS } from './own-data-errors';
import { POWER_QUERY } from './power-query';
import { REMEDIES } from './reading-notices';
import { REPAIRS } from './repairs';
import { RULE_TEXT } from './rules';
import { EXPECTATIONS, SETTINGS_ERRORS } from './settings-errors';
import { SPARK_ERRORS } from './spark-errors';
import { STANDING } from './standing';

export const LANGUAGES = ['en', 'es'] as const;
export type Language = (typeof LANGUAGES)[number];

/** The terminal, programs and stored files name a setting by its key. The window names its control. */
export type Audience = 'terminal' | 'window';

/** Each entry is ICU MessageFormat, in the order of LANGUAGES. Words that differ stand as `[[terminal|window]]`. */
export const MESSAGES = {
  ...APP,
  ...CHANGES,
  ...CHART,
  ...CHECK_ERRORS,
  ...CLI,
  ...DESK,
  ...EXPECTATIONS,
  ...HOLDINGS,
  ...INPUT_ERRORS,
  ...NOTICES,
  ...OUTPUT_ERRORS,
  ...OWN_DATA,
  ...OWN_DATA_ERRORS,
  ...POWER_QUERY,
  ...REMEDIES,
  ...REPAIRS,
  ...RULE_TEXT,
  ...SETTINGS_ERRORS,
  ...SPARK_ERRORS,
  ...STANDING,
} satisfies Record<string, readonly [english: string, spanish: string]>;

export type MessageId = keyof typeof MESSAGES;
export type Params = Record<string, string | number | Message>;

/** A message that is not in any language yet, so it can cross processes and follow a change of language. */
export interface Message {
  code: MessageId;
  params?: Params;
}

export interface Notice extends Message {
  code: keyof typeof NOTICES;
  /** Every line that the notice is about; its text may name only the first ones. */
  lines?: number[];
  /** The key of a setting that fits nothing in the input, which is no news where that setting stands. */
  unfit?: string;
}

export type Translate = (code: MessageId, params?: Params) => string;

/** A list for a message, cut short where it is long. */
export const firstFew = (items: readonly (string | number)[], most: number): string =>
  [...items.slice(0, most), ...(items.length > most ? ['…'] : [])].join(', ');

export const isMessageId = (text: string): text is MessageId => Object.hasOwn(MESSAGES, text);

export const languageOf = (locale: string | undefined): Language => (/^es/i.test(locale ?? '') ? 'es' : 'en');

export const patternOf = (code: MessageId, language: Language, audience: Audience): string =>
  (MESSAGES[code][LANGUAGES.indexOf(language)] ?? code).replace(
    /\[\[(.*?)\|(.*?)\]\]/g,
    audience === 'window' ? '$2' : '$1',
  );

/** `locale` is a BCP 47 tag. Its language picks the text and its region the form of numbers. */
export function translator(locale: string, audience: Audience = 'terminal'): Translate {
  const language = languageOf(locale);
  const formats = new Map<MessageId, IntlMessageFormat>();
  const translate: Translate = (code, params = {}) => {
    const pattern = patternOf(code, language, audience);
    if (!pattern.includes('{')) return pattern;
    const format = formats.get(code) ?? new IntlMessageFormat(pattern, locale, undefined, { ignoreTag: true });
    formats.set(code, format);
    const values = Object.entries(params).map(([key, value]): [string, string | number] => [
      key,
      typeof value === 'object' ? translate(value.code, value.params) : value,
    ]);
    return String(format.format(Object.fromEntries(values)));
  };
  return translate;
}

/** For stored files and programs, which get the same text on every machine. */
export const english: Translate = translator('en');
