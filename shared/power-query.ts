// The query that connects Power BI or Excel to an output folder, and how to paste it into each.
import type { Notice, Translate } from './messages';
import type { Format } from './settings/schema';

export interface PowerQuery {
  query: string;
  format: Format;
  /** Where the clean rows lie inside the output folder, such as `processed/develop`. */
  place: string;
  notices: Notice[];
}

export interface PastingGuide {
  product: string;
  /** None where the product cannot read the format. */
  steps: string[];
  /** A limit of the product, or what to do instead. */
  note: string;
}

/** Excel's Power Query has no reader for Parquet, of which a Delta table is made too. */
export function pastingGuides(format: Format, t: Translate): PastingGuide[] {
  const isCsv = format === 'csv';
  return [
    { product: 'Power BI Desktop', steps: t('power_bi_steps').split('\n'), note: t('power_bi_note') },
    {
      product: 'Excel',
      steps: isCsv ? t('excel_steps').split('\n') : [],
      note: isCsv ? t('excel_note') : t('excel_cannot_read', { format }),
    },
  ];
}
