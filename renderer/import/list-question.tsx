// What can be done from the window about a list that cannot be used.
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { List } from '../../shared/catalogue/choices';
import type { OutputOf } from '../../shared/contract';
import type { Message } from '../../shared/messages';
import { DATE_ORDERS } from '../../shared/parsing/dates';
import { useSettings } from '../app/accepted';
import { ask } from '../app/bridge';
import { removeEntry } from '../app/entries';
import { useLocale } from '../app/locale';
import { change } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';
import { SelectField, type Choice } from '../ui/fields';

const changeList = (id: string, changes: Partial<List>): void => change({ lists: { [id]: changes } });

async function chooseFile(id: string): Promise<void> {
  const path = await ask('chooseList', { kind: 'file' });
  if (path) changeList(id, { path });
}

/** Wherever the list's settings name the heading. */
function renamed(list: List, from: string, to: string): Partial<List> {
  const within = (headings: Record<string, string>): Record<string, string> =>
    Object.fromEntries(Object.entries(headings).map(([key, heading]) => [key, heading === from ? to : heading]));
  return {
    match: within(list.match),
    unit_factors: within(list.unit_factors),
    columns: within(list.columns),
    ...(list.valid_from === from && { valid_from: to }),
    ...(list.valid_to === from && { valid_to: to }),
  };
}

const useListFile = ({ path, sheet }: List): OutputOf<'listHeadings'> | undefined =>
  useQuery({ queryKey: ['listHeadings', path, sheet], queryFn: () => ask('listHeadings', { path, sheet }) }).data;

function SheetChoice({ id, list }: { id: string; list: List }): ReactNode {
  return useListFile({ ...list, sheet: null })?.sheets.map((sheet) => (
    <Button key={sheet} onClick={() => changeList(id, { sheet })}>
      {sheet}
    </Button>
  ));
}

function HeadingChoice({ id, list, heading }: { id: string; list: List; heading: string }): ReactNode {
  const { t } = useLocale();
  const data = useListFile(list);
  return (
    <SelectField
      label={t('list_heading_now', { heading })}
      value=""
      choices={[['', '—'], ...(data?.headings ?? []).map((one): Choice => [one, one])]}
      onChange={(to) => changeList(id, renamed(list, heading, to))}
    />
  );
}

export function ListAnswers({ id, cause: { code, params } }: { id: string; cause: Message }): ReactNode {
  const { t } = useLocale();
  const list = useSettings().lists[id];
  const answer = (text: string, changes: Partial<List>): ReactNode => (
    <Button key={text} onClick={() => changeList(id, changes)}>
      {text}
    </Button>
  );
  const isHeading = code === 'list_heading_missing' || code === 'list_heading_repeated';
  return (
    <>
      {list && isHeading && <HeadingChoice id={id} list={list} heading={String(params?.heading)} />}
      {list && (code === 'list_sheets' || code === 'sheet_missing') && <SheetChoice id={id} list={list} />}
      {params?.setting === 'decimal' &&
        (['point', 'comma'] as const).map((decimal) => answer(t(`decimal_${decimal}`), { decimal }))}
      {params?.setting === 'date_order' &&
        DATE_ORDERS.map((order) => answer(t(`order_${order}`), { date_order: order }))}
      <Button onClick={() => attempt(chooseFile(id))}>{t('list_choose')}</Button>
      <Button onClick={() => removeEntry('lists', id)}>{t('list_remove')}</Button>
    </>
  );
}
