import { closest, distance } from 'fastest-levenshtein';
import { useState, type ReactNode } from 'react';
import { isBuiltIn } from '../../shared/catalogue/all-rules';
import { isFixed } from '../../shared/catalogue/rules';
import { isHeader } from '../../shared/parsing/fields';
import type { Cause, Summary } from '../../shared/review';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { notANumber, readNumber } from '../app/typed-values';
import { setSeverity } from '../rules/severity';
import { Button } from '../ui/button';
import { replaceEverywhere } from './corrections';
import { useCellReader, ValueForm } from './value-form';

/** More differing letters than this, and a value is no slip of the finger. */
const FURTHEST_SLIP = 1;

/** The ways to mend one cause. */
export function Offers({
  cause: { rule, field: column, value, isWarning, nearest: entries },
  countries,
}: {
  cause: Cause;
  countries: Summary['countries'];
}): ReactNode {
  const { t, locale } = useLocale();
  const { delivery_types: types, unit_factors: factors } = useSettings();
  const [form, setForm] = useState<'replace' | 'factor' | null>(null);
  const readerOf = useCellReader();
  const field = column && isHeader(column) ? column : null;
  const close = (): void => setForm(null);
  const known: Partial<Record<Cause['rule'], string[]>> = {
    delivery_type_invalid: [...types.routine, ...types.bonus],
    unit_unknown: Object.keys(factors),
    country_unknown: countries.map(({ country }) => country),
  };
  const nearest = value && known[rule]?.length ? closest(value, known[rule]) : undefined;
  const isSlip = !!value && !!nearest && nearest !== value && distance(value, nearest) <= FURTHEST_SLIP;
  return (
    <div className="offers">
      {field &&
        (isSlip ? [nearest] : entries).map((to) => (
          <Button key={to} onClick={() => replaceEverywhere(field, value, to)}>
            {t('fix_read_as', { value: to })}
          </Button>
        ))}
      {rule === 'delivery_type_invalid' &&
        value &&
        (['routine', 'bonus'] as const).map((list) => (
          <Button key={list} onClick={() => change({ delivery_types: { [list]: [...types[list], value] } })}>
            {t(`fix_${list}`)}
          </Button>
        ))}
      {rule === 'unit_unknown' && value && (
        <Button onClick={() => setForm('factor')}>
          <span className="cut">{t('fix_factor', { unit: value })}</span>
        </Button>
      )}
      {!isWarning && !(isBuiltIn(rule) && isFixed(rule)) && (
        <Button onClick={() => setSeverity(rule, 'warn')}>{t('fix_warn')}</Button>
      )}
      {field && <Button onClick={() => setForm('replace')}>{t('fix_replace')}</Button>}
      {form === 'replace' && field && (
        <ValueForm
          label={t('edit_value')}
          read={readerOf(field)}
          actions={[[t('apply'), (to) => replaceEverywhere(field, value, to)]]}
          onDone={close}
        />
      )}
      {form === 'factor' && value && (
        <ValueForm
          label={t('fix_factor_value', { unit: value })}
          read={(text) => readNumber(text, locale) ?? notANumber(text, locale)}
          actions={[[t('apply'), (factor) => change({ unit_factors: { [value]: Number(factor) } })]]}
          onDone={close}
        />
      )}
    </div>
  );
}
