import { targetOf } from '../../shared/catalogue/corrections';
import type { Header } from '../../shared/parsing/fields';
import type { RowDetail } from '../../shared/review';
import type { Correction } from '../../shared/settings/schema';
import { edit, without } from '../app/recipe';

function editCorrections(rewrite: (corrections: Correction[]) => Correction[]): void {
  edit((recipe) => {
    const corrections = rewrite(recipe.corrections ?? []);
    return corrections.length ? { ...recipe, corrections } : without(recipe, ['corrections']);
  });
}

/** They take the place of earlier corrections to the same cells. */
function withCorrections(all: Correction[], added: Correction[]): Correction[] {
  const targets = new Set(added.map(targetOf));
  return [...all.filter((other) => !targets.has(targetOf(other))), ...added];
}

export const addCorrections = (added: Correction[]): void => editCorrections((all) => withCorrections(all, added));

export const correctCell = ({ place }: RowDetail, column: Header, to: string | null): void =>
  addCorrections([{ column, to, ...place }]);

/** Corrections look at the file's own values, so those that led to `from` are pointed at the new value too. */
export function replaceEverywhere(column: Header, from: string | null, to: string | null): void {
  const ledToIt = (other: Correction): boolean =>
    other.column === column && other.to?.toUpperCase() === from?.toUpperCase();
  editCorrections((all) =>
    withCorrections(
      all.map((other) => (ledToIt(other) ? { ...other, to } : other)),
      [{ column, from, to }],
    ),
  );
}

export function removeCorrections(unwanted: readonly Correction[]): void {
  const going = new Set(unwanted);
  editCorrections((all) => all.filter((correction) => !going.has(correction)));
}
