import { useQuery } from '@tanstack/react-query';
import { FileSpreadsheet } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { SEVERITIES, type List } from '../../shared/catalogue/choices';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { fileNameOf, useLocale } from '../app/locale';
import { edit, useEditor } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { CheckField, Segments, SelectField, TextField } from '../ui/fields';
import { Failure } from '../ui/states';
import { idFrom, withEntry } from '../app/entries';
import { ExtraFields, MatchFields } from './list-form';
import { EntryActions } from './entry-actions';
import { TrialResult, useTrial } from './trial';

const NO_LIST: List = {
  path: '',
  match: {},
  valid_from: null,
  valid_to: null,
  unit_factors: {},
  columns: {},
  missing: 'warn',
  loose: false,
  sheet: null,
  encoding: null,
  decimal: null,
  date_order: null,
};

const likelyKey = (headings: string[]): string =>
  [/c[oó]d|sku|matnr/i, /material/i, /./].flatMap((word) => headings.filter((heading) => word.test(heading)))[0] ?? '';

/** The recipe holds only what was chosen. */
const chosenOf = (list: List): object =>
  Object.fromEntries(
    Object.entries(list).filter(([, value]) => value !== null && value !== false && JSON.stringify(value) !== '{}'),
  );

/** `id` is null for a new list. */
export function ListDialog({ id: given, onClose }: { id: string | null; onClose: () => void }): ReactNode {
  const { t } = useLocale();
  const {
    recipe,
    description: { settings },
  } = useAccepted();
  const [chosen, setChosen] = useState((given !== null && settings.lists[given]) || NO_LIST);
  const [name, setName] = useState('');
  const isSample = useEditor((editor) => editor.isSample);
  const { path, sheet } = chosen;
  const file = useQuery({
    queryKey: ['listHeadings', path, sheet],
    queryFn: () => ask('listHeadings', { path, sheet }),
    enabled: !!path,
  });
  const headings = file.data?.headings;
  const list =
    Object.keys(chosen.match).length || !headings ? chosen : { ...chosen, match: { material: likelyKey(headings) } };
  const update = (changes: Partial<List>): void => setChosen({ ...list, ...changes });
  const id = given ?? idFrom(name || fileNameOf(path).replace(/\..*/, ''), 'list', Object.keys(settings.lists));
  const trial = useTrial('tryList', id, headings && withEntry(recipe, 'lists', id, chosenOf(list)));
  async function choose(kind: 'file' | 'sample'): Promise<void> {
    const found = await ask('chooseList', { kind });
    if (found) setChosen({ ...(given === null ? NO_LIST : list), path: found, sheet: null });
  }
  const save = (): void => (edit((now) => withEntry(now, 'lists', id, chosenOf(list))), onClose());
  return (
    <Dialog
      title={given === null ? t('list_new') : t('list_edit', { list: given })}
      className="form"
      onDismiss={onClose}
    >
      {!path && <p>{t('list_about')}</p>}
      <div className="output-folder">
        <FileSpreadsheet size={18} aria-hidden />
        <div title={path}>{fileNameOf(path) || t('list_no_file')}</div>
        {!path && isSample && <Button onClick={() => attempt(choose('sample'))}>{t('list_sample')}</Button>}
        <Button look={path ? 'plain' : 'primary'} onClick={() => attempt(choose('file'))}>
          {t('output_choose')}
        </Button>
      </div>
      {file.error && <Failure error={file.error} />}
      {file.data && headings && (
        <>
          {file.data.sheets.length > 1 && (
            <SelectField
              label={t('import_sheet')}
              value={file.data.sheet ?? ''}
              choices={file.data.sheets.map((one) => [one, one])}
              onChange={(next) => setChosen({ ...NO_LIST, path, sheet: next })}
            />
          )}
          <MatchFields list={list} headings={headings} onChange={update} />
          <CheckField label={t('list_loose')} checked={list.loose} onChange={(loose) => update({ loose })} />
          <TrialResult trial={trial} isComplete count="trial_list" />
          <details className="fold">
            <summary>{t('list_more')}</summary>
            <ExtraFields list={list} headings={headings} onChange={update} />
          </details>
          <div className="with-button">
            {given === null && <TextField label={t('list_name')} placeholder={id} value={name} onChange={setName} />}
            <div className="field">
              <small>{t('list_missing')}</small>
              <Segments
                label={t('list_missing')}
                value={list.missing}
                choices={SEVERITIES.map((one) => [one, t(`severity_${one}`)])}
                onChange={(missing) => update({ missing })}
              />
            </div>
          </div>
        </>
      )}
      <EntryActions kind="list" given={given} canSave={!!trial.data} onSave={save} onClose={onClose} />
    </Dialog>
  );
}
