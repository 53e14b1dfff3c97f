// Packs the build in dist/ into Node's single executables: node .config/binary.mjs [--out DIR] [SYSTEM]...
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { inject } from 'postject';
import { saveBytecode } from './bytecode.mjs';
import { notice, noticesName } from './licences.mjs';
import { nodeRuntime, nodeVersion } from './node-runtime.mjs';

const binaryNames = { 'linux-x64': 'vp-ts-linux-x64', 'win-x64': 'vp-ts-win-x64.exe' };
/** What only the package needs. All else in dist/ goes into a binary, so a new chunk needs no entry here. */
const leftOut = /^(types\/|(index\.js|launch\.js|config\.schema\.json)$)/;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { out: { type: 'string', default: 'build' } },
});
const systems = positionals.length > 0 ? positionals : Object.keys(binaryNames);
const unknown = systems.find((system) => !Object.hasOwn(binaryNames, system));
if (unknown) throw new Error(`there is no binary for ${unknown}, only for ${Object.keys(binaryNames).join(' and ')}`);
// The assets must be packed by the very version of Node that will read them.
if (`${process.platform}-${process.arch}` !== 'linux-x64') throw new Error('the binaries are built on Linux for x64');
const host = nodeRuntime('linux-x64');

/** Node's signature would no longer fit, and Windows distrusts a broken signature more than none. */
function withoutSignature(program) {
  // In a 64-bit PE file, the certificate table's entry lies this far into the header. The table ends the file.
  const entry = program.readUInt32LE(0x3c) + 168;
  const [start, size] = [program.readUInt32LE(entry), program.readUInt32LE(entry + 4)];
  if (size === 0) return program;
  if (start + size !== program.length) throw new Error('the signature of node.exe is not where it should be');
  return program.fill(0, entry, entry + 8).subarray(0, start);
}

function allLicences() {
  const read = (path) => fs.readFileSync(path, 'utf8');
  const node = notice(`Node.js ${nodeVersion}`, read(join(host.folder, 'LICENSE')));
  return notice('vp-ts', read('LICENSE')) + read(join('dist', noticesName)) + node;
}

/** Lays out the assets in `stage`, and returns the path of the blob that holds them. */
async function packAssets(system, stage) {
  const folder = join(stage, 'assets');
  fs.cpSync('dist', folder, { recursive: true });
  fs.rmSync(join(folder, noticesName));
  fs.writeFileSync(join(folder, 'LICENSES.txt'), allLicences());
  // Bytecode serves only the system that made it, so the Windows binary compiles at each start.
  fs.writeFileSync(join(folder, 'cli.bytecode'), 'none');
  if (system === 'linux-x64') saveBytecode(host.program, folder);
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => !leftOut.test(name) && fs.statSync(join(folder, name)).isFile());
  const outfile = join(stage, 'launch-binary.js');
  await build({ entryPoints: ['src/cli/launch/launch-binary.ts'], outfile, bundle: true, platform: 'node' });
  const config = {
    main: 'launch-binary.js',
    output: 'blob',
    disableExperimentalSEAWarning: true,
    assets: Object.fromEntries(names.sort().map((name) => [name, join('assets', name)])),
  };
  fs.writeFileSync(join(stage, 'sea.json'), JSON.stringify(config));
  execFileSync(host.program, ['--experimental-sea-config', 'sea.json'], { cwd: stage, stdio: 'pipe' });
  return join(stage, 'blob');
}

fs.mkdirSync(values.out, { recursive: true });
for (const system of systems) {
  const stage = fs.mkdtempSync(join(tmpdir(), 'vp-ts-binary-'));
  const target = join(values.out, binaryNames[system]);
  // Until the blob is in it, the file is a plain Node, which must never stand under our name.
  const unfinished = `${target}.tmp`;
  try {
    const blob = fs.readFileSync(await packAssets(system, stage));
    const node = fs.readFileSync(nodeRuntime(system).program);
    fs.writeFileSync(unfinished, system === 'win-x64' ? withoutSignature(node) : node, { mode: 0o755 });
    await inject(unfinished, 'NODE_SEA_BLOB', blob, { sentinelFuse: 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2' });
    fs.renameSync(unfinished, target);
    console.log(target);
  } finally {
    for (const path of [stage, unfinished]) fs.rmSync(path, { recursive: true, force: true });
  }
}
