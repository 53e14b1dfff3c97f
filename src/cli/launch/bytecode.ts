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

/** Bytes that are saved somewhere. `read` fills a buffer with those from a position on. */
export interface Saved {
  readonly size: number;
  read(into: Buffer, position: number): void;
}

/** The second copy is read in parts of this size, since fresh memory costs more than the reading. */
const partSize = 1 << 16;

export function intactBytecode(saved: Saved): Buffer | undefined {
  const length = (saved.size - stamp.length) / 2;
  if (length <= 0 || !Number.isInteger(length)) return undefined;
  const part = Buffer.allocUnsafeSlow(partSize);
  const holds = (expected: Buffer, position: number): boolean => {
    const found = part.subarray(0, expected.length);
    saved.read(found, position);
    return found.equals(expected);
  };
  if (!holds(stamp, 2 * length)) return undefined;
  const bytecode = Buffer.allocUnsafeSlow(length);
  saved.read(bytecode, 0);
  for (let done = 0; done < length; done += partSize)
    if (!holds(bytecode.subarray(done, done + partSize), length + done)) return undefined;
  return bytecode;
}

/** Runs `dist/cli.js`, whose text is one function. `load` serves it as `require`. */
export function runBundle(
  path: string,
  text: string,
  cachedData: Buffer | undefined,
  load: (id: string) => unknown,
): Script {
  const script = new Script(text, { filename: path, cachedData });
  (script.runInThisContext() as (require: typeof load, filename: string) => void)(load, path);
  return script;
}
