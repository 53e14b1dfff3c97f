/** Starts the bundled CLI from the bytecode that the build saved, which spares a short run a quarter of its time. */
import { Script } from 'node:vm';

/** V8 checks its own version, but not the system that the bytecode was made on. */
const stamp = Buffer.from(`${process.version} ${process.platform} ${process.arch}`);

/**
 * V8 trusts bytecode, and crashes if that is damaged. So it is saved twice: comparing the copies takes less time than
 * loading a module that computes a checksum.
 */
export function bytecodeToSave(script: Script): Buffer {
  const bytecode = script.createCachedData();
  return Buffer.concat([bytecode, bytecode, stamp]);
}

function intactBytecode(saved: Buffer): Buffer | undefined {
  const length = (saved.length - stamp.length) / 2;
  if (length <= 0 || !Number.isInteger(length) || !saved.subarray(2 * length).equals(stamp)) return undefined;
  const bytecode = saved.subarray(0, length);
  return bytecode.equals(saved.subarray(length, 2 * length)) ? bytecode : undefined;
}

/** Runs `dist/cli.js`, whose text is one function. `load` serves it as `require`. */
export function runBundle(
  path: string,
  text: string,
  saved: Buffer | undefined,
  load: (id: string) => unknown,
): Script {
  const script = new Script(text, { filename: path, cachedData: saved && intactBytecode(saved) });
  (script.runInThisContext() as (require: typeof load, filename: string) => void)(load, path);
  return script;
}
