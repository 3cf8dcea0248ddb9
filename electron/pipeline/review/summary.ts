import type { Summary } from '../../../shared/review';
import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { figuresOf } from '../dataset/figures';
import { qualityOf } from './quality';

export async function summaryOf(dataset: Dataset): Promise<Summary> {
  const months = await dataset.database.rows<{ month: string }>(
    sql`SELECT DISTINCT strftime(date, '%Y-%m') AS month FROM (SELECT DISTINCT date FROM counts) WHERE date IS NOT NULL ORDER BY month`,
  );
  return {
    ...(await figuresOf(dataset)),
    files: dataset.files.map(({ name, size, notation }) => ({ name, size, notation })),
    countries: dataset.countries,
    months: months.map(({ month }) => month),
    quality: await qualityOf(dataset),
  };
}
