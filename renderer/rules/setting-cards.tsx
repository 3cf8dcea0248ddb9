import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAccepted, useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { complain } from '../app/screen';
import { notANumber, readNumber } from '../app/typed-values';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DraftInput, Field, NumberField, SelectField, TextField } from '../ui/fields';

const codesIn = (text: string): string[] =>
  text
    .toUpperCase()
    .split(/[,;]/)
    .map((code) => code.trim())
    .filter(Boolean);

export function DeliveryTypes(): ReactNode {
  const { t } = useLocale();
  const types = useSettings().delivery_types;
  return (
    <Card title={t('types_title')} aside={<small>{t('list_hint')}</small>}>
      <div className="pair">
        {(['routine', 'bonus'] as const).map((list) => (
          <Field key={list} label={t(list === 'routine' ? 'value_RUTINA' : 'value_BONIFICACION')}>
            {(id) => (
              <DraftInput
                id={id}
                value={types[list].join(', ')}
                onCommit={(text) => change({ delivery_types: { [list]: codesIn(text) } })}
              />
            )}
          </Field>
        ))}
      </div>
    </Card>
  );
}

export function UnitFactors(): ReactNode {
  const { t, locale } = useLocale();
  const factors = useSettings().unit_factors;
  const [draft, setDraft] = useState({ unit: '', factor: '' });
  const setFactor = (unit: string, factor: number | null): void => change({ unit_factors: { [unit]: factor } });
  function add(): void {
    const digits = readNumber(draft.factor, locale);
    if (!digits) return complain(notANumber(draft.factor, locale));
    setFactor(draft.unit.trim().toUpperCase(), Number(digits));
    setDraft({ unit: '', factor: '' });
  }
  return (
    <Card title={t('factors_title')}>
      <div className="pair">
        {Object.entries(factors).map(([unit, factor]) => (
          <div key={unit} className="with-button">
            <NumberField
              label={t('fix_factor_value', { unit })}
              value={factor}
              onChange={(value) => setFactor(unit, value)}
            />
            <Button
              look="quiet"
              icon={X}
              label={t('remove_item', { name: unit })}
              onClick={() => setFactor(unit, null)}
            />
          </div>
        ))}
      </div>
      <form
        className="with-button"
        onSubmit={(event) => {
          event.preventDefault();
          add();
        }}
      >
        <TextField label={t('factor_new_unit')} value={draft.unit} onChange={(unit) => setDraft({ ...draft, unit })} />
        <TextField
          label={t('factor_new_value')}
          value={draft.factor}
          onChange={(factor) => setDraft({ ...draft, factor })}
        />
        <Button type="submit" icon={Plus} disabled={!draft.unit.trim()}>
          {t('factor_add')}
        </Button>
      </form>
    </Card>
  );
}

export function Thresholds(): ReactNode {
  const { t } = useLocale();
  const { high_value: highValue, price_outlier: outlier, volume, month } = useSettings().thresholds;
  return (
    <Card title={t('thresholds_title')} isFolded>
      <div className="pair">
        <NumberField
          label={t('threshold_high_value')}
          value={highValue}
          onChange={(value) => change({ thresholds: { high_value: value } })}
        />
        <NumberField
          label={t('threshold_outlier')}
          value={outlier}
          onChange={(value) => change({ thresholds: { price_outlier: value } })}
        />
        {(['low', 'medium', 'high'] as const).map((band) => (
          <NumberField
            key={band}
            label={t(`threshold_${band}`)}
            value={volume[band]}
            onChange={(value) => change({ thresholds: { volume: { [band]: value } } })}
          />
        ))}
        {(['start', 'middle'] as const).map((part) => (
          <NumberField
            key={part}
            label={t(`threshold_${part}`)}
            value={month[part]}
            onChange={(value) => change({ thresholds: { month: { [part]: value } } })}
          />
        ))}
      </div>
    </Card>
  );
}

export function RunSettings(): ReactNode {
  const { t } = useLocale();
  const { environment, total_basis: basis, unit_price_basis: priceBasis, countries } = useSettings();
  const { environments } = useAccepted().description;
  return (
    <Card title={t('run_title')} isFolded>
      <div className="pair">
        <SelectField
          label={t('environment_label')}
          value={environment}
          choices={environments.map((name) => [name, name])}
          onChange={(name) => change({ environment: name })}
        />
        <SelectField
          label={t('total_basis')}
          value={basis}
          choices={(['unit', 'line'] as const).map((id) => [id, t(`total_${id}`)])}
          onChange={(id) => change({ total_basis: id })}
        />
        <SelectField
          label={t('unit_price_basis')}
          value={priceBasis}
          choices={(['unit', 'quantity'] as const).map((id) => [id, t(`unit_price_${id}`)])}
          onChange={(id) => change({ unit_price_basis: id })}
        />
        <Field label={t('accepted_countries')}>
          {(id) => (
            <DraftInput
              id={id}
              placeholder={t('all_countries')}
              value={countries?.join(', ') ?? ''}
              onCommit={(text) => change({ countries: text ? codesIn(text) : null })}
            />
          )}
        </Field>
      </div>
    </Card>
  );
}
