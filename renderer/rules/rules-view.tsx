import { Lock, RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { SEVERITIES } from '../../shared/catalogue/choices';
import { isFixed, RULE_IDS, type RuleId } from '../../shared/catalogue/rules';
import type { Summary } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { useAccepted, useSettings } from '../app/accepted';
import { runCommand } from '../app/commands';
import { fileNameOf, useLocale } from '../app/locale';
import { change, edit, hasUnsavedChanges, useEditor, without } from '../app/recipe';
import { showView } from '../app/screen';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DeliveryTypes, RunSettings, Thresholds, UnitFactors } from './setting-cards';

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

export const hasOwnRules = (recipe: Recipe): boolean => RULE_KEYS.some((key) => key in recipe);

function RuleRow({ id, catches }: { id: RuleId; catches: number }): ReactNode {
  const { t, format } = useLocale();
  const severity = useSettings().rules[id];
  const name = t(`rule_${id}`);
  return (
    <tr>
      <th scope="row" title={id}>
        {name}
      </th>
      <td className="numeric">
        {catches && severity !== 'off' ? (
          <Button
            look="link"
            title={t('rows_show')}
            onClick={() => showView({ kind: severity === 'warn' ? 'warned' : 'rejected', reason: id })}
          >
            {format.number(catches)}
          </Button>
        ) : (
          format.number(catches)
        )}
      </td>
      <td>
        {isFixed(id) ? (
          <small className="fixed">
            <Lock size={12} aria-hidden /> {t('rules_fixed')}
          </small>
        ) : (
          <div className="segments" role="radiogroup" aria-label={name}>
            {SEVERITIES.map((choice) => (
              <label key={choice} className={choice}>
                <input
                  type="radio"
                  name={id}
                  checked={severity === choice}
                  onChange={() => change({ rules: { [id]: choice } })}
                />
                {t(`severity_${choice}`)}
              </label>
            ))}
          </div>
        )}
      </td>
    </tr>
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
  const reset = (
    <Button
      look="quiet"
      icon={RotateCcw}
      disabled={!hasOwnRules(useAccepted().recipe)}
      onClick={() => edit((recipe) => without(recipe, RULE_KEYS))}
    >
      {t('rules_reset')}
    </Button>
  );
  return (
    <div className="page columns">
      <Card title={t('tab_rules')} aside={reset}>
        <table className="plain-table rules">
          <thead>
            <tr>
              <th>{t('rules_rule')}</th>
              <th className="numeric">{t('rules_catches')}</th>
              <th>{t('rules_severity')}</th>
            </tr>
          </thead>
          <tbody>
            {RULE_IDS.map((id) => (
              <RuleRow key={id} id={id} catches={summary.rules[id].catches} />
            ))}
          </tbody>
        </table>
      </Card>
      <div className="stack">
        <RecipeCard />
        <DeliveryTypes />
        <UnitFactors />
        <Thresholds />
        <RunSettings />
      </div>
    </div>
  );
}
