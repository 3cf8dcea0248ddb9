import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { SIDES } from '../folder/layout/layout';
import { targetOf } from '../folder/layout/target';
import { VERSION } from '../system/installation';
import { saveFile } from '../system/save-file';
import type { Job } from '../settings/resolve';
import { explained } from '../system/system-errors';
import { assumptionsFor } from './assumptions';
import { DRIVER } from './driver';
import { joinModules, pythonText, pythonValue } from './python';
import { listQueries } from './queries/lists';
import type { Queries } from './queries/query';
import { recordQueries } from './queries/records';
import { jobContext, rowQueries } from './queries/rows';
import { sideQueries } from './queries/sides';
import { recipeOf, type Places } from './recipe';

const JOB_FILE = 'tamiz_job.py';

const HEADING = `"""Cleans product deliveries on Apache Spark. Written by Tamiz ${VERSION} from a recipe.

    spark-submit ${JOB_FILE} [--input PATH ...] [--output DIR] [--start-date D] [--end-date D]
                              [--country GT,SV] [--dry-run]

The arguments default to the recipe's. The metrics go to standard output. The Delta format needs Delta Lake's jars.

RECIPE holds the settings, SQL does all the work on rows, and the driver at the end runs it.
To change a rule or a column, change the recipe and write the job again.
"""`;

const queriesText = (queries: Queries): string =>
  Object.entries(queries)
    .map(([name, { about, text }]) => `# ${about}.\nSQL["${name}"] = ${pythonText(text.render('spark'))}`)
    .join('\n\n');

async function jobText(job: Job, places: Places): Promise<string> {
  const { settings } = job;
  const assumptions = await assumptionsFor(settings);
  const target = targetOf(job, jobContext(settings));
  const lists = await listQueries(settings);
  const queries = [
    lists.queries,
    recordQueries(settings),
    rowQueries(job, assumptions.notation),
    ...SIDES.map((side) => sideQueries(target.layouts[side], settings)),
  ]
    .map(queriesText)
    .filter(Boolean)
    .join('\n\n');
  const { imports, body } = joinModules(DRIVER);
  const recipe = pythonValue(recipeOf(job, target, assumptions, { ...places, lists: lists.files }, queries));
  return `${HEADING}

${imports}

RECIPE: Recipe = ${recipe}

SQL: dict[str, str] = {}

${queries}


${body}


if __name__ == "__main__":
    main(RECIPE, SQL)
`;
}

/** Writes the job as one Python file, and returns its path. `places` are the defaults of its input and output. */
export async function writeSparkJob(
  job: Job,
  outDir: string,
  places: Places = { inputs: job.settings.paths.input, output: job.settings.paths.output },
): Promise<string> {
  const text = await jobText(job, places);
  const path = resolve(outDir, JOB_FILE);
  await mkdir(outDir, { recursive: true }).catch((error: unknown) => {
    throw explained(error, 'file_unwritable', path);
  });
  await saveFile(path, [text]);
  return path;
}
