import type { Summary } from '../../../shared/review';
import type { Dataset } from '../dataset/dataset';
import { figuresOf } from '../dataset/figures';
import { qualityOf } from './quality';

export async function summaryOf(dataset: Dataset): Promise<Summary> {
  const figures = await figuresOf(dataset);
  return {
    ...figures,
    // The Fixes and Import tabs show what fits nothing.
    notices: figures.notices.filter(({ unfit }) => !unfit),
    files: dataset.files.map(({ name, size, notation, ledger, rows }) => ({
      name,
      size,
      notation,
      lines: ledger.counts(rows),
    })),
    countries: dataset.checked.countries,
    months: [...new Set(dataset.checked.days.flatMap(({ date }) => date?.slice(0, 7) ?? []))].sort(),
    quality: await qualityOf(dataset),
  };
}
