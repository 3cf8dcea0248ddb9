import { FolderOutput, FolderSearch, Plug } from 'lucide-react';
import type { ReactNode } from 'react';
import { NO_FILTERS } from '../../shared/catalogue/choices';
import type { Holdings } from '../../shared/review';
import { copyFolder } from '../app/documents';
import { fileNameOf, useLocale } from '../app/locale';
import { chooseFolderToSee, filterFolder } from '../app/places';
import { attempt, type FolderScreen } from '../app/screen';
import { Button } from '../ui/button';
import { CountryFilter } from './country-filter';
import { DateFilter, type FilterProps } from './date-filter';
import { Places } from './places';
import { FORMAT_NAMES } from './side-bar';

interface Props {
  screen: FolderScreen;
  holdings: Holdings | undefined;
  onConnect: () => void;
}

export function FolderSideBar({ screen: { path, filters }, holdings, onConnect }: Props): ReactNode {
  const { t } = useLocale();
  const filtering: FilterProps = { filters, onChange: (changes) => attempt(filterFolder(changes)) };
  return (
    <aside className="side-bar" aria-label={t('output_folder')}>
      <Places />
      <section className="source">
        <div>
          <h1 className="cut" title={path}>
            {fileNameOf(path)}
          </h1>
          <small>{holdings ? `${holdings.profile} · ${FORMAT_NAMES[holdings.format]}` : '—'}</small>
        </div>
        <Button
          look="quiet"
          icon={FolderSearch}
          label={t('command_open_output')}
          onClick={() => attempt(chooseFolderToSee())}
        />
      </section>
      <section className="destination">
        <small data-testid="output">{path}</small>
        <Button icon={Plug} disabled={!holdings} onClick={onConnect}>
          {t('connect_command')}
        </Button>
        <Button icon={FolderOutput} disabled={!holdings} onClick={() => attempt(copyFolder(path))}>
          {t('folder_copy')}
        </Button>
      </section>
      <DateFilter {...filtering} months={holdings?.months ?? []} />
      <CountryFilter {...filtering} counted={t('countries_clean_rows')} countries={holdings?.countries ?? []}>
        {Object.values(filters).some(Boolean) && (
          <Button look="link" onClick={() => filtering.onChange(NO_FILTERS)}>
            {t('filters_clear')}
          </Button>
        )}
      </CountryFilter>
    </aside>
  );
}
