import { ChevronDown, Copy, Search } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { LocalFormats } from '../../shared/local-formats';
import { isMessageId, type Translate } from '../../shared/messages';
import { ruleName, type RuleWording, type View } from '../../shared/review';
import { totalsHeading } from '../../shared/totals';
import { ask } from '../app/bridge';
import { SEARCH_ID } from '../app/commands';
import { save } from '../app/saving';
import { useLocale } from '../app/locale';
import { attempt, showView } from '../app/screen';
import { Button } from '../ui/button';
import { Chip } from '../ui/chip';
import { Segments } from '../ui/fields';
import { Menu } from '../ui/menu';
import type { Column } from './columns';
import type { TableProps } from './source';
import { keyLabel } from './totals-parts';

const TYPING_PAUSE_MS = 180;

function drillText(
  drill: NonNullable<View['drill']>,
  wording: RuleWording,
  t: Translate,
  format: LocalFormats,
): string {
  if ('primary' in drill) return t('drill_primary', { rule: ruleName(t, wording, drill.primary) });
  if ('from' in drill) return [...new Set([drill.from, drill.to])].map((day) => format.day(day)).join(' – ');
  const id = `value_${drill.value}`;
  const value = isMessageId(id) ? t(id) : drill.value;
  const texts: Record<typeof drill.column, () => string> = {
    country: () => format.country(drill.value),
    weekday: () => format.weekday(Number(drill.value), 'long'),
    region: () => t('drill_region', { value: drill.value }),
    month_period: () => t('drill_period', { value }),
    volume_band: () => t('drill_band', { value }),
    delivery_category: () => value,
    is_high_value: () => t('stat_high_value'),
    is_free: () => t('stat_free'),
  };
  return texts[drill.column]();
}

function SearchBox({ view }: { view: View }): ReactNode {
  const { t } = useLocale();
  const [draft, setDraft] = useState<string | null>(null);
  useEffect(() => {
    if (draft === null) return;
    const timer = setTimeout(() => {
      showView({ ...view, search: draft || undefined });
      setDraft(null);
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft, view]);
  return (
    <div className="search">
      <Search size={14} aria-hidden />
      <input
        id={SEARCH_ID}
        type="search"
        maxLength={500}
        aria-label={t('command_find')}
        placeholder={t('command_find')}
        value={draft ?? view.search ?? ''}
        onChange={({ target }) => setDraft(target.value)}
      />
    </div>
  );
}

interface Props extends TableProps {
  /** Unset where a saved view has columns of its own. */
  saved: readonly Column[] | undefined;
  onCopy: (() => void) | undefined;
  /** From rows to totals, or back. */
  onSwitch: () => void;
  children?: ReactNode;
}

export function Toolbar({ view, source, saved, onCopy, onSwitch, children }: Props): ReactNode {
  const { t, format } = useLocale();
  const { recipe, reasons, wording, keys } = source;
  const drill = view.drill && drillText(view.drill, wording, t, format);
  const group = view.group
    ?.map(({ key, value }) => `${totalsHeading(t, key)}: ${keyLabel({ t, format, wording }, key, value)}`)
    .join(' · ');
  const columns = saved?.map(({ id, title }) => ({ id, title }));
  const saveAs = (type: 'csv' | 'xlsx'): [string, () => void] => [
    t(`rows_save_${type}`),
    () =>
      attempt(
        save((ofFile) => ask('saveView', { recipe: view.isStored ? recipe : ofFile, view, columns, format: type })),
      ),
  ];
  return (
    <div className="toolbar">
      {keys.length > 0 && (
        <Segments
          label={t('totals_shown_as')}
          value={view.by ? 'as-totals' : 'as-rows'}
          choices={[
            ['as-rows', t('totals_rows')],
            ['as-totals', t('totals_title')],
          ]}
          onChange={onSwitch}
        />
      )}
      <SearchBox view={view} />
      {(view.kind === 'rejected' || view.kind === 'warned') && (
        <select
          aria-label={t('reason_filter')}
          value={view.reason ?? ''}
          onChange={({ target }) => showView({ ...view, reason: target.value || undefined })}
        >
          <option value="">{t('reason_any')}</option>
          {reasons.map((id) => (
            <option key={id} value={id}>
              {ruleName(t, wording, id)}
            </option>
          ))}
        </select>
      )}
      {drill && <Chip text={drill} onRemove={() => showView({ ...view, drill: undefined })} />}
      {group && <Chip text={group} onRemove={() => showView({ ...view, group: undefined })} />}
      <span className="spacer" />
      {children}
      <Button look="quiet" icon={Copy} label={t('rows_copy')} disabled={!onCopy} onClick={onCopy} />
      <Menu
        trigger={
          <Button>
            {t('rows_save')}
            <ChevronDown size={14} aria-hidden />
          </Button>
        }
        items={[saveAs('xlsx'), saveAs('csv')]}
      />
    </div>
  );
}
