import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { inputListing } from '../../electron/pipeline/review/listing';
import { saveView } from '../../electron/pipeline/review/save-input-view';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { translator } from '../../shared/messages';
import type { Recipe } from '../../shared/settings/schema';

export async function saveRejected(input: string, path: string, language = 'en', recipe: Recipe = {}) {
  const dataset = await Dataset.open(jobOf({ ...recipe, paths: { input: [input] } }).settings);
  const view = { kind: 'rejected' } as const;
  await saveView(dataset, inputListing(dataset, view, null), view, path, translator(language)).finally(() =>
    dataset.close(),
  );
  return path;
}
