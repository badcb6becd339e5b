// A nats-server with JetStream, on a free port of the loopback address.

import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** Debian puts it in a folder that only root has on PATH. */
const PROGRAM = ['nats-server', '/usr/sbin/nats-server'].find((it) => !spawnSync(it, ['--version']).error);

/** Why a test that needs it cannot run, or false. */
export const noNats = !PROGRAM && 'nats-server is not installed';

/** Gives `{ url, stop }`. */
export async function startNats() {
  const folder = mkdtempSync(join(tmpdir(), 'slotwise-nats-'));
  const server = spawn(PROGRAM, ['-js', '-sd', folder, '-a', '127.0.0.1', '-p', '-1']);
  const stop = async () => {
    if (server.kill('SIGKILL')) await once(server, 'exit');
    rmSync(folder, { recursive: true, force: true });
  };
  for await (const line of createInterface(server.stderr)) {
    const address = /client connections on (\S+)/.exec(line)?.[1];
    if (address) return { url: `nats://${address}`, stop };
  }
  await stop();
  assert.fail('nats-server did not start');
}
