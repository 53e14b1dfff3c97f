// Builds the Windows binary, and gives the tests a Wine of their own, which is stopped and removed after them.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nodeRuntime } from '../../.config/node-runtime.mjs';

export default function setup() {
  if (spawnSync('wine', ['--version']).status !== 0) throw new Error('these tests need Debian’s wine and wine64');
  const folder = mkdtempSync(join(tmpdir(), 'vp-ts-wine-'));
  execFileSync(process.execPath, ['.config/binary.mjs', '--out', folder, 'win-x64'], { stdio: 'pipe' });
  Object.assign(process.env, {
    VP_TS_LAUNCHER: join(import.meta.dirname, 'launcher.mjs'),
    WINDOWS_NODE: nodeRuntime('win-x64').program,
    WINDOWS_BINARY: join(folder, 'vp-ts-win-x64.exe'),
    PATH_OF_WINE: process.env.PATH,
    WINEPREFIX: join(folder, 'prefix'),
    WINEDEBUG: '-all',
    // Wine would otherwise offer to download .NET and a browser, and add entries to the desktop's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  });
  const run = (program, ...args) => execFileSync(program, args, { stdio: 'ignore' });
  mkdirSync(process.env.WINEPREFIX);
  // The server outlasts the pauses between tests, and ends by itself if this process is killed.
  run('wineserver', '--persistent=60');
  run('wine', 'winecfg', '-v', 'win10');
  return () => {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag]);
    rmSync(folder, { recursive: true });
  };
}
