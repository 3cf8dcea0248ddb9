import { app, dialog, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import { COMMANDS, needsFile, TABS, tabShortcut, type Command } from '../../shared/commands';
import type { AppEvent, Shell } from '../../shared/contract';
import type { Translate } from '../../shared/messages';
import type { Appearance } from '../../shared/preferences';
import { showGuide } from './guide';

/** What the menus show, and whom they tell. */
interface MenuOwner {
  t: Translate;
  hasFile: boolean;
  shell: Shell;
  send: (event: AppEvent) => void;
  open: (paths: string[]) => void;
  setAppearance: (appearance: Partial<Appearance>) => void;
}

const LINE: Item = { type: 'separator' };

export function installMenu(desk: MenuOwner): void {
  const { t, hasFile, shell } = desk;
  // The page handles the keys, since what they do depends on where the focus is.
  const command = (id: Command): Item => ({
    id,
    label: t(`command_${id}`),
    accelerator: COMMANDS[id] ?? undefined,
    registerAccelerator: false,
    enabled: hasFile || !needsFile(id),
    click: () => desk.send({ type: 'command', command: id }),
  });
  const role = (
    name: 'cut' | 'copy' | 'paste' | 'selectAll' | 'zoomIn' | 'zoomOut' | 'resetZoom' | 'togglefullscreen',
  ): Item => ({ role: name, label: t(`menu_${name}`) });
  const recent = shell.recent.map((paths): Item => ({
    label: paths.join(', ').replaceAll('&', '&&'),
    click: () => desk.open(paths),
  }));
  const tabs = TABS.map((tab): Item => ({
    label: t(`tab_${tab}`),
    accelerator: tabShortcut(tab),
    registerAccelerator: false,
    enabled: hasFile,
    click: () => desk.send({ type: 'tab', tab }),
  }));
  const languages = (['system', 'es', 'en'] as const).map((language): Item => ({
    label: t(`choice_${language}`),
    type: 'radio',
    checked: shell.language === language,
    click: () => desk.setAppearance({ language }),
  }));
  const themes = (['system', 'light', 'dark'] as const).map((theme): Item => ({
    label: t(`choice_${theme}`),
    type: 'radio',
    checked: shell.theme === theme,
    click: () => desk.setAppearance({ theme }),
  }));
  const about = (): void =>
    void dialog.showMessageBox({ title: 'Tamiz', message: `Tamiz ${app.getVersion()}`, detail: t('welcome_lead') });

  const template: Item[] = [
    ...(process.platform === 'darwin' ? [{ role: 'appMenu' } as const] : []),
    {
      label: t('menu_file'),
      submenu: [
        ...(['open', 'open_folder', 'open_output', 'open_sample'] as const).map(command),
        { label: t('recent_files'), enabled: recent.length > 0, submenu: recent },
        ...(['reload', 'close_file'] as const).map(command),
        LINE,
        ...(['open_recipe', 'save_recipe', 'save_recipe_as', 'copy_command'] as const).map(command),
        LINE,
        ...(['export', 'report', 'spark_job'] as const).map(command),
        ...(process.platform === 'darwin' ? [] : [LINE, command('quit')]),
      ],
    },
    {
      label: t('menu_edit'),
      submenu: [
        command('undo'),
        command('redo'),
        LINE,
        role('cut'),
        role('copy'),
        role('paste'),
        role('selectAll'),
        LINE,
        command('find'),
      ],
    },
    {
      label: t('menu_view'),
      submenu: [
        ...tabs,
        LINE,
        { label: t('language'), submenu: languages },
        { label: t('theme'), submenu: themes },
        LINE,
        role('zoomIn'),
        role('zoomOut'),
        role('resetZoom'),
        role('togglefullscreen'),
      ],
    },
    {
      label: t('menu_help'),
      submenu: [
        { id: 'guide', label: t('menu_guide'), accelerator: 'F1', click: () => showGuide(shell.locale) },
        { label: t('menu_about'), click: about },
      ],
    },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
