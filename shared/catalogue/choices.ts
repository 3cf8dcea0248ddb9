// What the catalogues need of the settings. The settings' schema is built on the catalogues, and gives all of this.
import type { Header } from '../parsing/fields';

export const SEVERITIES = ['reject', 'warn', 'off'] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Selection {
  start_date: string | null;
  end_date: string | null;
  country: string[] | null;
}

export interface Correction {
  column: Header;
  to: string | null;
  from?: string | null | undefined;
  row?: (string | null)[] | undefined;
  line?: number | undefined;
  file?: string | undefined;
}

export interface Choices {
  filters: Selection & { selections: Selection[] | null };
  delivery_types: { routine: string[]; bonus: string[] };
  unit_factors: Record<string, number>;
  countries: string[] | null;
  rules: Record<string, Severity>;
  input: { assume: { restored_codes: boolean | null } };
  output: { existing: 'replace' | 'add' };
  duplicate_key: string[];
  total_basis: 'unit' | 'line';
  unit_price_basis: 'unit' | 'quantity';
  thresholds: {
    high_value: number;
    volume: { low: number; medium: number; high: number };
    month: { start: number; middle: number };
  };
}
