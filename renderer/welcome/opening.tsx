import type { ReactNode } from 'react';
import { ask } from '../app/bridge';
import { inputsName, useLocale } from '../app/locale';
import { useEditor } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';
import { ProgressBar } from '../ui/states';

export function Opening({ heading: Heading, children }: { heading: 'h1' | 'h2'; children?: ReactNode }): ReactNode {
  const { t } = useLocale();
  const inputs = useEditor((editor) => editor.recipe.paths?.input);
  return (
    <div className="state delayed">
      <Heading className="state-title">{t('opening', { name: inputsName(t, inputs ?? []) })}</Heading>
      <ProgressBar />
      {Heading === 'h2' && <Button onClick={() => attempt(ask('cancel', {}))}>{t('cancel')}</Button>}
      {children}
    </div>
  );
}
