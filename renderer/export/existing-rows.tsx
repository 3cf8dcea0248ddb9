// What becomes of the stored rows: the slices are replaced, or the other rows are kept.
import { useId, type ReactNode } from 'react';
import { DELIVERY_IDENTITY } from '../../shared/catalogue/deliveries';
import type { MessageId } from '../../shared/messages';
import type { Row, View } from '../../shared/review';
import type { Settings } from '../../shared/settings/schema';
import { useAccepted, useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { change, withOutput } from '../app/recipe';
import { showView } from '../app/screen';
import { useColumns } from '../rows/columns';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';

export type Existing = Settings['output']['existing'];

const PAIRS: View = { kind: 'changes', changes: { kind: 'paired' } };
const [SHOWN_ROWS, SHOWN_COLUMNS] = [40, 2];
/** The view of changes starts with the date, the country and the delivery's codes. */
const DELIVERY_COLUMNS = 2 + DELIVERY_IDENTITY.length;

interface OptionsProps {
  label: string;
  options: { title: MessageId; about: MessageId; isChosen: boolean; choose: () => void }[];
  isLocked: boolean;
}

function Options({ label, options, isLocked }: OptionsProps): ReactNode {
  const { t } = useLocale();
  const name = useId();
  return (
    <div className="options" role="radiogroup" aria-label={label}>
      {options.map(({ title, about, isChosen, choose }) => (
        <label key={title}>
          <input type="radio" name={name} checked={isChosen} disabled={isLocked} onChange={choose} />
          <span>
            <strong>{t(title)}</strong>
            <small>{t(about)}</small>
          </span>
        </label>
      ))}
    </div>
  );
}

const setExisting = (existing: Existing): void => change({ output: { existing } });

export function ReplaceOrKeep({ isLocked, onChange }: { isLocked: boolean; onChange: () => void }): ReactNode {
  const { t } = useLocale();
  const isKeeping = useSettings().output.existing !== 'replace';
  const choosing = (existing: Existing) => () => (onChange(), setExisting(existing));
  return (
    <Options
      label={t('existing_title')}
      isLocked={isLocked}
      options={[
        {
          title: 'existing_replace',
          about: 'existing_replace_about',
          isChosen: !isKeeping,
          choose: choosing('replace'),
        },
        { title: 'existing_keep', about: 'existing_keep_about', isChosen: isKeeping, choose: choosing('update') },
      ]}
    />
  );
}

/** Each row's delivery as one text, and then the first columns in which some pair differs. */
function PairTable({ rows }: { rows: Row[] }): ReactNode {
  const { t } = useLocale();
  const [, ...columns] = useColumns(PAIRS, false);
  const [delivery, rest] = [columns.slice(0, DELIVERY_COLUMNS), columns.slice(DELIVERY_COLUMNS)];
  const differing = rest.filter(({ id }) => rows.some((row) => row.differing?.includes(id)));
  const shown = (differing.length ? differing : rest).slice(0, SHOWN_COLUMNS);
  return (
    <div className="scrolls pairs" tabIndex={0} role="group" aria-label={t('plan_paired')}>
      <table className="plain-table">
        <thead>
          <tr>
            <td />
            <th>{t('pair_delivery')}</th>
            {shown.map(({ id, title }) => (
              <th key={id}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              <th scope="row">{t(row.change === 'removed' ? 'pair_stored' : 'pair_new')}</th>
              <td>{delivery.map(({ text }) => text(row) || '—').join(' · ')}</td>
              {shown.map(({ id, show, text }) => (
                <td key={id}>{(show ?? text)(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Pairs(): ReactNode {
  const accepted = useAccepted();
  const page = useData(
    'page',
    { recipe: withOutput(accepted), view: PAIRS, offset: 0 },
    { subject: accepted.folder.path },
  );
  return <Answer query={page}>{({ rows }) => <PairTable rows={rows.slice(0, SHOWN_ROWS)} />}</Answer>;
}

interface QuestionProps {
  /** Null until the user has said, since neither answer is safe for every file. */
  answer: Existing | null;
  isLocked: boolean;
  onAnswer: (existing: Existing) => void;
}

/** Shows the stored rows that are of the file's deliveries beside its own, and asks which stay. */
export function WhichStay({ answer, isLocked, onAnswer }: QuestionProps): ReactNode {
  const { t } = useLocale();
  const option = (existing: Existing): { isChosen: boolean; choose: () => void } => ({
    isChosen: answer === existing,
    choose: () => (onAnswer(existing), setExisting(existing)),
  });
  return (
    <>
      <div className="page-head">
        <strong>{t('pairs_title')}</strong>
        <Button look="link" onClick={() => showView(PAIRS)}>
          {t('pairs_show')}
        </Button>
      </div>
      <Pairs />
      <Options
        label={t('pairs_title')}
        isLocked={isLocked}
        options={[
          { title: 'pairs_new_stay', about: 'pairs_new_stay_about', ...option('update') },
          { title: 'pairs_both_stay', about: 'pairs_both_stay_about', ...option('add') },
        ]}
      />
    </>
  );
}
