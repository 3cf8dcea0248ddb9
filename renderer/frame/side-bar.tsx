import { Folder, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { isMessageId } from '../../shared/messages';
import type { Summary } from '../../shared/review';
import { FORMATS, type Format } from '../../shared/settings/schema';
import { useAccepted, useSettings } from '../app/accepted';
import { runCommand } from '../app/commands';
import { chooseOutput, chooseProfile } from '../app/folder';
import { fileNameOf, inputsName, useLocale } from '../app/locale';
import { originOf } from '../app/origins';
import { change, useEditor } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';
import { CheckField, SelectField } from '../ui/fields';
import { CountryFilter } from './country-filter';
import { DateFilter, type FilterProps } from './date-filter';
import { clearFilters } from './given-filters';
import { Places } from './places';

export const FORMAT_NAMES: Record<Format, string> = { csv: 'CSV', parquet: 'Parquet', delta: 'Delta Lake' };

function sizeText(bytes: number, locale: string): string {
  const [unit, size] = bytes < 1e6 ? ['kilobyte', 1e3] : bytes < 1e9 ? ['megabyte', 1e6] : ['gigabyte', 1e9];
  return (bytes / size).toLocaleString(locale, { style: 'unit', unit, maximumFractionDigits: 1 });
}

/** The output folder, and where the settings came from. */
function Destination(): ReactNode {
  const { t } = useLocale();
  const { recipe, folder } = useAccepted();
  const origins = useEditor((editor) => editor.origins);
  const isSample = useEditor((editor) => editor.isSample);
  const [same, latest] = [originOf(recipe, origins), origins.at(-1)];
  return (
    <section className="destination" aria-label={t('output_folder')}>
      <div>
        <Folder size={16} aria-hidden />
        <strong className="cut" title={folder.path}>
          {isSample ? t('sample_folder') : fileNameOf(folder.path)}
        </strong>
        {!isSample && (
          <Button look="link" title={t('folder_choose')} onClick={() => attempt(chooseOutput())}>
            {t('folder_change')}
          </Button>
        )}
      </div>
      <small data-testid="origin">
        {same ? t(same.text.code, same.text.params) : latest && t('source_changed', { source: latest.text })}
      </small>
    </section>
  );
}

function ProfileFields(): ReactNode {
  const { t } = useLocale();
  const { profile, output } = useSettings();
  const { profiles, hasTablePerDate, examplePath } = useAccepted().description;
  const about = (part: 'for' | 'about', name: string): string => {
    const id = `profile_${part}_${name.replace('-', '_')}`;
    return isMessageId(id) ? t(id) : '';
  };
  return (
    <section>
      <SelectField
        label={t('profile_label')}
        value={profile}
        choices={profiles.map((name) => [name, [name, about('for', name)].filter(Boolean).join(': ')])}
        onChange={(name) => attempt(chooseProfile(name))}
      />
      <small className="profile-about">{about('about', profile)}</small>
      <SelectField
        label={t('format_label')}
        value={output.format}
        choices={FORMATS.map((id) => [id, FORMAT_NAMES[id]])}
        onChange={(format) => change({ output: { format } })}
      />
      <small className="example-path">{examplePath.replaceAll('/', '/\u200b')}</small>
      {hasTablePerDate && (
        <CheckField
          label={t('table_per_date')}
          checked={output.table_per_date}
          onChange={(isOn) => change({ output: { table_per_date: isOn } })}
        />
      )}
    </section>
  );
}

export function SideBar({ summary }: { summary: Summary | undefined }): ReactNode {
  const { t, locale } = useLocale();
  const { paths, filters } = useSettings();
  const filtering: FilterProps = { filters, onChange: (changes) => change({ filters: changes }) };
  return (
    <aside className="side-bar" aria-label={t('source')}>
      <Places />
      <section className="source">
        <div>
          <h1 className="cut" title={paths.input.join('\n')}>
            {inputsName(t, paths.input)}
          </h1>
          <small>
            {summary?.files.some(({ size }) => size)
              ? sizeText(
                  summary.files.reduce((sum, { size }) => sum + size, 0),
                  locale,
                )
              : '—'}
          </small>
        </div>
        <Button look="quiet" icon={FolderOpen} label={t('command_open')} onClick={() => runCommand('open')} />
      </section>
      <Destination />
      <DateFilter {...filtering} months={summary?.months ?? []} />
      <CountryFilter {...filtering} counted={t('countries_rows')} countries={summary?.countries ?? []}>
        {Object.values(filters).some(Boolean) && (
          <Button look="link" onClick={clearFilters}>
            {t('filters_clear')}
          </Button>
        )}
      </CountryFilter>
      <ProfileFields />
    </aside>
  );
}
