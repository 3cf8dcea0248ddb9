import type { ReactNode } from 'react';
import { HEADERS } from '../../shared/parsing/fields';
import type { Inspection } from '../../shared/results';
import { isColumnName } from '../../shared/settings/own-data';
import { useAccepted, useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { CheckField } from '../ui/fields';

/** The file's other columns, to tick for keeping. */
export function KeptColumns({ found: { headings, positions } }: { found: Inspection }): ReactNode {
  const { t } = useLocale();
  const kept = useSettings().keep_columns;
  const own = useAccepted()
    .description.columns.map(({ name }) => name)
    .filter((name) => !kept.includes(name));
  const isTaken = (name: string, at: number): boolean =>
    [...HEADERS, ...own, ...headings.toSpliced(at, 1)].some((other) => other.toLowerCase() === name.toLowerCase());
  const others = headings.flatMap((heading, at) => {
    const name = heading.replace(/\s+/g, ' ');
    // A column whose heading the export cannot take goes by its position.
    const key = isColumnName(name) && !isTaken(name, at) ? name : `#${at + 1}`;
    return !name || Object.values(positions).includes(at)
      ? []
      : [{ key, label: key === name ? name : `${key} ${name}` }];
  });
  const lacking = kept.filter((key) => !others.some((other) => other.key === key)).map((key) => ({ key, label: key }));
  const choices = [...others, ...lacking];
  return (
    choices.length > 0 && (
      <div className="actions ticks" role="group" aria-label={t('kept_title')}>
        <strong>{t('kept_title')}</strong>
        {choices.map(({ key, label }) => (
          <CheckField
            key={key}
            label={label}
            checked={kept.includes(key)}
            onChange={(isOn) => change({ keep_columns: isOn ? [...kept, key] : kept.filter((other) => other !== key) })}
          />
        ))}
      </div>
    )
  );
}
