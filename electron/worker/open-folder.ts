import type { Recipe } from '../../shared/settings/schema';
import { sql } from '../../shared/sql/sql';
import { Database } from '../pipeline/database/database';
import { jobOf } from '../pipeline/settings/resolve';
import type { FolderRequest } from '../pipeline/folder/identify';
import { folderRequest } from '../pipeline/show/show';
import type { Task } from '../pipeline/system/task';

export const requestFor = ({ paths, filters }: Recipe): FolderRequest =>
  folderRequest({ values: [['recipe', { paths: { output: paths?.output }, ...(filters && { filters }) }]] });

/** Holds the rows that were read from an output folder, in a database apart from the open file's. */
export class OpenFolder {
  private database: Database | undefined;

  async under(task: Task): Promise<Database> {
    // A file that another program wrote may have made DuckDB give up its database.
    await this.database?.run(sql`SELECT 1`).catch(() => this.close());
    this.database ??= await Database.open(jobOf({}).settings.engine);
    return this.database.under(task);
  }

  async close(): Promise<null> {
    const { database } = this;
    this.database = undefined;
    await database?.close();
    return null;
  }
}
