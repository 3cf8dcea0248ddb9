import { useMemo, type ReactNode } from 'react';
import type { View } from '../../shared/review';
import { comparedKey, figuresFor, figureText, isFigure, type Totals } from '../../shared/totals';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { change } from '../app/recipe';
import { showView } from '../app/screen';
import { ChartCard } from '../quality/chart-card';
import { Button } from '../ui/button';
import { FilterChips } from './filter-chips';
import { PagedTable } from './paged-table';
import type { TableProps } from './source';
import { Toolbar } from './toolbar';
import { TotalsKeys } from './totals-keys';
import { rowsOfGroup, totalsChart, totalsColumns } from './totals-parts';

/** What the figures mean, and what to doubt in them. */
function Hints({ view, totals: { money, dates, blank } }: { view: View; totals: Totals }): ReactNode {
  const { t, format } = useLocale();
  const key = view.kind === 'clean' && comparedKey(view.by ?? []);
  return (
    <div className="totals-hints">
      {money?.isInflated ? (
        <p className="doubt">
          {t('totals_inflated')}{' '}
          {view.isStored ? (
            t('totals_inflated_stored')
          ) : (
            <Button look="link" onClick={() => change({ total_basis: 'line' })}>
              {t('total_use_line')}
            </Button>
          )}
        </p>
      ) : null}
      {blank > 0 && <p className="doubt">{t('amounts_blank', { count: blank })}</p>}
      <p>
        {money && t('totals_money', { basis: money.basis })}{' '}
        {key && dates && t('totals_periods', { key, days: format.days(dates.first, dates.last) })}
      </p>
    </div>
  );
}

export function TotalsView({ view: given, by: wanted, source }: TableProps & { by: string[] }): ReactNode {
  const { t, format } = useLocale();
  const { recipe, keys, wording } = source;
  // A kept column may be gone, and a profile of the user's may lack a key.
  const known = wanted.filter((key) => keys.includes(key)).join('\0') || 'country';
  const view = useMemo(() => ({ ...given, by: known.split('\0') }), [given, known]);
  const { by } = view;
  const words = useMemo(() => ({ t, format, wording }), [t, format, wording]);
  const figures = useMemo(() => figuresFor(by, view.kind === 'rejected'), [by, view.kind]);
  const columns = useMemo(() => totalsColumns(words, by, figures), [words, by, figures]);
  const { data: totals } = useData('totals', { recipe, view }, { subject: by });
  const chart = useMemo(() => totals && totalsChart(words, view, totals.chart), [words, view, totals]);
  const totalRow = [
    ...by.map((_, at) => (at ? '' : t('totals_all'))),
    ...figures.map((figure) => (totals && isFigure(figure) ? figureText(format, figure, totals.overall[figure]) : '')),
  ];
  const showRows = (): void => showView({ ...view, by: undefined, sort: undefined });
  return (
    <PagedTable
      view={view}
      source={{ ...source, columns }}
      totalRow={totalRow}
      onOpen={({ cells }) => showView(rowsOfGroup(view, cells))}
      above={(copy) => (
        <>
          <Toolbar view={view} source={source} saved={columns} onCopy={copy} onSwitch={showRows} />
          <TotalsKeys view={view} by={by} keys={keys} />
          <FilterChips view={view} columns={source.columns} />
          {chart && chart.bars.length > 0 && (
            <div className="totals-chart">
              <ChartCard chart={chart} />
            </div>
          )}
        </>
      )}
      below={totals && <Hints view={view} totals={totals} />}
    />
  );
}
