import type { ReactNode } from 'react';
import type { Appearance } from '../../shared/preferences';
import { ask } from '../app/bridge';
import { useLocale } from '../app/locale';
import { attempt } from '../app/screen';
import { SelectField } from '../ui/fields';

export function AppearanceFields(): ReactNode {
  const { t, language, theme } = useLocale();
  const set = (appearance: Appearance): void => attempt(ask('setAppearance', { appearance }));
  return (
    <div className="appearance">
      <SelectField
        label={t('language')}
        value={language}
        choices={(['system', 'es', 'en'] as const).map((id) => [id, t(`choice_${id}`)])}
        onChange={(chosen) => set({ language: chosen, theme })}
      />
      <SelectField
        label={t('theme')}
        value={theme}
        choices={(['system', 'light', 'dark'] as const).map((id) => [id, t(`choice_${id}`)])}
        onChange={(chosen) => set({ language, theme: chosen })}
      />
    </div>
  );
}
