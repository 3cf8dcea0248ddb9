import { FileText } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { chartsOf, statsOf, type Stat } from '../../shared/charts';
import type { Quality } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { change } from '../app/recipe';
import { runCommand } from '../app/commands';
import { useLocale } from '../app/locale';
import { showView } from '../app/screen';
import { Scope } from '../frame/scope';
import { Button } from '../ui/button';
import { ChartCard } from './chart-card';

/** More bars than this need the height of two charts. */
const FEW_REASONS = 6;

function StatCard({ title, value, detail, opens, isInflated }: Stat): ReactNode {
  const { t } = useLocale();
  const Box = opens ? 'button' : 'div';
  return (
    <Box className="card stat" onClick={opens && (() => showView(opens))}>
      <span>{title}</span>
      <strong className="cut" title={value}>
        {value}
      </strong>
      <small className={isInflated ? 'doubt' : ''}>{detail}</small>
      {isInflated && (
        <Button look="link" onClick={() => change({ total_basis: 'line' })}>
          {t('total_use_line')}
        </Button>
      )}
    </Box>
  );
}

export function QualityView({ quality }: { quality: Quality }): ReactNode {
  const { t, format } = useLocale();
  const { own_rules: rules, filters } = useAccepted().description.settings;
  const charts = useMemo(() => chartsOf(quality, { own_rules: rules }, t, format), [quality, rules, t, format]);
  return (
    <div className="page">
      <div className="page-head">
        <Scope filters={filters} />
        <Button look="quiet" icon={FileText} onClick={() => runCommand('report')}>
          {t('command_report')}
        </Button>
      </div>
      <div className="stats">
        {statsOf(quality, t, format).map((stat) => (
          <StatCard key={stat.title} {...stat} />
        ))}
      </div>
      <div className={`charts ${quality.byRule.length > FEW_REASONS ? 'many-reasons' : ''}`}>
        {charts.map((chart) => (
          <ChartCard key={chart.id} chart={chart} />
        ))}
      </div>
    </div>
  );
}
