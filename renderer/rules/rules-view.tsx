import { ListPlus, Lock, Pencil, Plus, RotateCcw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { isBuiltIn, LIST_RULE, rulesOf } from '../../shared/catalogue/all-rules';
import { SEVERITIES } from '../../shared/catalogue/choices';
import { ruleName, type Summary } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { useAccepted, useSettings } from '../app/accepted';
import { runCommand } from '../app/commands';
import { fileNameOf, useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { edit, hasUnsavedChanges, useEditor, without } from '../app/recipe';
import { showView } from '../app/screen';
import { ListDialog } from '../own-data/list-dialog';
import { RuleDialog } from '../own-data/rule-dialog';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Segments } from '../ui/fields';
import { Limits } from './limits';
import { DeliveryTypes, RunSettings, Thresholds, UnitFactors } from './setting-cards';
import { setSeverity } from './severity';

const RULE_KEYS = [
  'rules',
  'delivery_types',
  'unit_factors',
  'thresholds',
  'countries',
  'total_basis',
  'quality',
  'environment',
] as const;

const hasChangedRules = (recipe: Recipe): boolean => RULE_KEYS.some((key) => key in recipe);

export const hasOwnRules = (recipe: Recipe): boolean =>
  hasChangedRules(recipe) || Object.keys({ ...recipe.lists, ...recipe.own_rules }).length > 0;

interface TableProps {
  rules: ReturnType<typeof rulesOf>;
  catches: (id: string) => number | undefined;
  onEdit?: (id: string) => void;
}

function RuleTable({ rules, catches, onEdit }: TableProps): ReactNode {
  const { t, format } = useLocale();
  const { settings } = useAccepted().description;
  const shown = useSettings();
  return (
    <table className="plain-table rules">
      <thead>
        <tr>
          <th>{t('rules_rule')}</th>
          <th className="numeric">{t('rules_catches')}</th>
          <th>{t('rules_severity')}</th>
        </tr>
      </thead>
      <tbody>
        {rules.map(({ id, isFixed, severity: checked }) => {
          const [name, count, severity] = [
            ruleName(t, settings, id),
            catches(id),
            isBuiltIn(id) ? shown.rules[id] : checked,
          ];
          return (
            <tr key={id}>
              <th scope="row" title={id}>
                {name}
                {onEdit && (
                  <Button look="quiet" icon={Pencil} label={t('edit_item', { name })} onClick={() => onEdit(id)} />
                )}
              </th>
              <td className="numeric">
                {count && severity !== 'off' ? (
                  <Button
                    look="link"
                    title={t('rows_show')}
                    onClick={() => showView({ kind: severity === 'warn' ? 'warned' : 'rejected', reason: id })}
                  >
                    {format.number(count)}
                  </Button>
                ) : count === undefined ? (
                  '…'
                ) : (
                  format.number(count)
                )}
              </td>
              <td>
                {isFixed ? (
                  <small className="fixed">
                    <Lock size={12} aria-hidden /> {t('rules_fixed')}
                  </small>
                ) : (
                  <Segments
                    label={name}
                    value={severity}
                    choices={SEVERITIES.map((one) => [one, t(`severity_${one}`)])}
                    onChange={(choice) => setSeverity(id, choice)}
                  />
                )}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

function OwnRules(table: TableProps): ReactNode {
  const { t } = useLocale();
  const [form, setForm] = useState<{ Dialog: typeof RuleDialog; id: string | null } | null>(null);
  const onEdit = (id: string): void =>
    setForm(
      id.startsWith(LIST_RULE) ? { Dialog: ListDialog, id: id.slice(LIST_RULE.length) } : { Dialog: RuleDialog, id },
    );
  const adding = (
    <div className="actions">
      <Button icon={ListPlus} onClick={() => setForm({ Dialog: ListDialog, id: null })}>
        {t('list_add')}
      </Button>
      <Button icon={Plus} onClick={() => setForm({ Dialog: RuleDialog, id: null })}>
        {t('rule_add')}
      </Button>
    </div>
  );
  return (
    <Card title={t('rules_own')} aside={adding}>
      {table.rules.length ? <RuleTable {...table} onEdit={onEdit} /> : <p>{t('rules_own_none')}</p>}
      {form && <form.Dialog id={form.id} onClose={() => setForm(null)} />}
    </Card>
  );
}

function RecipeCard(): ReactNode {
  const { t } = useLocale();
  const path = useEditor((editor) => editor.recipePath);
  const isUnsaved = useEditor(hasUnsavedChanges);
  return (
    <Card
      title={path ? `${t('recipe_title')}: ${fileNameOf(path)}` : t('recipe_title')}
      aside={isUnsaved && <span className="badge warning">{t('unsaved_mark')}</span>}
    >
      <p>{t('recipe_about')}</p>
      <div className="actions">
        {(['save_recipe', 'open_recipe', 'copy_command'] as const).map((id) => (
          <Button key={id} onClick={() => runCommand(id)}>
            {t(`command_${id}`)}
          </Button>
        ))}
      </div>
    </Card>
  );
}

export function RulesView({ summary }: { summary: Summary }): ReactNode {
  const { t } = useLocale();
  const { recipe, description } = useAccepted();
  const rules = rulesOf(description.settings);
  const isCounted = description.settings.rules.price_outlier !== 'off';
  const outliers = useData('outliers', { recipe: without(recipe, ['filters']) }, { isEnabled: !isCounted });
  const catches = (id: string): number | undefined =>
    id === 'price_outlier' && !isCounted ? outliers.data : summary.rules[id]?.catches;
  const reset = (
    <Button
      look="quiet"
      icon={RotateCcw}
      disabled={!hasChangedRules(recipe)}
      onClick={() => edit((recipe) => without(recipe, RULE_KEYS))}
    >
      {t('rules_reset')}
    </Button>
  );
  return (
    <div className="page columns">
      <div className="stack">
        <OwnRules rules={rules.filter(({ id }) => !isBuiltIn(id))} catches={catches} />
        <Card title={t('rules_built_in')} aside={reset}>
          <RuleTable rules={rules.filter(({ id }) => isBuiltIn(id))} catches={catches} />
          <small>{t('counts_overlap')}</small>
        </Card>
      </div>
      <div className="stack">
        <RecipeCard />
        <DeliveryTypes />
        <UnitFactors />
        <Limits summary={summary} />
        <Thresholds />
        <RunSettings />
      </div>
    </div>
  );
}
