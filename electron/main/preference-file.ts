import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';
import { preferencesSchema, type Preferences } from '../../shared/preferences';

function read(path: string): Preferences {
  try {
    return preferencesSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return preferencesSchema.parse({});
  }
}

export class PreferenceFile {
  private readonly path = join(app.getPath('userData'), 'preferences.json');
  values: Preferences = read(this.path);

  update(changes: Partial<Preferences>): void {
    const before = JSON.stringify(this.values);
    this.values = { ...this.values, ...changes };
    if (JSON.stringify(this.values) === before) return;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileSync(`${this.path}.new`, JSON.stringify(this.values, null, 2));
      renameSync(`${this.path}.new`, this.path);
    } catch (error) {
      // The work at hand matters more than remembering it.
      console.error(`Cannot save ${this.path}:`, error);
    }
  }
}
