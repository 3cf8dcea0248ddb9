// Whether the lists and own rules name columns and rules that exist, with values that fit them.
import { closest } from 'fastest-levenshtein';
import { isBuiltIn, LIST_RULE, MOST_USER_RULES } from '../../../shared/catalogue/all-rules';
import type { CellTest } from '../../../shared/catalogue/choices';
import { isNumberText } from '../../../shared/catalogue/own-rules';
import { RULE_IDS } from '../../../shared/catalogue/rules';
import { inputSubjects, subjectsOf, type Subject } from '../../../shared/catalogue/subjects';
import type { Message } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { isoDate } from '../../../shared/parsing/iso-date';

type Fail = (path: string[], problem: Message) => never;

function valueProblem({ kind }: Subject, test: CellTest): Message | undefined {
  const limits = [test.min, test.max].flatMap((limit) => limit ?? []);
  const isText = kind === 'label' || kind === 'code';
  const fits = (value: string): boolean =>
    isText ? isNumberText(value) || isoDate(value) === value : kind === 'date' ? !!isoDate(value) : isNumberText(value);
  const found = [...limits, ...(isText ? [] : [...(test.in ?? []), ...(test.not_in ?? [])])].find(
    (value) => !fits(value),
  );
  const code = isText ? 'expected_limit' : kind === 'date' ? 'expected_date' : 'expected_a_number';
  return found === undefined ? undefined : { code, params: { found } };
}

export function checkOwnData(settings: Settings, fail: Fail): void {
  const { lists, own_rules: ownRules, rules, quality } = settings;
  const subjects = subjectsOf(settings);
  const among = (known: readonly Subject[], path: string[], found: string): Subject => {
    const names = known.map(({ name }) => name);
    const params = { found, choices: names.join(', '), nearest: closest(found, names) };
    return known.find(({ name }) => name === found) ?? fail([...path, found], { code: 'expected_choice', params });
  };
  const repeated = subjects.find(({ name }, at) => subjects.findIndex((other) => other.name === name) < at)?.name;
  if (repeated)
    fail([settings.keep_columns.includes(repeated) ? 'keep_columns' : 'lists'], {
      code: 'name_taken',
      params: { found: repeated },
    });
  for (const [id, { match }] of Object.entries(lists))
    for (const column of Object.keys(match)) among(inputSubjects(settings), ['lists', id, 'match'], column);

  for (const [id, rule] of Object.entries(ownRules)) {
    if (isBuiltIn(id) || id.startsWith(LIST_RULE))
      fail(['own_rules', id], { code: 'name_taken', params: { found: id } });
    for (const part of ['when', 'require'] as const) {
      for (const [column, test] of Object.entries(rule[part])) {
        const problem = valueProblem(among(subjects, ['own_rules', id, part], column), test);
        if (problem) fail(['own_rules', id, part, column], problem);
      }
    }
  }
  const ids = [...RULE_IDS, ...Object.keys(lists).map((id) => LIST_RULE + id), ...Object.keys(ownRules)];
  if (ids.length - RULE_IDS.length > MOST_USER_RULES)
    fail(['own_rules'], { code: 'rules_too_many', params: { most: MOST_USER_RULES } });
  for (const [path, named] of [
    [['rules'], rules],
    [['quality', 'max_ratio'], quality.max_ratio],
  ] as const) {
    const unknown = Object.keys(named).find((id) => !ids.includes(id));
    if (unknown)
      fail([...path, unknown], {
        code: 'key_unknown',
        params: { nearest: [...path, closest(unknown, ids)].join('.') },
      });
  }
}
