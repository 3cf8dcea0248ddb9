// One HTML file with no scripts and nothing to fetch, so that it can be mailed and opened anywhere.
import { chartsOf, selectionText, statsOf, type Chart } from '../../../shared/charts';
import { escapeMarkup } from '../../../shared/escape-markup';
import { localFormats } from '../../../shared/local-formats';
import { languageOf, translator, type Audience } from '../../../shared/messages';
import { ruleName } from '../../../shared/review';
import type { Dataset } from '../dataset/dataset';
import { VERSION } from '../system/installation';
import { checkSavable, saveFile } from '../system/save-file';
import { summaryOf } from './summary';

class Html {
  constructor(readonly text: string) {}
}

type Content = Html | string | number | Content[];

const render = (content: Content): string =>
  Array.isArray(content)
    ? content.map(render).join('')
    : content instanceof Html
      ? content.text
      : escapeMarkup(String(content));

/** Interpolated text is escaped; only other `markup` results are spliced in. */
const markup = (strings: TemplateStringsArray, ...values: Content[]): Html =>
  new Html(String.raw({ raw: strings }, ...values.map(render)));

const STYLE = markup`
:root { color-scheme: light dark; --page: #f6f6f3; --card: #fff; --line: #e0dfd9; --text: #1f2422; --soft: #5c6561; --kept: #1f8a78; --rejected: #d2603a; --units: #4c78b8 }
@media (prefers-color-scheme: dark) { :root { --page: #141817; --card: #1c2120; --line: #303735; --text: #e8ebe9; --soft: #a3aca8 } }
body { margin: 0 auto; padding: 32px; max-width: 1080px; font: 14px/1.45 system-ui, sans-serif; background: var(--page); color: var(--text); print-color-adjust: exact; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 24px } h2 { margin: 28px 0 10px; font-size: 16px } h3 { margin: 0 0 8px; font-size: 14px }
p, small { color: var(--soft); margin: 4px 0; font-weight: 400 } strong { display: block; font-size: 24px }
.stats { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); margin-bottom: 12px }
.charts { columns: 420px; column-gap: 12px } .charts section { margin-bottom: 12px }
section { padding: 14px 16px; background: var(--card); border: 1px solid var(--line); border-radius: 10px; break-inside: avoid }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums } th, td { padding: 2px 0; white-space: nowrap }
th { font-weight: 400; text-align: left; padding-right: 12px } td:last-child { text-align: right; padding-left: 12px }
.bar { width: 100% } svg { display: block; width: 100%; height: 14px }
.kept { fill: var(--kept); color: var(--kept) } .rejected { fill: var(--rejected); color: var(--rejected) } .units { fill: var(--units) }`;

function chartHtml({ title, note, series, bars, limit }: Chart, empty: string): Html {
  const lengthOf = (segments: { size: number }[]): number =>
    segments.reduce((sum, { size }) => sum + Math.abs(size), 0);
  const scale = 100 / (limit ?? (Math.max(...bars.map(({ segments }) => lengthOf(segments))) || 1));
  const rows = bars.map(({ label, segments }) => {
    const shapes = segments.map(
      (segment, at) =>
        markup`<rect class="${series[at]?.tone ?? ''}" x="${lengthOf(segments.slice(0, at)) * scale}%" width="${lengthOf([segment]) * scale}%" height="14" rx="2"/>`,
    );
    return markup`<tr><th scope="row">${label}</th><td class="bar"><svg aria-hidden="true">${shapes}</svg></td><td>${segments.map(({ text }) => text).join(' / ')}</td></tr>`;
  });
  const legend =
    series.length > 1
      ? markup`<p>${series.map(({ name, tone }) => markup`<span class="${tone}" aria-hidden="true">■</span> ${name} `)}</p>`
      : '';
  return markup`<section><h3>${title}</h3>${legend}${bars.length ? markup`<table>${rows}</table>` : markup`<p>${empty}</p>`}${note ? markup`<small>${note}</small>` : ''}</section>`;
}

export async function saveReport(dataset: Dataset, path: string, locale: string, audience: Audience): Promise<void> {
  await checkSavable(path, dataset.files);
  const [t, format] = [translator(locale, audience), localFormats(locale)];
  const { files, rows, warnings, notices, quality } = await summaryOf(dataset);
  const { profile, filters } = dataset.settings;
  const stat = (title: string, value: string, detail: string): Html =>
    markup`<section>${title}<strong>${value}</strong><small>${detail}</small></section>`;
  const flow = [
    stat(t('rows_read'), format.number(rows.read), t('scope_file')),
    stat(t('rows_rejected'), format.number(rows.rejected), t('scope_file')),
    stat(t('rows_filtered_out'), format.number(rows.filtered_out), t('flow_outside')),
    stat(t('rows_to_export'), format.number(rows.exported), t('scope_selection')),
  ];
  const warned = Object.entries(warnings).map(
    ([id, count]) => markup`<li>${ruleName(t, dataset.settings, id)}: ${t('rows_count', { count })}</li>`,
  );
  const names = files.map(({ name }) => name).join(', ');
  const page = markup`<!doctype html>
<html lang="${languageOf(locale)}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${t('report_title')}: ${names}</title><style>${STYLE}</style></head>
<body><main><h1>${t('report_title')}: ${names}</h1>
<p>${t('report_made', { version: VERSION, date: format.moment(new Date().toISOString()), profile })}</p>
<h2>${t('scope_file')}</h2><div class="stats">${flow}</div>
<h2>${t('scope_selection')} <small>${selectionText(filters, t, format)}</small></h2>
<div class="stats">${statsOf(quality, t, format).map(({ title, value, detail }) => stat(title, value, detail))}</div>
<div class="charts">${chartsOf(quality, dataset.settings, t, format).map((chart) => chartHtml(chart, t('chart_empty')))}</div>
${warned.length ? markup`<h2>${t('chart_warnings')} <small>${t('rows_count', { count: rows.warned })}</small></h2><ul>${warned}</ul>` : ''}
${notices.length ? markup`<h2>${t('notices_title')}</h2><ul>${notices.map(({ code, params }) => markup`<li>${t(code, params)}</li>`)}</ul>` : ''}
</main></body></html>
`;
  await saveFile(path, [page.text]);
}
