import { useState, type ReactNode } from 'react';
import { FIELD, type Header } from '../../shared/parsing/fields';
import type { Message } from '../../shared/messages';
import { useLocale } from '../app/locale';
import { useSummary } from '../app/queries';
import { cellAmount, cellDate } from '../app/typed-values';
import { Button } from '../ui/button';

/** Gives the value to store, null for an empty one, or what is wrong with the text. */
type Reader = (text: string) => string | null | Message;

export function useCellReader(): (header: Header) => Reader {
  const { locale } = useLocale();
  const notations = useSummary().data?.files.map(({ notation }) => notation) ?? [];
  return (header) => (text) => {
    if (!text) return null;
    if (FIELD[header].kind === 'date') return cellDate(text, locale, notations);
    return FIELD[header].kind === 'amount' ? cellAmount(text, locale, notations) : text;
  };
}

interface Props {
  label: string;
  initial?: string;
  read: Reader;
  /** Enter takes the first. */
  actions: [text: string, use: (value: string | null) => void][];
  onDone: () => void;
}

export function ValueForm({ label, initial = '', read, actions, onDone }: Props): ReactNode {
  const { t } = useLocale();
  const [text, setText] = useState(initial);
  const [problem, setProblem] = useState<Message | null>(null);
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const finish = (): void => {
    opener?.focus();
    onDone();
  };
  const submit = (at: number): void => {
    const value = read(text.trim());
    if (value !== null && typeof value === 'object') return setProblem(value);
    actions[at]?.[1](value);
    finish();
  };
  return (
    <form
      className="value-form"
      onKeyDown={({ key }) => key === 'Escape' && finish()}
      onSubmit={(event) => {
        event.preventDefault();
        submit(0);
      }}
    >
      <input
        type="text"
        autoFocus
        aria-label={label}
        placeholder={label}
        aria-invalid={!!problem}
        value={text}
        onFocus={({ target }) => target.select()}
        onChange={({ target }) => setText(target.value)}
      />
      {actions.map(([name], at) => (
        <Button key={name} onClick={() => submit(at)}>
          {name}
        </Button>
      ))}
      {problem && <p role="alert">{t(problem.code, problem.params)}</p>}
    </form>
  );
}
