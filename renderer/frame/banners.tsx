import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Notice, Params } from '../../shared/messages';
import type { Summary } from '../../shared/review';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { showTab } from '../app/screen';
import { Button } from '../ui/button';
import { GivenFilters } from './given-filters';
import { Notices } from './notices';

export function Warning({ text, action, onAction }: { text: string; action: string; onAction: () => void }): ReactNode {
  return (
    <div className="banner warning">
      <TriangleAlert size={15} aria-hidden />
      <span>{text}</span>
      <Button look="link" onClick={onAction}>
        {action}
      </Button>
    </div>
  );
}

export function Banners({ summary }: { summary: Summary }): ReactNode {
  const { t } = useLocale();
  const { notices } = summary;
  const { duplicate_key: key, keep_columns: kept } = useSettings();
  // Kept too, or the rows that it tells apart would look doubled in the export.
  const tellApartBy = (column: string): void =>
    change({ duplicate_key: [...key, column], keep_columns: [...kept, column] });
  const differing = notices.find(({ code }) => code === 'duplicates_differ')?.params;
  const paramsOf = (wanted: Notice['code']): Params[] =>
    notices.filter(({ code }) => code === wanted).map(({ params = {} }) => params);
  const nearMisses = paramsOf('list_near_misses');
  // Near misses are the likeliest cause, and have their own fix.
  const fallbacks = paramsOf('factor_fallback').filter(({ list }) => !nearMisses.some((near) => near.list === list));
  return (
    <>
      <GivenFilters summary={summary} look="banner warning" />
      {typeof differing?.column === 'string' && (
        <Warning
          text={t('duplicates_differ_short', differing)}
          action={t('duplicates_tell_apart', differing)}
          onAction={() => tellApartBy(String(differing.column))}
        />
      )}
      {paramsOf('dates_months_apart')
        .slice(0, 1)
        .map((params) => (
          <Warning
            key="months-apart"
            text={t('months_apart_short', params)}
            action={t('months_apart_swap', params)}
            onAction={() => change({ input: { assume: { swapped_dates: true } } })}
          />
        ))}
      {nearMisses.map((params) => (
        <Warning
          key={String(params.list)}
          text={t('near_misses_short', params)}
          action={t('near_misses_accept')}
          onAction={() => change({ lists: { [String(params.list)]: { loose: true } } })}
        />
      ))}
      {fallbacks.map((params) => (
        <Warning
          key={String(params.list)}
          text={t('factor_fallback_short', params)}
          action={t('factor_fallback_show')}
          onAction={() => showTab('rules')}
        />
      ))}
      <Notices notices={notices} />
    </>
  );
}
