// The Node inside the binaries, from npm. These are no dependencies, since npm installs a system's package only there.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The Node that the tests and the benchmarks run on. With 22.24 a binary passes the same tests, but a short run takes a
 * tenth longer. Node 24 does not start under Wine 8.
 */
export const nodeVersion = '20.20.2';

const packages = {
  'linux-x64': {
    program: 'bin/node',
    sha512: 'PeHQM8wAdmHtZA1mBocygZxs5LiUWtsJezQTkBd0iY987KpGrD1O2tVEydvMZiuXceRanxt7rjTnDEBwOPujoQ==',
  },
  'win-x64': {
    program: 'bin/node.exe',
    sha512: 'JCwLL25UBIyiXLXUN6dfb/AMZTBtV5LUugV+DpurEn3uAM/GKm7Z/rgR4aV5Z76UHSbzK4n43ox6GTvsOAoNxA==',
  },
};
const cache = join(import.meta.dirname, '../node_modules/.cache/vp-ts');

function download(name, sha512, folder) {
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(join(cache, 'download-'));
  try {
    const flags = ['--prefer-offline', '--loglevel', 'error'];
    const tarball = execFileSync('npm', ['pack', ...flags, name], { cwd, encoding: 'utf8' }).trim();
    const found = createHash('sha512')
      .update(readFileSync(join(cwd, tarball)))
      .digest('base64');
    if (found !== sha512) throw new Error(`${name} has the checksum ${found}, not ${sha512}`);
    execFileSync('tar', ['-xzf', tarball, '--exclude', 'package/include'], { cwd });
    // Another build may have been quicker.
    if (!existsSync(folder)) renameSync(join(cwd, 'package'), folder);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The unpacked package for `linux-x64` or `win-x64`, and the program in it. It is downloaded once. */
export function nodeRuntime(system) {
  const { program, sha512 } = packages[system];
  const name = `node-${system}@${nodeVersion}`;
  const folder = join(cache, name);
  if (!existsSync(folder)) download(name, sha512, folder);
  return { folder, program: join(folder, program) };
}
