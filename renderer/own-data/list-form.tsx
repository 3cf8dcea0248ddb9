// The choices of a list, once its headings are known.
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { List } from '../../shared/catalogue/choices';
import { inputSubjects } from '../../shared/catalogue/subjects';
import { DATE_ORDERS } from '../../shared/parsing/dates';
import { columnName } from '../../shared/review';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { DECIMALS } from '../import/question';
import { Button } from '../ui/button';
import { CheckField, SelectField, type Choice } from '../ui/fields';
import { idFrom } from '../app/entries';

interface Props {
  list: List;
  headings: string[];
  onChange: (changes: Partial<List>) => void;
}

export function MatchFields({ list, headings, onChange }: Props): ReactNode {
  const { t } = useLocale();
  const columns = inputSubjects(useSettings()).map(({ name }) => name);
  const pairs = Object.entries(list.match);
  const set = (next: [string, string][]): void => onChange({ match: Object.fromEntries(next) });
  const unused = columns.filter((column) => !Object.hasOwn(list.match, column));
  return (
    <div className="clauses">
      {pairs.map(([column, heading], at) => (
        <div key={at} className="with-button">
          <SelectField
            label={t('list_input_column')}
            value={column}
            choices={columns
              .filter((one) => one === column || unused.includes(one))
              .map((one) => [one, columnName(t, one)])}
            onChange={(next) => set(pairs.with(at, [next, heading]))}
          />
          <SelectField
            label={t('list_own_column')}
            value={heading}
            choices={headings.map((one) => [one, one])}
            onChange={(next) => set(pairs.with(at, [column, next]))}
          />
          <Button
            look="quiet"
            icon={X}
            label={t('remove_item', { name: columnName(t, column) })}
            disabled={pairs.length === 1}
            onClick={() => set(pairs.toSpliced(at, 1))}
          />
        </div>
      ))}
      <Button
        look="link"
        icon={Plus}
        disabled={!unused[0]}
        onClick={() => set([...pairs, [unused[0] ?? '', headings[0] ?? '']])}
      >
        {t('list_add_match')}
      </Button>
    </div>
  );
}

export function ExtraFields({ list, headings, onChange }: Props): ReactNode {
  const { t } = useLocale();
  const settings = useSettings();
  const choices: Choice[] = [['', t('list_not_used')], ...headings.map((one): Choice => [one, one])];
  const without = (
    entries: Record<string, string>,
    drop: (entry: [string, string]) => boolean,
  ): Record<string, string> => Object.fromEntries(Object.entries(entries).filter((entry) => !drop(entry)));
  const setFactor = (unit: string, heading: string): void =>
    onChange({
      unit_factors: { ...without(list.unit_factors, ([own]) => own === unit), ...(heading && { [unit]: heading }) },
    });
  const taken = [...inputSubjects(settings).map(({ name }) => name), ...Object.keys(list.columns)];
  const setColumn = (heading: string, isOn: boolean): void =>
    onChange({
      columns: isOn
        ? { ...list.columns, [idFrom(heading, 'columna', taken)]: heading }
        : without(list.columns, ([, own]) => own === heading),
    });
  return (
    <>
      <div className="field-grid">
        {Object.keys({ ...settings.unit_factors, ...list.unit_factors }).map((unit) => (
          <SelectField
            key={unit}
            label={t('fix_factor_value', { unit })}
            value={list.unit_factors[unit] ?? ''}
            choices={choices}
            onChange={(heading) => setFactor(unit, heading)}
          />
        ))}
        {(['valid_from', 'valid_to'] as const).map((end) => (
          <SelectField
            key={end}
            label={t(`list_${end}`)}
            value={list[end] ?? ''}
            choices={choices}
            onChange={(heading) => onChange({ [end]: heading || null })}
          />
        ))}
        <SelectField
          label={t('import_decimal')}
          value={list.decimal ?? ''}
          choices={[['', t('import_auto')], ...DECIMALS.map((id) => [id, t(`decimal_${id}`)] as const)]}
          onChange={(decimal) => onChange({ decimal: decimal || null })}
        />
        <SelectField
          label={t('import_date_order')}
          value={list.date_order ?? ''}
          choices={[['', t('import_auto')], ...DATE_ORDERS.map((id) => [id, t(`order_${id}`)] as const)]}
          onChange={(order) => onChange({ date_order: order || null })}
        />
      </div>
      <small>{t('list_columns')}</small>
      <div className="actions ticks">
        {headings
          .filter((heading) => !Object.values(list.match).includes(heading))
          .map((heading) => (
            <CheckField
              key={heading}
              label={heading}
              checked={Object.values(list.columns).includes(heading)}
              onChange={(isOn) => setColumn(heading, isOn)}
            />
          ))}
      </div>
    </>
  );
}
