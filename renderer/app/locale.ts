import { create } from 'zustand';
import type { Shell } from '../../shared/contract';
import { localFormats, type LocalFormats } from '../../shared/local-formats';
import { translator, type Message, type Translate } from '../../shared/messages';

interface Locale extends Shell {
  t: Translate;
  format: LocalFormats;
}

const localeOf = (shell: Shell): Locale => ({
  ...shell,
  t: translator(shell.locale, 'window'),
  format: localFormats(shell.locale),
});

export const useLocale = create<Locale>(() =>
  localeOf({ locale: 'en', language: 'system', theme: 'system', recent: [], recipes: [], sample: '' }),
);

export function setShell(shell: Shell): void {
  document.documentElement.lang = shell.locale;
  document.documentElement.dataset.theme = shell.theme;
  useLocale.setState(localeOf(shell));
}

export const capitalised = (text: string): string => text.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase());

/** A setting made in a form has no file and line to name, so only its problem is told. */
export function messageText(t: Translate, { code, params }: Message): string {
  const problem = code === 'setting_invalid' && params?.where === 'recipe' ? params.problem : undefined;
  if (typeof problem !== 'object') return t(code, params);
  return capitalised(t(problem.code, problem.params));
}

export const fileNameOf = (path: string): string => path.split(/[/\\]/).findLast(Boolean) ?? path;

export function inputsName(t: Translate, [first = '', ...others]: readonly string[]): string {
  const name = fileNameOf(first);
  return others.length ? t('source_more', { name, count: others.length }) : name;
}
