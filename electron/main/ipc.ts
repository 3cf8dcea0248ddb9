// The only door between the page and the main process. It checks each message's sender, shape and paths.
import { ipcMain, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron';
import * as z from 'zod';
import { DATA, SHELL, type DataChannel, type Handlers, type Result, type ShellChannel } from '../../shared/contract';
import { asMessage } from '../../shared/errors';
import type { Desk } from './desk';
import { ASK, DROP } from './ipc-names';
import { PAGE_URL } from './security';

const isData = (channel: string): channel is DataChannel => Object.hasOwn(DATA, channel);
const isShell = (channel: string): channel is ShellChannel => Object.hasOwn(SHELL, channel);

export function answerWindow(desk: Desk, handlers: Handlers<ShellChannel>): void {
  const isFromPage = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    senderFrame?.url === PAGE_URL && !senderFrame.parent;

  function dispatch(channel: string, payload: unknown, ticket: number): unknown {
    if (!isData(channel) && !isShell(channel)) throw new Error(`There is no channel ${channel}`);
    const input = { ...DATA, ...SHELL }[channel].input.parse(payload);
    desk.chosen.check(input);
    return isData(channel) ? desk.worker.ask(channel, input as never, ticket) : handlers[channel](input as never);
  }

  ipcMain.handle(ASK, async (event, channel: unknown, payload: unknown, ticket: unknown): Promise<Result<unknown>> => {
    try {
      if (!isFromPage(event)) throw new Error('The message is not from the page');
      return { ok: true, value: await dispatch(String(channel), payload, Number(ticket)) };
    } catch (cause) {
      const error = asMessage(cause);
      // The folder that an error offers is one that the page may then ask for.
      if (error.params?.suggestion) desk.chosen.add(error.params.suggestion);
      return { ok: false, error };
    }
  });
  ipcMain.on(DROP, (event, paths: unknown) => {
    if (isFromPage(event)) desk.open(z.array(z.string()).catch([]).parse(paths));
  });
}
