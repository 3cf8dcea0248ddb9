import type { ReactNode } from 'react';
import { asMessage } from '../../shared/errors';
import { DATE_ORDERS, type DateOrder } from '../../shared/parsing/dates';
import type { Header } from '../../shared/parsing/fields';
import type { Inspection } from '../../shared/results';
import type { Recipe } from '../../shared/settings/schema';
import { runCommand } from '../app/commands';
import { fileNameOf, useLocale } from '../app/locale';
import { change, edit } from '../app/recipe';
import { Button } from '../ui/button';
import { SelectField, type Choice } from '../ui/fields';
import { Failure, Problem } from '../ui/states';
import { ListAnswers } from './list-question';

export const DECIMALS = ['point', 'comma'] as const;

function goWithout(column: unknown): void {
  const others = (headings: string[] = []): string[] => headings.filter((heading) => heading !== column);
  edit((recipe) => ({
    ...recipe,
    keep_columns: others(recipe.keep_columns),
    duplicate_key: others(recipe.duplicate_key),
  }));
}

/** Why the file is not open: as a question where the user's answer settles it. */
export function Question({ error, found }: { error: Error; found: Inspection | undefined }): ReactNode {
  const { sheets = [], rawLines = [] } = found ?? {};
  const { t } = useLocale();
  const { code, params } = asMessage(error);
  const answer = (text: string, input: Recipe['input']): ReactNode => (
    <Button key={text} onClick={() => change({ input })}>
      {text}
    </Button>
  );
  const withOrder = (order: DateOrder): ReactNode => answer(t(`order_${order}`), { date_order: order });
  if (code === 'decimal_ambiguous' || code === 'decimal_mixed') {
    return (
      <Problem title={t('ask_decimal')} text={t('ask_example', params)}>
        {DECIMALS.map((decimal) => answer(t(`decimal_${decimal}`), { decimal }))}
      </Problem>
    );
  }
  if (code === 'date_order_ambiguous' || code === 'date_order_mixed') {
    return (
      <Problem title={t('ask_date_order')} text={t('ask_example', params)}>
        {(['dmy', 'mdy'] as const).map(withOrder)}
      </Problem>
    );
  }
  if (code === 'date_year_first') {
    return (
      <Problem title={t('ask_year')} text={t('ask_example', params)}>
        {DATE_ORDERS.map(withOrder)}
      </Problem>
    );
  }
  if (code === 'codes_ambiguous') {
    const [column, value] = [params?.column as Header, String(params?.value)];
    const marks = (choice: 'keep' | 'remove', result: string): ReactNode =>
      answer(t(`code_marks_${choice}`, { value: result }), { code_marks: { [column]: choice } });
    return (
      <Problem title={t('ask_code_marks')} text={t('ask_code_marks_text', { column: t(`field_${column}`), value })}>
        {marks('keep', value)}
        {marks('remove', value.replace(/[.,]00?$|\D/g, ''))}
      </Problem>
    );
  }
  if (code === 'dates_half_converted' || code === 'dates_maybe_swapped') {
    return (
      <Problem title={t('ask_swapped')} text={t('ask_swapped_text', params)}>
        {answer(t('swapped_yes'), { assume: { swapped_dates: true } })}
        {answer(t('swapped_no'), { assume: { swapped_dates: false } })}
      </Problem>
    );
  }
  if (code === 'sheet_ambiguous') {
    return (
      <Problem title={t('ask_sheet')}>
        {sheets.map((sheet) => answer(sheet, { sheet }))}
        {answer(t('sheets_all'), { sheet: '*' })}
      </Problem>
    );
  }
  if (code === 'columns_missing') {
    const column = params?.first as Header;
    const headings = String(params?.found).split(', ');
    // The columns of a later sheet are not shown below.
    return (
      <Problem title={t('ask_columns')} text={`${fileNameOf(String(params?.path))}: ${t('ask_columns_text', params)}`}>
        {!rawLines.length && (
          <SelectField
            label={t('ask_heading', { column: t(`field_${column}`) })}
            value=""
            choices={[['', '—'], ...headings.map((heading): Choice => [heading, heading])]}
            onChange={(heading) => change({ input: { columns: { [column]: heading } } })}
          />
        )}
      </Problem>
    );
  }
  return (
    <Failure title={t(code === 'list_unusable' ? 'list_failed' : 'open_failed')} error={error}>
      {code === 'list_unusable' && typeof params?.cause === 'object' && (
        <ListAnswers id={String(params.list)} cause={params.cause} />
      )}
      {code === 'key_column_missing' && (
        <Button onClick={() => goWithout(params?.column)}>{t('column_go_without', params)}</Button>
      )}
      <Button onClick={() => runCommand('open')}>{t('command_open')}</Button>
      <Button onClick={() => runCommand('reload')}>{t('try_again')}</Button>
    </Failure>
  );
}
