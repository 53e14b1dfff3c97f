/** The start of the single-file binary, which holds the files of `dist/` as assets under their paths there. */
import { posix } from 'node:path';
import { getRawAsset } from 'node:sea';
import { compileFunction } from 'node:vm';
import { intactBytecode, runBundle } from './bytecode.js';

const asset = (name: string): Buffer => Buffer.from(getRawAsset(name) as ArrayBuffer);

const modules = new Map<string, { exports: unknown }>();

/** The `require` of a file in this folder of `dist/`. Node's own knows only the built-in modules here. */
function requireFrom(folder: string): (id: string) => unknown {
  return (id) => {
    if (!id.startsWith('.')) return process.getBuiltinModule(id);
    const name = posix.join(folder, id);
    let module = modules.get(name);
    if (!module) {
      modules.set(name, (module = { exports: {} }));
      const body = compileFunction(asset(name).toString(), ['exports', 'require', 'module'], { filename: name });
      body(module.exports, requireFrom(posix.dirname(name)), module);
    }
    return module.exports;
  };
}

function savedBytecode(): Buffer | undefined {
  const saved = asset('cli.bytecode');
  return intactBytecode({ size: saved.length, read: (into, position) => void saved.copy(into, 0, position) });
}

if (process.argv[2] === '--licenses') process.stdout.on('error', () => undefined).write(asset('LICENSES.txt'));
else runBundle('cli.js', asset('cli.js').toString('latin1'), savedBytecode(), requireFrom('.'));
