import { useId, useState, type ComponentProps, type ReactNode } from 'react';
import { useLocale } from '../app/locale';
import { complain } from '../app/screen';
import { notANumber, readNumber, writeNumber } from '../app/typed-values';

export type Choice<Value extends string = string> = readonly [value: Value, text: string];

export function Field({ label, children }: { label: string; children: (id: string) => ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children(id)}
    </div>
  );
}

interface SelectProps<Value extends string> {
  label: string;
  value: Value;
  choices: readonly Choice<Value>[];
  onChange: (value: Value) => void;
  isInvalid?: boolean;
}

export function SelectField<Value extends string>({
  label,
  value,
  choices,
  onChange,
  isInvalid,
}: SelectProps<Value>): ReactNode {
  const all = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, value] as const];
  return (
    <Field label={label}>
      {(id) => (
        <select
          id={id}
          value={value}
          aria-invalid={isInvalid}
          onChange={(event) => onChange(event.target.value as Value)}
        >
          {all.map(([choice, text]) => (
            <option key={choice} value={choice}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** A few choices side by side. Each takes its value as a class, for its colour. */
export function Segments<Value extends string>({ label, value, choices, onChange }: SelectProps<Value>): ReactNode {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {choices.map(([choice, text]) => (
        <label key={choice} className={choice}>
          <input type="radio" name={name} checked={value === choice} onChange={() => onChange(choice)} />
          {text}
        </label>
      ))}
    </div>
  );
}

interface TextProps {
  label: string;
  value: string;
  placeholder?: string;
  isInvalid?: boolean;
  onChange: (text: string) => void;
}

export function TextField({ label, isInvalid, onChange, ...rest }: TextProps): ReactNode {
  return (
    <Field label={label}>
      {(id) => (
        <input
          id={id}
          type="text"
          aria-invalid={isInvalid}
          onChange={({ target }) => onChange(target.value)}
          {...rest}
        />
      )}
    </Field>
  );
}

interface CheckProps {
  label: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function CheckField({ label, checked, onChange }: CheckProps): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
      {label}
    </label>
  );
}

interface DraftProps extends Omit<ComponentProps<'input'>, 'value'> {
  value: string;
  onCommit: (text: string) => void;
}

/** Text that takes effect on Enter or on leaving the field. Escape drops it. */
export function DraftInput({ value, onCommit, ...rest }: DraftProps): ReactNode {
  const [draft, setDraft] = useState<string | null>(null);
  const commit = (): void => {
    if (draft !== null && draft !== value) onCommit(draft.trim());
    setDraft(null);
  };
  return (
    <input
      type="text"
      value={draft ?? value}
      onChange={(event) => setDraft(event.target.value)}
      onBlur={commit}
      onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setDraft(null))}
      {...rest}
    />
  );
}

interface NumberProps {
  label: string;
  value: number | null;
  onChange: (value: number) => void;
  /** Lets the field be emptied. */
  onClear?: () => void;
  placeholder?: string;
}

export function NumberField({ label, value, onChange, onClear, placeholder }: NumberProps): ReactNode {
  const { locale } = useLocale();
  const commit = (text: string): void => {
    const digits = readNumber(text, locale);
    if (digits) onChange(Number(digits));
    else if (!text && onClear) onClear();
    else complain(notANumber(text, locale));
  };
  return (
    <Field label={label}>
      {(id) => (
        <DraftInput
          id={id}
          inputMode="decimal"
          placeholder={placeholder}
          value={value === null ? '' : writeNumber(value, locale)}
          onCommit={commit}
        />
      )}
    </Field>
  );
}
