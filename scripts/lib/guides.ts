// The user guides as pages of the app, for its Help menu.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Marked } from 'marked';
import { inProject } from './project';

const GUIDES = { en: 'user-guide.md', es: 'guia-de-uso.md' };

/** Each file for the app's folder of pages, by its name. */
export function guideFiles(): Map<string, string | Buffer> {
  const files = new Map<string, string | Buffer>([['guide.css', readFileSync(inProject('renderer', 'guide.css'))]]);
  const marked = new Marked({
    renderer: {
      // The other pages of the manual are not in the app.
      link({ tokens }) {
        return this.parser.parseInline(tokens);
      },
    },
    walkTokens(token) {
      if (token.type !== 'image') return;
      const path = String(token.href);
      files.set(basename(path), readFileSync(inProject('docs', path)));
      token.href = basename(path);
    },
  });
  for (const [language, name] of Object.entries(GUIDES)) {
    const text = readFileSync(inProject('docs', name), 'utf8');
    const head = `<meta charset="utf-8"><title>Tamiz · ${/^# (.*)/.exec(text)?.[1]}</title><link rel="stylesheet" href="guide.css">`;
    files.set(
      `guide-${language}.html`,
      `<!doctype html><html lang="${language}">${head}<main>${marked.parse(text, { async: false })}</main></html>`,
    );
  }
  return files;
}
