// The life of the desktop app: one instance, one window, one worker.
import { app } from 'electron';
import * as z from 'zod';
import { Desk } from './desk';
import { answerWindow } from './ipc';
import { launchPaths } from './launch-arguments';
import { registerScheme, secureSession } from './security';
import { shellHandlers } from './shell-handlers';

const handedOver = z.object({ paths: z.array(z.string()) }).catch({ paths: [] });

export function startDesktop(): void {
  if (!app.requestSingleInstanceLock({ paths: launchPaths() })) return app.quit();
  registerScheme();
  const desk = new Desk();
  desk.open(launchPaths());

  app.on('second-instance', (_event, _argv, _folder, data) => desk.open(handedOver.parse(data).paths));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    desk.open([path]);
  });
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void desk.worker.stop().then(() => app.exit());
  });
  void app.whenReady().then(() => {
    secureSession();
    answerWindow(desk, shellHandlers(desk));
    desk.show();
  });
}
