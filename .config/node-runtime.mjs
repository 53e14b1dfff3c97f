// The Node inside the binaries, from npm. These are no dependencies, since npm installs a system's package only there.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Node 24 does not start under Wine 8, which the tests of the Windows binary need. */
export const nodeVersion = '22.24.0';

const packages = {
  'linux-x64': {
    program: 'bin/node',
    sha512: 'vZYPlB3Ivt4JXaj4/JyQy3FOgL8BrEwEoNMhjDA5NgzfkuuoYq3alI41jqdAMjOXbTp1Uc4mLtkU4YJFeVkKIw==',
  },
  'win-x64': {
    program: 'bin/node.exe',
    sha512: 'kcGI+31u7rooH/vOQqZI5LE3VgMqc9HtShJFJUS66gOHkkQtA15jDr0ZTKKdRRQh0U8UMFr3pTEhtyLyb855RA==',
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
