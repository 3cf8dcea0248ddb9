// A page's tables as sheets. parse5 builds the tree as a browser does, and each row leaves it as soon as it is whole.
import { defaultTreeAdapter, parse } from 'parse5';
import { TamizError } from '../../../shared/errors';
import { HEADERS } from '../../../shared/parsing/fields';
import { MAX_COLUMNS, MAX_NESTING } from '../sources/limits';
import { addCell, newRow, type Cell, type HeldSheet, type Merge, type SheetRow } from './book';
import { attribute, cellOf, hidingClasses, isElement, isHidden, shownText, type Element, type Node } from './html-text';

/** Most cells are only their text. */
type PageCell = string | (Cell & { columns: number; rows: number });

const childrenOf = ({ childNodes }: Element, tags: RegExp): Element[] =>
  childNodes.filter(isElement).filter(({ tagName }) => tags.test(tagName));

const spanOf = (cell: Element, name: string): number => Math.max(1, parseInt(attribute(cell, name) ?? '', 10) || 1);

/** Puts each cell in the first column that no cell to its left or above it covers, and notes what it spans. */
function* rowsOnGrid(sections: PageCell[][][], merges: Merge[], from1904: boolean, path: string): Generator<SheetRow> {
  let line = 0;
  for (const section of sections) {
    const [end, coveredUntil] = [line + section.length, [] as number[]];
    for (const cells of section) {
      const row = newRow(++line);
      let column = 0;
      for (const given of cells) {
        const { columns, rows, ...cell } = typeof given === 'string' ? { text: given, columns: 1, rows: 1 } : given;
        while ((coveredUntil[column] ?? 0) >= line) column++;
        addCell(row, column, cell, from1904, path);
        const last = Math.min(line + rows - 1, end);
        if (last > line) merges.push({ column, first: line, last });
        for (const next = column + Math.min(columns, MAX_COLUMNS); column < next; column++) coveredUntil[column] = last;
      }
      if (row.cells.length) yield row;
    }
  }
}

class PageReader {
  /** In the order in which they start, without those that are only part of a cell. */
  private readonly tables = new Set<Element>();
  private readonly rows = new Map<Element, PageCell[]>();
  private readonly hiding = new Set<string>();
  private hiddenTexts = 0;
  /** Excel hides the part of a text that does not fit its column. */
  private readonly isByExcel: boolean;

  constructor(
    private readonly html: string,
    private readonly path: string,
  ) {
    this.isByExcel = /<meta[^>]{0,60}content=(3D)?["']?Microsoft Excel/i.test(html.slice(0, 4096));
  }

  sheets(): Omit<HeldSheet, 'name'>[] {
    const outside = this.textsOutside(this.parse());
    const from1904 = /<x:Date1904/i.test(this.html);
    // A row that the end of the file left open may still hold a table.
    for (const table of this.tables) this.sectionsOf(table);
    const last = [...this.tables].at(-1);
    const lastCell = Math.max(this.html.lastIndexOf('<td'), this.html.lastIndexOf('<TD'));
    const isCut = !/<\/(table|body|html)\b/i.test(this.html.slice(Math.max(lastCell, 0)));
    return [...this.tables].map((table) => {
      const merges: Merge[] = [];
      const caption = shownText(childrenOf(table, /^caption$/), () => undefined);
      const above = [...(outside.get(table) ?? []), caption].filter(Boolean);
      const below = table === last ? (outside.get(null) ?? []) : [];
      return {
        hidden: false,
        rows: rowsOnGrid(this.sectionsOf(table), merges, from1904, this.path),
        merges,
        page: { above, below, hiddenTexts: table === last ? this.hiddenTexts : 0, isCut: table === last && isCut },
      };
    });
  }

  private parse(): Node[] {
    let depth = 0;
    const onItemPush = (element: Element): void => {
      if (++depth > MAX_NESTING) throw new TamizError('markup_too_deep', { path: this.path, limit: MAX_NESTING });
      if (element.tagName === 'table') this.tables.add(element);
    };
    const onItemPop = (element: Element): void => {
      depth--;
      if (element.tagName === 'tr') this.cellsOf(element);
      if (element.tagName === 'style')
        for (const name of hidingClasses(shownText(element.childNodes, () => undefined))) this.hiding.add(name);
    };
    const treeAdapter = { ...defaultTreeAdapter, onItemPush, onItemPop };
    return parse(this.html, { treeAdapter, scriptingEnabled: false }).childNodes;
  }

  /** The lines of text before each table, and under null those after the last. */
  private textsOutside(nodes: readonly Node[]): Map<Element | null, string[]> {
    const outermost: Element[] = [];
    // No text of a page holds this sign.
    const text = shownText(nodes, (element) =>
      element.tagName === 'table' ? (outermost.push(element), '\0') : undefined,
    );
    return new Map(
      text.split('\0').map((part, at) => [
        outermost[at] ?? null,
        part
          .split('\n')
          .map((line) => line.trim())
          .filter(Boolean),
      ]),
    );
  }

  private sectionsOf(table: Element): PageCell[][][] {
    return childrenOf(table, /^t(head|body|foot)$/).map((section) =>
      childrenOf(section, /^tr$/).map((row) => this.cellsOf(row)),
    );
  }

  /** Hidden rows and cells are read, as a workbook's are. */
  private cellsOf(row: Element): PageCell[] {
    const known = this.rows.get(row);
    if (known) return known;
    const elements = childrenOf(row, /^t[dh]$/);
    const cells = elements.map((element): PageCell => {
      const cell = cellOf(
        element,
        shownText(element.childNodes, (inner) => this.textFor(inner, elements.length)),
      );
      const [columns, rows] = [spanOf(element, 'colspan'), spanOf(element, 'rowspan')];
      return cell.format === undefined && columns === 1 && rows === 1 ? cell.text : { ...cell, columns, rows };
    });
    [row.childNodes, row.attrs] = [[], []];
    this.rows.set(row, cells);
    return cells;
  }

  /** A table in a cell is that cell's text, unless the outer one only lays out the page. */
  private textFor(element: Element, outerWidth: number): string | undefined {
    if (element.tagName === 'table') {
      const rows = this.sectionsOf(element).flat();
      if (rows.some(({ length }) => length > outerWidth || length >= HEADERS.length)) return '\n';
      this.tables.delete(element);
      return `\n${rows
        .flat()
        .map((cell) => (typeof cell === 'string' ? cell : cell.text))
        .join('\n')}\n`;
    }
    if (!isHidden(element, this.hiding) || (this.isByExcel && element.tagName === 'span')) return undefined;
    if (shownText(element.childNodes, (inner) => this.textFor(inner, outerWidth))) this.hiddenTexts++;
    return '';
  }
}

export const htmlSheets = (pages: readonly string[], path: string): HeldSheet[] =>
  pages
    .flatMap((html) => new PageReader(html, path).sheets())
    .map((sheet, at) => ({ ...sheet, name: `Sheet${at + 1}` }));
