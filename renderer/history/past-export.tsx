import type { ReactNode } from 'react';
import { languageOf } from '../../shared/messages';
import { changesMessage, runName, type PastExport } from '../../shared/results';
import { ruleName } from '../../shared/review';
import { takePastSettings } from '../app/folder';
import { useLocale } from '../app/locale';
import { showFile } from '../app/places';
import { useEditor } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';

const COUNTS = ['read', 'rejected', 'filtered_out', 'exported'] as const;

export function PastExportDialog({
  path,
  entry,
  onClose,
}: {
  path: string;
  entry: PastExport;
  onClose: () => void;
}): ReactNode {
  const { t, format, locale } = useLocale();
  const hasFile = useEditor((editor) => !!editor.accepted);
  const { id, timestamp, dates, rows, rules, ownRules, changes } = entry;
  const notices = entry.notices[languageOf(locale)] ?? entry.notices.en ?? [];
  const changed = changes && changesMessage(changes, rows);
  const failed = Object.entries(rules).filter(([, { total }]) => total);
  return (
    <Dialog
      title={t('past_title', { number: Number(id), when: format.moment(timestamp) })}
      className="export"
      onDismiss={onClose}
    >
      <p>{[runName(t, entry), dates && format.days(dates.first, dates.last)].filter(Boolean).join(' · ')}</p>
      <div className="stats">
        {COUNTS.map((count) => (
          <div key={count} className="card stat">
            <span>{t(`rows_${count}`)}</span>
            <strong>{format.number(rows[count])}</strong>
          </div>
        ))}
      </div>
      {changed && <strong>{t(changed.code, changed.params)}</strong>}
      {failed.length > 0 && (
        <div className="scrolls plan" tabIndex={0} role="group" aria-label={t('tab_rules')}>
          <table className="plain-table">
            <thead>
              <tr>
                <th>{t('rules_rule')}</th>
                <th className="numeric">{t('past_primary')}</th>
                <th className="numeric">{t('past_total')}</th>
              </tr>
            </thead>
            <tbody>
              {failed.map(([rule, { primary, total }]) => (
                <tr key={rule}>
                  <td className="wraps">{ruleName(t, { own_rules: ownRules }, rule)}</td>
                  <td className="numeric">{format.number(primary)}</td>
                  <td className="numeric">{format.number(total)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {notices.length > 0 && (
        <ul className="scrolls past-notices" tabIndex={0} aria-label={t('notices_title')}>
          {notices.map((text, at) => (
            <li key={at}>{text}</li>
          ))}
        </ul>
      )}
      <div className="dialog-actions">
        {hasFile && (
          <Button onClick={() => (showFile(), attempt(takePastSettings(path, entry)))}>{t('past_use_settings')}</Button>
        )}
        <span className="spacer" />
        <Button look="primary" onClick={onClose}>
          {t('close')}
        </Button>
      </div>
    </Dialog>
  );
}
