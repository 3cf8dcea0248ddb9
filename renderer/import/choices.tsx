import type { ReactNode } from 'react';
import { DATE_ORDERS } from '../../shared/parsing/dates';
import { HEADERS } from '../../shared/parsing/fields';
import type { Inspection } from '../../shared/results';
import type { Summary } from '../../shared/review';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { Card } from '../ui/card';
import { NumberField, SelectField, type Choice } from '../ui/fields';
import { DECIMALS } from './question';

const ENCODINGS = ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252', 'iso-8859-15', 'cp850', 'cp437', 'macintosh'];
const DELIMITERS = [
  [',', 'comma'],
  [';', 'semicolon'],
  ['\t', 'tab'],
  ['|', 'pipe'],
] as const;

interface DetectedProps {
  label: string;
  chosen: string | null;
  found: string | null | undefined;
  choices: Choice[];
  onChange: (value: string | null) => void;
  /** Stands first where nothing was found and something must be. */
  lacking?: string;
}

function DetectedField({ label, chosen, found, choices, onChange, lacking }: DetectedProps): ReactNode {
  const { t } = useLocale();
  const value = chosen ? undefined : (choices.find(([choice]) => choice === found)?.[1] ?? found);
  const automatic = value ? t('import_auto_found', { value }) : ((chosen ? undefined : lacking) ?? t('import_auto'));
  return (
    <SelectField
      label={label}
      value={chosen ?? ''}
      isInvalid={!!lacking && !found}
      choices={[['', automatic], ...choices]}
      onChange={(next) => onChange(next || null)}
    />
  );
}

export function ReadingChoices({
  found,
  notation,
}: {
  found: Inspection;
  notation: Summary['files'][number]['notation'] | undefined;
}): ReactNode {
  const { t } = useLocale();
  const { input } = useSettings();
  const field = (
    key: 'encoding' | 'delimiter' | 'sheet' | 'decimal' | 'date_order',
    value: string | null | undefined,
    choices: Choice[],
  ): ReactNode => (
    <DetectedField
      label={t(`import_${key}`)}
      chosen={input[key]}
      found={value}
      choices={choices}
      onChange={(next) => change({ input: { [key]: next } })}
    />
  );
  const setHeaderLine = (line: number | null): void => change({ input: { header_line: line } });
  return (
    <Card title={t('import_detected')}>
      <div className="field-grid">
        {found.container === 'workbook' &&
          field('sheet', found.sheet, [...found.sheets.map((name): Choice => [name, name]), ['*', t('sheets_all')]])}
        {found.container !== 'workbook' &&
          field(
            'encoding',
            found.encoding,
            ENCODINGS.map((name) => [name, name.toUpperCase()]),
          )}
        {found.container !== 'workbook' &&
          field(
            'delimiter',
            found.delimiter,
            DELIMITERS.map(([mark, name]) => [mark, t(`delimiter_${name}`)]),
          )}
        <NumberField
          label={t('import_header_line')}
          value={input.header_line}
          placeholder={
            found.headerLine === null
              ? t('import_auto')
              : t('import_auto_found', { value: found.headerLine || t('import_no_header') })
          }
          onChange={setHeaderLine}
          onClear={() => setHeaderLine(null)}
        />
        {field(
          'decimal',
          notation?.decimal,
          DECIMALS.map((id) => [id, t(`decimal_${id}`)]),
        )}
        {field(
          'date_order',
          notation?.dateOrder,
          DATE_ORDERS.map((id) => [id, t(`order_${id}`)]),
        )}
      </div>
    </Card>
  );
}

export function ColumnChoices({
  found: { headings, positions },
  children,
}: {
  found: Inspection;
  children: ReactNode;
}): ReactNode {
  const { t } = useLocale();
  const { columns } = useSettings().input;
  // A name still fits when the columns move; only a blank or repeated one needs its position.
  const choices = headings.map((heading, at): Choice =>
    heading && headings.indexOf(heading) === headings.lastIndexOf(heading)
      ? [heading, heading]
      : [`#${at + 1}`, `#${at + 1} ${heading}`],
  );
  // A folder's heading that this file lacks is no choice here.
  const isInFile = (heading: string | null): boolean => choices.some(([choice]) => choice === heading);
  return (
    <Card title={t('import_columns')}>
      <div className="field-grid">
        {HEADERS.map((header) => (
          <DetectedField
            key={header}
            label={t(`field_${header}`)}
            chosen={isInFile(columns[header]) ? columns[header] : null}
            found={choices[positions[header] ?? -1]?.[0]}
            choices={choices}
            lacking={t('import_not_found')}
            onChange={(heading) => change({ input: { columns: { [header]: heading } } })}
          />
        ))}
      </div>
      {children}
    </Card>
  );
}
