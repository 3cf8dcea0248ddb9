import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ruleName, type Summary } from '../../shared/review';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { NumberField, SelectField, type Choice } from '../ui/fields';

function PercentField({
  label,
  ratio,
  onChange,
}: {
  label: string;
  ratio: number | null;
  onChange: (ratio: number | null) => void;
}): ReactNode {
  const { t } = useLocale();
  return (
    <NumberField
      label={label}
      placeholder={t('no_limit')}
      value={ratio === null ? null : ratio * 100}
      onChange={(percent) => onChange(Number((percent / 100).toFixed(12)))}
      onClear={() => onChange(null)}
    />
  );
}

export function Limits({ summary: { rules, rows } }: { summary: Summary }): ReactNode {
  const { t, format } = useLocale();
  const settings = useSettings();
  const { quality } = settings;
  const [added, setAdded] = useState<string[]>([]);
  const limitOf = (id: string): number | null =>
    Object.hasOwn(quality.max_ratio, id) ? (quality.max_ratio[id] ?? null) : null;
  const shown = Object.keys(rules).filter((id) => limitOf(id) !== null || added.includes(id));
  const others = Object.keys(rules).filter((id) => !shown.includes(id));
  const setLimit = (id: string, ratio: number | null): void => change({ quality: { max_ratio: { [id]: ratio } } });
  function remove(id: string): void {
    setAdded(added.filter((other) => other !== id));
    if (limitOf(id) !== null) setLimit(id, null);
  }
  return (
    <Card title={t('limits_title')} isFolded={!shown.length}>
      <p>{t('limits_about')}</p>
      <div className="pair">
        <PercentField
          label={t('max_rejected')}
          ratio={quality.max_rejected_ratio}
          onChange={(ratio) => change({ quality: { max_rejected_ratio: ratio } })}
        />
        <PercentField
          label={t('max_removed')}
          ratio={quality.max_removed_ratio}
          onChange={(ratio) => change({ quality: { max_removed_ratio: ratio } })}
        />
      </div>
      {shown.map((id) => {
        const [rule, share] = [ruleName(t, settings, id), format.percent((rules[id]?.catches ?? 0) / (rows.read || 1))];
        return (
          <div key={id} className="with-button">
            <PercentField
              label={t('limit_of_rule', { rule, share })}
              ratio={limitOf(id)}
              onChange={(ratio) => setLimit(id, ratio)}
            />
            <Button look="quiet" icon={X} label={t('remove_item', { name: rule })} onClick={() => remove(id)} />
          </div>
        );
      })}
      <SelectField
        label={t('limit_add')}
        value=""
        choices={[['', '—'], ...others.map((id): Choice => [id, ruleName(t, settings, id)])]}
        onChange={(id) => setAdded([...added, id])}
      />
    </Card>
  );
}
