import type { ReactNode } from 'react';
import type { Message, Notice } from '../../shared/messages';
import { ASSUMPTIONS } from '../../shared/parsing/assumptions';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { Card } from '../ui/card';
import { CheckField, DraftInput, Field } from '../ui/fields';

const REMARKS = [
  'missing_words',
  'padding_removed',
  'zeros_from_format',
  'hidden_text',
  'amounts_half_converted',
  'no_header',
];

/** Whether the Import tab can overrule what a notice tells of. */
export const canBeOverruled = ({ code }: Message): boolean =>
  [...ASSUMPTIONS, 'missing_words', 'no_header'].includes(code);

/** What was assumed about the input, or is set not to be, each with the way to overrule it. */
export function Assumed({ notices }: { notices: readonly Notice[] }): ReactNode {
  const { t } = useLocale();
  const { assume, missing } = useSettings().input;
  const toldOf = (id: string): Notice[] => notices.filter(({ code }) => code === id);
  const shown = ASSUMPTIONS.filter((id) => assume[id] !== null || toldOf(id).length);
  const hint = (id: string): ReactNode =>
    toldOf(id)
      .slice(0, 3)
      .map(({ code, params }, at) => <small key={at}>{t(code, params)}</small>);
  const setWords = (text: string): void => change({ input: { missing: text.split(/\s*,\s*/).filter(Boolean) } });
  return (
    <Card title={t('assumed_title')}>
      {shown.map((id) => (
        <div key={id} className="assumption">
          <CheckField
            label={t(`assume_${id}`)}
            checked={assume[id] !== false}
            onChange={(isOn) => change({ input: { assume: { [id]: isOn ? null : false } } })}
          />
          {hint(id)}
        </div>
      ))}
      <Field label={t('import_missing')}>
        {(id) => <DraftInput id={id} value={missing.join(', ')} onCommit={setWords} />}
      </Field>
      {REMARKS.map(hint)}
    </Card>
  );
}
