import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { SEVERITIES, type Severity } from '../../shared/catalogue/choices';
import { subjectsOf, type Subject } from '../../shared/catalogue/subjects';
import { columnName } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { capitalised, useLocale } from '../app/locale';
import { edit } from '../app/recipe';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Segments, TextField } from '../ui/fields';
import { clausesOf, faultOf, needsValue, repeatsEarlier, TESTS, testsOf, type Clause } from './clauses';
import { idFrom, withEntry } from '../app/entries';
import { EntryActions } from './entry-actions';
import { TrialResult, useTrial } from './trial';

interface ClausesProps {
  part: 'when' | 'require';
  /** How this part of the sentence starts. */
  opening: 'when' | 'then' | 'always';
  clauses: Clause[];
  kinds: ReadonlyMap<string, Subject['kind']>;
  onChange: (clauses: Clause[]) => void;
}

const FIRST_CLAUSE: Record<ClausesProps['part'], Clause> = {
  when: { column: 'tipo_entrega', test: 'in', text: '' },
  require: { column: 'units', test: 'max', text: '' },
};

function Clauses({ part, opening, clauses, kinds, onChange }: ClausesProps): ReactNode {
  const { t, locale } = useLocale();
  return (
    <div className="clauses" role="group" aria-label={t(`rule_${part}`)}>
      {clauses.map((clause, at) => {
        const set = (changes: Partial<Clause>): void => onChange(clauses.with(at, { ...clause, ...changes }));
        const isRepeated = repeatsEarlier(clauses, clause, at);
        const fault = faultOf(clause, kinds, locale);
        const problem = isRepeated ? t('rule_test_repeated') : fault && t(fault.code, fault.params);
        return (
          <div key={at} className="clause">
            <strong>{t('rule_opening', { part: at ? 'and' : opening })}</strong>
            <select
              aria-label={t('rule_column')}
              value={clause.column}
              onChange={({ target }) => set({ column: target.value })}
            >
              {[...kinds.keys()].map((name) => (
                <option key={name} value={name}>
                  {columnName(t, name)}
                </option>
              ))}
            </select>
            <select
              aria-label={t('rule_test')}
              aria-invalid={isRepeated}
              value={clause.test}
              onChange={({ target }) => set({ test: target.value as Clause['test'] })}
            >
              {TESTS.map((test) => (
                <option key={test} value={test}>
                  {t(`test_${test}`, { part })}
                </option>
              ))}
            </select>
            {needsValue(clause) ? (
              <input
                type="text"
                aria-label={t('rule_value')}
                aria-invalid={!!fault}
                placeholder={t('rule_value_hint', { test: clause.test })}
                value={clause.text}
                onChange={({ target }) => set({ text: target.value })}
              />
            ) : (
              <span />
            )}
            <Button
              look="quiet"
              icon={X}
              label={t('remove_item', { name: columnName(t, clause.column) })}
              disabled={part === 'require' && clauses.length === 1}
              onClick={() => onChange(clauses.toSpliced(at, 1))}
            />
            {problem && <small role="alert">{problem}</small>}
          </div>
        );
      })}
      <Button look="link" icon={Plus} onClick={() => onChange([...clauses, FIRST_CLAUSE[part]])}>
        {t(`rule_add_${part}`)}
      </Button>
    </div>
  );
}

/** `id` is null for a new rule. */
export function RuleDialog({ id: given, onClose }: { id: string | null; onClose: () => void }): ReactNode {
  const { t, locale } = useLocale();
  const {
    recipe,
    description: { settings },
  } = useAccepted();
  const kinds = new Map(subjectsOf(settings).map(({ name, kind }) => [name, kind]));
  const old = given === null ? undefined : settings.own_rules[given];
  const [message, setMessage] = useState(old?.message ?? '');
  const [severity, setSeverity] = useState<Severity>(old?.severity ?? 'reject');
  const [when, setWhen] = useState(() => clausesOf(old?.when ?? {}, kinds, locale));
  const [require, setRequire] = useState(() => (old ? clausesOf(old.require, kinds, locale) : [FIRST_CLAUSE.require]));
  const tests = { when: testsOf(when, kinds, locale), require: testsOf(require, kinds, locale) };
  const isComplete = !!tests.when && !!tests.require;
  const taken = Object.keys(settings.own_rules);
  const tried = given ?? idFrom('', 'rule', taken);
  const trial = useTrial('tryRule', tried, isComplete ? withEntry(recipe, 'own_rules', tried, tests) : undefined);
  const sentence = (part: ClausesProps['part'], clauses: Clause[]): string =>
    clauses
      .map((clause) => {
        const [column, test] = [columnName(t, clause.column), t(`test_${clause.test}`, { part })];
        return t('rule_clause', { column, test, value: needsValue(clause) ? clause.text : '' }).trim();
      })
      .join(` ${t('rule_and')} `);
  const condition = when.length ? `${t('rule_when')} ${sentence('when', when)}, ` : '';
  const suggested = capitalised(condition + sentence('require', require));
  function save(): void {
    const words = message.trim() || suggested;
    edit((now) =>
      withEntry(now, 'own_rules', given ?? idFrom(words, 'rule', taken), { message: words, severity, ...tests }),
    );
    onClose();
  }
  return (
    <Dialog title={t(old ? 'rule_edit' : 'rule_new')} className="form" onDismiss={onClose}>
      <Clauses part="when" opening="when" clauses={when} kinds={kinds} onChange={setWhen} />
      <Clauses
        part="require"
        opening={when.length ? 'then' : 'always'}
        clauses={require}
        kinds={kinds}
        onChange={setRequire}
      />
      <TrialResult trial={trial} isComplete={isComplete} count="trial_rule" />
      <div className="with-button">
        <TextField
          label={t('rule_message')}
          placeholder={isComplete ? suggested : ''}
          value={message}
          onChange={setMessage}
        />
        <Segments
          label={t('rules_severity')}
          value={severity}
          choices={SEVERITIES.map((one) => [one, t(`severity_${one}`)])}
          onChange={setSeverity}
        />
      </div>
      <EntryActions kind="rule" given={given} canSave={!!trial.data} onSave={save} onClose={onClose} />
    </Dialog>
  );
}
