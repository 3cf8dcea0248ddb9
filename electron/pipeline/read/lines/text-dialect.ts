// How one text file writes its records, as its header line shows.
import type { Assumed } from './assumed';
import type { FileRecord } from './file-record';
import { RecordJoiner } from './record-joiner';
import { backslashSplitter, columnSplitter } from './rescue';
import { DELIMITERS } from './split-fields';

interface RecordTaker {
  fits: (row: readonly string[]) => boolean;
  assumed: Assumed;
  push: (record: FileRecord) => void;
}

export interface TextDialect {
  delimiter: string;
  /** Excel, set to another separator, pads every line with that one. */
  isPadded: boolean;
  unpadded: (text: string) => string;
  /** `escapes` says that the file is known to escape with backslashes. */
  joinerFor: (taker: RecordTaker, escapes?: boolean) => RecordJoiner;
}

function withoutTrailing(text: string, mark: string): string {
  let end = text.length;
  while (text[end - 1] === mark) end--;
  return text.slice(0, end);
}

export function dialectOf(path: string, delimiter: string, headerText: string): TextDialect {
  const padding = DELIMITERS.find((mark) => mark !== delimiter && mark !== '\t' && headerText.endsWith(mark));
  const [byBackslashes, byColumns] = [backslashSplitter(delimiter), columnSplitter(headerText)];
  function joinerFor(taker: RecordTaker, escapes = false): RecordJoiner {
    const { assumed } = taker;
    const fits: RecordTaker['fits'] = (row) => taker.fits(row);
    const rescue = (text: string, line: number, isRow: boolean): string[] | undefined => {
      // Once a file has shown that it escapes, `\\` is one backslash even on a line that would do without.
      const mayEscape = (!isRow || escapes || assumed.has('backslashes')) && /\\[^N]/.test(text);
      const unescaped = mayEscape ? byBackslashes(text) : undefined;
      if (unescaped && fits(unescaped) && assumed.make('backslashes', line)) return unescaped;
      const aligned = isRow || delimiter !== '|' ? undefined : byColumns(text);
      return aligned && assumed.make('ragged_rows', line) ? aligned : undefined;
    };
    return new RecordJoiner({ path, delimiter, fits, rescue, onRecord: (record) => taker.push(record) });
  }
  return {
    delimiter,
    isPadded: !!padding,
    unpadded: (text) => (padding ? withoutTrailing(text, padding) : text),
    joinerFor,
  };
}
