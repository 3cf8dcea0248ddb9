import { main } from './program';

// For the tests, which run many commands in one launch.
export { main };

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
