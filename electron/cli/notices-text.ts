// Notices for a person at a terminal, with their long lists cut short. The metrics hold them whole.
import type { Message, Params } from '../../shared/messages';
import { cutShort, t } from './terminal';

const MOST_ITEMS = 4;
const MOST_OF_A_KIND = 2;
/** The values of a notice that list places. */
const LISTS = ['slices', 'days', 'lines', 'numbers', 'files', 'names'];

function shortened(params: Params = {}): Params {
  const short = LISTS.flatMap((key): [string, string][] => {
    const list = params[key];
    const [shown, rest] = cutShort(typeof list === 'string' ? list.split(', ') : [], MOST_ITEMS);
    return rest.length ? [[key, [...shown, t('rest_in_json')].join(', ')]] : [];
  });
  return { ...params, ...Object.fromEntries(short) };
}

/** Each file of a folder may have the same to say, so only the first few of a kind are told. */
export function noticeLines(notices: readonly Message[]): string[] {
  const codes = [...new Set(notices.map(({ code }) => code))];
  const texts = codes.flatMap((code) => {
    const all = notices.filter((notice) => notice.code === code).map(({ params }) => t(code, shortened(params)));
    const [shown, rest] = cutShort(all, MOST_OF_A_KIND);
    return rest.length ? [...shown, t('notices_more', { count: rest.length })] : shown;
  });
  return texts.map((text) => `${t('notice_label')}: ${text}`);
}
