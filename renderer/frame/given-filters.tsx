import { ListFilter } from 'lucide-react';
import type { ReactNode } from 'react';
import { selectionText } from '../../shared/charts';
import { keyOf } from '../../shared/recipe-transport';
import type { Summary } from '../../shared/review';
import { valueAt } from '../../shared/settings/merge';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { edit, useEditor, without } from '../app/recipe';
import { Button } from '../ui/button';

export const clearFilters = (): void => edit((recipe) => without(recipe, ['filters']));

/** Says so where filters that the user did not just set hide rows. */
export function GivenFilters({ summary: { rows, quality }, look }: { summary: Summary; look: string }): ReactNode {
  const { t, format } = useLocale();
  const { recipe, description } = useAccepted();
  const given = useEditor((editor) => editor.given.filters);
  const isOn = Object.entries(given ?? {}).some(
    ([key, value]) => value && keyOf(value) === keyOf(valueAt(recipe.filters, [key])),
  );
  if (!isOn || (!rows.filtered_out && rows.rejected === quality.rejected)) return null;
  const selection = selectionText(description.settings.filters, t, format);
  return (
    <div className={look} data-testid="given-filters">
      <ListFilter size={15} aria-hidden />
      <span>{t('filters_given', { count: rows.filtered_out, selection })}</span>
      <Button look="link" onClick={clearFilters}>
        {t('filters_clear')}
      </Button>
    </div>
  );
}
