import cli from './cli.py';
import headers from './headers.py';
import inputs from './inputs.py';
import metrics from './metrics.py';
import model from './model.py';
import notices from './notices.py';
import ownership from './ownership.py';
import plan from './plan.py';
import publish from './publish.py';
import run from './run.py';
import session from './session.py';
import store from './store.py';

/** The driver's modules as text, each after those that it imports. */
export const DRIVER: readonly string[] = [
  model,
  session,
  store,
  headers,
  notices,
  inputs,
  ownership,
  plan,
  publish,
  metrics,
  run,
  cli,
];
